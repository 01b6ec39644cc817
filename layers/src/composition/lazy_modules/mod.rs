//! `lazy-modules`: Nakata's recursive modules, which are evaluated when something is first selected from them.

mod notation;
mod sealing;
mod structure;

use crate::core::env::unzip;
use crate::lazy::{Cells, Label};
use crate::members;
use dobos_kernel::{Choice, Extension, Layer, Notation, Syntax, Variable};
use structure::{Field, Rules};

/// The layer `lazy-modules`. It has no transformer.
#[derive(Clone, Copy, Debug)]
pub struct LazyModules;

impl Layer for LazyModules {
    fn name(&self) -> &str {
        "lazy-modules"
    }

    fn summary(&self) -> &str {
        "recursive structures, functors and sealing, all lazy"
    }

    fn needs(&self) -> &[&str] {
        &["env", "functions", "heap"]
    }

    fn options(&self) -> Vec<Choice> {
        let summary = "whether a selection makes all fields of a structure, or only those up to its own";
        vec![Choice::new("strategy", ["per-module", "as-needed"], summary)]
    }

    fn extend(&self, ext: &mut Extension) {
        let rules = Rules { cells: Cells::of(ext), is_per_module: ext.option("strategy") == "per-module" };
        members::extend(ext);
        ext.form("(structure X (f e) ...)", move |p, form| {
            let (name, fields) = form.operands().split_first().ok_or_else(|| form.malformed())?;
            let (names, values) = unzip(fields)?;
            p.scope(|p| {
                let itself = if name.as_name() == Some("_") { Variable::hidden("_") } else { p.declare(name)? };
                let field = |(name, value)| {
                    let label = Label::of(name)?;
                    let is_module = label.name.as_str().starts_with(char::is_uppercase);
                    p.term(value).map(|term| Field { label, is_module, term })
                };
                let itself = itself.read_only();
                rules.structure(itself, names.iter().zip(&values).map(field).collect::<Result<_, _>>()?)
            })
        });
        ext.form("(functor X e)", move |p, form| rules.cells.parse_function(p, "functor", form.exactly()?));
        ext.form("(seal e (sig f (M T) ...))", move |p, form| {
            let [module, signature] = form.exactly()?;
            let module = p.term(module)?;
            sealing::sealed(p, rules, module, signature)
        });
        let notation = ext.notation();
        ext.reshape_program(move |forms| select_main(notation, forms));
        notation::extend(ext);
    }
}

/// A program that is just a structure `S` means `S.main`.
fn select_main(notation: Notation, forms: Vec<Syntax>) -> Vec<Syntax> {
    let [only] = &forms[..] else { return forms };
    let head = only.as_list().and_then(|items| items.first()?.as_identifier());
    // In infix, `structure` is an ordinary name.
    if !head.is_some_and(|head| head.symbol().as_str() == "structure" && notation.choose(true, head.is_keyword())) {
        return forms;
    }
    vec![Syntax::form(only.span(), "module-ref", [only.clone(), Syntax::name(only.span(), "main")])]
}
