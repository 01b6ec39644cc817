//! Compiled code: a tree of closures.

use super::{Comp, Cx};
use crate::compile::Arms;
use crate::{Allocation, Trace, Value};
use std::rc::Rc;

/// What a term means, ready to run with [`Cx::eval`]. Cloning it is cheap.
#[derive(Clone)]
pub struct Code(pub(crate) Op);

/// The commonest leaves are inline, so that most operands cost no indirect call.
#[derive(Clone)]
pub(crate) enum Op {
    Local(usize),
    Int(i64),
    Node(Rc<dyn Run>),
}

pub(crate) trait Run {
    fn run(&self, cx: &mut Cx) -> Comp;

    /// This code and a choice between `arms` by its value, as one node.
    fn fused(&self, _arms: &Arms) -> Option<Code> {
        None
    }
}

/// A program can make code without end, so code counts against the memory limit.
struct Counted<N> {
    node: N,
    _counted: Allocation,
}

impl<N: Run> Run for Counted<N> {
    fn run(&self, cx: &mut Cx) -> Comp {
        self.node.run(cx)
    }

    fn fused(&self, arms: &Arms) -> Option<Code> {
        self.node.fused(arms)
    }
}

impl Code {
    /// The count for a node that holds so many `operands`, with what its slow paths keep.
    pub(crate) fn allocation(operands: usize) -> Allocation {
        Allocation::new(160 + operands * size_of::<Self>())
    }

    pub(crate) fn new(node: impl Run + 'static) -> Self {
        Self(Op::Node(Rc::new(Counted { node, _counted: Self::allocation(0) })))
    }

    /// A node that holds `parts`.
    pub(crate) fn of<P: 'static>(parts: P, clause: impl Fn(&mut Cx, &P) -> Comp + 'static) -> Self {
        struct Node<P, F>(P, F);
        impl<P, F: Fn(&mut Cx, &P) -> Comp> Run for Node<P, F> {
            fn run(&self, cx: &mut Cx) -> Comp {
                self.1(cx, &self.0)
            }
        }
        Self::new(Node(parts, clause))
    }

    pub(crate) fn constant(value: Value) -> Self {
        value.as_int().map_or_else(|| Self::of(value, |_, value| Ok(value.clone())), |n| Self(Op::Int(n)))
    }
}

impl Trace for Code {}

impl Cx {
    /// Run `code`. To go on afterwards, do it under [`Cx::bind`].
    #[inline(always)]
    pub fn eval(&mut self, code: &Code) -> Comp {
        match &code.0 {
            Op::Node(node) => node.run(self),
            Op::Local(slot) => Ok(self.stack[self.base + slot].clone()),
            Op::Int(n) => Ok(Value::from(*n)),
        }
    }
}
