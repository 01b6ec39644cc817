//! The JSON form of a result, which every tool shares.

use crate::{Error, Outcome};
use serde_json::{Map, Value, json};

pub(crate) fn result(outcome: &Outcome) -> Value {
    match &outcome.result {
        Ok(value) => json!({ "output": outcome.output, "value": value }),
        Err(error) => json!({ "output": outcome.output, "error": self::error(error) }),
    }
}

fn error(error: &Error) -> Value {
    let (line, column) = error.place().map(|place| place.start()).unzip();
    let fields = [
        ("kind", json!(error.kind().name())),
        ("code", json!(error.code())),
        ("message", json!(error.message())),
        ("line", json!(line)),
        ("column", json!(column)),
        ("hint", json!(error.hint())),
    ];
    fields
        .into_iter()
        .filter(|(_, value)| !value.is_null())
        .map(|(key, value)| (key.into(), value))
        .collect::<Map<_, _>>()
        .into()
}
