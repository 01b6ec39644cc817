//! Telling when an entry is whole, without reading all of it again for each line.

use super::entries::is_whole;
use crate::{Language, Limits, Notation, Source};

/// No infix expression ends so.
const OPEN_SIGNS: [char; 9] = [',', ';', '=', '(', '[', '{', '+', '^', '&'];
const OPEN_WORDS: [&str; 5] = ["in", "then", "else", "and", "->"];

/// What is known of the lines so far.
#[derive(Default)]
pub(super) struct Unfinished {
    /// The stretches of s-expressions that leave something open, outermost first.
    open: Vec<Stretch>,
    length: usize,
}

struct Stretch {
    start: usize,
    /// Whether it ends inside a string or a comment, and not just inside a list.
    is_quoted: bool,
    is_in_list: bool,
}

impl Unfinished {
    /// Whether `entry`, which is what it was the last time and one more line, is whole.
    pub(super) fn is_whole(&mut self, language: &Language, entry: &str) -> bool {
        let start = std::mem::replace(&mut self.length, entry.len());
        let may_be_whole = match language.notation() {
            Notation::Sexp => self.closes_all(language, entry, start),
            Notation::Infix => start == 0 || !ends_open(&entry[start..]),
            _ => true,
        };
        may_be_whole && is_whole(language, entry)
    }

    /// The new line is read alone, and only if it closes something together with the stretches before it.
    fn closes_all(&mut self, language: &Language, entry: &str, mut start: usize) -> bool {
        match self.open.last() {
            Some(last) if last.is_quoted && !entry[start..].contains(['"', '|']) => return false,
            Some(last) if !last.is_in_list => start = self.open.pop().map_or(0, |last| last.start),
            _ => {}
        }
        let mut more = 1;
        loop {
            let source = Source::new("", &entry[start..]);
            match language.read(&source, &Limits::default()) {
                Ok(_) => return self.open.is_empty(),
                Err(error) if error.is_incomplete() => {
                    let opening = error.place().map_or("", |place| &source.text()[place.span().range().start..]);
                    let is_quoted = opening.starts_with(['"', '|']) || opening.starts_with("#|");
                    self.open.push(Stretch {
                        start,
                        is_quoted,
                        is_in_list: opening.starts_with(['(', '[']) || opening.starts_with("#("),
                    });
                    return false;
                }
                Err(_) if self.open.is_empty() => return true,
                Err(_) => {
                    let kept = self.open.len().saturating_sub(more);
                    start = self.open[kept].start;
                    self.open.truncate(kept);
                    more *= 2;
                }
            }
        }
    }
}

fn ends_open(line: &str) -> bool {
    let (line, has_comment) = (line.trim_end(), line.contains("//") || line.contains('#'));
    let last_word = line.rsplit(char::is_whitespace).next().unwrap_or_default();
    !has_comment && (line.ends_with(OPEN_SIGNS) || OPEN_WORDS.contains(&last_word))
}

#[cfg(test)]
mod tests {
    use super::{Unfinished, is_whole};

    #[test]
    fn it_ends_an_entry_where_reading_all_of_it_would() {
        let sexps = [
            "(a", "(b [c", "d)", "])", "))", "(e f)", "\"g (", "; \" )", "h\")", "#| (", "|# i", "'", "#\\(", "#;", "",
        ];
        let infix = ["let x = 1 in", "(1,", "2)", "x", "print 1;", "if x then", "(* a,", "*)", "1 // b,", "2 else"];
        for (stack, lines) in [("scheme", &sexps[..]), ("fl", &infix)] {
            let language = crate::Catalog::default().language(stack).unwrap();
            for mut choices in (0..lines.len().pow(4)).step_by(7) {
                let (mut entry, mut unfinished) = (String::new(), Unfinished::default());
                for _ in 0..4 {
                    entry += &format!("{}\n", lines[choices % lines.len()]);
                    choices /= lines.len();
                    let is_right = language.read(&crate::Source::new("", &entry), &Default::default()).is_ok();
                    let (quick, plain) = (unfinished.is_whole(&language, &entry), is_whole(&language, &entry));
                    // A mistake may be reported some lines later.
                    assert!(quick == plain || !quick && !is_right, "{entry}");
                    if plain {
                        break;
                    }
                }
            }
        }
    }
}
