//! `load`. A program is parsed before it runs, so what follows a `load` at its top level is parsed only afterwards,
//! and can then use the macros and libraries that were loaded.

use crate::powers::Powers;
use crate::scheme::eval::evaluate;
use crate::scheme::failures::{FILE_ERROR, failure_of_sort};
use crate::scheme::namespace::Environment;
use crate::scheme::sources;
use crate::text;
use dobos_kernel::{Comp, Cx, ErrorKind, Extension, Item, Primitive, Syntax, Value};
use std::path::PathBuf;

pub(super) fn extend(ext: &mut Extension) {
    let events = ext.events();
    ext.primitive(Primitive::new("(load name [environment])", 1..=2, move |cx, args| {
        cx.emit(events, "load", |cx| cx.glimpse(&args[0]));
        load(cx, args)
    }));
    ext.reshape_program(split_at_load);
    ext.definition("(%after-load head form ...)", |p, form| {
        let (head, rest) = form.operands().split_first().ok_or_else(|| form.malformed())?;
        // A program may have a `load` of its own.
        if !p.is_keyword(head, "load") {
            return Ok(Item::Splice(rest.to_vec()));
        }
        let (span, rest) = (form.span(), rest.to_vec());
        let go_on = Primitive::new("load", 0, move |cx, _| {
            cx.eval_syntax(&Syntax::form(span, "begin", split_at_load(rest.clone())))
        });
        Ok(Item::Splice(vec![Syntax::list(span, [Syntax::literal(span, go_on)])]))
    });
}

fn split_at_load(mut forms: Vec<Syntax>) -> Vec<Syntax> {
    let loader = |form: &Syntax| form.as_list()?.first().filter(|head| head.as_name() == Some("load")).cloned();
    let first = forms.iter().enumerate().find_map(|(index, form)| Some((index, loader(form)?)));
    if let Some((index, head)) = first.filter(|(index, _)| index + 1 < forms.len()) {
        let rest = forms.split_off(index + 1);
        forms.push(Syntax::form(head.span(), "%after-load", [head].into_iter().chain(rest)));
    }
    forms
}

/// The file is looked for in the working folder, and then beside the file that loads it.
fn load(cx: &mut Cx, args: &[Value]) -> Comp {
    let mut path = PathBuf::from(text::to_string(cx, &args[0])?);
    let environment: Option<&Environment> =
        args.get(1).map(|given| cx.expect("an environment", given, Value::downcast)).transpose()?;
    let (powers, beside) = (Powers::of(cx), sources::folder_of(cx, cx.span()).join(&path));
    if !powers.has_source(&path) && powers.has_source(&beside) {
        path = beside;
    }
    let source = sources::text(cx, &path).or_else(|error| match error.kind() {
        ErrorKind::Io => cx.report(failure_of_sort(FILE_ERROR, error.message())),
        _ => cx.report(error),
    })?;
    crate::work::spend_on(cx, source.text().len())?;
    let forms = sources::read(cx, &source, false).or_else(|error| cx.report(error))?;
    let names = environment.and_then(|Environment(names)| names.as_deref());
    evaluate(cx, if names.is_some() { forms } else { split_at_load(forms) }, names)
}
