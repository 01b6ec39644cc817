//! What the HTML pages share. They are written piece by piece, as escaping can make a text six times as long.

use std::io::{self, Write};

pub(crate) const THEME: &str = include_str!("theme.css");

/// What has not yet been written of a page with markers.
pub(crate) struct Template(pub(crate) &'static str);

impl Template {
    /// Write it up to `marker`, and `text` in the marker's place.
    pub(crate) fn fill(&mut self, out: &mut dyn Write, marker: &str, text: &str) -> io::Result<()> {
        let (before, after) = self.0.split_once(marker).unwrap_or((self.0, ""));
        self.0 = after;
        write!(out, "{before}{text}")
    }

    /// Write the rest, with its `script`.
    pub(crate) fn finish(&mut self, out: &mut dyn Write, script: &str) -> io::Result<()> {
        self.fill(out, "/*SCRIPT*/", script)?;
        out.write_all(self.0.as_bytes())
    }
}

/// Passes text on, with some bytes replaced.
pub(crate) struct Escaping<'a>(&'a mut dyn Write, &'static [(u8, &'static str)]);

impl<'a> Escaping<'a> {
    /// For the content of an element, which keeps its number of characters.
    pub(crate) fn text(out: &'a mut dyn Write) -> Self {
        Self(out, &[(b'&', "&amp;"), (b'<', "&lt;"), (b'>', "&gt;"), (b'"', "&quot;"), (0, "\u{fffd}")])
    }

    /// For JSON in a script. With no `<`, nothing in it can end the element.
    pub(crate) fn json(out: &'a mut dyn Write) -> Self {
        Self(out, &[(b'<', "\\u003c")])
    }
}

impl Write for Escaping<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let escape = |byte| self.1.iter().find(|escape| escape.0 == byte).map(|escape| escape.1);
        match bytes.iter().enumerate().find_map(|(at, &byte)| Some((at, escape(byte)?))) {
            Some((at, escape)) => {
                self.0.write_all(&bytes[..at])?;
                self.0.write_all(escape.as_bytes()).map(|()| at + 1)
            }
            None => self.0.write_all(bytes).map(|()| bytes.len()),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}
