//! Standard output, as a program prints to it.

use std::cell::Cell;
use std::io::{self, BufWriter, IsTerminal, Write};
use std::rc::Rc;

/// Standard output, remembering whether a line has been left open.
#[derive(Clone, Default)]
pub(super) struct Output(Rc<Cell<bool>>);

impl Output {
    pub(super) fn writer(&self) -> Box<dyn Write> {
        // A file can wait for a full buffer; a terminal or another program gets each line as it is printed.
        let is_file =
            std::fs::metadata("/dev/stdout").is_ok_and(|target| target.is_file()) && !io::stdout().is_terminal();
        if is_file { Box::new(BufWriter::new(self.clone())) } else { Box::new(self.clone()) }
    }

    pub(super) fn end_line(&self) -> io::Result<()> {
        if self.0.take() { writeln!(io::stdout()) } else { Ok(()) }
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        io::stdout().write_all(bytes)?;
        self.0.set(bytes.last().map_or(self.0.get(), |last| *last != b'\n'));
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        io::stdout().flush()
    }
}
