//! The forms of λ{} as pieces of text, in either notation.

use dobos_kernel::{Deep, Notation};
use std::ops::Range;

pub(super) enum Piece {
    Text(String),
    /// These bytes of the program, translated.
    Original(Range<usize>),
    /// A new line, indented by the blocks around it.
    Line,
    Row(Deep<Vec<Piece>>),
    Block(Deep<Vec<Piece>>),
}

impl<T: AsRef<str>> From<T> for Piece {
    fn from(text: T) -> Self {
        Self::Text(text.as_ref().into())
    }
}

macro_rules! row {
    ($($piece:expr),*) => { Piece::Row(dobos_kernel::Deep::new(vec![$(Piece::from($piece)),*])) };
}
pub(super) use row;

/// If `is_tall`, each item gets a line.
fn separated(items: Vec<Piece>, separator: &str, is_tall: bool) -> Piece {
    let spaced = items.into_iter().enumerate().flat_map(|(index, item)| {
        let space = if is_tall { Piece::Line } else { if index == 0 { "" } else { " " }.into() };
        [if index == 0 { "" } else { separator }.into(), space, item]
    });
    (if is_tall { Piece::Block } else { Piece::Row })(Deep::new(spaced.collect()))
}

#[derive(Clone, Copy)]
pub(super) struct Target(pub(super) Notation);

impl Target {
    pub(super) fn is_sexp(self) -> bool {
        self.0 == Notation::Sexp
    }

    /// `⟨body | x = a, ...⟩`
    pub(super) fn letrec(self, body: Piece, bindings: Vec<(String, Piece)>) -> Piece {
        let binding = |(name, value): (String, Piece)| {
            if self.is_sexp() { row!["(", name, " ", value, ")"] } else { row![name, " = ", value] }
        };
        let is_tall = bindings.len() > 2;
        let bindings = separated(bindings.into_iter().map(binding).collect(), self.0.choose("", ","), is_tall);
        if self.is_sexp() {
            row!["(letrec/need (", bindings, ") ", body, ")"]
        } else {
            row!["⟨", body, if is_tall { " |" } else { " | " }, bindings, "⟩"]
        }
    }

    /// `{a; ...}`
    pub(super) fn record(self, slots: Vec<Piece>, is_tall: bool) -> Piece {
        self.bracketed(["record", "{", "}"], slots, is_tall)
    }

    /// `⌊s; ...⌋`
    pub(super) fn stable(self, slots: Vec<Piece>) -> Piece {
        self.bracketed(["stable", "⌊", "⌋"], slots, false)
    }

    fn bracketed(self, [keyword, open, close]: [&str; 3], slots: Vec<Piece>, is_tall: bool) -> Piece {
        let space = if is_tall || slots.is_empty() { "" } else { " " };
        let slots = separated(slots, self.0.choose("", ";"), is_tall);
        if self.is_sexp() { row!["(", keyword, space, slots, ")"] } else { row![open, slots, close] }
    }

    /// `f: a`
    pub(super) fn labelled(self, label: &str, slot: Piece) -> Piece {
        if self.is_sexp() { row!["(: ", label, " ", slot, ")"] } else { row![label, ": ", slot] }
    }

    /// `a.f.g`, for an atom `a`.
    pub(super) fn project(self, record: Piece, keys: &[&str]) -> Piece {
        if self.is_sexp() {
            row!["(record-ref ", record, " ", keys.join(" "), ")"]
        } else {
            row![record, ".", keys.join(".")]
        }
    }

    /// `λx. a`
    pub(super) fn lambda(self, parameter: Piece, body: Piece) -> Piece {
        if self.is_sexp() {
            row!["(lambda/need ", parameter, " ", body, ")"]
        } else {
            row!["λ", parameter, ". ", body]
        }
    }

    /// `(a b)`, for atoms.
    pub(super) fn apply(self, function: Piece, operand: Piece) -> Piece {
        row!["(", function, " ", operand, ")"]
    }

    /// `(a; ...; b)`, for atoms; or the value of an earlier one. A program may hide `begin`, but not `record`.
    pub(super) fn sequence(self, steps: Vec<Piece>, wanted: usize) -> Piece {
        if self.is_sexp() || wanted < steps.len() {
            return self.project(self.record(steps, false), &[&wanted.to_string()]);
        }
        row!["(", separated(steps, ";", false), ")"]
    }
}
