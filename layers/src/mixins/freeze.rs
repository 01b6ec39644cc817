//! `freeze`. What a free variable of its expressions means is known only once the operand has its value.

use super::instance::Frame;
use super::mixin::Mixin;
use super::names::Names;
use crate::env::unzip;
use crate::shared::clauses::{expressions, strict, traced};
use crate::shared::lazy::Label;
use dobos_kernel::{ErrorKind, Extension, Result, Symbol, Term, Use, Value, Variable};
use std::cell::{Cell, RefCell};

/// Under dynamic scope a function can be called where there is no frame. It then finds this predefined name.
const FRAME: &str = "%frame";

/// What the expressions of one `freeze` see, before the scope around them.
pub(super) struct Exports {
    /// Those of the operand.
    pub(super) names: Names,
    /// The frame of the `freeze` in whose expression this one stands, if any.
    pub(super) outer: Value,
}

traced!(Exports: outer);

/// A use of a variable that is bound outside so many `freeze`s, of which the innermost has `frame`.
struct Free {
    name: Symbol,
    usage: Use,
    frame: RefCell<Variable>,
    freezes: Cell<usize>,
    otherwise: Term,
}

pub(super) fn extend(ext: &mut Extension) {
    ext.predefine(FRAME, |_| Value::VOID);
    let innermost = RefCell::new(None::<Variable>);
    ext.form("(mixin-freeze ((x e) ...) e)", move |p, form| {
        let [bindings, operand] = form.exactly()?;
        let (names, values) = unzip(bindings.expect_list()?)?;
        let (labels, frame) = (names.iter().map(Label::of).collect::<Result<Vec<_>>>()?, Variable::hidden(FRAME));
        let outer = innermost.replace(Some(frame.clone()));
        let values = p.intercepting(free_in(frame.clone()), |p| p.terms(&values));
        innermost.replace(outer.clone());
        let outer = outer.as_ref().map_or(Term::constant(Value::VOID), Term::reference);
        Ok(strict([p.term(operand)?, expressions(frame, values?), outer], move |cx, args| {
            Mixin::expect(cx, &args[0])?.freeze(cx, &labels, &args[1], &args[2])
        }))
    });
    ext.meaning(|c, Free { name, usage, frame, freezes, otherwise }| {
        let (kept, usage, freezes) = ((name.clone(), c.tail(otherwise)?), *usage, freezes.get());
        c.after(&Term::reference(&frame.borrow()), kept, move |cx, (name, otherwise), frame| {
            let frames = std::iter::successors(frame.downcast::<Frame>(), |frame| frame.exports()?.outer.downcast());
            match frames.take(freezes).find_map(|frame| Some((frame, frame.exports()?.names.export(name)?))) {
                Some((frame, index)) if usage == Use::Read => frame.access(cx, index),
                Some(_) => cx.fail(ErrorKind::Type, format!("`{name}` cannot be assigned")),
                None => cx.eval(otherwise),
            }
        })
    });
}

/// Nested `freeze`s share one term for a variable, so that a closure captures only the innermost frame.
fn free_in(frame: Variable) -> impl Fn(&Symbol, Use, Term) -> Term {
    move |name, usage, term| {
        let Some(free) = term.downcast::<Free>() else {
            let (name, frame) = (name.clone(), RefCell::new(frame.clone()));
            return Term::new(Free { name, usage, frame, freezes: Cell::new(1), otherwise: term });
        };
        free.frame.replace(frame.clone());
        free.freezes.set(free.freezes.get() + 1);
        term
    }
}
