//! Walking along a list that may be improper or circular.

use crate::work::{ITEMS_PER_TURN, Pace, paced};
use dobos_kernel::{Comp, Cx, Suspended, Value};

/// The pairs of a list. In a circular one it stops, some time after it has given each (Brent's method).
pub(crate) struct Pairs {
    rest: Value,
    steps: usize,
    milestone: Option<usize>,
}

impl Pairs {
    pub(crate) fn of(list: &Value) -> Self {
        Self { rest: list.clone(), steps: 0, milestone: None }
    }

    /// Whether it has come to the empty list.
    pub(crate) fn is_proper(&self) -> bool {
        self.rest.is_nil()
    }
}

impl Iterator for Pairs {
    type Item = Value;

    #[inline]
    fn next(&mut self) -> Option<Value> {
        let here = self.rest.identity();
        if here == self.milestone {
            return None;
        }
        let next = self.rest.cdr()?;
        self.steps += 1;
        if self.steps.is_power_of_two() {
            self.milestone = here;
        }
        Some(std::mem::replace(&mut self.rest, next))
    }
}

/// Show `visit` each pair of a list that is short enough to cost no fuel, until that gives something. Gives `at_end` at the
/// end of the list, and `None` if it is too long or no list.
#[inline(always)]
pub(crate) fn walk_short<T>(list: &Value, mut visit: impl FnMut(&Value) -> Option<T>, at_end: T) -> Option<T> {
    let (mut rest, mut steps) = (list.clone(), 1..ITEMS_PER_TURN);
    let found = loop {
        if !rest.is_pair() || steps.next().is_none() {
            break rest.is_nil().then_some(at_end);
        }
        if let found @ Some(_) = visit(&rest) {
            break found;
        }
        let next = rest.cdr().unwrap_or_default();
        std::mem::replace(&mut rest, next).discard();
    };
    rest.discard();
    found
}

/// The length of a list that is short enough to cost no fuel.
#[inline]
pub(crate) fn short_length(list: &Value) -> Option<usize> {
    let mut length = 0;
    let count = |_: &Value| {
        length += 1;
        None
    };
    walk_short(list, count, ())?;
    Some(length)
}

/// `None` for what is no list.
pub(crate) fn length(cx: &mut Cx, list: &Value) -> Result<Option<usize>, Suspended> {
    let mut pairs = Pairs::of(list);
    let length = paced(cx, pairs.by_ref(), |pairs| pairs.count())?;
    Ok(pairs.is_proper().then_some(length))
}

/// The cars along the chain of cdrs, and what ends it. If nothing does, that is a pair.
pub(crate) fn unroll(cx: &mut Cx, list: &Value) -> Result<(Vec<Value>, Value), Suspended> {
    let (mut pairs, mut items, mut pace) = (Pairs::of(list), Vec::with_capacity(8), Pace::default());
    for pair in pairs.by_ref() {
        pace.step(cx)?;
        items.push(pair.car().unwrap_or_default());
        pair.discard();
    }
    Ok((items, pairs.rest))
}

/// The items of what must be a list.
pub(crate) fn items(cx: &mut Cx, list: &Value) -> Result<Vec<Value>, Suspended> {
    let (items, end) = unroll(cx, list)?;
    if end.is_nil() { Ok(items) } else { cx.mismatch("a list", list) }
}

/// Put each of `items` in turn in front of `list`.
pub(crate) fn prepend(cx: &mut Cx, items: impl ExactSizeIterator<Item = Value>, list: Value) -> Comp {
    cx.reserve(items.len().saturating_mul(3 * size_of::<Value>()))?;
    let (mut list, mut pace) = (list, Pace::default());
    for item in items {
        pace.step(cx)?;
        list = Value::cons(item, list);
    }
    Ok(list)
}

/// The last of `lists` is shared, and can be anything.
pub(crate) fn append(cx: &mut Cx, lists: &[Value]) -> Comp {
    let Some((last, others)) = lists.split_last() else { return Ok(Value::NIL) };
    let (mut result, mut pace) = (last.clone(), Pace::default());
    for list in others.iter().rev() {
        let items = items(cx, list)?;
        // Many short lists add up.
        pace.steps(cx, items.len() % ITEMS_PER_TURN)?;
        result = prepend(cx, items.into_iter().rev(), result)?;
    }
    Ok(result)
}

/// The items of a list that a layer has made for itself.
pub(crate) fn own_items(list: &Value) -> impl Iterator<Item = Value> + use<> {
    std::iter::successors(Some(list.clone()), Value::cdr).map_while(|rest| rest.car())
}
