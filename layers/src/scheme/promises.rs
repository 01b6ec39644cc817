//! `promises`: `delay` and `force`. What a promise remembers is never rolled back.

use crate::scheme::rewriting::lambda;
use dobos_kernel::{Comp, Cx, Extension, Handle, Layer, Location, Object, Primitive, Printer, Store, Syntax};
use dobos_kernel::{Trace, Tracer, Value};

/// The layer `promises`. It has no transformer.
#[derive(Clone, Copy, Debug)]
pub struct Promises;

impl Layer for Promises {
    fn name(&self) -> &str {
        "promises"
    }

    fn summary(&self) -> &str {
        "delay, delay-force and force"
    }

    fn needs(&self) -> &[&str] {
        &["env", "functions"]
    }

    fn extend(&self, ext: &mut Extension) {
        ext.rewrite("(delay-force e)", |_, form| {
            let (expression, span) = (form.exactly::<1>()?, form.span());
            Ok(Syntax::form(span, "%pending", [lambda(span, Syntax::list(span, []), expression)]))
        });
        ext.rewrite("(delay e)", |_, form| {
            let (expression, span) = (form.exactly::<1>()?, form.span());
            Ok(Syntax::form(span, "delay-force", [Syntax::form(span, "%finished", expression.clone())]))
        });
        ext.primitive(Primitive::new("%pending", 1, |_, args| Ok(promise(false, &args[0]))));
        ext.primitive(Primitive::new("%finished", 1, |_, args| Ok(promise(true, &args[0]))));
        ext.primitive(Primitive::new("(make-promise e)", 1, |_, args| {
            Ok(if is_promise(&args[0]) { args[0].clone() } else { promise(true, &args[0]) })
        }));
        ext.primitive(Primitive::predicate("(promise? e)", is_promise));
        ext.primitive(Primitive::new("(force promise)", 1, |cx, args| {
            args[0].handle().map_or(Ok(args[0].clone()), |promise| force(cx, &promise))
        }));
    }
}

/// It holds a pair, `(#t . value)` or `(#f . thunk)`. A chain of `delay-force` comes to share one, and so takes no space.
struct Promise(Location);

fn promise(is_finished: bool, content: &Value) -> Value {
    Value::object(Promise(Location::new(Value::cons(is_finished.into(), content.clone()))))
}

fn is_promise(value: &Value) -> bool {
    value.downcast::<Promise>().is_some()
}

impl Promise {
    fn is_finished(&self) -> bool {
        self.0.get().car().is_some_and(|finished| !finished.is_false())
    }

    fn content(&self) -> Value {
        self.0.get().cdr().unwrap_or_default()
    }
}

fn force(cx: &mut Cx, promise: &Handle<Promise>) -> Comp {
    if promise.is_finished() {
        return Ok(promise.content());
    }
    cx.bind(
        |cx| cx.apply(promise.content(), []),
        promise,
        |cx, promise, next| {
            let next: &Promise = cx.expect("a promise", &next, Value::downcast)?;
            // The thunk may have forced this very promise, and the first value stays.
            if !promise.is_finished() {
                let state = promise.0.get();
                cx.write_slot(Store::PERMANENT, &state, 0, next.is_finished().into());
                cx.write_slot(Store::PERMANENT, &state, 1, next.content());
                cx.write(Store::PERMANENT, &next.0, state);
            }
            cx.recurse(promise, force)
        },
    )
}

impl Trace for Promise {
    fn trace(&self, tracer: &mut Tracer) {
        self.0.trace(tracer);
    }
}

impl Object for Promise {
    fn show(&self, out: &mut Printer) {
        out.opaque("promise", "promise");
    }
}
