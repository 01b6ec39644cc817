//! Where a program's text has to change.

use super::encoding::Encoding;
use super::witness::Testimony;
use crate::Program;
use dobos_kernel::{Error, Notation, Result, Settings, Span, Syntax};
use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet, HashSet};
use std::ops::Range;

/// In s-expressions, a variable with one of these names would hide a form that the translation uses, or be taken for one.
const TARGET_KEYWORDS: [&str; 6] = ["lambda/need", "letrec/need", "record", "stable", "record-ref", ":"];

pub(super) enum Site {
    /// A form of `lazy-modules`.
    Form(Syntax),
    /// A variable that needs another name.
    Variable(Syntax),
    /// An infix `λ`, which the target takes for its own.
    Lambda(Syntax),
}

#[derive(Default)]
pub(super) struct Sites {
    /// An outer one comes before those inside it.
    by_place: BTreeMap<(usize, Reverse<usize>), Site>,
    /// Where every piece of syntax starts and ends.
    pub(super) pieces: BTreeSet<(usize, usize)>,
    /// Every name and keyword in the program.
    pub(super) words: HashSet<String>,
    /// The structure that the whole program is, if it is one.
    pub(super) main: Option<Span>,
    pub(super) encoding: Encoding,
}

impl Sites {
    pub(super) fn of(program: &Program, settings: Settings) -> Result<Self> {
        let forms = program.checked(settings)?;
        let testimony = Testimony::of(program, &forms, settings)?;
        let refuse = |what: &str, span| {
            let error = Error::language(format!("the translation to `lambda-need` cannot rewrite {what}"));
            Err(error.at(span).found_in(program.source()))
        };
        let mut sites = Self::default();
        let record_types = sites.survey(program, &forms);
        for form in testimony.forms {
            if is_from_macro(&form) {
                return refuse("a form that a macro makes", form.span());
            }
            // The parser sees `S.main`, and then `S` in the same place.
            let is_seen = sites.add(form.span(), Site::Form(form.clone())).is_some();
            if is_seen && matches!(&forms[..], [only] if only.span() == form.span()) {
                sites.main = Some(form.span());
            }
        }
        for datum in testimony.data.iter().filter(|datum| !record_types.contains(&datum.range())) {
            while let Some((bytes, site)) = sites.first_in(&datum.range()) {
                if let Site::Form(form) = site {
                    return refuse("a form that a macro also quotes", form.span());
                }
                sites.by_place.remove(&(bytes.start, Reverse(bytes.end)));
            }
        }
        sites.encoding = Encoding::of(program.language(), &sites.words);
        match testimony.hidden_word {
            Some((word, span))
                if sites.encoding == Encoding::Guarded && program.language().notation() == Notation::Sexp =>
            {
                refuse(&format!("this form where `{word}` has another meaning; rename that variable"), span)
            }
            _ => Ok(sites),
        }
    }

    fn add(&mut self, span: Span, site: Site) -> Option<Site> {
        self.by_place.insert((span.range().start, Reverse(span.range().end)), site)
    }

    /// Gives the places where a record type is named. Such a name is quoted, and yet a variable.
    fn survey(&mut self, program: &Program, forms: &[Syntax]) -> HashSet<Range<usize>> {
        let mut record_types = HashSet::new();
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
            if let [head, name, ..] = items
                && head.as_name() == Some("define-record-type")
            {
                record_types.insert(name.span().range());
            }
            waiting.extend(items.iter().chain(tail));
        }
        record_types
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
