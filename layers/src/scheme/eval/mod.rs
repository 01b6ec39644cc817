//! `eval`: running data as a program.

mod spelling;

use dobos_kernel::{
    Allocation, Comp, Cx, Extension, Identifier, Item, Layer, Object, Origin, Primitive, Printer, Syntax,
};
use dobos_kernel::{Trace, Value, descend};
use rustc_hash::FxHashMap;
use std::borrow::Cow;
use std::cell::RefCell;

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
        ext.primitive(Primitive::new("(interaction-environment)", 0, |_, _| Ok(Value::object(Environment::Program))));
        ext.definition("(%alias name original)", |p, form| {
            let [name, original] = form.exactly()?;
            p.declare_alias(name, original.expect_identifier()?)?;
            Ok(Item::Splice(Vec::new()))
        });
    }
}

enum Environment {
    Program,
    Own(Names),
}

/// Each name that is imported, and what the language calls it.
pub(crate) type Imports = FxHashMap<Cow<'static, str>, &'static str>;

/// Each name gets a new identity here, so it means what the language has, or what this environment has defined.
struct Names {
    identities: RefCell<FxHashMap<Identifier, Identifier>>,
    imports: Imports,
    needs_import: fn(&str) -> bool,
    _counted: Allocation,
}

/// An environment that has none of the program's definitions, and no name that `needs_import` but its `imports`.
pub(crate) fn environment(imports: Imports, needs_import: fn(&str) -> bool) -> Value {
    let _counted = Allocation::new(imports.keys().map(|name| 64 + name.len()).sum());
    Value::object(Environment::Own(Names { identities: RefCell::default(), imports, needs_import, _counted }))
}

/// The definition that makes `name` mean what the language calls `original`.
pub(crate) fn alias(name: Syntax, original: &str) -> Syntax {
    let span = name.span();
    Syntax::form(span, "%alias", [name, Syntax::keyword(span, original)])
}

fn eval(cx: &mut Cx, args: &[Value]) -> Comp {
    let environment = args.get(1).map(|given| cx.expect("an environment", given, Value::downcast)).transpose()?;
    let syntax = spelling::program(cx, &args[0])?;
    let Some(Environment::Own(names)) = environment else { return cx.eval_syntax(&syntax) };
    let mut forms = Vec::new();
    let renamed = names.rename(&syntax, &mut forms);
    cx.eval_syntax(&Syntax::form(syntax.span(), "begin", forms.into_iter().chain([renamed])))
}

impl Names {
    fn rename(&self, syntax: &Syntax, aliases: &mut Vec<Syntax>) -> Syntax {
        let (span, mut part) = (syntax.span(), |part: &Syntax| descend(|| self.rename(part, aliases)));
        if let Some((items, tail)) = syntax.as_dotted() {
            let tail = tail.map(&mut part);
            return Syntax::dotted(span, items.iter().map(part), tail);
        }
        if let Some(items) = syntax.as_vector() {
            return Syntax::vector(span, items.iter().map(part).collect());
        }
        let Some(name) = syntax.as_identifier() else { return syntax.clone() };
        let spelling = name.symbol().as_str();
        let origin = match self.imports.get(spelling) {
            None if (self.needs_import)(spelling) => Origin::NOWHERE,
            _ => Origin::LIBRARY,
        };
        let own = self.identities.borrow_mut().entry(name.clone()).or_insert_with(|| name.renamed(origin)).clone();
        let own = Syntax::identifier(span, own);
        let original = self.imports.get(spelling).filter(|original| **original != spelling);
        if let Some(original) = original {
            aliases.push(alias(own.clone(), original));
        }
        own
    }
}

impl Trace for Environment {}

impl Object for Environment {
    fn show(&self, out: &mut Printer) {
        out.opaque("environment", "environment");
    }
}
