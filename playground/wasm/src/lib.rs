//! The dobos library behind one function, which takes a request and gives an answer, both in JSON.
//! `src/protocol.ts` has the types of both.

mod bench;
mod bounds;
mod clock;
mod describe;
mod host;
mod problem;
mod request;
mod views;

use bench::Bench;
use dobos::{Error, Result};
use request::{Request, Tool};
use serde_json::{Value, json};
use wasm_bindgen::prelude::wasm_bindgen;

#[wasm_bindgen(start)]
fn start() {
    std::panic::set_hook(Box::new(|panic| host::panicked(&panic.to_string())));
}

/// Answer `request` with `{"found": …}`, or with `{"problem": …}` if the tool could not start.
#[wasm_bindgen]
pub fn answer(request: &str) -> String {
    let request = serde_json::from_str(request).map_err(|error| Error::language(format!("a bad request: {error}")));
    let answer = match request.and_then(|request| find(&request)) {
        Ok(found) => Value::from_iter([("found", found)]),
        Err(error) => json!({ "problem": problem::of(&error) }),
    };
    answer.to_string()
}

fn find(request: &Request) -> Result<Value> {
    let bench = Bench::new(request);
    match &request.tool {
        Tool::Describe => Ok(describe::all(&bench)),
        Tool::Run { via } => views::run(&bench, via.as_deref()),
        Tool::Trace => views::trace(&bench),
        Tool::Orders => views::orders(&bench),
        Tool::Compare { vary } => views::compare(&bench, vary.as_deref()),
        Tool::Steps => views::steps(&bench),
        Tool::Laws { file } => views::laws(&bench, file),
    }
}
