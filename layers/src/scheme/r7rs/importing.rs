//! `import`, `environment` and `cond-expand`.

use crate::arguments::all;
use crate::scheme::library::standard::{R5RS, R5RS_SYNTAX, is_standard};
use crate::scheme::library::{Importer, Offer, allow_later, chosen_clause, features, later};
use crate::scheme::namespace::{Environment, Namespace, standard};
use dobos_kernel::{Comp, Cx, Extension, Primitive, Symbol, Syntax, Value};

pub(super) fn extend(ext: &mut Extension) {
    let offer = Offer::of(ext);
    allow_later(ext);
    ext.rewrite("(import (scheme base) ...)", move |p, form| {
        let forms = Importer::new(p, offer, form.span()).into_program(p, form.operands())?;
        Ok(Syntax::form(form.span(), "begin", forms))
    });
    ext.primitive(Primitive::new("(environment import-set ...)", 0.., move |cx, sets| environment(cx, offer, sets)));
    for (usage, names) in [("(scheme-report-environment 5)", R5RS), ("(null-environment 5)", R5RS_SYNTAX)] {
        ext.primitive(Primitive::new(usage, 0..=1, move |cx, args| {
            all(cx, "the version 5", args, |version| version.as_int() == Some(5))?;
            let imports = names.split_ascii_whitespace().map(|name| (name.to_owned(), standard(name)));
            Ok(Value::object(Environment(Some(Namespace::new(imports.collect(), is_standard)))))
        }));
    }
    ext.rewrite("(cond-expand (requirement body ...) ...)", move |p, form| {
        Ok(Syntax::form(form.span(), "begin", chosen_clause(p, offer, form.operands())?.iter().cloned()))
    });
    ext.primitive(Primitive::new("(features)", 0, move |_, _| {
        Ok(Value::list(features(offer).into_iter().map(|name| Symbol::new(name).into())))
    }));
}

/// A library that has not run yet must be parsed, so this is an evaluation whose value is the environment.
fn environment(cx: &mut Cx, offer: Offer, sets: &[Value]) -> Comp {
    let (span, mut written) = (cx.span(), Vec::new());
    for set in sets {
        written.push(Syntax::from_value(span, set, cx.limits()).or_else(|error| cx.report(error))?);
        cx.tick()?;
        cx.reserve(0)?;
    }
    cx.eval_syntax(&later(span, move |p| {
        let (names, mut forms) = Importer::new(p, offer, span).into_namespace(p, &written)?;
        forms.push(Syntax::literal(span, Value::object(Environment(Some(names)))));
        Ok(forms)
    }))
}
