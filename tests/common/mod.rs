//! What the tests share: running the command, and running a program.
#![allow(dead_code, reason = "each test program uses a part")]

use dobos::{Catalog, Program, Source};
use std::io::Write;
use std::path::PathBuf;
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

/// What the command prints, which must succeed.
pub fn text(arguments: &[&str], input: impl AsRef<[u8]>) -> String {
    let output = dobos(arguments, input);
    assert!(output.status.success(), "{output:?}");
    String::from_utf8(output.stdout).unwrap()
}

/// `text` as a program of `stack`.
pub fn program(stack: &str, text: &str) -> Program {
    Program::new(Catalog::default().language(stack).unwrap(), Source::new("test", text))
}

/// An empty folder for the test `name`.
pub fn folder(name: &str) -> PathBuf {
    let folder = PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join(name);
    _ = std::fs::remove_dir_all(&folder);
    std::fs::create_dir_all(&folder).unwrap();
    folder
}
