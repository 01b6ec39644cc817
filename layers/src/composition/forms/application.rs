//! What else can be applied: a form as a sandbox, `none`, and abstract values.

use super::form::Form;
use crate::number::Number;
use crate::traced::traced;
use dobos_kernel::{Comp, Cx, Equality, ErrorKind, Handle, Object, Operands, Overlay, Printer, Suspended, Symbol};
use dobos_kernel::{Trace, Tracer, Value};
use std::cmp::Ordering;

/// A form as part of the scope. A sandbox wins over the scope, and a context loses.
pub(super) struct Scoping {
    form: Handle<Form>,
    is_context: bool,
}

traced!(Scoping: form);

impl Scoping {
    pub(super) fn context(form: Handle<Form>) -> Self {
        Self { form, is_context: true }
    }
}

impl Overlay for Scoping {
    fn find(&self, cx: &mut Cx, name: &Symbol) -> Result<Option<Value>, Suspended> {
        self.form.find(cx, name)
    }

    fn is_fallback(&self) -> bool {
        self.is_context
    }
}

pub(super) fn sandbox(cx: &mut Cx, form: Handle<Form>, operands: &Operands) -> Comp {
    one_operand(cx, "a form", operands.len())?;
    cx.emit(form.events, "sandbox", |cx| cx.glimpse(form.as_value()));
    operands.evaluate_first_under(cx, Scoping { form, is_context: false })
}

pub(super) fn one_operand(cx: &mut Cx, applied: &str, count: usize) -> Result<(), Suspended> {
    if count == 1 { Ok(()) } else { cx.fail(ErrorKind::Type, format!("{applied} takes 1 operand, but got {count}")) }
}

/// `none`.
pub(super) struct EmptyValue;

impl EmptyValue {
    pub(super) fn value() -> Value {
        Value::object(Self)
    }
}

impl Trace for EmptyValue {}

impl Object for EmptyValue {
    fn show(&self, out: &mut Printer) {
        out.text(out.notation().choose("#<none>", "none"));
    }

    fn is_same(&self, other: &Value) -> bool {
        other.downcast::<Self>().is_some()
    }

    fn intercept(&self, _: &mut Cx, this: &Value, _: &Operands) -> Option<Comp> {
        Some(Ok(this.clone()))
    }

    fn apply(&self, _: &mut Cx, this: &Value, _: &[Value]) -> Option<Comp> {
        Some(Ok(this.clone()))
    }
}

pub(super) enum Abstract {
    Name(Symbol),
    Application([Value; 2]),
}

impl Abstract {
    pub(super) fn named(name: Symbol) -> Value {
        Value::object(Self::Name(name))
    }
}

impl Trace for Abstract {
    fn trace(&self, tracer: &mut Tracer) {
        if let Self::Application(parts) = self {
            parts.trace(tracer);
        }
    }
}

impl Object for Abstract {
    fn show(&self, out: &mut Printer) {
        match self {
            Self::Name(name) => out.text(format!("'{name}")),
            Self::Application([operator, argument]) => {
                let is_negative = Number::of(argument).and_then(|n| n.compare(&Number::Int(0))) == Some(Ordering::Less);
                let is_compound = is_negative || matches!(argument.downcast(), Some(Self::Application(_)));
                let (open, close) = if is_compound { (" (", ")") } else { (" ", "") };
                out.may_repeat().value(operator.clone()).text(open).value(argument.clone()).text(close)
            }
        };
    }

    fn equals(&self, other: &Value) -> Equality {
        match (self, other.downcast()) {
            (Self::Application(mine), Some(Self::Application(theirs))) => {
                Equality::Parts(mine.iter().cloned().zip(theirs.iter().cloned()).collect())
            }
            _ => Equality::Identity,
        }
    }

    fn is_same(&self, other: &Value) -> bool {
        matches!((self, other.downcast()), (Self::Name(mine), Some(Self::Name(theirs))) if mine == theirs)
    }

    fn apply(&self, cx: &mut Cx, this: &Value, arguments: &[Value]) -> Option<Comp> {
        let record = |()| Value::object(Self::Application([this.clone(), arguments[0].clone()]));
        Some(one_operand(cx, "an abstract value", arguments.len()).map(record))
    }
}
