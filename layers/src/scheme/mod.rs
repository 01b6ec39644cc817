//! The layers that make R7RS Scheme, with what only they share.

pub(crate) mod bytevectors;
pub(crate) mod characters;
pub(crate) mod clock;
pub(crate) mod derived;
pub(crate) mod eval;
pub(crate) mod exceptions;
pub(crate) mod failures;
pub(crate) mod hex;
pub(crate) mod lexicon;
pub(crate) mod lists;
pub(crate) mod macros;
pub(crate) mod parameter_object;
pub(crate) mod parameters;
pub(crate) mod ports;
pub(crate) mod promises;
pub(crate) mod r7rs;
pub(crate) mod reals;
pub(crate) mod records;
pub(crate) mod rewriting;
pub(crate) mod sequence;
pub(crate) mod several;
pub(crate) mod strings;
pub(crate) mod values;
pub(crate) mod vectors;
pub(crate) mod winding;
pub(crate) mod winds;
