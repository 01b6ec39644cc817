//! What several layers are written with. Nothing here names a layer, so any layer may use it.

pub(crate) mod arguments;
pub(crate) mod clauses;
pub(crate) mod failures;
pub(crate) mod lazy;
pub(crate) mod map;
pub(crate) mod members;
pub(crate) mod number;
pub(crate) mod pairs;
pub(crate) mod parameter;
pub(crate) mod reading;
pub(crate) mod rewriting;
pub(crate) mod sequence;
pub(crate) mod several;
pub(crate) mod state_t;
pub(crate) mod try_term;
pub(crate) mod winds;
