//! The square brackets of the infix notation, which several layers read alike.

use dobos_kernel::{InfixReader, Level, Result, Syntax};

/// The rest of an infix `[e; ...]`.
pub(crate) fn elements(r: &mut InfixReader<'_>) -> Result<Vec<Syntax>> {
    r.enclosed(None, |r| r.separated(";", "]", |r| r.operand(Level::IF)))
}
