//! Unicode's full case mappings, under which one character may become several.

use crate::text;
use crate::work::{ITEMS_AT_ONCE, paced};
use dobos_kernel::{Comp, Cx, Text, Value};
use icu_casemap::CaseMapper;

pub(super) fn upcase(cx: &mut Cx, string: &Value) -> Comp {
    let string = cx.expect("a string", string, Value::as_text)?;
    let changed: String = paced(cx, string.chars(), |all| all.flat_map(char::to_uppercase).collect())?;
    text::from_str(cx, &changed)
}

/// A capital sigma depends on the word around it, so a long string is cut only where that cannot matter.
pub(super) fn downcase(cx: &mut Cx, string: &Value) -> Comp {
    let string = cx.expect("a string", string, Value::as_text)?;
    let (mut changed, mut piece) = (String::new(), String::new());
    paced(cx, string.chars(), |all| {
        for c in all {
            if piece.len() > ITEMS_AT_ONCE && is_plain(c) && piece.ends_with(is_plain) {
                changed.push_str(&piece.to_lowercase());
                piece.clear();
            }
            piece.push(c);
        }
    })?;
    changed.push_str(&piece.to_lowercase());
    text::from_str(cx, &changed)
}

/// Whether `c` is no capital sigma, and no character that the rule for one looks past.
fn is_plain(c: char) -> bool {
    // After a letter and a character that is looked past or has case, the sigma is final. Alone after the character,
    // it is final only if that has case.
    let ends_a_word = |before: &str| format!("{before}{c}Σ").to_lowercase().ends_with('ς');
    c != 'Σ' && ends_a_word("a") == ends_a_word("")
}

pub(super) fn foldcase(cx: &mut Cx, string: &Value) -> Comp {
    let string = cx.expect("a string", string, Value::as_text)?;
    let changed: String = paced(cx, folded(string), |all| all.collect())?;
    text::from_str(cx, &changed)
}

/// With full case folding, under which `ß` is `ss` and both small sigmas are one.
pub(super) fn folded(string: &Text) -> impl Iterator<Item = char> {
    string.chars().flat_map(fold).flatten()
}

/// No character folds to more than three.
fn fold(c: char) -> [Option<char>; 3] {
    if c.is_ascii() {
        return [Some(c.to_ascii_lowercase()), None, None];
    }
    let mut bytes = [0; 4];
    let folded = CaseMapper::new().fold_string(c.encode_utf8(&mut bytes));
    let mut characters = folded.chars();
    [characters.next(), characters.next(), characters.next()]
}
