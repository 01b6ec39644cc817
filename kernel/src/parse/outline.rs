//! A parsed program as a tree that any pass can walk.
//!
//! The parser notes what each clause asks of it, so no layer has to describe its terms.

use super::{Parser, Term, Variable};
use crate::memory::Deep;
use crate::{Result, Span, Symbol};
use std::rc::Rc;

/// An expression of a program, and those inside it; see [`Interpreter::parse`](crate::Interpreter::parse).
pub struct Outline {
    term: Term,
    notes: Notes,
    children: Deep<Vec<Outline>>,
}

#[derive(Default)]
struct Notes {
    binders: Vec<Variable>,
    mentions: Vec<Variable>,
    layer: Option<Rc<str>>,
}

/// The outline of an expression that is being parsed.
#[derive(Default)]
pub(super) struct Draft {
    notes: Notes,
    children: Vec<Outline>,
}

impl Outline {
    /// Its term.
    pub fn term(&self) -> &Term {
        &self.term
    }

    /// Where it was written.
    pub fn span(&self) -> Span {
        self.term.span()
    }

    /// The expressions directly inside it. A form that stands for another has that as its only child.
    pub fn children(&self) -> &[Outline] {
        &self.children
    }

    /// The variables that it binds or defines for its children.
    pub fn binders(&self) -> &[Variable] {
        &self.notes.binders
    }

    /// The variables that it reads or assigns itself, and not through a child.
    pub fn mentions(&self) -> &[Variable] {
        &self.notes.mentions
    }

    /// The layer whose form, primitive or predefined name it is. Constants, calls and other variables have none.
    pub fn layer(&self) -> Option<&str> {
        self.notes.layer.as_deref()
    }

    /// It and every expression inside it, each before its children.
    pub fn walk(&self) -> impl Iterator<Item = &Outline> {
        let mut waiting = vec![self];
        std::iter::from_fn(move || {
            let next = waiting.pop()?;
            waiting.extend(next.children.iter().rev());
            Some(next)
        })
    }
}

impl Parser<'_> {
    /// The outline of the term that `parse` gives.
    pub(crate) fn outline(&mut self, parse: impl FnOnce(&mut Self) -> Result<Term>) -> Result<Outline> {
        self.drafts.push(Draft::default());
        let term = parse(self);
        let Draft { notes, children } = self.drafts.pop().unwrap_or_default();
        Ok(Outline { term: term?, notes, children: Deep::new(children) })
    }

    /// The term that `parse` gives, which becomes a child of the outline under way, if there is one.
    pub(super) fn child(&mut self, parse: impl FnOnce(&mut Self) -> Result<Term>) -> Result<Term> {
        if self.drafts.is_empty() {
            return parse(self);
        }
        let child = self.outline(parse)?;
        let term = child.term.shared();
        if let Some(parent) = self.drafts.last_mut() {
            parent.children.push(child);
        }
        Ok(term)
    }

    pub(super) fn note_binder(&mut self, variable: &Variable) {
        if let Some(draft) = self.drafts.last_mut() {
            draft.notes.binders.push(variable.clone());
        }
    }

    pub(super) fn note_mention(&mut self, variable: &Variable) {
        if let Some(draft) = self.drafts.last_mut() {
            draft.notes.mentions.push(variable.clone());
        }
    }

    pub(super) fn note_word(&mut self, word: &Symbol) {
        if let Some(draft) = self.drafts.last_mut() {
            draft.notes.layer = self.table.owners.get(word).cloned();
        }
    }
}
