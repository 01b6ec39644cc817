//! Application.

use super::Compiler;
use super::push::{Finish, Node, Push, Stacked};
use crate::engine::{Closure, Op, Run};
use crate::parse::Reference;
use crate::value::Repr;
use crate::{Code, Comp, Cx, Events, Location, Operands, Result, Span, Term, Value, Variable};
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
        match self.events.filter(|_| cx.is_tracing()) {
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
    operands: Rc<Push<F>>,
    span: Span,
    this: Weak<Self>,
}

impl<F: Finish> Run for Call<F> {
    fn run(&self, cx: &mut Cx) -> Comp {
        match cx.eval(&self.operator) {
            Ok(callee @ Value(Repr::Closure(_))) => cx.stack.push(callee),
            other => return self.unusual(cx, other),
        }
        self.operands.start(cx)
    }
}

/// Where a callee can be looked at without running any code.
enum Callee {
    Global(Location),
    Local(usize),
    Captured(usize),
}

/// The commonest call: of a variable that holds a closure of `N` parameters. Anything else is left to `general`.
struct Direct<const N: usize, const TAIL: bool> {
    callee: Callee,
    operands: [Code; N],
    span: Span,
    general: Rc<Call<Enter<TAIL>>>,
}

impl<const N: usize, const TAIL: bool> Run for Direct<N, TAIL> {
    fn run(&self, cx: &mut Cx) -> Comp {
        let fitting = |value: &Value| match &value.0 {
            Repr::Closure(closure) if closure.procedure.exactly == N => Some(closure.clone()),
            _ => None,
        };
        let closure = match &self.callee {
            Callee::Global(location) => location.0.slot.peek(fitting),
            Callee::Local(slot) => fitting(&cx.stack[cx.base + slot]),
            Callee::Captured(index) => cx.captures().get(*index).and_then(fitting),
        };
        let Some(closure) = closure else { return self.general.run(cx) };
        if TAIL {
            cx.stack.push(Value(Repr::Closure(closure)));
            if let Some(stuck) = self.push_operands(cx) {
                return self.general.operands.after_stuck(cx, stuck);
            }
            cx.point_at(self.span);
            return cx.tail_call(N);
        }
        cx.stack.push(closure.slot());
        if let Some(stuck) = self.push_operands(cx) {
            return self.go_on_generally(cx, closure, stuck);
        }
        cx.point_at(self.span);
        cx.call_closure(closure, N)
    }
}

impl<const N: usize, const TAIL: bool> Direct<N, TAIL> {
    /// Gives the number of the operand that gave no value, if one did not.
    #[inline(always)]
    fn push_operands(&self, cx: &mut Cx) -> Option<usize> {
        for (index, operand) in self.operands.iter().enumerate() {
            let Ok(value) = cx.eval(operand) else { return Some(index) };
            cx.stack.push(value);
        }
        None
    }

    #[cold]
    fn go_on_generally(&self, cx: &mut Cx, closure: Rc<Closure>, stuck: usize) -> Comp {
        let operands = &self.general.operands;
        cx.stack[cx.base + operands.height - 1] = Value(Repr::Closure(closure));
        operands.after_stuck(cx, stuck)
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
            let Push { codes, waiting, then, .. } = &*self.operands;
            let operands = Operands { codes: codes.clone(), waiting: *waiting, height, traced: then.traced() };
            if let Some(result) = object.intercept(cx, &callee, &operands) {
                return cx.clause_gave(result, None);
            }
        }
        cx.stack.push(callee);
        self.operands.start(cx)
    }
}

impl Compiler<'_> {
    /// Code that evaluates `operator`, then `operands` from left to right, and applies the one to the others.
    pub fn call(&mut self, operator: &Term, operands: &[Term]) -> Result<Code> {
        let variable = operator.downcast::<Reference>().map(|reference| &reference.0).filter(|_| !self.is_open);
        if let Some(primitive) = variable.and_then(|variable| variable.primitive()) {
            return self.operate(primitive, operands);
        }
        let plain = variable.filter(|variable| variable.reader().is_none());
        let operator = self.operand(operator)?;
        let operands = match operands {
            // The callee may evaluate it in the place of the call.
            [only] if self.table.lookup_rule.is_some() && !self.is_traced => {
                self.procedure.height += 1;
                let code = self.tail(only);
                self.procedure.height -= 1;
                vec![code?].into()
            }
            _ => self.stacked(operands, 1)?,
        };
        let (span, is_tail) = (self.span, self.is_tail);
        Ok(if self.uses_maps {
            let events = self.table.calls.filter(|_| self.is_traced);
            Code(Op::Node(self.call_node(operator, operands, EnterFromScope { span, is_tail, events })))
        } else if is_tail {
            self.flat_call::<true>(plain, operator, operands)
        } else {
            self.flat_call::<false>(plain, operator, operands)
        })
    }

    fn flat_call<const TAIL: bool>(&self, variable: Option<&Variable>, operator: Code, operands: Stacked) -> Code {
        fn direct<const N: usize, const TAIL: bool>(callee: Callee, general: Rc<Call<Enter<TAIL>>>) -> Code {
            let operands = std::array::from_fn(|index| general.operands.codes[index].clone());
            Code::new(Direct::<N, TAIL> { callee, operands, span: general.span, general })
        }
        let general = self.call_node(operator, operands, Enter::<TAIL>(self.span));
        match (variable.and_then(|variable| self.callee(variable.root())), general.operands.codes.len()) {
            (Some(callee), 0) => direct::<0, TAIL>(callee, general),
            (Some(callee), 1) => direct::<1, TAIL>(callee, general),
            (Some(callee), 2) => direct::<2, TAIL>(callee, general),
            (Some(callee), 3) => direct::<3, TAIL>(callee, general),
            (Some(callee), 4) => direct::<4, TAIL>(callee, general),
            _ => Code(Op::Node(general)),
        }
    }

    fn callee(&self, variable: &Variable) -> Option<Callee> {
        if let Some(global) = variable.as_global() {
            return Some(Callee::Global(global.location.clone()));
        }
        let (layout, id) = (&self.procedure, variable.id());
        let captured = || layout.captured.get(&id).copied().map(Callee::Captured);
        layout.slots.get(&id).copied().map(Callee::Local).or_else(captured).filter(|_| !variable.is_boxed())
    }

    fn call_node<F: Finish>(&self, operator: Code, operands: Stacked, then: F) -> Rc<Call<F>> {
        let operands = Push::new(operands, self.procedure.height + 1, then);
        Rc::new_cyclic(|this| Call { operator, operands, span: self.span, this: this.clone() })
    }
}
