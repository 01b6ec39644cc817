//! Applying a known primitive by its meaning.

use super::Compiler;
use super::push::{Finish, Node, Push};
use crate::engine::{Op, Run};
use crate::{Allocation, Code, Comp, Cx, Primitive, Result, Span, Term, Value};
use smallvec::SmallVec;
use std::rc::{Rc, Weak};

/// As many operands as the primitive allows, and few enough to wait on the machine stack.
struct Few<const N: usize> {
    primitive: Primitive,
    operands: [Code; N],
    span: Span,
    height: usize,
    this: Weak<Self>,
    _counted: Allocation,
}

impl<const N: usize> Few<N> {
    #[inline(always)]
    fn from(&self, cx: &mut Cx, mut values: [Value; N], first: usize) -> Comp {
        for index in first..N {
            let Ok(value) = cx.eval(&self.operands[index]) else { return self.recover(cx, values, index) };
            std::mem::replace(&mut values[index], value).discard();
        }
        cx.point_at(self.span);
        let result = self.primitive.run_counted(cx, &values);
        for value in &mut values {
            std::mem::take(value).discard();
        }
        std::mem::forget(values);
        result
    }

    #[cold]
    #[inline(never)]
    fn recover(&self, cx: &mut Cx, values: [Value; N], index: usize) -> Comp {
        let go_on = move |this: &Self, cx: &mut Cx, values: &[Value], value: Value| {
            let mut values: [Value; N] = std::array::from_fn(|index| values[index].clone());
            values[index] = value;
            this.from(cx, values, index + 1)
        };
        let value = cx.recover(
            cx.base + self.height,
            || (Node(self.this.upgrade()), values.clone()),
            move |cx, (this, values), value| this.0.as_ref().map_or(Ok(Value::VOID), |it| go_on(it, cx, values, value)),
        )?;
        go_on(self, cx, &values, value)
    }
}

impl<const N: usize> Run for Few<N> {
    fn run(&self, cx: &mut Cx) -> Comp {
        self.from(cx, [Value::VOID; N], 0)
    }
}

/// Any number of operands, which wait on the stack.
struct Spread(Primitive, Span);

impl Finish for Spread {
    fn finish(&self, cx: &mut Cx, count: usize) -> Comp {
        let arguments: SmallVec<[Value; 6]> = cx.stack.drain(cx.stack.len() - count..).collect();
        cx.point_at(self.1);
        self.0.run(cx, &arguments)
    }
}

impl Compiler<'_> {
    pub(super) fn call_primitive(&mut self, primitive: &Primitive, operands: &[Term]) -> Result<Code> {
        let (primitive, span, height) = (primitive.clone(), self.span, self.procedure.height);
        match Some(operands.len()).filter(|count| primitive.0.arity.allows(*count)) {
            Some(1) => self.few::<1>(primitive, operands),
            Some(2) => self.few::<2>(primitive, operands),
            Some(3) => self.few::<3>(primitive, operands),
            _ => Ok(Push::code(self.stacked(operands, 0)?, height, Spread(primitive, span))),
        }
    }

    fn few<const N: usize>(&mut self, primitive: Primitive, operands: &[Term]) -> Result<Code> {
        let (codes, span, height) = (self.operands(operands)?, self.span, self.procedure.height);
        let operands = std::array::from_fn(|index| codes[index].clone());
        let _counted = Code::allocation(N);
        let few = |this: &Weak<_>| Few::<N> { primitive, operands, span, height, this: this.clone(), _counted };
        Ok(Code(Op::Node(Rc::new_cyclic(few))))
    }
}
