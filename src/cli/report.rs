//! Showing results and errors to a person, and the exit status.

use super::format::Format;
use crate::{Error, ErrorKind, Limit, Outcome, Place, Result, json};
use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};
use std::io::{self, Write};
use std::path::Path;
use std::process::ExitCode;

/// What a command ends with: its exit status, or why it could not write.
pub(super) type Status = anyhow::Result<u8>;

pub(super) fn exit_code(status: Status) -> ExitCode {
    let status = status.unwrap_or_else(|error| match error.downcast_ref::<io::Error>() {
        Some(error) if error.kind() == io::ErrorKind::BrokenPipe => 0,
        _ => {
            match error.downcast_ref::<Error>() {
                Some(error) => self::error(error),
                None => _ = writeln!(io::stderr(), "error: {error:#}"),
            }
            2
        }
    });
    status.into()
}

pub(super) fn status_of(outcome: &Outcome) -> u8 {
    match outcome.result.as_ref().map_err(Error::kind) {
        Ok(_) => 0,
        Err(ErrorKind::Syntax | ErrorKind::Language | ErrorKind::Io) => 2,
        Err(ErrorKind::Limit) => 3,
        Err(_) => 1,
    }
}

/// What went wrong, and for a limit the flag that raises it.
pub(super) fn message(error: &Error) -> String {
    let flag = match error.limit() {
        Some(Limit::Fuel) => "--fuel",
        Some(Limit::Memory) => "--max-memory",
        Some(Limit::Nesting) => "--max-nesting",
        Some(Limit::Source) => "--max-source",
        _ => return error.message().into(),
    };
    format!("{}; raise {flag}", error.message())
}

pub(super) fn as_json(outcome: &Outcome) -> serde_json::Value {
    json::result(outcome, message)
}

/// End a command as `run` does.
pub(super) fn finish(outcome: &Outcome, format: Format) -> Status {
    let mut out = io::stdout().lock();
    if format == Format::Json {
        return print_json(&as_json(outcome), status_of(outcome));
    }
    write!(out, "{}", outcome.output)?;
    match &outcome.result {
        Ok(_) if outcome.is_void => {}
        Ok(value) if outcome.output.is_empty() || outcome.output.ends_with('\n') => writeln!(out, "{value}")?,
        Ok(value) => writeln!(out, "\n{value}")?,
        Err(error) if error.is_closed_pipe() => return Ok(0),
        Err(error) => {
            out.flush()?;
            self::error(error);
        }
    }
    out.flush()?;
    Ok(status_of(outcome))
}

pub(super) fn print_json(object: &serde_json::Value, status: u8) -> Status {
    writeln!(io::stdout(), "{object}")?;
    Ok(status)
}

/// The file at `path`, or else standard output.
pub(super) fn destination(path: Option<&Path>) -> Result<Box<dyn Write + Send>> {
    let Some(path) = path.filter(|path| *path != Path::new("-")) else { return Ok(Box::new(io::stdout())) };
    let unwritable = |error| Error::new(ErrorKind::Io, format!("cannot write {}: {error}", path.display()));
    Ok(Box::new(std::fs::File::create(path).map_err(unwritable)?))
}

pub(super) fn has_colour() -> bool {
    anstream::AutoStream::choice(&io::stdout()) != anstream::ColorChoice::Never
}

/// Write `error` to standard error, with its source line and a caret.
pub(super) fn error(error: &Error) {
    let kind = error.kind().to_string();
    let mut group = Group::with_title(Level::ERROR.primary_title(message(error)).id(&kind));
    let excerpt = error.place().map(|place| (place, Excerpt::of(place)));
    if let Some((place, Excerpt { line, marked })) = &excerpt {
        let snippet = Snippet::source(*line).line_start(place.start().0).path(place.source().name());
        group = group.element(snippet.annotation(AnnotationKind::Primary.span(marked.clone())));
    }
    let group = group.elements(error.hint().map(|hint| Level::HELP.message(hint)));
    // With standard error closed there is nobody left to tell.
    _ = writeln!(anstream::stderr(), "{}", Renderer::styled().render(&[group]));
}

/// The first line of a place, up to a little past its start.
struct Excerpt<'a> {
    line: &'a str,
    marked: std::ops::Range<usize>,
}

impl<'a> Excerpt<'a> {
    fn of(place: &'a Place) -> Self {
        let (text, bytes) = (place.source().text(), place.span().range());
        let start = text[..bytes.start].rfind('\n').map_or(0, |newline| newline + 1);
        let end = text[bytes.start..].find('\n').map_or(text.len(), |length| bytes.start + length);
        let end = end.min(text.ceil_char_boundary(bytes.start + 200));
        Self { line: &text[start..end], marked: bytes.start - start..bytes.end.min(end) - start }
    }
}
