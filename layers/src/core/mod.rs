//! The layers that most languages start from: values, variables, functions and data.

pub(crate) mod basic;
pub(crate) mod data;
pub(crate) mod env;
pub(crate) mod functions;
