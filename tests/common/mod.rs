//! What the tests share: running the command.

use std::io::Write;
use std::process::{Command, Output, Stdio};

/// Run `dobos` with these arguments, and `input` on standard input.
pub fn dobos(arguments: &[&str], input: impl AsRef<[u8]>) -> Output {
    let mut command = Command::new(env!("CARGO_BIN_EXE_dobos"));
    let mut child =
        command.args(arguments).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    let (mut stdin, input) = (child.stdin.take().unwrap(), input.as_ref());
    std::thread::scope(|scope| {
        // A command may end before it has read everything.
        scope.spawn(move || stdin.write_all(input));
        child.wait_with_output().unwrap()
    })
}

/// The one JSON object that the command prints with `--format json`.
pub fn json(arguments: &[&str], input: impl AsRef<[u8]>) -> serde_json::Value {
    let output = dobos(&[arguments, &["--format", "json"]].concat(), input);
    serde_json::from_slice(&output.stdout).unwrap_or_else(|_| panic!("no JSON: {output:?}"))
}
