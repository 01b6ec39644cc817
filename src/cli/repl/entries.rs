//! Putting lines together into whole entries.

use super::console::Console;
use super::unfinished::Unfinished;
use crate::{Interpreter, Language, Limits, Source, load};
use std::io::{self, Write};

pub(super) fn is_command(entry: &str) -> bool {
    let entry = entry.trim_start();
    entry.strip_prefix(':').is_some_and(|word| word.starts_with(char::is_alphabetic))
        || entry.split_whitespace().next().is_some_and(|word| word.eq_ignore_ascii_case("#lang"))
}

pub(super) fn is_whole(language: &Language, entry: &str) -> bool {
    is_command(entry) || !language.is_incomplete(entry)
}

/// Whether a pasted `line` belongs to the entry above it: it is indented, or no entry can start so.
fn continues(language: &Language, line: &str, limits: &Limits) -> bool {
    if is_command(line) {
        return false;
    }
    let read = language.read(&Source::new("input", line), limits);
    line.starts_with(char::is_whitespace) || read.is_err_and(|error| !error.is_incomplete())
}

/// The next entry, which is empty if it was given up; `None` at the end.
pub(super) fn next(console: &Console, interpreter: &Interpreter) -> anyhow::Result<Option<String>> {
    let failure = match read(console, interpreter) {
        Ok(entry) => return Ok(Some(entry).filter(|entry| !entry.is_empty())),
        Err(failure) => failure,
    };
    match failure.downcast_ref().map(io::Error::kind) {
        Some(io::ErrorKind::Interrupted) if !console.has_editor() => writeln!(io::stderr())?,
        Some(io::ErrorKind::Interrupted | io::ErrorKind::InvalidData) => {}
        _ => return Err(failure),
    }
    Ok(Some(String::new()))
}

fn read(console: &Console, interpreter: &Interpreter) -> anyhow::Result<String> {
    let (language, limits) = (interpreter.language(), interpreter.limits());
    // A person may go on after an entry that is too long, so evaluating it is what refuses that one.
    let mut line_limits = limits;
    if console.has_editor() {
        line_limits.source = usize::MAX;
    }
    console.prompt(interpreter)?;
    let (mut entry, mut unfinished) = (String::new(), Unfinished::default());
    loop {
        let line = console.line(line_limits.source.saturating_add(1))?;
        if line.is_empty() {
            return Ok(entry);
        }
        entry += load::source("input", &line[..], &line_limits)?.text();
        let goes_on = console.pasted_line().is_some_and(|line| continues(&language, &line, &limits));
        let is_whole = unfinished.is_whole(&language, &entry);
        if is_command(&entry) || is_whole && !goes_on {
            return Ok(entry);
        }
    }
}
