//! A trace as one page.

use super::json_lines::write_event;
use super::{Ending, Event, Writer};
use crate::{json, page};
use serde_json::json;
use std::io::{self, Write};

pub(super) const MAX_EVENTS: u64 = 20_000;

#[derive(Default)]
pub(super) struct Page {
    /// JSON objects, with commas between.
    events: Vec<u8>,
    scope: Option<Vec<(String, String)>>,
}

impl Writer for Page {
    fn event(&mut self, _: &mut dyn Write, event: &Event) -> io::Result<()> {
        self.events.extend((!self.events.is_empty()).then_some(b','));
        if event.scope == self.scope {
            return write_event(&mut self.events, &Event { scope: None, ..event.clone() });
        }
        self.scope.clone_from(&event.scope);
        write_event(&mut self.events, event)
    }

    fn finish(&mut self, out: &mut dyn Write, ending: &Ending<'_>) -> io::Result<()> {
        let (language, source) = (ending.program.language(), ending.program.source());
        let about = json!({
            "stack": language.stack().to_string(),
            "layers": language.stack().layers().map(|layer| layer.name()).collect::<Vec<_>>(),
            "tower": language.transformers().iter().map(|(layer, _)| layer).collect::<Vec<_>>(),
            "type": language.tower().to_string(),
            "notes": language.consequences(),
            "name": source.name(),
            "source": source.text(),
            "truncated": ending.truncated.is_some(),
            "result": json::result(ending.outcome),
        });
        let data = format!("{{\"events\":[{}],{}", String::from_utf8_lossy(&self.events), &about.to_string()[1..]);
        let parts = [
            ("/*STYLE*/", [page::THEME, include_str!("page.css")].concat()),
            // With no `<`, nothing in the data can end its element.
            ("/*DATA*/", data.replace('<', "\\u003c")),
            ("/*SCRIPT*/", include_str!("page.js").into()),
        ];
        out.write_all(page::filled(include_str!("page.html"), &parts).as_bytes())
    }
}
