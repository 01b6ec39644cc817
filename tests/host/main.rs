//! What passes between a program and its host: files, the process, and Rust's values and functions.

#[path = "../common/mod.rs"]
mod common;
mod embedding;
mod libraries;
mod powers;
#[cfg(feature = "serde")]
mod serde_values;

use std::path::PathBuf;
use std::process::{Command, Stdio};

/// A folder of files, in which the command runs.
struct Project(PathBuf);

#[derive(Debug)]
struct Ran {
    status: i32,
    output: String,
    errors: String,
}

impl Project {
    fn new(name: &str, files: &[(&str, &str)]) -> Self {
        let folder = common::folder(name);
        for (file, text) in files {
            std::fs::create_dir_all(folder.join(file).parent().unwrap()).unwrap();
            std::fs::write(folder.join(file), text).unwrap();
        }
        Self(folder)
    }

    fn dobos(&self, arguments: &[&str]) -> Ran {
        let mut command = Command::new(env!("CARGO_BIN_EXE_dobos"));
        command.args(arguments).current_dir(&self.0).env("GREETING", "hello").stdin(Stdio::null());
        let ended = command.output().unwrap();
        let [output, errors] = [ended.stdout, ended.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        Ran { status: ended.status.code().unwrap(), output, errors }
    }

    fn scheme(&self, text: &str, flags: &[&str]) -> Ran {
        self.dobos(&[&["run", "--lang", "scheme", "-e", text], flags].concat())
    }

    fn read(&self, file: &str) -> String {
        std::fs::read_to_string(self.0.join(file)).unwrap()
    }
}

impl Ran {
    #[track_caller]
    fn prints(&self, output: &str) {
        assert_eq!((self.status, self.output.trim_end(), &*self.errors), (0, output, ""));
    }

    #[track_caller]
    fn fails(&self, status: i32, parts: &[&str]) {
        assert!(self.status == status && parts.iter().all(|part| self.errors.contains(part)), "{self:?}");
    }
}
