//! The three equivalences, and looking for an item by them.

use super::Pairs;
use dobos_kernel::{Extension, Primitive, Value};

pub(super) fn extend(ext: &mut Extension) {
    let same = |a: &Value, b: &Value| Value::from(a.is(b));
    ext.primitive(
        Primitive::new("(eqv? a b)", 2, move |_, args| Ok(same(&args[0], &args[1])))
            .quick2(move |a, b| Some(same(a, b))),
    );
    for usage in ["(memq e list)", "(memv e list)"] {
        ext.primitive(search(usage, "a list", |key, list| member(key, list, Value::is)));
    }
    for usage in ["(assq key pairs)", "(assv key pairs)"] {
        ext.primitive(search(usage, "a list of pairs", |key, list| association(key, list, Value::is)));
    }
    // The prelude adds the optional comparison.
    ext.primitive(search("%member", "a list", |key, list| member(key, list, Value::resembles)));
    ext.primitive(search("%assoc", "a list of pairs", |key, list| association(key, list, Value::resembles)));
}

fn search(
    usage: &str,
    kind: &'static str,
    find: impl Fn(&Value, &Value) -> Option<Value> + Copy + 'static,
) -> Primitive {
    Primitive::new(usage, 2, move |cx, args| cx.expect(kind, &args[1], |list| find(&args[0], list))).quick2(find)
}

#[inline]
fn member(key: &Value, list: &Value, same: impl Fn(&Value, &Value) -> bool) -> Option<Value> {
    let mut pairs = Pairs::of(list);
    let found = pairs.find(|pair| pair.car().is_some_and(|item| same(key, &item)));
    found.or_else(|| pairs.is_proper().then(|| false.into()))
}

#[inline]
fn association(key: &Value, list: &Value, same: impl Fn(&Value, &Value) -> bool) -> Option<Value> {
    let mut pairs = Pairs::of(list);
    for entry in pairs.by_ref().filter_map(|pair| pair.car()) {
        if same(key, &entry.car()?) {
            return Some(entry);
        }
    }
    pairs.is_proper().then(|| false.into())
}
