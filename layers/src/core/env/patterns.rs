//! What a `let` or a parameter binds: a name or, from the infix reader, `()` or a tuple of patterns.

use super::let_term;
use crate::arguments::as_index;
use dobos_kernel::{Cx, Parser, Primitive, Result, Syntax, Term, Value, Variable};

/// Variables and the terms that take them out of an earlier one.
type Unpacking = (Vec<Variable>, Vec<Term>);

/// A variable for each of `patterns`, made ready by `prepare`, and what `body` parses in the scope of their names.
pub(crate) fn matching(
    p: &mut Parser<'_>,
    patterns: &[Syntax],
    prepare: impl Fn(Variable) -> Variable,
    body: impl FnOnce(&mut Parser<'_>) -> Result<Term>,
) -> Result<(Vec<Variable>, Term)> {
    p.scope(|p| {
        let mut unpackings = Vec::new();
        let variables =
            patterns.iter().map(|pattern| declare(p, pattern, &mut unpackings).map(&prepare)).collect::<Result<_>>()?;
        // The parts of a tuple were declared before it, so they end up inside it.
        Ok((
            variables,
            unpackings.into_iter().fold(body(p)?, |body, (variables, values)| let_term(variables, values, body)),
        ))
    })
}

fn declare(p: &mut Parser<'_>, pattern: &Syntax, unpackings: &mut Vec<Unpacking>) -> Result<Variable> {
    let parts = match pattern.as_form() {
        Some(("tuple", parts)) => parts,
        _ if pattern.as_literal().is_some_and(Value::is_void) => &[],
        _ => return p.declare(pattern),
    };
    let (whole, checked) = (Variable::hidden("pattern"), Variable::hidden("tuple"));
    let variables = parts.iter().map(|part| p.nested(part, |p| declare(p, part, unpackings))).collect::<Result<_>>()?;
    let part = |index| Term::operate(item(), vec![Term::reference(&checked), Term::constant(index as i64)]);
    unpackings.push((variables, (0..parts.len()).map(part).collect()));
    unpackings.push((
        vec![checked],
        vec![
            Term::operate(check(), vec![Term::reference(&whole), Term::constant(parts.len() as i64)])
                .or_at(pattern.span()),
        ],
    ));
    Ok(whole)
}

/// Gives back a tuple of the size, or `null` for none.
pub(super) fn check() -> Primitive {
    let fitting = |value: &Value, size: &Value| {
        let size = as_index(size)?;
        let fits = if size == 0 { value.is_void() } else { value.as_vector()?.len() == size };
        fits.then(|| value.clone())
    };
    let check = move |cx: &mut Cx, args: &[Value]| match fitting(&args[0], &args[1]) {
        Some(value) => Ok(value),
        None if args[1].as_int() == Some(0) => cx.mismatch("null", &args[0]),
        None => cx.mismatch(&format!("a tuple of {}", cx.glimpse(&args[1])), &args[0]),
    };
    Primitive::new("(%sized e n)", 2, check).quick2(fitting)
}

pub(super) fn item() -> Primitive {
    let item = |tuple: &Value, index: &Value| tuple.as_vector()?.get(as_index(index)?);
    let meaning = move |cx: &mut Cx, args: &[Value]| cx.expect("a tuple", &args[0], |tuple| item(tuple, &args[1]));
    Primitive::new("(%item tuple index)", 2, meaning).quick2(item)
}

/// The names that `pattern` binds, from left to right.
pub(super) fn names(pattern: &Syntax) -> Vec<Syntax> {
    let (mut names, mut waiting) = (Vec::new(), vec![pattern]);
    while let Some(pattern) = waiting.pop() {
        waiting.extend(pattern.as_form().into_iter().flat_map(|(_, parts)| parts.iter().rev()));
        names.extend(pattern.as_name().filter(|name| *name != "_").map(|_| pattern.clone()));
    }
    names
}
