//! An infix `λ` is by need in the target, so the program's own are spelled otherwise.

use super::target::{Piece, row};
use dobos_kernel::Syntax;

/// `λx y. e` as `fun x y -> e`. Outside comments, the parameters have no dot.
pub(super) fn by_value(text: &str, function: &Syntax) -> Piece {
    let bytes = function.span().range();
    let (first, mut comments) = (bytes.start + 'λ'.len_utf8(), 0_usize);
    let mut dot = first;
    while let Some(rest) = text.as_bytes().get(dot..bytes.end).filter(|rest| comments > 0 || !rest.starts_with(b".")) {
        (comments, dot) = match rest {
            [b'(', b'*', ..] => (comments + 1, dot + 2),
            [b'*', b')', ..] => (comments.saturating_sub(1), dot + 2),
            [b'/', b'/', ..] if comments == 0 => (0, dot + rest.iter().take_while(|&&byte| byte != b'\n').count()),
            _ => (comments, dot + 1),
        };
    }
    let space = if text[dot + 1..].starts_with(char::is_whitespace) { "" } else { " " };
    row![
        if text[..bytes.start].ends_with(|c: char| c.is_alphanumeric() || "_'".contains(c)) { " fun " } else { "fun " },
        &text[first..dot],
        " ->",
        space,
        Piece::Original(dot + 1..bytes.end)
    ]
}
