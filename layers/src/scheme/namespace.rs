//! A top level that is not the program's: that of a library, or of an environment for `eval`.

use dobos_kernel::{Allocation, Identifier, Object, Origin, Parser, Printer, Span, Standing, Syntax, Trace, descend};
use rustc_hash::FxHashMap;
use std::cell::RefCell;
use std::rc::Rc;

/// Each name that is imported, and the identifier that it stands for.
pub(crate) type Imports = FxHashMap<String, Identifier>;

/// Each name gets a new identity here, so it means what is imported or defined here, or else what the language has.
pub(crate) struct Namespace {
    identities: RefCell<FxHashMap<Identifier, Identifier>>,
    imports: Imports,
    needs_import: fn(&str) -> bool,
    _counted: Allocation,
}

/// What `eval` is given: a namespace, or with none the program's top level.
pub(crate) struct Environment(pub(crate) Option<Rc<Namespace>>);

/// The language's own `name`, whatever a program has bound.
pub(crate) fn standard(name: &str) -> Identifier {
    identifier_of(&Syntax::keyword(Span::NONE, name))
}

/// `name` as a program writes it.
pub(crate) fn plain(name: &str) -> Identifier {
    identifier_of(&Syntax::name(Span::NONE, name))
}

fn identifier_of(name: &Syntax) -> Identifier {
    name.as_identifier().expect("a name is an identifier").clone()
}

/// Whether importing `original` as `name` gives that the meaning which the language has for it.
pub(crate) fn is_unchanged(name: &str, original: &Identifier) -> bool {
    original.is_keyword() && original.symbol().as_str() == name
}

pub(crate) fn is_bound(p: &mut Parser<'_>, name: &Identifier) -> bool {
    !matches!(p.standing(name), Standing::Unknown | Standing::Awaited)
}

/// The definition that makes `name` mean what `original` does.
pub(crate) fn alias(span: Span, name: &Identifier, original: &Identifier) -> Syntax {
    Syntax::form(span, "%alias", [name, original].map(|it| Syntax::identifier(span, it.clone())))
}

impl Namespace {
    /// It has none of the program's definitions, and no name that `needs_import` but its `imports`.
    pub(crate) fn new(imports: Imports, needs_import: fn(&str) -> bool) -> Rc<Self> {
        let _counted = Allocation::new(imports.keys().map(|name| 64 + name.len()).sum());
        Rc::new(Self { identities: RefCell::default(), imports, needs_import, _counted })
    }

    pub(crate) fn imports(&self) -> &Imports {
        &self.imports
    }

    /// The identity that `name` has here.
    pub(crate) fn own(&self, name: &Identifier) -> Identifier {
        let mut identities = self.identities.borrow_mut();
        let own = identities.entry(name.clone()).or_insert_with(|| {
            let spelling = name.symbol().as_str();
            let is_hidden = (self.needs_import)(spelling) && !self.imports.contains_key(spelling);
            name.renamed(if is_hidden { Origin::NOWHERE } else { Origin::LIBRARY })
        });
        own.clone()
    }

    /// `syntax` with the identities that its names have here. `met` is shown each of them.
    pub(crate) fn rename(&self, syntax: &Syntax, met: &mut dyn FnMut(&Identifier)) -> Syntax {
        let (span, mut part) = (syntax.span(), |part: &Syntax| descend(|| self.rename(part, met)));
        if let Some((items, tail)) = syntax.as_dotted() {
            let tail = tail.map(&mut part);
            return Syntax::dotted(span, items.iter().map(part), tail);
        }
        if let Some(items) = syntax.as_vector() {
            return Syntax::vector(span, items.iter().map(part).collect());
        }
        let Some(name) = syntax.as_identifier() else { return syntax.clone() };
        let own = self.own(name);
        met(&own);
        Syntax::identifier(span, own)
    }
}

impl Trace for Environment {}

impl Object for Environment {
    fn show(&self, out: &mut Printer) {
        out.opaque("environment", "environment");
    }
}
