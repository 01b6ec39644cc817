//! What a program prints and reads. Nothing leaves the interpreter unless the host has said where to.

use crate::memory::Allocation;
use crate::value::{Effort, Style, render, render_with};
use crate::{Cx, Error, Suspended, Value};
use std::io::{self, BufRead, Write};

#[derive(Default)]
pub(crate) struct Io {
    pub(crate) output: Option<Box<dyn Write>>,
    pub(crate) errors: Option<Box<dyn Write>>,
    pub(crate) input: Option<Box<dyn BufRead>>,
    captured: String,
    counted: Allocation,
}

impl Io {
    pub(crate) fn take_captured(&mut self) -> String {
        self.counted.resize(0);
        std::mem::take(&mut self.captured)
    }

    pub(crate) fn flush(&mut self) -> io::Result<()> {
        self.output.as_mut().map_or(Ok(()), Write::flush)
    }

    /// Add what the input has ready to `line`. Unlike `read_until`, this comes back when a wait is interrupted.
    fn read_more(&mut self, line: &mut Vec<u8>) -> io::Result<Line> {
        let Some(input) = &mut self.input else { return Ok(Line::Finished) };
        let ready = input.fill_buf()?;
        let (mut taken, mut progress) = (0, if ready.is_empty() { Line::Finished } else { Line::Unfinished });
        for &byte in ready {
            // A part ends between two characters, unless the bytes are no text.
            let continues_a_character = byte & 0xc0 == 0x80 && line.len() < LINE_PART_BYTES + 3;
            if line.len() >= LINE_PART_BYTES && !continues_a_character {
                progress = Line::Finished;
                break;
            }
            line.push(byte);
            taken += 1;
            if byte == b'\n' {
                progress = Line::Finished;
                break;
            }
        }
        input.consume(taken);
        Ok(progress)
    }
}

enum Line {
    Finished,
    Unfinished,
}

const LINE_PART_BYTES: usize = 16 << 20;
const GLIMPSE_BYTES: usize = 72;

impl Cx {
    /// Write `text` to the program's output. This is never undone.
    pub fn print(&mut self, text: &str) -> Result<(), Suspended> {
        if let Some(output) = &mut self.io.output {
            return output.write_all(text.as_bytes()).or_else(|error| self.io_failed(error));
        }
        // A string that is full doubles, and has both sizes for a moment.
        let (length, capacity) = (self.io.captured.len() + text.len(), self.io.captured.capacity());
        self.reserve(if length > capacity { length.max(2 * capacity) } else { 0 })?;
        self.io.captured.push_str(text);
        self.io.counted.resize(self.io.captured.capacity());
        Ok(())
    }

    /// Write `text` to the program's error output, at once.
    pub fn print_error(&mut self, text: &str) -> Result<(), Suspended> {
        self.flush()?;
        let Some(errors) = &mut self.io.errors else { return self.print(text) };
        errors.write_all(text.as_bytes()).and_then(|()| errors.flush()).or_else(|error| self.io_failed(error))
    }

    /// Send on whatever output is waiting in a buffer.
    pub fn flush(&mut self) -> Result<(), Suspended> {
        self.io.flush().or_else(|error| self.io_failed(error))
    }

    /// The next line of the program's input, with its line end; empty at the end. A very long one comes in parts.
    pub fn read_line(&mut self) -> Result<String, Suspended> {
        self.flush()?;
        let mut line = Vec::new();
        loop {
            match self.io.read_more(&mut line) {
                Ok(Line::Finished) => return Ok(String::from_utf8_lossy(&line).into_owned()),
                Ok(Line::Unfinished) => {}
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return self.io_failed(error),
            }
            self.look_for_interrupt().or_else(|error| self.raise(error.into()))?;
        }
    }

    fn io_failed<T>(&mut self, error: io::Error) -> Result<T, Suspended> {
        self.raise(Error::from(error).into())
    }

    pub(crate) fn text_of(&self, value: &Value, style: Style) -> Result<String, Error> {
        self.render(value, style, &mut Effort { interrupt: Some(self.interrupt()), ..Effort::default() })
    }

    fn render(&self, value: &Value, style: Style, effort: &mut Effort) -> Result<String, Error> {
        // Sharing lets a small value have a huge text.
        render_with(value, Some(&self.rules.printing), style, self.limits().memory / 8, effort)
            .map_err(|_| self.look_for_interrupt().err().unwrap_or_else(|| self.limits().out_of_memory()))
    }

    /// The text of `value`, paid for with fuel.
    fn text_for_fuel(&mut self, value: &Value, style: Style) -> Result<String, Suspended> {
        let allowed = self.limits().fuel.map(|fuel| fuel.saturating_sub(self.steps()));
        let mut effort = Effort { allowed, spent: 0, interrupt: Some(self.interrupt()) };
        let text = self.render(value, style, &mut effort);
        self.spend(effort.spent)?;
        text.or_else(|error| self.raise(error.into()))
    }

    /// `value` as it would be written in a program.
    pub fn show(&mut self, value: &Value) -> Result<String, Suspended> {
        self.text_for_fuel(value, Style::Write)
    }

    /// The same, with a label on every pair or vector that occurs twice, and not only on those in cycles.
    pub fn show_shared(&mut self, value: &Value) -> Result<String, Suspended> {
        self.text_for_fuel(value, Style::Shared)
    }

    /// `value` with its strings and characters bare, at any depth.
    pub fn display(&mut self, value: &Value) -> Result<String, Suspended> {
        self.text_for_fuel(value, Style::Display)
    }

    /// The start of `value`'s text, on one line: for a message or an event.
    pub fn glimpse(&self, value: &Value) -> String {
        let text = render(value, Some(&self.rules.printing), Style::Glimpse, GLIMPSE_BYTES)
            .unwrap_or_else(|start| start + "…");
        text.replace(char::is_control, " ")
    }
}
