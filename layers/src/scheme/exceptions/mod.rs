//! `exceptions`: handlers that run where the error happened, before anything is unwound.
//!
//! The handlers are a dynamic context. Only what none of them takes goes to the error transformer.

mod error_object;
mod guard;

use crate::arguments::procedures;
use crate::scheme::winds::Winds;
use dobos_kernel::{Comp, Context, Cx, Extension, Failure, Layer, Primitive, Suspended, Value};
use error_object::ErrorObject;

/// The layer `exceptions`. It has no transformer.
#[derive(Clone, Copy, Debug)]
pub struct Exceptions;

impl Layer for Exceptions {
    fn name(&self) -> &str {
        "exceptions"
    }

    fn summary(&self) -> &str {
        "raise, guard, with-exception-handler and error objects"
    }

    fn needs(&self) -> &[&str] {
        &["env", "functions", "data", "continuations", "derived"]
    }

    fn extend(&self, ext: &mut Extension) {
        let handlers = Handlers { list: ext.context("handlers"), winds: Winds::of(ext) };
        ext.primitive(Primitive::new("(with-exception-handler handler thunk)", 2, move |cx, args| {
            procedures(cx, args)?;
            handlers.install(cx, args[0].clone(), |cx| cx.apply(args[1].clone(), []))
        }));
        ext.primitive(Primitive::new("(raise e)", 1, move |cx, args| Err(handlers.raise(cx, &args[0]))));
        ext.primitive(Primitive::new("(raise-continuable e)", 1, move |cx, args| handlers.ask(cx, &args[0])));
        ext.overriding(|ext| {
            ext.primitive(Primitive::new("(error message irritant ...)", 1.., move |cx, args| {
                // No handler will see an error object, and it would add nothing to the message.
                if !cx.has_contexts() && args.len() == 1 && args[0].as_text().is_none() {
                    return cx.raise(Failure::signal(args[0].clone()));
                }
                Err(handlers.raise(cx, &ErrorObject::signalled(&args[0], &args[1..])))
            }));
        });
        ext.on_failure(move |cx, failure| handlers.raise(cx, &ErrorObject::failed(failure)));
        ext.on_resume(handlers.list, move |cx, inner, outer| handlers.resumed(cx, inner, outer));
        error_object::extend(ext);
        guard::extend(ext, handlers);
    }
}

#[derive(Clone, Copy)]
struct Handlers {
    /// Innermost first. Each is a procedure, or what a `guard` or `try` has put there.
    list: Context,
    winds: Winds,
}

impl Handlers {
    #[inline]
    fn install(self, cx: &mut Cx, handler: Value, body: impl FnOnce(&mut Cx) -> Comp) -> Comp {
        cx.with_context(self.list, Value::cons(handler, cx.context(self.list)), body)
    }

    /// Run `body` under the handlers outside the innermost.
    fn outside(self, cx: &mut Cx, body: impl FnOnce(&mut Cx) -> Comp) -> Comp {
        cx.with_context(self.list, cx.context(self.list).cdr().unwrap_or_default(), body)
    }

    /// The present handlers, changed as `inner` had changed `outer`, for a resumption that holds that change.
    fn resumed(self, cx: &Cx, inner: &Value, outer: &Value) -> Value {
        let present = cx.context(self.list);
        match (inner.car(), inner.cdr()) {
            (Some(handler), Some(rest)) if rest.is(outer) => Value::cons(guard::resumed(cx, self, handler), present),
            _ => present.cdr().unwrap_or_default(),
        }
    }

    /// What the innermost handler makes of `raised`.
    fn ask(self, cx: &mut Cx, raised: &Value) -> Comp {
        match cx.context(self.list).car() {
            None => guard::unwind(cx, self, Value::VOID, raised),
            Some(handler) if handler.is_procedure() => self.outside(cx, |cx| cx.apply(handler, [raised.clone()])),
            Some(form) => guard::handle(cx, self, &form, raised),
        }
    }

    /// The same, but a handler that returns is itself an error, for the next one.
    fn raise(self, cx: &mut Cx, raised: &Value) -> Suspended {
        let returned = move |cx: &mut Cx, raised: &Value| {
            let message = format!("a handler returned from raising {}, which cannot go on", cx.glimpse(raised));
            self.outside(cx, |cx| cx.report(Failure::described(raised.clone(), message)))
        };
        let ending = cx.bind(|cx| self.ask(cx, raised), raised, move |cx, raised, _| cx.recurse(raised, returned));
        ending.expect_err("a report gives no value")
    }
}
