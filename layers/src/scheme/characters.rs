//! `characters`: Unicode scalar values.

use crate::arguments::{comparisons, unary};
use crate::scheme::hex::from_hex;
use dobos_kernel::{Extension, Layer, Primitive, Result, SexpReader, Syntax, Value};
use unicode_properties::{GeneralCategory, UnicodeGeneralCategory};

/// The layer `characters`. It has no transformer.
#[derive(Clone, Copy, Debug)]
pub struct Characters;

impl Layer for Characters {
    fn name(&self) -> &str {
        "characters"
    }

    fn summary(&self) -> &str {
        "characters, with their classes, order and case"
    }

    fn extend(&self, ext: &mut Extension) {
        ext.token("#\\", |reader| read(reader).map(|c| Some(Syntax::literal(reader.span(), c))));
        ext.primitive(Primitive::predicate("(char? e)", is_char));
        ext.primitive(unary("(char->integer c)", "a character", |c| Some(i64::from(u32::from(c.as_char()?)).into())));
        ext.primitive(unary("(integer->char n)", "a Unicode scalar value", |n| {
            char::from_u32(n.as_int()?.try_into().ok()?).map(Value::from)
        }));
        type Function = fn(char) -> Value;
        let functions: [(&str, Function); 9] = [
            ("(char-alphabetic? c)", |c| c.is_alphabetic().into()),
            ("(char-numeric? c)", |c| is_digit(c).into()),
            ("(char-whitespace? c)", |c| c.is_whitespace().into()),
            ("(char-upper-case? c)", |c| c.is_uppercase().into()),
            ("(char-lower-case? c)", |c| c.is_lowercase().into()),
            ("(char-upcase c)", |c| single(c, c.to_uppercase()).into()),
            ("(char-downcase c)", |c| c.to_lowercase().next().unwrap_or(c).into()),
            ("(char-foldcase c)", |c| fold_single(c).into()),
            ("(digit-value c)", digit_value),
        ];
        for (usage, function) in functions {
            ext.primitive(unary(usage, "a character", move |c| c.as_char().map(function)));
        }
        let exact = comparisons("char", "a character", is_char, |a, b| Some(a.as_char()?.cmp(&b.as_char()?)));
        let folded = comparisons("char-ci", "a character", is_char, |a, b| {
            Some(fold_single(a.as_char()?).cmp(&fold_single(b.as_char()?)))
        });
        exact.into_iter().chain(folded).for_each(|primitive| ext.primitive(primitive));
    }
}

fn is_char(value: &Value) -> bool {
    value.as_char().is_some()
}

fn read(reader: &mut SexpReader<'_>) -> Result<char> {
    let first =
        reader.rest().chars().next().ok_or_else(|| reader.error("a character must follow this").incomplete())?;
    reader.advance(first.len_utf8());
    let rest = if first.is_alphanumeric() { reader.word() } else { "" };
    Ok(match format!("{first}{rest}").to_ascii_lowercase().as_str() {
        _ if rest.is_empty() => first,
        "alarm" => '\x07',
        "backspace" => '\x08',
        "delete" | "rubout" => '\x7f',
        "escape" | "altmode" | "esc" => '\x1b',
        "newline" | "linefeed" => '\n',
        "null" | "nul" => '\0',
        "page" => '\x0c',
        "return" => '\r',
        "space" => ' ',
        "tab" => '\t',
        name => name.strip_prefix('x').and_then(from_hex).ok_or_else(|| reader.error("there is no such character"))?,
    })
}

/// Full case folding, under which `ß` is `ss` and both small sigmas are one. The dotless `ı` stays apart from `i`.
pub(crate) fn fold_case(c: char) -> impl Iterator<Item = char> {
    let folded = c.to_lowercase().flat_map(char::to_uppercase).flat_map(char::to_lowercase);
    folded.map(move |folded| if c == 'ı' { c } else { folded })
}

fn fold_single(c: char) -> char {
    single(single(c, c.to_lowercase()), fold_case(c))
}

/// What `c` maps to, if that is one character.
fn single(c: char, mut mapped: impl Iterator<Item = char>) -> char {
    mapped.next().filter(|_| mapped.next().is_none()).unwrap_or(c)
}

fn is_digit(c: char) -> bool {
    c.is_ascii_digit() || !c.is_ascii() && c.general_category() == GeneralCategory::DecimalNumber
}

/// Unicode keeps every set of digits in a row, from zero.
fn digit_value(c: char) -> Value {
    let before = ('\0'..c).rev().take_while(|earlier| is_digit(*earlier));
    if is_digit(c) { (before.count() as i64 % 10).into() } else { false.into() }
}
