//! The three equivalences, and looking for an item by them.

use crate::pairs::Pairs;
use dobos_kernel::{Extension, Primitive, Value};

pub(super) fn extend(ext: &mut Extension) {
    let same = |a: &Value, b: &Value| Value::from(a.is(b));
    let eqv = Primitive::new("(eqv? a b)", 2, move |_, args| Ok(same(&args[0], &args[1])));
    ext.primitive(eqv.quick2(move |a, b| Some(same(a, b))));

    let item = |pair: Value| Some((pair.car()?, pair));
    searches(ext, ["(memq e list)", "(memv e list)", "%member"], "a list", item);
    searches(ext, ["(assq key pairs)", "(assv key pairs)", "%assoc"], "a list of pairs", move |pair| item(pair.car()?));
}

/// For a pair of the list: what is compared with the key, and what is then the answer.
trait Candidate: Fn(Value) -> Option<(Value, Value)> + Copy + 'static {}
impl<F: Fn(Value) -> Option<(Value, Value)> + Copy + 'static> Candidate for F {}

/// By `eq?`, `eqv?` and `equal?`. The prelude adds the optional comparison to the last.
fn searches(ext: &mut Extension, [eq, eqv, equal]: [&str; 3], kind: &'static str, candidate: impl Candidate) {
    let by_identity = move |key: &Value, list: &Value| find(list, candidate, |item| key.is(item));
    for usage in [eq, eqv] {
        let search =
            Primitive::new(usage, 2, move |cx, args| cx.expect(kind, &args[1], |it| by_identity(&args[0], it)));
        ext.primitive(search.quick2(by_identity));
    }
    ext.primitive(Primitive::new(equal, 2, move |cx, args| {
        // Each comparison can be as long as a call, so it spends fuel like one.
        let mut fuel = Ok(());
        let found = find(&args[1], candidate, |item| {
            fuel = cx.tick();
            fuel.is_err() || args[0].resembles(item)
        });
        fuel.and_then(|()| cx.expect(kind, &args[1], |_| found))
    }));
}

#[inline]
fn find(list: &Value, candidate: impl Candidate, mut is_wanted: impl FnMut(&Value) -> bool) -> Option<Value> {
    let mut pairs = Pairs::of(list);
    for pair in pairs.by_ref() {
        let (item, answer) = candidate(pair)?;
        if is_wanted(&item) {
            return Some(answer);
        }
    }
    pairs.is_proper().then(|| false.into())
}
