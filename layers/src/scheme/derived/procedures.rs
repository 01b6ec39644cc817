//! Procedures that take any number of arguments.

use crate::core::env::patterns;
use crate::scheme::rewriting::lambda;
use dobos_kernel::{Arity, Comp, Cx, ErrorKind, Extension, Form, Lambda, Object, Parser, Primitive, Printer, Result};
use dobos_kernel::{Syntax, Term, Trace, Tracer, Value};

pub(super) fn extend(ext: &mut Extension) {
    ext.overriding(|ext| {
        ext.form("(lambda (x ... . rest) body ...)", |p, form| {
            let ([formals], body) = form.with_body()?;
            let (names, true) = parameters(formals) else { return form.as_before(p) };
            let (variables, body) = patterns::matching(p, &names, |variable| variable, |p| p.body(body))?;
            Ok(Term::new(Lambda::new(variables, body).with_rest()))
        });
    });
    ext.form("(case-lambda ((x ...) body ...) ...)", case_lambda);
}

/// The names in `(x ...)`, `(x ... . rest)` or `rest`, and whether the last takes the rest.
pub(crate) fn parameters(formals: &Syntax) -> (Vec<Syntax>, bool) {
    let (names, rest) = formals.as_dotted().unwrap_or((&[], Some(formals)));
    (names.iter().chain(rest).cloned().collect(), rest.is_some())
}

fn case_lambda(p: &mut Parser<'_>, form: &Form<'_>) -> Result<Term> {
    let clause = |clause: &Syntax| {
        let Some([formals, body @ ..]) = clause.as_list() else { return Err(form.malformed()) };
        let (names, has_rest) = parameters(formals);
        let arity = if has_rest { Arity::from(names.len() - 1..) } else { names.len().into() };
        Ok((arity, p.term(&lambda(clause.span(), formals.clone(), body))?))
    };
    let (arities, procedures): (Vec<_>, Vec<_>) = form.operands().iter().map(clause).collect::<Result<_>>()?;
    let choice = move |_: &mut Cx, procedures: &[Value]| {
        Ok(Value::object(Cases(arities.iter().copied().zip(procedures.iter().cloned()).collect())))
    };
    Ok(Term::operate(Primitive::new("case-lambda", 0.., choice), procedures))
}

struct Cases(Vec<(Arity, Value)>);

impl Trace for Cases {
    fn trace(&self, tracer: &mut Tracer) {
        for (_, procedure) in self.0.iter() {
            procedure.trace(tracer);
        }
    }
}

impl Object for Cases {
    fn show(&self, out: &mut Printer) {
        out.opaque("procedure", "fun");
    }

    fn size(&self) -> usize {
        size_of_val(&*self.0)
    }

    fn is_procedure(&self) -> bool {
        true
    }

    fn apply(&self, cx: &mut Cx, _: &Value, arguments: &[Value]) -> Option<Comp> {
        let count = arguments.len();
        Some(match self.0.iter().find(|(arity, _)| arity.allows(count)) {
            Some((_, procedure)) => cx.apply(procedure.clone(), arguments.iter().cloned()),
            None => cx.fail(ErrorKind::Type, format!("no clause of this procedure takes {}", Arity::from(count))),
        })
    }
}
