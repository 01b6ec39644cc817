//! `r7rs`: what makes the other layers into the report's Scheme, and says what a stack leaves out.

mod importing;

use crate::arguments::chain;
use crate::core::env::unzip;
use crate::scheme::derived::unpacked;
use crate::scheme::failures::{FILE_ERROR, failure_of_sort};
use crate::scheme::library::Offer;
use crate::scheme::library::standard::{Optional, exporter};
use crate::scheme::rewriting::temporary;
use dobos_kernel::{Cx, Extension, Failure, Form, Layer, Parser, Primitive, Result, Syntax, Term, Value};

/// The layer `r7rs`. It has no transformer.
#[derive(Clone, Copy, Debug)]
pub struct R7rs;

impl Layer for R7rs {
    fn name(&self) -> &str {
        "r7rs"
    }

    fn summary(&self) -> &str {
        "import and cond-expand, and letrec, equal? and define as the Scheme report has them"
    }

    fn needs(&self) -> &[&str] {
        &["env", "functions", "data", "derived", "eval"]
    }

    fn extend(&self, ext: &mut Extension) {
        ext.definitions_assign();
        ext.overriding(|ext| {
            ext.form("(letrec ((x e) ...) body ...)", letrec);
            let equal = |cx: &mut Cx, args: &[Value]| match args[0].identity() {
                Some(_) => cx.resembles(&args[0], &args[1]).map(Value::from),
                None => Ok(args[0].is(&args[1]).into()),
            };
            // A symbol has no parts, nor has what has no identity.
            let quick =
                |a: &Value, b: &Value| (a.identity().is_none() || a.as_symbol().is_some()).then(|| a.is(b).into());
            ext.primitive(Primitive::new("(equal? a b)", 2, equal).quick2(quick));
        });
        ext.primitive(chain("(boolean=? a b ...)", "a boolean", |e| e.as_bool().is_some(), |_, a, b| Ok(a.is(b))));
        ext.primitive(chain("(symbol=? a b ...)", "a symbol", |e| e.as_symbol().is_some(), |_, a, b| Ok(a.is(b))));
        importing::extend(ext);
        // A program has every standard name, so only a library or an environment can lack one.
        ext.hint(|word| {
            exporter(word).map(|library| format!("`{word}` must be imported here, from (scheme {library})"))
        });
        left_out(ext);
    }
}

/// Every value is computed before any is assigned. Among procedures alone, nothing could tell.
fn letrec(p: &mut Parser<'_>, form: &Form<'_>) -> Result<Term> {
    let (([bindings], body), span) = (form.with_body()?, form.span());
    let (names, values) = unzip(bindings.expect_list()?)?;
    let is_procedure =
        |value: &Syntax| value.as_list().and_then(<[_]>::first).is_some_and(|head| p.is_keyword(head, "lambda"));
    if values.len() == 1 || values.iter().all(is_procedure) {
        return form.as_before(p);
    }
    let all = temporary(span, "values");
    let steps = [[all.clone(), Syntax::form(span, "tuple", values)]].into_iter().chain(unpacked(&all, &names));
    let steps = Syntax::list(span, steps.map(|step| Syntax::list(span, step)));
    p.term(&Syntax::form(span, "letrec*", [steps].into_iter().chain(body.iter().cloned())))
}

fn left_out(ext: &mut Extension) {
    for Optional { layer, names, .. } in Offer::of(ext).lacking() {
        for name in names.split_whitespace() {
            let refuse = move |cx: &mut Cx, _: &[Value]| {
                let message = format!("`{name}` cannot be used without the layer `{layer}`");
                cx.report(match *layer {
                    "r7rs-files" => failure_of_sort(FILE_ERROR, message),
                    _ => Failure::described(message.as_str().into(), message),
                })
            };
            ext.primitive(Primitive::new(&format!("({name} ...) ; needs {layer}"), 0.., refuse));
        }
    }
    if ext.has("r7rs-libraries") {
        return;
    }
    for name in ["define-library", "include", "include-ci"] {
        ext.rewrite(&format!("({name} ...) ; needs r7rs-libraries"), move |_, form| {
            Err(form.syntax().error(format!("`{name}` cannot be used without the layer `r7rs-libraries`")))
        });
    }
}
