//! The reader of s-expressions. It knows brackets, dots and comments; the layers supply every other token.

use super::room::{NumeralCheck, Room};
use super::{blanks, nested_comment};
use crate::value::Atom;
use crate::{Error, Limits, Result, Source, Span, Syntax, descend};
use std::rc::Rc;

pub(crate) type SexpToken = Rc<dyn Fn(&mut SexpReader<'_>) -> Result<Option<Syntax>>>;

#[derive(Clone, Default)]
pub(crate) struct SexpTable {
    /// Longest opening first.
    pub(crate) tokens: Vec<(String, SexpToken)>,
    pub(crate) atoms: Vec<Atom>,
    pub(crate) numeral_checks: Vec<NumeralCheck>,
    pub(crate) delimiters: Vec<char>,
    pub(crate) fold: Option<fn(&str) -> String>,
}

/// What a layer's token is read with; see [`Extension::token`](crate::Extension::token).
pub struct SexpReader<'a> {
    table: &'a SexpTable,
    text: &'a str,
    source: Option<&'a Source>,
    room: Room<'a>,
    at: usize,
    /// Where the innermost datum under way began.
    start: usize,
    depth: usize,
    folds_case: bool,
}

impl<'a> SexpReader<'a> {
    pub(crate) fn new(table: &'a SexpTable, text: &'a str, source: Option<&'a Source>, limits: &'a Limits) -> Self {
        let at = source.map_or(0, |_| super::program_start(text));
        Self { table, text, source, room: Room::new(limits), at, start: at, depth: 0, folds_case: false }
    }

    pub(crate) fn position(&self) -> usize {
        self.at
    }

    /// The next datum of the text, if any is left.
    pub(crate) fn next_datum(&mut self) -> Result<Option<Syntax>> {
        let datum = self.datum_or_end()?;
        if datum.is_none() && !self.rest().is_empty() {
            self.start = self.at;
            self.advance(1);
            return Err(self.error("this bracket closes nothing"));
        }
        Ok(datum)
    }

    /// The text that has not been read.
    pub fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    /// Pass over `bytes` of it.
    pub fn advance(&mut self, bytes: usize) {
        self.at = self.text.ceil_char_boundary(self.at + bytes);
    }

    /// Read up to the next delimiter.
    pub fn word(&mut self) -> &'a str {
        let rest = self.rest();
        let ends = |c: char| c.is_whitespace() || "()[]\";\x1a".contains(c) || self.table.delimiters.contains(&c);
        let word = &rest[..rest.find(ends).unwrap_or(rest.len())];
        self.advance(word.len());
        word
    }

    /// The span of the token so far.
    pub fn span(&self) -> Span {
        self.source.map_or(Span::NONE, |source| source.span(self.start..self.at))
    }

    /// A `syntax` error at the token so far.
    pub fn error(&self, message: impl Into<String>) -> Error {
        Error::syntax(self.span(), message)
    }

    /// Whether names are being read in lower case.
    pub fn folds_case(&self) -> bool {
        self.folds_case
    }

    /// Read the names that follow in lower case, or as they are.
    pub fn fold_case(&mut self, fold: bool) {
        self.folds_case = fold;
    }

    /// Read the datum that must follow.
    pub fn datum(&mut self) -> Result<Syntax> {
        let span = self.span();
        let missing = Error::syntax(span, "an expression must follow this");
        self.datum_or_end()?.ok_or_else(|| if self.rest().is_empty() { missing.incomplete() } else { missing })
    }

    /// Read data up to `)`, and that too.
    pub fn items(&mut self) -> Result<Vec<Syntax>> {
        match self.bracketed(')')? {
            (items, None) => Ok(items),
            (_, Some(tail)) => Err(tail.error("no dot is allowed here")),
        }
    }

    fn bracketed(&mut self, close: char) -> Result<(Vec<Syntax>, Option<Syntax>)> {
        let (opening, mut items, mut dot) = (self.span(), Vec::new(), None);
        while let Some(item) = self.item()? {
            match item {
                Item::Datum(datum) => items.push(datum),
                Item::Dot(span) if dot.is_some() || items.is_empty() => return Err(misplaced_dot(span)),
                Item::Dot(span) => dot = Some((span, items.len())),
            }
        }
        match self.rest().chars().next() {
            None => return Err(Error::syntax(opening, "this bracket is never closed").incomplete()),
            Some(c) if c != close => return Err(Error::syntax(opening, format!("this bracket is closed by `{c}`"))),
            Some(_) => self.advance(1),
        }
        match dot {
            None => Ok((items, None)),
            Some((span, before)) if before + 1 != items.len() => Err(misplaced_dot(span)),
            Some(_) => Ok(items.pop().map_or((Vec::new(), None), |tail| (items, Some(tail)))),
        }
    }

    fn datum_or_end(&mut self) -> Result<Option<Syntax>> {
        match self.item()? {
            Some(Item::Dot(span)) => Err(misplaced_dot(span)),
            Some(Item::Datum(datum)) => Ok(Some(datum)),
            None => Ok(None),
        }
    }

    /// `None` before a closing bracket or the end.
    fn item(&mut self) -> Result<Option<Item>> {
        let outer = self.start;
        self.depth += 1;
        let item = loop {
            self.advance(blanks(self.rest()));
            self.start = self.at;
            if self.rest().is_empty() || self.rest().starts_with([')', ']']) {
                break None;
            }
            self.room.check(self.depth - 1, self.span())?;
            if let Some(item) = descend(|| self.token())? {
                break Some(item);
            }
        };
        (self.start, self.depth) = (outer, self.depth - 1);
        Ok(item)
    }

    /// `None` for a comment.
    fn token(&mut self) -> Result<Option<Item>> {
        let rest = self.rest();
        if rest.starts_with(';') {
            self.advance(rest.find(['\n', '\r']).unwrap_or(rest.len()));
        } else if rest.starts_with("#|") {
            let length = nested_comment(rest, "#|", "|#");
            self.advance(length.unwrap_or(2));
            length.ok_or_else(|| self.error("this comment is never closed").incomplete())?;
        } else if rest.starts_with("#;") {
            self.advance(2);
            self.datum()?;
        } else if rest.starts_with(['(', '[']) {
            self.advance(1);
            let (items, tail) = self.bracketed(if rest.starts_with('(') { ')' } else { ']' })?;
            return Ok(Some(Item::Datum(Syntax::dotted(self.span(), items, tail))));
        } else if let Some((opening, read)) = self.table.tokens.iter().find(|token| rest.starts_with(&token.0)) {
            self.advance(opening.len());
            return Ok(read(self)?.map(Item::Datum));
        } else {
            return self.atom().map(Some);
        }
        Ok(None)
    }

    fn atom(&mut self) -> Result<Item> {
        let word = self.word();
        if word == "." {
            return Ok(Item::Dot(self.span()));
        }
        self.room.check_word(word, &self.table.numeral_checks, self.span())?;
        Ok(Item::Datum(match self.table.atoms.iter().rev().find_map(|atom| atom(word)) {
            Some(value) => Syntax::literal(self.span(), value),
            None if word.is_empty() || word.starts_with(['#', '\'', '`', ',']) || word.contains(char::is_control) => {
                let rest = &self.text[self.start..];
                self.advance(usize::from(word.is_empty()));
                let shown: String = self.text[self.start..self.at].chars().take(40).collect();
                let error =
                    self.error(format!("this language cannot read `{}`", shown.escape_debug()).replace("\\'", "'"));
                return Err(error.about(&rest[..rest.ceil_char_boundary(8)]));
            }
            None if self.folds_case => Syntax::name(self.span(), &self.table.fold.unwrap_or(str::to_lowercase)(word)),
            None => Syntax::name(self.span(), word),
        }))
    }
}

enum Item {
    Datum(Syntax),
    Dot(Span),
}

fn misplaced_dot(span: Span) -> Error {
    Error::syntax(span, "a dot must stand between some items and exactly one more")
}
