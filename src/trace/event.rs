//! An event, read from the fields that `tracing` carries.

use std::fmt;
use tracing::field::{Field, Visit};

/// One operation of one layer.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Event {
    /// Its number in the run, from 1.
    pub seq: u64,
    /// The layer.
    pub layer: String,
    /// The operation, such as `write`.
    pub op: String,
    /// Its values, for a person.
    pub detail: String,
    /// The line and column at which its expression starts; zeros if it has none.
    pub start: (u64, u64),
    /// The same, just past its end.
    pub end: (u64, u64),
    /// How many calls are pending.
    pub depth: u64,
    /// The layers whose transformers it was lifted through, outermost first.
    pub lifted: Vec<String>,
    /// For a jump or a roll-back, the last event before the point that it leads to.
    pub back_to: Option<u64>,
    /// The locations that it changes, with their new values.
    pub changes: Vec<(String, String)>,
    pub(super) scope: Option<Vec<(String, String)>>,
}

impl Event {
    pub(super) fn read(event: &tracing::Event<'_>) -> Self {
        let mut fields = Fields { event: Self::default() };
        event.record(&mut fields);
        fields.event
    }
}

struct Fields {
    event: Event,
}

fn table(lines: &str) -> Vec<(String, String)> {
    lines.lines().filter_map(|line| line.rsplit_once('\t')).map(|(name, value)| (name.into(), value.into())).collect()
}

impl Visit for Fields {
    fn record_u64(&mut self, field: &Field, n: u64) {
        let Event { seq, start: (line, column), end: (end_line, end_column), depth, back_to, .. } = &mut self.event;
        match field.name() {
            "seq" => *seq = n,
            "line" => *line = n,
            "column" => *column = n,
            "end_line" => *end_line = n,
            "end_column" => *end_column = n,
            "depth" => *depth = n,
            "back_to" => *back_to = Some(n),
            _ => {}
        }
    }

    fn record_str(&mut self, field: &Field, text: &str) {
        match field.name() {
            "layer" => self.event.layer = text.into(),
            "op" => self.event.op = text.into(),
            "detail" => self.event.detail = text.into(),
            "lifted" => self.event.lifted = text.split_terminator(',').map(Into::into).collect(),
            "changes" => self.event.changes = table(text),
            "scope" => self.event.scope = Some(table(text)),
            _ => {}
        }
    }

    fn record_debug(&mut self, _: &Field, _: &dyn fmt::Debug) {}
}
