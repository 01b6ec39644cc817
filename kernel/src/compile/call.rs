//! Application.

use super::Compiler;
use super::push::{Finish, Node, Push};
use crate::engine::{Op, Run};
use crate::parse::Reference;
use crate::value::Repr;
use crate::{Code, Comp, Cx, Events, Location, Operands, Result, Span, Term, Value};
use std::rc::{Rc, Weak};

/// A call whose value is waited for here, or one that is left to whoever waits.
struct Enter<const TAIL: bool>(Span);

impl<const TAIL: bool> Finish for Enter<TAIL> {
    #[inline(always)]
    fn finish(&self, cx: &mut Cx, count: usize) -> Comp {
        cx.point_at(self.0);
        if TAIL { cx.tail_call(count) } else { cx.call(count) }
    }
}

/// Where scopes are maps, the callee is told the caller's.
struct EnterFromScope {
    span: Span,
    is_tail: bool,
    events: Option<Events>,
}

impl Finish for EnterFromScope {
    fn finish(&self, cx: &mut Cx, count: usize) -> Comp {
        cx.point_at(self.span);
        cx.callers = cx.stack[cx.base].clone();
        match self.events {
            Some(events) => cx.traced_call(events, count, self.is_tail),
            None if self.is_tail => cx.tail_call(count),
            None => cx.call(count),
        }
    }

    fn traced(&self) -> Option<(Events, bool)> {
        self.events.map(|events| (events, self.is_tail))
    }
}

struct Call<F> {
    operator: Code,
    /// Where to look first, if the operator is a top-level variable.
    global: Option<Location>,
    operands: Rc<Push<F>>,
    span: Span,
    this: Weak<Self>,
}

impl<F: Finish> Run for Call<F> {
    fn run(&self, cx: &mut Cx) -> Comp {
        let known = self.global.as_ref().and_then(|global| {
            global.0.slot.peek(|value| if let Repr::Closure(closure) = &value.0 { Some(closure.clone()) } else { None })
        });
        let callee = match known {
            Some(closure) => Value(Repr::Closure(closure)),
            None => match cx.eval(&self.operator) {
                Ok(callee @ Value(Repr::Closure(_))) => callee,
                other => return self.unusual(cx, other),
            },
        };
        cx.stack.push(callee);
        self.operands.from(cx, 0)
    }
}

impl<F: Finish> Call<F> {
    #[inline(never)]
    fn unusual(&self, cx: &mut Cx, callee: Comp) -> Comp {
        let height = self.operands.height - 1;
        let callee = callee.or_else(|_| {
            cx.recover(
                cx.base + height,
                || Node(self.this.upgrade()),
                |cx, this, callee| this.0.as_ref().map_or(Ok(Value::VOID), |this| this.unusual(cx, Ok(callee))),
            )
        })?;
        if let Repr::Object(object) = &callee.0 {
            cx.point_at(self.span);
            cx.callers = cx.stack[cx.base].as_scope().map_or(Value::VOID, |_| cx.stack[cx.base].clone());
            if let Some(result) = object.intercept(
                cx,
                &callee,
                &Operands { codes: self.operands.codes.clone(), height, traced: self.operands.then.traced() },
            ) {
                return result;
            }
        }
        cx.stack.push(callee);
        self.operands.from(cx, 0)
    }
}

impl Compiler<'_> {
    /// Code that evaluates `operator`, then `operands` from left to right, and applies the one to the others.
    pub fn call(&mut self, operator: &Term, operands: &[Term]) -> Result<Code> {
        let variable = operator.downcast::<Reference>().map(|reference| &reference.0).filter(|_| !self.is_open);
        if let Some(primitive) = variable.and_then(|variable| variable.primitive()) {
            return self.operate(primitive, operands);
        }
        let global = variable.and_then(|variable| variable.as_global()).filter(|_| !self.uses_maps);
        let global = global.map(|global| global.location.clone());
        let operator = self.operand(operator)?;
        let operands = match operands {
            // The callee may evaluate it in the place of the call.
            [only] if self.language.0.hooks.open_scopes.is_some() && !self.is_traced => {
                self.procedure.height += 1;
                let code = self.tail(only);
                self.procedure.height -= 1;
                vec![code?]
            }
            _ => self.stacked(operands, 1)?,
        };
        let (span, is_tail) = (self.span, self.is_tail);
        Ok(if self.uses_maps {
            let events = self.language.0.hooks.application.as_ref().map(|hook| hook.0).filter(|_| self.is_traced);
            self.call_node(operator, global, operands, EnterFromScope { span, is_tail, events })
        } else if is_tail {
            self.call_node(operator, global, operands, Enter::<true>(span))
        } else {
            self.call_node(operator, global, operands, Enter::<false>(span))
        })
    }

    fn call_node(&self, operator: Code, global: Option<Location>, operands: Vec<Code>, then: impl Finish) -> Code {
        let operands = Push::new(operands, self.procedure.height + 1, then);
        Code(Op::Node(Rc::new_cyclic(|this| Call { operator, global, operands, span: self.span, this: this.clone() })))
    }
}
