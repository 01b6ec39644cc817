//! A trace for a person to read.

use super::{Ending, Event, Writer};
use crate::Stack;
use std::io::{self, Write};

/// Deeper calls show their depth as a number.
const MAX_INDENT: usize = 24;
/// Terminal colours, which the layers take in turn. Red is kept for what leads back.
const COLOURS: [u8; 5] = [36, 32, 33, 35, 34];

pub(super) struct Text {
    layers: Vec<String>,
    width: usize,
    colour: bool,
}

impl Text {
    pub(super) fn new(stack: &Stack, colour: bool) -> Self {
        let layers: Vec<String> = stack.layers().map(|layer| layer.name().into()).collect();
        Self { width: layers.iter().map(|name| name.chars().count()).max().unwrap_or(0), layers, colour }
    }

    fn paint(&self, code: u8, text: std::fmt::Arguments<'_>) -> String {
        if self.colour { format!("\x1b[{code}m{text}\x1b[0m") } else { text.to_string() }
    }
}

impl Writer for Text {
    fn event(&mut self, out: &mut dyn Write, event: &Event) -> io::Result<()> {
        let Event { layer, op, detail, start: (line, column), .. } = event;
        let colour = COLOURS[self.layers.iter().position(|name| name == layer).unwrap_or(0) % COLOURS.len()];
        let indent = match event.depth as usize {
            depth @ ..=MAX_INDENT => "  ".repeat(depth),
            depth => format!("{depth:>0$} ", 2 * MAX_INDENT),
        };
        let line = format!(
            "{} {} {indent}{} {}",
            self.paint(2, format_args!("{line:>3}:{column:<3}")),
            self.paint(colour, format_args!("{layer:0$}", self.width)),
            self.paint(if event.back_to.is_some() { 31 } else { 1 }, format_args!("{op}")),
            detail.replace(char::is_control, " "),
        );
        writeln!(out, "{}", line.trim_end())
    }

    fn finish(&mut self, out: &mut dyn Write, ending: &Ending<'_>) -> io::Result<()> {
        if let Some(kept) = ending.truncated {
            writeln!(out, "… only the first {kept} events are shown")?;
        }
        Ok(())
    }
}
