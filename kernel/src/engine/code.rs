//! Compiled code: a tree of closures.

use super::{Comp, Cx};
use crate::compile::Arms;
use crate::{Trace, Value};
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

impl Code {
    pub(crate) fn new(node: impl Run + 'static) -> Self {
        Self(Op::Node(Rc::new(node)))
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
