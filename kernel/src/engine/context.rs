//! Dynamic contexts: what a jump brings back, whatever the order of the stores.

use super::{Comp, Cx, Exit};
use crate::value::Repr;
use crate::{Trace, Tracer, Value};
use std::mem::replace;

/// A value that continuations and handlers carry with them, and that no store rolls back; see
/// [`Extension::context`](crate::Extension::context).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Context(pub(crate) usize);

impl Trace for Context {}

/// The values of all the dynamic contexts at one moment; see [`Cx::surroundings`].
#[derive(Clone)]
pub struct Surroundings(Value);

impl Trace for Surroundings {
    fn trace(&self, tracer: &mut Tracer) {
        self.0.trace(tracer);
    }
}

impl Context {
    #[inline]
    fn among(self, contexts: &Value) -> Value {
        contexts.as_vector().and_then(|contexts| contexts.get(self.0)).unwrap_or_default()
    }

    /// The value that a throw to `continuation` brings back.
    #[inline]
    pub fn at(self, continuation: &Value) -> Value {
        if let Repr::Continuation(k) = &continuation.0 { self.among(&k.checkpoint.context) } else { Value::VOID }
    }
}

impl Cx {
    /// The present value of a layer's dynamic context; [`Value::VOID`] at first.
    #[inline]
    pub fn context(&self, context: Context) -> Value {
        context.among(&self.context)
    }

    /// Run `body` with another value for `context`.
    pub fn with_context(&mut self, context: Context, value: Value, body: impl FnOnce(&mut Self) -> Comp) -> Comp {
        let each = |index| if index == context.0 { value.clone() } else { self.context(Context(index)) };
        let contexts = Value::vector((0..self.rules.contexts.len()).map(each));
        self.surrounded(Surroundings(contexts), body)
    }

    /// Whether any dynamic context has been set here. If not, there is no need to ask for each.
    #[inline]
    pub fn has_contexts(&self) -> bool {
        !self.context.is_void()
    }

    /// The present values of all the dynamic contexts.
    pub fn surroundings(&self) -> Surroundings {
        Surroundings(self.context.clone())
    }

    /// Run `body` with every dynamic context as it was in `surroundings`.
    #[inline]
    pub fn surrounded(&mut self, surroundings: Surroundings, body: impl FnOnce(&mut Self) -> Comp) -> Comp {
        let outer = replace(&mut self.context, surroundings.0);
        let result = self.bind(body, &outer, |cx, outer, value| {
            cx.context = outer.clone();
            Ok(value)
        });
        // A jump brings its own. Letting go early shows that a continuation which this one holds only escapes.
        if result.is_err() && self.exit == Exit::Escape {
            self.context = outer;
        }
        result
    }
}
