//! Where a program's text has to change. Only the parser knows which lists are forms, so it is asked.

use crate::Program;
use dobos_kernel::{Error, Extension, Interpreter, Layer, Notation, Result, Settings, Span, Syntax};
use std::cell::RefCell;
use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet, HashSet};
use std::ops::Range;
use std::rc::Rc;

/// In s-expressions, a variable with one of these names would hide a form that the translation uses.
const TARGET_KEYWORDS: [&str; 5] = ["lambda/need", "letrec/need", "record", "stable", "record-ref"];

pub(super) enum Site {
    /// A form of `lazy-modules`.
    Form(Syntax),
    /// A variable that needs another name.
    Variable(Syntax),
    /// An infix `λ`, which the target takes for its own.
    Lambda(Syntax),
}

pub(super) struct Sites {
    /// An outer one comes before those inside it.
    by_place: BTreeMap<(usize, Reverse<usize>), Site>,
    /// Where every piece of syntax starts and ends.
    pub(super) pieces: BTreeSet<(usize, usize)>,
    /// Every name and keyword in the program.
    pub(super) words: HashSet<String>,
    /// The structure that the whole program is, if it is one.
    pub(super) main: Option<Span>,
}

/// A layer that changes nothing, and notes the forms of `lazy-modules` as they are parsed.
#[derive(Clone, Default)]
struct Witness(Rc<RefCell<Vec<Syntax>>>);

impl Layer for Witness {
    fn name(&self) -> &str {
        "translation"
    }

    fn extend(&self, ext: &mut Extension) {
        ext.overriding(|ext| {
            for usage in ["(structure)", "(module-ref)", "(functor)", "(seal)"] {
                let seen = self.0.clone();
                ext.form(usage, move |p, form| {
                    seen.borrow_mut().push(form.syntax().clone());
                    form.as_before(p)
                });
            }
        });
    }
}

impl Sites {
    pub(super) fn of(program: &Program, settings: Settings) -> Result<Self> {
        let (forms, witness, source) = (program.checked(settings)?, Witness::default(), program.source());
        let watched = program.language().stack().clone().with(witness.clone()).build()?;
        Interpreter::with_settings(&watched, settings)?.check(source, forms.clone())?;

        let mut sites = Self { by_place: BTreeMap::new(), pieces: BTreeSet::new(), words: HashSet::new(), main: None };
        sites.survey(program, &forms);
        for form in witness.0.take() {
            if is_from_macro(&form) {
                let error =
                    Error::language("the translation to `lambda-need` cannot rewrite a form that a macro makes");
                return Err(error.at(form.span()).found_in(source));
            }
            // The parser sees `S.main`, and then `S` in the same place.
            if sites.add(form.span(), Site::Form(form.clone())).is_some()
                && forms.len() == 1
                && forms[0].span() == form.span()
            {
                sites.main = Some(form.span());
            }
        }
        Ok(sites)
    }

    fn add(&mut self, span: Span, site: Site) -> Option<Site> {
        self.by_place.insert((span.range().start, Reverse(span.range().end)), site)
    }

    fn survey(&mut self, program: &Program, forms: &[Syntax]) {
        let (is_sexp, mut waiting) = (program.language().notation() == Notation::Sexp, Vec::from_iter(forms));
        while let Some(syntax) = waiting.pop() {
            self.pieces.insert((syntax.span().range().start, syntax.span().range().end));
            if let Some(name) = syntax.as_name() {
                self.words.insert(name.into());
                if is_sexp && TARGET_KEYWORDS.contains(&name) {
                    self.add(syntax.span(), Site::Variable(syntax.clone()));
                }
            }
            let Some((items, tail)) = syntax.as_dotted() else { continue };
            if matches!(syntax.as_form(), Some(("lambda", _)))
                && program.source().text()[syntax.span().range()].starts_with('λ')
            {
                self.add(syntax.span(), Site::Lambda(syntax.clone()));
            }
            if !matches!(items, [head, _] if is_sexp && head.as_name() == Some("quote")) {
                waiting.extend(items.iter().chain(tail));
            }
        }
    }

    /// The first site that lies within `bytes`, and its own bytes.
    pub(super) fn first_in(&self, bytes: &Range<usize>) -> Option<(Range<usize>, &Site)> {
        let ((start, Reverse(end)), site) = self.by_place.range((bytes.start, Reverse(bytes.end))..).next()?;
        (*end <= bytes.end).then_some((*start..*end, site))
    }
}

/// A macro renames the keywords in its template.
fn is_from_macro(form: &Syntax) -> bool {
    let head = form.as_list().and_then(|items| items.first()?.as_identifier()).filter(|head| !head.is_keyword());
    head.is_some_and(|head| Syntax::name(form.span(), head.symbol().as_str()).as_identifier() != Some(head))
}
