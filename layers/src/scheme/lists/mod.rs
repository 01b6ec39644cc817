//! `lists`: mutable pairs, and Scheme's procedures on lists.

mod search;

use crate::arguments::{acting, count, unary};
use crate::pairs::{append, items, length, prepend, short_length, unroll};
use dobos_kernel::{Comp, Cx, Extension, Layer, Primitive, Store, Value};

/// The layer `lists`. It has no transformer; pairs are in the store of `heap`.
#[derive(Clone, Copy, Debug)]
pub struct Lists;

impl Layer for Lists {
    fn name(&self) -> &str {
        "lists"
    }

    fn summary(&self) -> &str {
        "set-car!, set-cdr!, apply, map, append, assoc and the other procedures on lists"
    }

    fn needs(&self) -> &[&str] {
        &["env", "functions", "data", "heap", "derived"]
    }

    fn extend(&self, ext: &mut Extension) {
        mutation(ext);
        for steps in 2..=4 {
            for path in 0..1 << steps {
                ext.primitive(selector(path, steps));
            }
        }
        whole_lists(ext);
        search::extend(ext);
        ext.prelude(include_str!("prelude.scm"));
    }
}

fn mutation(ext: &mut Extension) {
    let heap = ext.store("heap");
    for (usage, slot) in [("(set-car! pair e)", 0), ("(set-cdr! pair e)", 1)] {
        ext.primitive(acting(usage, "a pair", move |cx, [pair, e]| {
            if !pair.is_pair() {
                return None;
            }
            cx.write_slot(heap, pair, slot, e.clone());
            Some(Value::VOID)
        }));
    }
    ext.primitive(Primitive::new("(list-set! list index e)", 3, move |cx, args| {
        tail(cx, args).and_then(|pair| set(cx, heap, &pair, 0, &args[2]))
    }));
}

#[inline]
fn set(cx: &mut Cx, heap: Store, pair: &Value, slot: usize, value: &Value) -> Comp {
    if !pair.is_pair() {
        return cx.mismatch("a pair", pair);
    }
    cx.write_slot(heap, pair, slot, value.clone());
    Ok(Value::VOID)
}

/// One of `caar` to `cddddr`. Each bit of `path`, from the lowest, is a step: 0 for `car`, 1 for `cdr`.
fn selector(path: u32, steps: u32) -> Primitive {
    let is_cdr = move |step: u32| path >> step & 1 == 1;
    let letters: String = (0..steps).rev().map(|step| if is_cdr(step) { 'd' } else { 'a' }).collect();
    let part = move |pair: &Value, step| if is_cdr(step) { pair.cdr() } else { pair.car() };
    let select = move |pair: &Value| {
        let mut reached = part(pair, 0)?;
        for step in 1..steps {
            let next = part(&reached, step)?;
            std::mem::replace(&mut reached, next).discard();
        }
        Some(reached)
    };
    let kind = format!("a pair that has a c{letters}r");
    Primitive::new(&format!("(c{letters}r pair)"), 1, move |cx, args| cx.expect(&kind, &args[0], select)).quick1(select)
}

fn whole_lists(ext: &mut Extension) {
    let measure = |cx: &mut Cx, args: &[Value]| match length(cx, &args[0])? {
        Some(length) => Ok((length as i64).into()),
        None => cx.mismatch("a list", &args[0]),
    };
    ext.primitive(Primitive::new("(length list)", 1, measure).quick1(|list| Some((short_length(list)? as i64).into())));
    ext.primitive(Primitive::new("(make-list length [item])", 1..=2, |cx, args| {
        let length = count(cx, &args[0])?;
        prepend(cx, std::iter::repeat_n(args.get(1).cloned().unwrap_or_default(), length), Value::NIL)
    }));
    ext.primitive(Primitive::new("(append list ...)", 0.., append));
    ext.primitive(Primitive::new("(reverse list)", 1, |cx, args| {
        let items = items(cx, &args[0])?;
        prepend(cx, items.into_iter(), Value::NIL)
    }));
    ext.primitive(Primitive::new("(list-copy list)", 1, |cx, args| {
        let (items, end) = unroll(cx, &args[0])?;
        if end.is_pair() {
            return cx.mismatch("a list that ends", &args[0]);
        }
        prepend(cx, items.into_iter().rev(), end)
    }));
    ext.primitive(Primitive::new("(list-tail list index)", 2, tail));
    ext.primitive(Primitive::new("(list-ref list index)", 2, |cx, args| {
        tail(cx, args)?.car().map_or_else(|| too_short(cx, args), Ok)
    }));
    ext.primitive(Primitive::new("(apply f e ... list)", 2.., |cx, args| {
        let spread = items(cx, &args[args.len() - 1])?;
        cx.apply(args[0].clone(), args[1..args.len() - 1].iter().cloned().chain(spread))
    }));
    // For the prelude: that a walk has stopped at the end of a list, and the cars and cdrs of several that have not.
    ext.primitive(unary("%end", "a list", |end| end.is_nil().then_some(Value::NIL)));
    ext.primitive(Primitive::new("%unzip", 1, |cx, args| {
        let lists = items(cx, &args[0])?;
        match lists.iter().find(|list| !list.is_pair()) {
            Some(end) => cx.expect("a list", end, |end| end.is_nil().then(|| false.into())),
            None => {
                let [cars, cdrs] = [Value::car, Value::cdr].map(|part| Value::list(lists.iter().filter_map(part)));
                Ok(Value::cons(cars, cdrs))
            }
        }
    }));
}

fn tail(cx: &mut Cx, args: &[Value]) -> Comp {
    let mut list = args[0].clone();
    for _ in 0..count(cx, &args[1])? {
        // A circular list has a tail at any index.
        cx.tick()?;
        let Some(rest) = list.cdr() else { return too_short(cx, args) };
        std::mem::replace(&mut list, rest).discard();
    }
    Ok(list)
}

fn too_short(cx: &mut Cx, args: &[Value]) -> Comp {
    cx.mismatch(&format!("a list that reaches the index {}", cx.glimpse(&args[1])), &args[0])
}
