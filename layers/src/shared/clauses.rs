//! Terms and helpers that the clauses of several layers are written with.

use dobos_kernel::{Comp, Cx, Extension, Lambda, Primitive, Result, Symbol, Syntax, Term, Value, Variable};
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

/// The items of a list that a layer has made for itself.
pub(crate) fn items(list: &Value) -> impl Iterator<Item = Value> + use<> {
    std::iter::successors(Some(list.clone()), Value::cdr).map_while(|rest| rest.car())
}

/// The name that `syntax` must be.
pub(crate) fn symbol(syntax: &Syntax) -> Result<Symbol> {
    syntax.expect_identifier().map(|name| name.symbol().clone())
}

/// The first few of `names`, for an event.
pub(crate) fn some_of<'a>(names: impl IntoIterator<Item = &'a Symbol>) -> String {
    names.into_iter().take(12).map(Symbol::as_str).collect::<Vec<_>>().join(", ")
}

/// Implement `Trace` for a struct, given the fields that may hold values.
macro_rules! traced {
    ($name:ty: $($field:tt),*) => {
        impl dobos_kernel::Trace for $name {
            fn trace(&self, tracer: &mut dobos_kernel::Tracer) {
                $(dobos_kernel::Trace::trace(&self.$field, tracer);)*
            }
        }
    };
}
pub(crate) use traced;
