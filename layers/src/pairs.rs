//! Walking along a list that may be improper or circular.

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
        let (next, here) = (self.rest.cdr()?, self.rest.identity());
        if here == self.milestone {
            return None;
        }
        self.steps += 1;
        if self.steps.is_power_of_two() {
            self.milestone = here;
        }
        Some(std::mem::replace(&mut self.rest, next))
    }
}

/// `None` for what is no list.
#[inline]
pub(crate) fn length(list: &Value) -> Option<usize> {
    let mut pairs = Pairs::of(list);
    Some(pairs.by_ref().count()).filter(|_| pairs.is_proper())
}

/// The items of what must be a list.
pub(crate) fn items(cx: &mut Cx, list: &Value) -> Result<Vec<Value>, Suspended> {
    cx.expect("a list", list, Value::to_vec)
}

/// Make sure that `count` new pairs are allowed.
pub(crate) fn reserve_pairs(cx: &mut Cx, count: usize) -> Result<(), Suspended> {
    cx.reserve(count.saturating_mul(3 * size_of::<Value>()))
}

/// The last of `lists` is shared, and can be anything.
pub(crate) fn append(cx: &mut Cx, lists: &[Value]) -> Comp {
    let Some((last, others)) = lists.split_last() else { return Ok(Value::NIL) };
    others.iter().try_rfold(last.clone(), |rest, list| {
        let items = items(cx, list)?;
        reserve_pairs(cx, items.len())?;
        Ok(items.into_iter().rfold(rest, |rest, item| Value::cons(item, rest)))
    })
}

/// The items of a list that a layer has made for itself.
pub(crate) fn own_items(list: &Value) -> impl Iterator<Item = Value> + use<> {
    std::iter::successors(Some(list.clone()), Value::cdr).map_while(|rest| rest.car())
}
