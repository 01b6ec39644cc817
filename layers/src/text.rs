//! Strings of any length: making, reading and comparing them, for fuel.

use crate::arguments::range;
use crate::work::{ITEMS_AT_ONCE, ITEMS_PER_TURN, paced, spend_on};
use dobos_kernel::{Comp, Cx, Suspended, Text, Value};
use std::cmp::Ordering;
use std::ops::Range;

pub(crate) fn is_string(value: &Value) -> bool {
    value.as_text().is_some()
}

/// A new string of `characters`, of which there are at most `length`.
pub(crate) fn make(cx: &mut Cx, length: usize, characters: impl Iterator<Item = char>) -> Comp {
    cx.reserve(length.saturating_mul(size_of::<char>()))?;
    if length > ITEMS_AT_ONCE {
        return paced(cx, characters, |characters| Value::text(characters));
    }
    spend_on(cx, length)?;
    Ok(Value::text(characters))
}

/// A new string of these stretches of others.
pub(crate) fn joined(cx: &mut Cx, parts: &[(&Text, Range<usize>)]) -> Comp {
    let length = parts.iter().map(|(_, range)| range.len()).fold(0, usize::saturating_add);
    cx.reserve(length.saturating_mul(size_of::<char>()))?;
    spend_on(cx, length)?;
    Ok(Value::joined(parts))
}

/// `string-append`.
pub(crate) fn append(cx: &mut Cx, strings: &[Value]) -> Comp {
    let whole = |string| cx.expect("a string", string, Value::as_text).map(|text| (text, 0..text.len()));
    let parts = strings.iter().map(whole).collect::<Result<Vec<_>, _>>()?;
    joined(cx, &parts)
}

/// A copy of a string, between the optional bounds that follow it.
pub(crate) fn substring(cx: &mut Cx, args: &[Value]) -> Comp {
    let whole = cx.expect("a string", &args[0], Value::as_text)?;
    let part = range(cx, &args[1..], whole.len())?;
    joined(cx, &[(whole, part)])
}

pub(crate) fn from_str(cx: &mut Cx, text: &str) -> Comp {
    make(cx, text.chars().count(), text.chars())
}

/// The characters of what must be a string.
pub(crate) fn to_string(cx: &mut Cx, value: &Value) -> Result<String, Suspended> {
    let text = cx.expect("a string", value, Value::as_text)?;
    paced(cx, text.chars(), |characters| characters.collect())
}

/// Whether two strings can be compared for no fuel.
#[inline]
pub(crate) fn is_either_short(a: &Value, b: &Value) -> bool {
    [a, b].iter().any(|value| value.as_text().is_some_and(|text| text.len() < ITEMS_PER_TURN))
}

/// The order of two strings; `None` if one is no string.
pub(crate) fn order(cx: &mut Cx, a: &Value, b: &Value) -> Result<Option<Ordering>, Suspended> {
    let (Some(a), Some(b)) = (a.as_text(), b.as_text()) else { return Ok(None) };
    paced(cx, a.chars(), |a| Some(a.cmp(b.chars())))
}
