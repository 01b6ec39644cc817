//! A trace in the Trace Event format: a track for each layer, and one for the pending calls. Time is the event's number.

use super::{Ending, Event, Writer};
use crate::Stack;
use serde_json::{Value, json};
use std::io::{self, Write};

const CALLS_TRACK: usize = 0;

pub(super) struct Chrome {
    layers: Vec<String>,
    /// How many slices of the calls' track are open.
    depth: u64,
    last: Event,
}

fn entry(out: &mut dyn Write, phase: &str, track: usize, time: u64, mut fields: Value) -> io::Result<()> {
    fields["ph"] = phase.into();
    fields["pid"] = 1.into();
    fields["tid"] = track.into();
    fields["ts"] = time.into();
    write!(out, ",\n{fields}")
}

impl Chrome {
    pub(super) fn start(out: &mut dyn Write, stack: &Stack) -> io::Result<Self> {
        let process = json!({ "name": "process_name", "ph": "M", "pid": 1, "args": { "name": stack.to_string() } });
        write!(out, "{{\"traceEvents\":[\n{process}")?;
        let layers: Vec<String> = stack.layers().map(|layer| layer.name().into()).collect();
        for (track, name) in ["pending calls"].into_iter().chain(layers.iter().map(String::as_str)).enumerate() {
            entry(out, "M", track, 0, json!({ "name": "thread_name", "args": { "name": name } }))?;
        }
        Ok(Self { layers, depth: 0, last: Event::default() })
    }

    /// A jump ends calls with no event of their own, so the slices follow the depth.
    fn go_to_depth(&mut self, out: &mut dyn Write, depth: u64, time: u64) -> io::Result<()> {
        for _ in depth..self.depth {
            entry(out, "E", CALLS_TRACK, time, json!({}))?;
        }
        for _ in self.depth..depth {
            let name = if self.last.op == "call" { &self.last.detail } else { "call" };
            entry(out, "B", CALLS_TRACK, time, json!({ "name": name }))?;
        }
        self.depth = depth;
        Ok(())
    }
}

impl Writer for Chrome {
    fn event(&mut self, out: &mut dyn Write, event: &Event) -> io::Result<()> {
        self.go_to_depth(out, event.depth, event.seq)?;
        let track = self.layers.iter().position(|name| *name == event.layer).map_or(CALLS_TRACK, |index| index + 1);
        let (line, column) = event.start;
        let args = json!({ "detail": event.detail, "line": line, "column": column, "lifted": event.lifted });
        self.last.clone_from(event);
        entry(out, "X", track, event.seq, json!({ "name": event.op, "cat": event.layer, "dur": 1, "args": args }))
    }

    fn finish(&mut self, out: &mut dyn Write, ending: &Ending<'_>) -> io::Result<()> {
        self.go_to_depth(out, 0, self.last.seq + 1)?;
        let other = json!({ "result": ending.result, "truncated": ending.truncated.is_some() });
        writeln!(out, "\n],\"otherData\":{other}}}")
    }
}
