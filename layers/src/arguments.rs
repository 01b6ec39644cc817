//! Checks that the primitives of several layers make.

use crate::number::{is_integer, sign};
use dobos_kernel::{Cx, ErrorKind, Primitive, Suspended, Value};
use std::cmp::Ordering;
use std::ops::Range;

/// Make sure that each of `values` is of the `kind` that `fits`.
#[inline]
pub(crate) fn all(cx: &mut Cx, kind: &str, values: &[Value], fits: impl Fn(&Value) -> bool) -> Result<(), Suspended> {
    values.iter().find(|value| !fits(value)).map_or(Ok(()), |misfit| cx.mismatch(kind, misfit))
}

pub(crate) fn procedures(cx: &mut Cx, values: &[Value]) -> Result<(), Suspended> {
    all(cx, "a procedure", values, Value::is_procedure)
}

/// Before the step `index` along a primitive's operands. All but the first spend fuel, as a loop in the program would:
/// `apply` can hand over one large value a million times.
#[inline]
pub(crate) fn turn(cx: &mut Cx, index: usize) -> Result<(), Suspended> {
    if index > 0 { cx.tick() } else { Ok(()) }
}

#[inline]
pub(crate) fn as_index(value: &Value) -> Option<usize> {
    usize::try_from(value.as_int()?).ok()
}

/// A length. One that is too large for the machine is the largest, which no limit allows.
pub(crate) fn count(cx: &mut Cx, value: &Value) -> Result<usize, Suspended> {
    let huge = || (is_integer(value) && sign(value) == Some(Ordering::Greater)).then_some(usize::MAX);
    cx.expect("an exact integer that is not negative", value, |value| as_index(value).or_else(huge))
}

/// An index among those `allowed`.
#[inline]
pub(crate) fn index(cx: &mut Cx, value: &Value, allowed: Range<usize>) -> Result<usize, Suspended> {
    match as_index(value).filter(|index| allowed.contains(index)) {
        Some(index) => Ok(index),
        None if allowed.is_empty() => {
            cx.fail(ErrorKind::Type, format!("there is no room for the index {}", cx.glimpse(value)))
        }
        None => cx.mismatch(&format!("an index from {} to {}", allowed.start, allowed.end - 1), value),
    }
}

/// The optional `start` and `end` of a part of something that has `length`.
pub(crate) fn range(cx: &mut Cx, bounds: &[Value], length: usize) -> Result<Range<usize>, Suspended> {
    let start = bounds.first().map_or(Ok(0), |start| index(cx, start, 0..length + 1))?;
    Ok(start..bounds.get(1).map_or(Ok(length), |end| index(cx, end, start..length + 1))?)
}

/// The primitive that says whether each of its operands, which must all be of the `kind` that `fits`, stands to the
/// next as `holds` wants.
pub(crate) fn chain(
    usage: &str,
    kind: &'static str,
    fits: fn(&Value) -> bool,
    holds: impl Fn(&mut Cx, &Value, &Value) -> Result<bool, Suspended> + 'static,
) -> Primitive {
    Primitive::new(usage, 1.., move |cx, args| {
        all(cx, kind, args, fits)?;
        for (index, pair) in args.windows(2).enumerate() {
            turn(cx, index)?;
            if !holds(cx, &pair[0], &pair[1])? {
                return Ok(false.into());
            }
        }
        Ok(true.into())
    })
}

/// The five comparisons, such as `char<?`, whose names start with `stem`. `quick` gives the order of two small values
/// that fit, and `order` that of any two that do.
pub(crate) fn comparisons(
    stem: &str,
    kind: &'static str,
    fits: fn(&Value) -> bool,
    quick: impl Fn(&Value, &Value) -> Option<Ordering> + Copy + 'static,
    order: impl Fn(&mut Cx, &Value, &Value) -> Result<Option<Ordering>, Suspended> + Copy + 'static,
) -> [Primitive; 5] {
    use Ordering::{Equal, Greater, Less};
    let signs =
        [("=", [Equal; 2]), ("<", [Less; 2]), (">", [Greater; 2]), ("<=", [Less, Equal]), (">=", [Greater, Equal])];
    signs.map(|(sign, wanted)| {
        let holds = move |found: Ordering| wanted.contains(&found);
        chain(&format!("({stem}{sign}? a b ...)"), kind, fits, move |cx, a, b| Ok(order(cx, a, b)?.is_some_and(holds)))
            .quick2(move |a, b| Some(holds(quick(a, b)?).into()))
    })
}

/// A primitive of one operand, which must be of the `kind` that `function` has a value for.
pub(crate) fn unary(
    usage: &str,
    kind: &'static str,
    function: impl Fn(&Value) -> Option<Value> + Copy + 'static,
) -> Primitive {
    Primitive::new(usage, 1, move |cx, args| cx.expect(kind, &args[0], function)).quick1(function)
}

/// A primitive of `N` operands, the first of which must be of the `kind` that `act` does something for.
pub(crate) fn acting<const N: usize>(
    usage: &str,
    kind: &'static str,
    act: impl Fn(&mut Cx, &[Value; N]) -> Option<Value> + Copy + 'static,
) -> Primitive {
    let meaning = move |cx: &mut Cx, args: &[Value]| match args.as_array().and_then(|args| act(cx, args)) {
        Some(value) => Ok(value),
        None => cx.mismatch(kind, &args[0]),
    };
    Primitive::new(usage, N, meaning).quick_effect(act)
}
