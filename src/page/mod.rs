//! What the HTML pages share. They are written piece by piece, as escaping can make a text six times as long.

use std::io::{self, Write};

pub(crate) const THEME: &str = include_str!("theme.css");

/// What has not yet been written of a page with markers.
pub(crate) struct Template {
    rest: &'static str,
}

impl Template {
    pub(crate) fn new(page: &'static str) -> Self {
        Self { rest: page }
    }

    /// Write it up to `marker`, and `text` in the marker's place.
    pub(crate) fn fill(&mut self, out: &mut dyn Write, marker: &str, text: &str) -> io::Result<()> {
        let (before, after) = self.rest.split_once(marker).unwrap_or((self.rest, ""));
        self.rest = after;
        write!(out, "{before}{text}")
    }

    /// Write the rest, with its `script`.
    pub(crate) fn finish(&mut self, out: &mut dyn Write, script: &str) -> io::Result<()> {
        self.fill(out, "/*SCRIPT*/", script)?;
        out.write_all(self.rest.as_bytes())
    }
}

/// Passes text on, with some bytes replaced.
pub(crate) struct Escaping<'a> {
    out: &'a mut dyn Write,
    escapes: &'static [(u8, &'static str)],
}

impl<'a> Escaping<'a> {
    /// For the content of an element, which keeps its number of characters.
    pub(crate) fn text(out: &'a mut dyn Write) -> Self {
        Self { out, escapes: &[(b'&', "&amp;"), (b'<', "&lt;"), (b'>', "&gt;"), (b'"', "&quot;"), (0, "\u{fffd}")] }
    }

    /// For JSON in a script. With no `<`, nothing in it can end the element.
    pub(crate) fn json(out: &'a mut dyn Write) -> Self {
        Self { out, escapes: &[(b'<', "\\u003c")] }
    }
}

impl Write for Escaping<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        for (at, byte) in bytes.iter().enumerate() {
            if let Some((_, escape)) = self.escapes.iter().find(|(special, _)| special == byte) {
                self.out.write_all(&bytes[..at])?;
                self.out.write_all(escape.as_bytes())?;
                return Ok(at + 1);
            }
        }
        self.out.write_all(bytes)?;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}
