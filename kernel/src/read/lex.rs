//! The tokens of the infix notation: names, and whatever words and literals the layers have.

use super::room::Room;
use super::{InfixTable, blanks, nested_comment};
use crate::{Error, Source, Span, Value};

#[derive(Clone)]
pub(super) enum Kind<'a> {
    Name(&'a str),
    /// A keyword or operator, in its usual spelling.
    Word(&'a str),
    Literal(Value),
    /// Reported only if the reader gets this far.
    Bad(Error),
    End,
}

#[derive(Clone)]
pub(super) struct Token<'a> {
    pub(super) kind: Kind<'a>,
    pub(super) span: Span,
}

fn starts_name(c: char) -> bool {
    (c.is_alphabetic() || c == '_') && !matches!(c, 'λ' | 'Λ')
}

fn continues_name(c: char) -> bool {
    // Combining marks are how some systems save accented letters.
    starts_name(c) || c.is_numeric() || c == '\'' || ('\u{300}'..='\u{36f}').contains(&c)
}

fn leading_digits(text: &str) -> &str {
    &text[..text.bytes().take_while(u8::is_ascii_digit).count()]
}

/// The first token at or after byte `at`.
pub(super) fn token<'a>(table: &'a InfixTable, source: &'a Source, room: &Room<'_>, mut at: usize) -> Token<'a> {
    let text = source.text();
    loop {
        at += blanks(&text[at..]);
        let rest = &text[at..];
        let span = |length: usize| source.span(at..at + length);
        let (kind, length) = if rest.starts_with("//") {
            at += rest.find('\n').unwrap_or(rest.len());
            continue;
        } else if rest.starts_with("(*") {
            let Some(length) = nested_comment(rest, "(*", "*)") else {
                let error = Error::syntax(span(2), "this comment is never closed").incomplete();
                return Token { kind: Kind::Bad(error), span: span(2) };
            };
            at += length;
            continue;
        } else if let Err(error) = room.check_word(leading_digits(rest), &table.numeral_checks, span(1)) {
            (Kind::Bad(error), 1)
        } else if let Some(first) = rest.chars().next() {
            significant(table, rest, first, span(first.len_utf8()))
        } else {
            (Kind::End, 0)
        };
        return Token { kind, span: span(length) };
    }
}

fn significant<'a>(table: &'a InfixTable, rest: &'a str, first: char, here: Span) -> (Kind<'a>, usize) {
    if let Some(literal) = table.literals.iter().rev().find_map(|literal| literal(rest)) {
        return match literal {
            Ok((value, length)) => (Kind::Literal(value), rest.ceil_char_boundary(length.max(1))),
            Err(error) => (Kind::Bad(error.at(here)), first.len_utf8()),
        };
    }
    let length = if starts_name(first) {
        rest.find(|c| !continues_name(c)).unwrap_or(rest.len())
    } else {
        let mut lengths = (1..=table.longest_word.min(rest.len())).rev();
        lengths.find(|&length| rest.get(..length).is_some_and(|word| table.words.contains_key(word))).unwrap_or(0)
    };
    match table.words.get(&rest[..length]) {
        Some(word) => (Kind::Word(word), length),
        None if length > 0 => (Kind::Name(&rest[..length]), length),
        None => {
            let error = Error::syntax(
                here,
                format!("this language cannot read `{}`", first.escape_debug()).replace("\\'", "'"),
            );
            (Kind::Bad(error.about(&rest[..rest.ceil_char_boundary(8)])), first.len_utf8())
        }
    }
}
