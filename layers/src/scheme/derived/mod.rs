//! `derived`: the forms of Scheme that stand for simpler ones.

mod conditionals;
mod procedures;
mod quasiquote;

pub(crate) use conditionals::cond;
pub(crate) use procedures::parameters;

use crate::core::env::recursive;
use crate::scheme::rewriting::temporary;
use dobos_kernel::{Extension, Form, Layer, Result, Span, Syntax};

/// The layer `derived`. It has no transformer.
#[derive(Clone, Copy, Debug)]
pub struct Derived;

impl Layer for Derived {
    fn name(&self) -> &str {
        "derived"
    }

    fn summary(&self) -> &str {
        "cond, case, when, unless, do, letrec*, case-lambda, rest parameters and quasiquote"
    }

    fn needs(&self) -> &[&str] {
        &["env", "functions", "data"]
    }

    fn extend(&self, ext: &mut Extension) {
        conditionals::extend(ext);
        procedures::extend(ext);
        quasiquote::extend(ext);
        ext.rewrite("(do ((x first next) ...) (done? result ...) e ...)", |_, form| iteration(form));
        ext.form("(letrec* ((x e) ...) body ...)", |p, form| {
            let ([bindings], body) = form.with_body()?;
            recursive(p, bindings.expect_list()?, |variable| variable, |p, _| p.body(body))
        });
    }
}

/// `(let again ((x first) ...) (if done? (begin result ...) (begin e ... (again next ...))))`
fn iteration(form: &Form<'_>) -> Result<Syntax> {
    let ([variables, exit, commands @ ..], span) = (form.operands(), form.span()) else { return Err(form.malformed()) };
    let (is_done, results) = exit.expect_list()?.split_first().ok_or_else(|| form.malformed())?;
    let again = temporary(span, "do");
    let (mut bindings, mut call) = (Vec::new(), vec![again.clone()]);
    for variable in variables.expect_list()? {
        let Some([name @ next, first] | [name, first, next]) = variable.as_list() else {
            return Err(variable.error("a variable of `do` is (x first next) or (x first)"));
        };
        bindings.push(Syntax::list(variable.span(), [name.clone(), first.clone()]));
        call.push(next.clone());
    }
    let turn = Syntax::form(span, "begin", commands.iter().cloned().chain([Syntax::list(span, call)]));
    let body = Syntax::form(span, "if", [is_done.clone(), sequence(span, results), turn]);
    Ok(Syntax::form(span, "let", [again, Syntax::list(span, bindings), body]))
}

/// Each of `names`, with the expression that takes its value out of `tuple`.
pub(crate) fn unpacked<'a>(tuple: &'a Syntax, names: &'a [Syntax]) -> impl Iterator<Item = [Syntax; 2]> + 'a {
    let item = |n: i64| Syntax::form(tuple.span(), "tuple-ref", [tuple.clone(), Syntax::literal(tuple.span(), n)]);
    names.iter().zip(1..).map(move |(name, n)| [name.clone(), item(n)])
}

fn sequence(span: Span, expressions: &[Syntax]) -> Syntax {
    Syntax::form(span, "begin", expressions.iter().cloned())
}
