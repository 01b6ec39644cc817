//! Importing: running each library once, and giving its names to whoever asks.

use super::declarations::{Declarations, Export};
use super::name::Name;
use super::search::{self, Found, Home, Instance, Library, Shelf};
use super::sets::{self, Import, LONGEST_NAME};
use super::{Offer, later, standard};
use crate::scheme::namespace::{self, Imports, Namespace, alias, is_bound, is_unchanged, plain};
use crate::scheme::rewriting::void;
use crate::scheme::sources::{folder_of, include};
use dobos_kernel::{Allocation, Identifier, Parser, Result, Span, Standing, Syntax};
use rustc_hash::FxHashMap;
use std::path::PathBuf;
use std::rc::Rc;

/// Make a library known. Nothing of it runs until it is imported.
pub(crate) fn define(p: &mut Parser<'_>, offer: Offer, name: &Syntax, declarations: &[Syntax]) -> Result<()> {
    let (name, library) = (Name::parse(name)?, Library::new(declarations, Home::Program));
    library.declarations(p, offer)?;
    Shelf::put(p, name, library);
    Ok(())
}

/// One `import` of a program, or one `environment`.
pub(crate) struct Importer {
    offer: Offer,
    span: Span,
    folder: PathBuf,
    /// The bodies of the libraries that have not run yet, each after those that it imports.
    forms: Vec<Syntax>,
    spliced: FxHashMap<Name, Rc<Instance>>,
    /// The libraries whose imports are being followed, outermost first.
    under_way: Vec<Name>,
}

impl Importer {
    pub(crate) fn new(p: &mut Parser<'_>, offer: Offer, span: Span) -> Self {
        let folder = folder_of(p.cx(), span);
        Self { offer, span, folder, forms: Vec::new(), spliced: FxHashMap::default(), under_way: Vec::new() }
    }

    /// The forms that import `sets` into the program. It has every standard name, so only others need any.
    pub(crate) fn into_program(mut self, p: &mut Parser<'_>, sets: &[Syntax]) -> Result<Vec<Syntax>> {
        let (mut imports, span) = (self.all(p, sets)?, self.span);
        imports.retain(|import| !is_unchanged(&import.name, &import.original));
        if !imports.is_empty() {
            self.forms.push(later(span, move |p| Ok(imports.iter().flat_map(|it| binding(p, span, it)).collect())));
        }
        Ok(self.forms)
    }

    /// The namespace that imports `sets`, and the forms that must run before it is used.
    pub(crate) fn into_namespace(
        mut self,
        p: &mut Parser<'_>,
        sets: &[Syntax],
    ) -> Result<(Rc<Namespace>, Vec<Syntax>)> {
        Ok((self.namespace(p, sets)?, self.forms))
    }

    fn namespace(&mut self, p: &mut Parser<'_>, sets: &[Syntax]) -> Result<Rc<Namespace>> {
        let mut imports = Imports::default();
        for Import { name, original, .. } in self.all(p, sets)? {
            // As in a program, a standard name gives way to any other.
            if !(is_unchanged(&name, &original) && imports.contains_key(&name)) {
                imports.insert(name, original);
            }
        }
        Ok(Namespace::new(imports, standard::is_standard))
    }

    fn all(&mut self, p: &mut Parser<'_>, sets: &[Syntax]) -> Result<Vec<Import>> {
        let (mut imports, counted) = (Vec::new(), Allocation::default());
        for set in sets {
            p.tick().map_err(|error| error.at(set.span()))?;
            imports.extend(self.set(p, set)?);
            counted.resize(imports.len() * (size_of::<Import>() + LONGEST_NAME));
        }
        Ok(imports)
    }

    fn set(&mut self, p: &mut Parser<'_>, set: &Syntax) -> Result<Vec<Import>> {
        p.nested(set, |p| match sets::inner(set) {
            Some(inner) => sets::apply(set, self.set(p, inner)?),
            None => self.library(p, set),
        })
    }

    /// What the library exports that is called `written`.
    fn library(&mut self, p: &mut Parser<'_>, written: &Syntax) -> Result<Vec<Import>> {
        let name = Name::parse(written)?;
        if let Some(start) = self.under_way.iter().position(|open| *open == name) {
            return Err(self.circular(p, start, written));
        }
        if let Some(instance) = self.spliced.get(&name) {
            return Ok(instance.exports.clone());
        }
        let library = match search::find(p, self.offer, &name, written, &self.folder)?? {
            Found::Defined(library) => library,
            Found::Standard(names) => {
                let import =
                    |name: &str| Import { name: name.into(), original: namespace::standard(name), yields: false };
                return Ok(names.split_ascii_whitespace().map(import).collect());
            }
        };
        if let Some(instance) = library.live_instance(p) {
            return Ok(instance.exports.clone());
        }
        self.under_way.push(name.clone());
        let instance = Rc::new(self.splice(p, &name, &library)?);
        self.under_way.pop();
        library.instance.replace(Some(instance.clone()));
        Shelf::put(p, name.clone(), library);
        self.spliced.insert(name, instance.clone());
        Ok(instance.exports.clone())
    }

    fn circular(&self, p: &mut Parser<'_>, start: usize, written: &Syntax) -> dobos_kernel::Error {
        let circle = &self.under_way[start..];
        let steps: Vec<_> = circle[1..].iter().take(16).chain(&circle[..1]).map(Name::to_string).collect();
        let place = p.cx().place(written.span());
        let place = place.map(|place| format!(" in {}", place.source().name())).unwrap_or_default();
        written.error(format!("a circular import: {} imports {}{place}", circle[0], steps.join(", which imports ")))
    }

    fn splice(&mut self, p: &mut Parser<'_>, name: &Name, library: &Library) -> Result<Instance> {
        let Declarations { imports, exports, body } = library.declarations(p, self.offer)?;
        let (names, span) = (self.namespace(p, imports)?, self.span);
        for (imported, original) in names.imports() {
            if let Some(folds_case) = inclusion(original) {
                self.forms.push(own_include(span, &names, imported, folds_case));
            } else if !is_unchanged(imported, original) {
                self.forms.push(alias(span, &names.own(&plain(imported)), original));
            }
        }
        self.forms.extend(body.iter().map(|form| names.rename(form, &mut |_| {})));
        self.forms.push(export_check(span, name, &names, exports));
        let marker = Identifier::fresh("%library").renamed(dobos_kernel::Origin::NOWHERE);
        self.forms.push(Syntax::form(span, "define", [Syntax::identifier(span, marker.clone()), void(span)]));

        let is_shipped = library.home == Home::Shipped;
        let exported = |export: &Export| {
            let imported = names.imports().get(export.inside.symbol().as_str());
            // A shipped library redefines nothing that it imports, and `include` belongs to whoever uses it.
            let passed_on = imported.filter(|original| is_shipped || inclusion(original).is_some());
            let original = passed_on.cloned().unwrap_or_else(|| names.own(&export.inside));
            Import { name: export.outside.clone(), original, yields: is_shipped }
        };
        Ok(Instance { exports: exports.iter().map(exported).collect(), marker })
    }
}

/// The forms that give the program `import`.
fn binding(p: &mut Parser<'_>, span: Span, import: &Import) -> Vec<Syntax> {
    let name = plain(&import.name);
    let standing = p.standing(&name);
    let is_variable = is_bound(p, &import.original) && p.is_variable(&import.original);
    let copy = Syntax::form(span, "define", [&name, &import.original].map(|it| Syntax::identifier(span, it.clone())));
    match standing {
        Standing::Own if import.yields => Vec::new(),
        // It never changes, so a copy will do, and that holds until a later definition of the program's has run.
        _ if import.yields && is_variable && !import.original.is_keyword() => vec![copy],
        // Code from an earlier entry of the REPL holds a variable of this name, which no alias would fill.
        Standing::Awaited if is_variable => vec![copy, alias(span, &name, &import.original)],
        _ => vec![alias(span, &name, &import.original)],
    }
}

/// If `original` is one of the two keywords that include files: whether it folds their case.
fn inclusion(original: &Identifier) -> Option<bool> {
    [false, true].into_iter().find(|&folds| is_unchanged(if folds { "include-ci" } else { "include" }, original))
}

/// Make `keyword` an `include` whose forms are in `names`.
fn own_include(span: Span, names: &Rc<Namespace>, keyword: &str, folds_case: bool) -> Syntax {
    let (names, keyword) = (names.clone(), Syntax::identifier(span, names.own(&plain(keyword))));
    later(span, move |p| {
        let names = names.clone();
        p.declare_macro(&keyword, move |p, form| {
            let forms = include(p, &form.expect_list()?[1..], folds_case)?;
            Ok(Syntax::form(form.span(), "begin", forms.iter().map(|form| names.rename(form, &mut |_| {}))))
        })?;
        Ok(Vec::new())
    })
}

fn export_check(span: Span, library: &Name, names: &Rc<Namespace>, exports: &[Export]) -> Syntax {
    let (library, names, exports) = (library.clone(), names.clone(), exports.to_vec());
    later(span, move |p| {
        for Export { inside, written, .. } in &exports {
            let spelling = inside.symbol().as_str();
            if !names.imports().contains_key(spelling) && !is_bound(p, &names.own(inside)) {
                let error =
                    written.error(format!("{library} exports `{spelling}`, but neither defines nor imports it"));
                let can_define = names.imports().values().any(|original| original.symbol().as_str() == "define");
                return Err(if can_define {
                    error
                } else {
                    error.with_hint("for `define`, it needs (import (scheme base))")
                });
            }
        }
        Ok(Vec::new())
    })
}
