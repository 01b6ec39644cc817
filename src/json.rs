//! The JSON form of a result, which every tool shares.

use crate::{Error, Outcome};
use serde_json::{Value, json};

/// How an error is put into words. The command has its own way, which names its flags.
pub(crate) type Wording = fn(&Error) -> String;

pub(crate) fn result(outcome: &Outcome, wording: Wording) -> Value {
    match &outcome.result {
        Ok(value) => json!({ "output": outcome.output, "value": value }),
        Err(exit) if let Some(status) = exit.exit_status() => {
            json!({ "output": outcome.output, "value": crate::Value::VOID.to_string(), "exit": status })
        }
        Err(failure) => json!({ "output": outcome.output, "error": error(failure, wording) }),
    }
}

fn error(error: &Error, wording: Wording) -> Value {
    let mut object = json!({ "kind": error.kind().name() });
    if let Some(code) = error.code() {
        object["code"] = code.into();
    }
    object["message"] = wording(error).into();
    if let Some(place) = error.place() {
        let (line, column) = place.start();
        object["line"] = line.into();
        object["column"] = column.into();
    }
    if let Some(place) = error.place().filter(|place| place.source().name().to_ascii_lowercase().ends_with(".layer")) {
        object["file"] = place.source().name().into();
    }
    if let Some(caller) = error.caller() {
        let (line, column) = caller.start();
        object["caller"] = json!({ "file": caller.source().name(), "line": line, "column": column });
    }
    if let Some(hint) = error.hint() {
        object["hint"] = hint.into();
    }
    object
}
