//! The three equivalences, and looking for an item by them.

use crate::pairs::{Pairs, walk_short};
use crate::work::Pace;
use dobos_kernel::{Comp, Cx, Extension, Primitive, Suspended, Value};

pub(super) fn extend(ext: &mut Extension) {
    let same = |a: &Value, b: &Value| Value::from(a.is(b));
    let eqv = Primitive::new("(eqv? a b)", 2, move |_, args| Ok(same(&args[0], &args[1])));
    ext.primitive(eqv.quick2(move |a, b| Some(same(a, b))));

    searches(ext, ["(memq e list)", "(memv e list)", "%member"], "a list", |pair| Some(pair.clone()));
    searches(ext, ["(assq key pairs)", "(assv key pairs)", "%assoc"], "a list of pairs", Value::car);
}

/// For a pair of the list: the answer, if its car is the key.
trait Candidate: Fn(&Value) -> Option<Value> + Copy + 'static {}
impl<F: Fn(&Value) -> Option<Value> + Copy + 'static> Candidate for F {}

/// By `eq?`, `eqv?` and `equal?`. The prelude adds the optional comparison to the last.
fn searches(ext: &mut Extension, [eq, eqv, equal]: [&str; 3], kind: &'static str, candidate: impl Candidate) {
    for usage in [eq, eqv] {
        let search = Primitive::new(usage, 2, move |cx, args| {
            let mut pace = Pace::default();
            find(cx, &args[1], kind, candidate, |cx, item| {
                pace.step(cx)?;
                Ok(args[0].is(item))
            })
        });
        ext.primitive(search.quick2(move |key, list| find_early(key, list, candidate)));
    }
    ext.primitive(Primitive::new(equal, 2, move |cx, args| {
        find(cx, &args[1], kind, candidate, |cx, item| {
            // Each comparison can be as long as a call, so it spends fuel like one.
            cx.tick()?;
            cx.resembles(&args[0], item)
        })
    }));
}

/// The answer, if it is known soon enough to cost no fuel.
#[inline]
fn find_early(key: &Value, list: &Value, candidate: impl Candidate) -> Option<Value> {
    let visit = |pair: &Value| {
        let answer = candidate(pair)?;
        match answer.car_is(key) {
            Some(false) => {
                answer.discard();
                None
            }
            Some(true) => Some(Some(answer)),
            None => Some(None),
        }
    };
    walk_short(list, visit, Some(false.into()))?
}

#[inline]
fn find(
    cx: &mut Cx,
    list: &Value,
    kind: &str,
    candidate: impl Candidate,
    mut is_wanted: impl FnMut(&mut Cx, &Value) -> Result<bool, Suspended>,
) -> Comp {
    let mut pairs = Pairs::of(list);
    for pair in pairs.by_ref() {
        let answer = candidate(&pair).unwrap_or_default();
        let Some(item) = answer.car() else {
            return cx.mismatch(kind, list);
        };
        if is_wanted(cx, &item)? {
            return Ok(answer);
        }
    }
    if pairs.is_proper() { Ok(false.into()) } else { cx.mismatch(kind, list) }
}
