//! Evaluating operands onto the stack, from left to right: the start of a call and of a `let`.

use super::Compiler;
use crate::engine::{Op, Run};
use crate::{Allocation, Code, Comp, Cx, Events, Result, Term, Trace, Value};
use std::rc::{Rc, Weak};

/// What happens once all the values lie on the stack.
pub(super) trait Finish: 'static {
    fn finish(&self, cx: &mut Cx, count: usize) -> Comp;

    /// If this is a call that is traced: whose events, and whether it is a tail call.
    fn traced(&self) -> Option<(Events, bool)> {
        None
    }
}

pub(super) struct Push<F> {
    pub(super) codes: Rc<[Code]>,
    /// Of the stack, from its base, at which the first value will lie.
    pub(super) height: usize,
    pub(super) then: F,
    this: Weak<Self>,
    _counted: Allocation,
}

impl<F: Finish> Push<F> {
    pub(super) fn new(codes: Vec<Code>, height: usize, then: F) -> Rc<Self> {
        let _counted = Code::allocation(codes.len());
        Rc::new_cyclic(|this| Self { codes: codes.into(), height, then, this: this.clone(), _counted })
    }

    pub(super) fn code(codes: Vec<Code>, height: usize, then: F) -> Code {
        Code(Op::Node(Self::new(codes, height, then)))
    }

    #[inline(always)]
    pub(super) fn from(&self, cx: &mut Cx, first: usize) -> Comp {
        for (index, code) in self.codes.iter().enumerate().skip(first) {
            let value = match cx.eval(code) {
                Ok(value) => value,
                Err(_) => self.recover(cx, index)?,
            };
            cx.stack.push(value);
        }
        self.then.finish(cx, self.codes.len())
    }

    /// Go on when the operand at `index` was run elsewhere, and gave no value.
    #[cold]
    pub(super) fn after_stuck(&self, cx: &mut Cx, index: usize) -> Comp {
        let value = self.recover(cx, index)?;
        cx.stack.push(value);
        self.from(cx, index + 1)
    }

    #[cold]
    #[inline(never)]
    fn recover(&self, cx: &mut Cx, index: usize) -> Comp {
        cx.recover(
            cx.base + self.height + index,
            || Node(self.this.upgrade()),
            move |cx, this, value| {
                cx.stack.push(value);
                this.0.as_ref().map_or(Ok(Value::VOID), |this| this.from(cx, index + 1))
            },
        )
    }
}

impl<F: Finish> Run for Push<F> {
    fn run(&self, cx: &mut Cx) -> Comp {
        self.from(cx, 0)
    }
}

/// A node that a frame keeps. It holds no values that could be in a cycle.
pub(super) struct Node<T>(pub(super) T);

impl<T: 'static> Trace for Node<T> {}

impl Compiler<'_> {
    /// Compile each term to run with the values of those before it on the stack, and leave the height as it was.
    pub(super) fn stacked<'t>(&mut self, terms: impl IntoIterator<Item = &'t Term>, skip: usize) -> Result<Vec<Code>> {
        let height = self.procedure.height;
        let compile = |(index, term)| {
            self.procedure.height = height + skip + index;
            self.operand(term)
        };
        let codes = terms.into_iter().enumerate().map(compile).collect();
        self.procedure.height = height;
        codes
    }
}
