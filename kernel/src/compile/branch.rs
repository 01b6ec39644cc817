//! Choosing between two pieces of code.

use super::Compiler;
use crate::engine::Op;
use crate::value::Repr;
use crate::{Code, Comp, Cx, Result, Span, Term, Trace, Value};
use std::rc::Rc;

#[derive(Clone)]
pub(crate) struct Arms {
    yes: Code,
    no: Code,
    /// Where the test is, if it must give a boolean.
    strict: Option<Span>,
}

impl Arms {
    #[inline(always)]
    pub(super) fn choose(&self, cx: &mut Cx, test: Value) -> Comp {
        let arm = match test.0 {
            Repr::False(_) => &self.no,
            Repr::True(_) => &self.yes,
            _ => return self.choose_by_other(cx, test),
        };
        std::mem::forget(test);
        cx.eval(arm)
    }

    #[inline(never)]
    fn choose_by_other(&self, cx: &mut Cx, test: Value) -> Comp {
        if let Some(span) = self.strict {
            cx.point_at(span);
            return cx.mismatch("a boolean", &test);
        }
        test.discard();
        cx.eval(&self.yes)
    }

    /// Choose by what `test`, which began at `height`, has given or will give.
    #[inline(always)]
    pub(super) fn await_test(self: &Rc<Self>, cx: &mut Cx, height: usize, test: Comp) -> Comp {
        let test = match test {
            Ok(test) => test,
            Err(_) => cx.recover(cx.base + height, || self.clone(), |cx, arms, test| arms.choose(cx, test))?,
        };
        self.choose(cx, test)
    }
}

impl Trace for Arms {}

impl Compiler<'_> {
    /// Code that gives the value of `first` unless that is false, and otherwise evaluates `rest`.
    pub fn either(&mut self, first: &Term, rest: &Term) -> Result<Code> {
        let finish = |cx: &mut Cx, rest: &Code, value: Value| {
            if !value.is_false() {
                return Ok(value);
            }
            std::mem::forget(value);
            cx.eval(rest)
        };
        let parts = (self.operand(first)?, self.tail(rest)?, self.procedure.height);
        Ok(Code::of(parts, move |cx, (first, rest, height)| {
            let value = cx.eval(first).or_else(|_| cx.recover(cx.base + height, || rest.clone(), finish))?;
            finish(cx, rest, value)
        }))
    }

    /// Code that evaluates `no` if `test` gives false, and otherwise `yes`. If `strict`, a test that gives no boolean
    /// is a `type` error.
    pub fn branch(&mut self, test: &Term, yes: &Term, no: &Term, strict: bool) -> Result<Code> {
        let (strict, test) = (strict.then_some(test.span()), self.operand(test)?);
        let arms = Arms { yes: self.tail(yes)?, no: self.tail(no)?, strict };
        if let Op::Node(node) = &test.0
            && let Some(fused) = node.fused(&arms)
        {
            return Ok(fused);
        }
        Ok(Code::of((test, Rc::new(arms), self.procedure.height), |cx, (test, arms, height)| {
            let test = cx.eval(test);
            arms.await_test(cx, *height, test)
        }))
    }
}
