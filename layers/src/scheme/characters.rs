//! `characters`: Unicode scalar values.

use crate::arguments::{comparisons, unary};
use crate::scheme::hex::from_hex;
use dobos_kernel::{Extension, Layer, Primitive, Result, SexpReader, Syntax, Value};
use icu_casemap::CaseMapper;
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
            ("(char-upcase c)", |c| CaseMapper::new().simple_uppercase(c).into()),
            ("(char-downcase c)", |c| CaseMapper::new().simple_lowercase(c).into()),
            ("(char-foldcase c)", |c| fold_single(c).into()),
            ("(digit-value c)", digit_value),
        ];
        for (usage, function) in functions {
            ext.primitive(unary(usage, "a character", move |c| c.as_char().map(function)));
        }
        compare_by(ext, "char", |c| c);
        compare_by(ext, "char-ci", fold_single);
    }
}

fn compare_by(ext: &mut Extension, stem: &str, key: impl Fn(char) -> char + Copy + 'static) {
    let order = move |a: &Value, b: &Value| Some(key(a.as_char()?).cmp(&key(b.as_char()?)));
    for primitive in comparisons(stem, "a character", is_char, order, move |_, a, b| Ok(order(a, b))) {
        ext.primitive(primitive);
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

/// Unicode's simple case folding, which gives one character for one.
fn fold_single(c: char) -> char {
    CaseMapper::new().simple_fold(c)
}

fn is_digit(c: char) -> bool {
    c.is_ascii_digit() || !c.is_ascii() && c.general_category() == GeneralCategory::DecimalNumber
}

/// Unicode keeps every set of digits in a row, from zero.
fn digit_value(c: char) -> Value {
    let before = ('\0'..c).rev().take_while(|earlier| is_digit(*earlier));
    if is_digit(c) { (before.count() as i64 % 10).into() } else { false.into() }
}
