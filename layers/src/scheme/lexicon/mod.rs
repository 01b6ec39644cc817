//! `lexicon`: the rest of the way that R7RS writes data.

mod labels;

use crate::scheme::hex::from_hex;
use dobos_kernel::{Extension, Layer, Result, SexpReader, Syntax};
use icu_casemap::CaseMapper;

/// The layer `lexicon`. It has no transformer.
#[derive(Clone, Copy, Debug)]
pub struct Lexicon;

impl Layer for Lexicon {
    fn name(&self) -> &str {
        "lexicon"
    }

    fn summary(&self) -> &str {
        "escapes in strings, |quoted names|, #!fold-case, and labels for circular data"
    }

    fn extend(&self, ext: &mut Extension) {
        ext.overriding(|ext| ext.token("\"", |r| quoted(r, '"').map(|text| Some(Syntax::literal(r.span(), text)))));
        ext.token("|", |r| quoted(r, '|').map(|name| Some(Syntax::name(r.span(), &name))));
        ext.delimiter('|');
        ext.folding(|name| CaseMapper::new().fold_string(name).into_owned());
        ext.token("#!", |r| {
            directive(r)?;
            Ok(None)
        });
        ext.atom(|word| {
            let spellings = [("#t", true), ("#true", true), ("#f", false), ("#false", false)];
            spellings.iter().find(|(spelling, _)| spelling.eq_ignore_ascii_case(word)).map(|&(_, truth)| truth.into())
        });
        labels::extend(ext);
    }
}

fn directive(reader: &mut SexpReader<'_>) -> Result<()> {
    match reader.word().to_ascii_lowercase().as_str() {
        "fold-case" => reader.fold_case(true),
        "no-fold-case" => reader.fold_case(false),
        _ => return Err(reader.error("the directives are #!fold-case and #!no-fold-case")),
    }
    Ok(())
}

/// The characters up to `close`, which is read too.
fn quoted(reader: &mut SexpReader<'_>, close: char) -> Result<String> {
    let (mut text, mut rest) = (String::new(), reader.rest());
    let unclosed =
        || reader.error(format!("this {} is never closed", if close == '"' { "string" } else { "name" })).incomplete();
    loop {
        let (plain, special) = rest.split_at(rest.find([close, '\\']).ok_or_else(unclosed)?);
        if close == '"' && plain.contains('\r') {
            text.push_str(&plain.replace("\r\n", "\n").replace('\r', "\n"));
        } else {
            text.push_str(plain);
        }
        if special.starts_with(close) {
            reader.advance(reader.rest().len() - special.len() + 1);
            return Ok(text);
        }
        if special[1..].trim_start_matches([' ', '\t']).is_empty() {
            return Err(unclosed());
        }
        let first = special[1..].chars().next().unwrap_or_default();
        let unknown = || reader.error(format!("this has a wrong escape, which starts `\\{}`", first.escape_debug()));
        let (escaped, after) = escape(&special[1..]).ok_or_else(unknown)?;
        text.extend(escaped);
        rest = after;
    }
}

/// What the escape at the start of `text` stands for, and the text after it.
fn escape(text: &str) -> Option<(Option<char>, &str)> {
    let blanks = [' ', '\t'];
    let mut characters = text.chars();
    let meaning = match characters.next()? {
        'a' => '\x07',
        'b' => '\x08',
        't' => '\t',
        'n' => '\n',
        'r' => '\r',
        c @ ('"' | '\\' | '|') => c,
        'x' | 'X' => return text[1..].split_once(';').and_then(|(digits, rest)| Some((Some(from_hex(digits)?), rest))),
        _ => {
            let line_end = text.trim_start_matches(blanks);
            let next_line = line_end.strip_prefix("\r\n").or_else(|| line_end.strip_prefix(['\n', '\r']))?;
            return Some((None, next_line.trim_start_matches(blanks)));
        }
    };
    Some((Some(meaning), characters.as_str()))
}
