//! A trace as JSON Lines: a header, the events and the result.

use super::{Ending, Event, Writer};
use crate::Stack;
use serde_json::{json, to_writer};
use std::io::{self, Write};

const VERSION: u32 = 1;

pub(super) struct JsonLines;

impl JsonLines {
    pub(super) fn start(out: &mut dyn Write, stack: &Stack) -> io::Result<Self> {
        writeln!(out, "{}", json!({ "version": VERSION, "stack": stack.to_string() }))?;
        Ok(Self)
    }
}

/// The event as an object, with no tree in between: there may be millions.
pub(super) fn write_event(mut out: &mut dyn Write, event: &Event) -> io::Result<()> {
    let Event { seq, start: (line, column), end: (end_line, end_column), depth, .. } = event;
    write!(out, r#"{{"seq":{seq}"#)?;
    for (key, text) in [(r#","layer":"#, &event.layer), (r#","op":"#, &event.op), (r#","detail":"#, &event.detail)] {
        out.write_all(key.as_bytes())?;
        to_writer(&mut out, text)?;
    }
    write!(out, r#","line":{line},"column":{column},"end_line":{end_line},"end_column":{end_column}"#)?;
    write!(out, r#","depth":{depth},"lifted":"#)?;
    to_writer(&mut out, &event.lifted)?;
    if let Some(back_to) = event.back_to {
        write!(out, r#","back_to":{back_to}"#)?;
    }
    let changes = Some(&event.changes).filter(|changes| !changes.is_empty());
    for (key, table) in [("changes", changes), ("scope", event.scope.as_ref())] {
        if let Some(table) = table {
            write!(out, r#","{key}":"#)?;
            to_writer(&mut out, table)?;
        }
    }
    out.write_all(b"}")
}

impl Writer for JsonLines {
    fn event(&mut self, out: &mut dyn Write, event: &Event) -> io::Result<()> {
        write_event(out, event)?;
        out.write_all(b"\n")
    }

    fn finish(&mut self, out: &mut dyn Write, ending: &Ending<'_>) -> io::Result<()> {
        let mut result = ending.result.clone();
        if ending.truncated.is_some() {
            result["truncated"] = true.into();
        }
        writeln!(out, "{result}")
    }
}
