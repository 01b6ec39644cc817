//! An embedder's Rust functions, as guest values.

use crate::{Comp, Cx, Failure, Notation, Object, Primitive, Printer, Trace, Tracer, Value};

pub(crate) fn function(
    name: &str,
    count: usize,
    notation: Notation,
    function: impl Fn(&[Value]) -> anyhow::Result<Value> + 'static,
) -> Value {
    // An infix function takes exactly one argument, so one of none is passed `()`.
    let passed = notation.choose(count, count.max(1));
    let primitive = Primitive::new(name, passed, move |cx, arguments| {
        function(&arguments[..count]).or_else(|error| {
            let message = format!("{error:#}");
            cx.report(Failure::described(message.as_str().into(), message))
        })
    });
    if notation == Notation::Infix { primitive.curried(count) } else { primitive.into() }
}

impl Primitive {
    /// This primitive as a function that may take its `count` arguments one at a time, as the infix notation passes them.
    pub fn curried(self, count: usize) -> Value {
        if count > 1 { Value::object(Curried { primitive: self, count, given: Vec::new() }) } else { self.into() }
    }
}

struct Curried {
    primitive: Primitive,
    count: usize,
    given: Vec<Value>,
}

impl Trace for Curried {
    fn trace(&self, tracer: &mut Tracer) {
        self.given.trace(tracer);
    }
}

impl Object for Curried {
    fn show(&self, out: &mut Printer) {
        out.opaque("procedure", "fun");
    }

    fn is_procedure(&self) -> bool {
        true
    }

    fn apply(&self, cx: &mut Cx, _: &Value, arguments: &[Value]) -> Option<Comp> {
        let (primitive, count, given) = (self.primitive.clone(), self.count, [&self.given, arguments].concat());
        Some(if given.len() < count {
            Ok(Value::object(Self { primitive, count, given }))
        } else {
            primitive.run(cx, &given)
        })
    }
}
