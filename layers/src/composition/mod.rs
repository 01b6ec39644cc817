//! The layers that put programs together from parts: modules, forms, mixins, records and objects.

pub(crate) mod forms;
pub(crate) mod lazy_modules;
pub(crate) mod mixins;
pub(crate) mod modules;
pub(crate) mod need_records;
pub(crate) mod objects;
