//! Terms that hold expressions: to evaluate all of them now, or any one of them later.

use dobos_kernel::{Comp, Cx, Extension, Lambda, Primitive, Result, Term, Value, Variable};
use std::rc::Rc;

/// The term that evaluates `operands` from left to right, and gives their values to `meaning`.
pub(crate) fn strict(
    operands: impl IntoIterator<Item = Term>,
    meaning: impl Fn(&mut Cx, &[Value]) -> Comp + 'static,
) -> Term {
    Term::operate(Primitive::new("operator", 0.., meaning), operands.into_iter().collect())
}

struct Switch(Term, Vec<Term>);

/// Give [`expressions`] its meaning, unless another layer has.
pub(crate) fn extend(ext: &mut Extension) {
    ext.shared("expressions", |ext| {
        ext.meaning(|c, Switch(index, arms)| {
            let arms = Rc::new(arms.iter().map(|arm| c.tail(arm)).collect::<Result<Vec<_>>>()?);
            c.after(index, arms, |cx, arms, index| cx.eval(&arms[to_index(&index)]))
        });
    });
}

/// The term that keeps all of `terms` for later, in one closure; see [`evaluate`].
pub(crate) fn expressions(owner: Variable, terms: Vec<Term>) -> Term {
    let index = Variable::hidden("index");
    let body = Term::new(Switch(Term::reference(&index), terms));
    Term::new(Lambda::new(vec![owner, index], body).lexical())
}

/// Evaluate one of some [`expressions`], as a tail call, with their variable bound to `owner`.
#[inline]
pub(crate) fn evaluate(cx: &mut Cx, expressions: &Value, owner: Value, index: usize) -> Comp {
    cx.apply(expressions.clone(), [owner, from_index(index)])
}

pub(crate) fn from_index(index: usize) -> Value {
    (index as i64).into()
}

pub(crate) fn to_index(index: &Value) -> usize {
    index.as_int().unwrap_or_default() as usize
}
