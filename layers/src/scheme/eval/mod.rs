//! `eval`: running data as a program.

mod spelling;

use crate::scheme::namespace::{Environment, Namespace, alias, is_unchanged};
use dobos_kernel::{Comp, Cx, Extension, Identifier, Item, Layer, Primitive, Standing, Syntax, Value};

/// The layer `eval`. It has no transformer.
#[derive(Clone, Copy, Debug)]
pub struct Eval;

impl Layer for Eval {
    fn name(&self) -> &str {
        "eval"
    }

    fn summary(&self) -> &str {
        "eval, at the program's top level or in an environment of its own"
    }

    fn needs(&self) -> &[&str] {
        &["data"]
    }

    fn extend(&self, ext: &mut Extension) {
        ext.primitive(Primitive::new("(eval datum [environment])", 1..=2, eval));
        ext.primitive(Primitive::new("(interaction-environment)", 0, |_, _| Ok(Value::object(Environment(None)))));
        ext.definition("(%alias name original)", |p, form| {
            let [name, original] = form.exactly()?;
            p.declare_alias(name, original.expect_identifier()?)?;
            Ok(Item::Splice(Vec::new()))
        });
        ext.definition("(%unless-defined name definition)", |p, form| {
            let [name, definition] = form.exactly()?;
            let is_defined = p.standing(name.expect_identifier()?) == Standing::Own;
            Ok(Item::Splice(if is_defined { Vec::new() } else { vec![definition.clone()] }))
        });
    }
}

fn eval(cx: &mut Cx, args: &[Value]) -> Comp {
    let environment: Option<&Environment> =
        args.get(1).map(|given| cx.expect("an environment", given, Value::downcast)).transpose()?;
    let syntax = spelling::program(cx, &args[0])?;
    evaluate(cx, vec![syntax], environment.and_then(|Environment(names)| names.as_deref()))
}

/// Run `forms` in `names`, or else at the program's top level.
pub(crate) fn evaluate(cx: &mut Cx, forms: Vec<Syntax>, names: Option<&Namespace>) -> Comp {
    let span = cx.span();
    let Some(names) = names else { return cx.eval_syntax(&Syntax::form(span, "begin", forms)) };
    let mut aliases = Vec::new();
    let mut import = |own: &Identifier| {
        let spelling = own.symbol().as_str();
        if let Some(original) = names.imports().get(spelling).filter(|original| !is_unchanged(spelling, original)) {
            let name = Syntax::identifier(span, own.clone());
            aliases.push(Syntax::form(span, "%unless-defined", [name, alias(span, own, original)]));
        }
    };
    let renamed: Vec<_> = forms.iter().map(|form| names.rename(form, &mut import)).collect();
    cx.eval_syntax(&Syntax::form(span, "begin", aliases.into_iter().chain(renamed)))
}
