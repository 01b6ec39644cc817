//! A configuration, split into its redex and the context around that.

use super::substitution::Substitution;
use super::values::{Cell, Function, Record};
use crate::fl::expr::Expr;
use dobos_kernel::{Allocation, Comp, Cx, Limits, Value};
use std::ops::Range;

pub(super) struct Machine {
    pub(super) focus: Focus,
    /// Outermost first.
    pub(super) context: Vec<Frame>,
    /// How many frames of the context are a `try`.
    pub(super) handlers: usize,
    pub(super) store: Vec<Option<Value>>,
    /// The rule that led here.
    pub(super) rule: &'static str,
    pub(super) betas: u64,
    pub(super) limits: Limits,
    pub(super) counted: Allocation,
}

/// Between steps this is the redex or, in an empty context, the final value.
pub(super) enum Focus {
    Value(Value),
    Term(Frame),
}

/// An expression, what waits to be substituted in it, and the values that its first operands have become.
pub(super) struct Frame {
    pub(super) expr: Expr,
    pub(super) substitution: Substitution,
    /// How many steps of a sequence are over.
    pub(super) skipped: usize,
    pub(super) values: Vec<Value>,
}

impl Focus {
    pub(super) fn term(expr: &Expr, substitution: Substitution) -> Self {
        Self::Term(Frame { expr: expr.clone(), substitution, skipped: 0, values: Vec::new() })
    }
}

impl Frame {
    /// The parts that must be values before it is a redex.
    pub(super) fn operands(&self) -> Range<usize> {
        match self.expr.view() {
            ("lambda" | "letrec" | "module" | "record", _) => 0..0,
            ("let", _) => 1..2,
            ("begin", _) => self.skipped..self.skipped + 1,
            ("if" | "and" | "or" | "try" | "with" | "module-ref", _) => 0..1,
            (_, parts) => 0..parts.len(),
        }
    }

    /// The value that this is already, if its operands are values.
    fn value(&mut self) -> Option<Value> {
        match self.expr.view() {
            ("name", _) => self.substitution.of(&self.expr).filter(|value| value.downcast::<Cell>().is_none()),
            ("lambda", _) => Some(Value::object(Function(self.expr.clone(), self.substitution.clone()))),
            ("record", members) => Some(Value::object(Record::new(members, &self.substitution))),
            ("tuple", _) => Some(Value::vector(self.values.drain(..))),
            ("list", _) => Some(Value::list(self.values.drain(..))),
            _ => self.expr.as_constant().cloned(),
        }
    }
}

impl Machine {
    pub(super) fn new(program: Expr, limits: Limits) -> Self {
        let (focus, counted) = (Focus::term(&program, Substitution::default()), Allocation::default());
        let mut machine =
            Self { focus, context: Vec::new(), handlers: 0, store: Vec::new(), rule: "", betas: 0, limits, counted };
        machine.find_redex();
        machine
    }

    pub(super) fn is_done(&self) -> bool {
        matches!(self.focus, Focus::Value(_))
    }

    pub(super) fn run(&mut self, cx: &mut Cx) -> Comp {
        loop {
            match &self.focus {
                Focus::Value(value) => return Ok(value.clone()),
                Focus::Term(_) => self.step(cx)?,
            }
        }
    }

    /// Move the focus to the leftmost innermost redex.
    pub(super) fn find_redex(&mut self) {
        let mut focus = std::mem::replace(&mut self.focus, Focus::Value(Value::VOID));
        self.focus = loop {
            focus = match focus {
                Focus::Value(value) => {
                    let Some(mut frame) = self.pop() else { break Focus::Value(value) };
                    frame.values.push(value);
                    Focus::Term(frame)
                }
                Focus::Term(mut frame) => match frame.operands().nth(frame.values.len()) {
                    Some(next) => {
                        let operand = Focus::term(&frame.expr.parts()[next], frame.substitution.clone());
                        if frame.expr.keyword() == "try" {
                            self.handlers += 1;
                        }
                        self.context.push(frame);
                        operand
                    }
                    None if let Some(value) = frame.value() => Focus::Value(value),
                    None => break Focus::Term(frame),
                },
            };
        };
    }

    pub(super) fn pop(&mut self) -> Option<Frame> {
        let frame = self.context.pop()?;
        if frame.expr.keyword() == "try" {
            self.handlers -= 1;
        }
        Some(frame)
    }
}
