//! What several layers are written with. Nothing here names a layer, so any layer may use it.

pub(crate) mod arguments;
pub(crate) mod clauses;
pub(crate) mod lazy;
pub(crate) mod map;
pub(crate) mod members;
pub(crate) mod number;
pub(crate) mod sequence;
pub(crate) mod state_t;
