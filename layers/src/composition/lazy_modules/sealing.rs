//! Sealing: a view of a module, built from the other forms.

use super::structure::{Field, Rules, start};
use crate::core::env::let_term;
use crate::core::functions::application;
use crate::expressions::strict;
use crate::lazy::Label;
use crate::members::selection;
use dobos_kernel::{Parser, Result, Symbol, Syntax, Term, Value, Variable};

/// The term `(module : signature)`.
pub(super) fn sealed(p: &mut Parser<'_>, rules: Rules, module: Term, signature: &Syntax) -> Result<Term> {
    let label = |name| Label { name: Symbol::new(name), span: signature.span() };
    let variable = |name| rules.cells.variable(Variable::hidden(name), label(name));
    let inside = variable("the sealed module");
    let parts = signature.as_list().and_then(|items| Some((items.first()?.as_name()?, &items[1..])));
    let view = p.nested(signature, |p| match parts {
        Some(("sig", declarations)) => {
            let fields = declarations.iter().map(|declaration| declared(p, rules, &inside, declaration));
            let mut fields = fields.collect::<Result<Vec<_>>>()?;
            let term = strict([Term::reference(&inside)], |cx, args| {
                cx.expect("a structure", &args[0], Value::handle).and_then(|inside| start(cx, &inside))
            });
            fields.push(Field { label: label("_"), is_module: false, term });
            rules.structure(Variable::hidden("view"), fields)
        }
        Some(("->", [domain, range])) => {
            let argument = variable("the functor's argument");
            let operand = sealed(p, rules, Term::reference(&argument), domain)?;
            let body = sealed(p, rules, application(Term::reference(&inside), vec![operand]), range)?;
            Ok(rules.cells.function("functor", argument, body))
        }
        _ => Err(signature.error("a signature is (sig f (M T) ...) or (-> T T)")),
    })?;
    let cell = strict([rules.cells.delayed(label("the sealed module"), module)], move |cx, args| {
        cx.emit(rules.cells.events, "seal", |_| String::new());
        Ok(args[0].clone())
    });
    Ok(let_term(vec![inside], vec![cell], view))
}

/// The module field `f = Y.f`, or `f = (Y.f : T)`.
fn declared(p: &mut Parser<'_>, rules: Rules, inside: &Variable, declaration: &Syntax) -> Result<Field> {
    let (name, signature) = match declaration.as_list() {
        Some([name, signature]) => (name, Some(signature)),
        _ => (declaration, None),
    };
    let label = Label::of(name)?;
    let field = selection(Term::reference(inside), label.name.clone().into()).or_at(name.span());
    let term = match signature {
        Some(signature) => sealed(p, rules, field, signature)?,
        None => field,
    };
    Ok(Field { label, is_module: true, term })
}
