//! Pieces of notation that several layers read alike.

use dobos_kernel::{InfixReader, Level, Result, Syntax};

/// The rest of an infix `[e; ...]`.
pub(crate) fn elements(r: &mut InfixReader<'_>) -> Result<Vec<Syntax>> {
    r.enclosed(None, |r| r.separated(";", "]", |r| r.operand(Level::IF)))
}

/// The character whose code is `digits`.
pub(crate) fn from_hex(digits: &str) -> Option<char> {
    u32::from_str_radix(digits, 16).ok().filter(|_| !digits.starts_with('+')).and_then(char::from_u32)
}
