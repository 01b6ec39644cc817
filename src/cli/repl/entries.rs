//! Reading whole entries: from a line editor on a terminal, and otherwise from standard input as it comes.

use crate::{Interpreter, Language, Limits, Notation, load};
use rustyline::completion::{Completer, FilenameCompleter, Pair};
use rustyline::error::ReadlineError;
use rustyline::history::DefaultHistory;
use rustyline::validate::{ValidationContext, ValidationResult, Validator};
use rustyline::{CompletionType, Config, Context, Editor};
use std::io::{self, BufRead, IsTerminal, Read};
use std::path::PathBuf;

pub(super) struct Entries {
    editor: Option<Editor<Assistant, DefaultHistory>>,
    limits: Limits,
}

/// What the editor knows of the language.
struct Assistant {
    language: Language,
    words: Vec<String>,
}

pub(super) fn is_command(entry: &str) -> bool {
    entry.trim_start().strip_prefix(':').is_some_and(|word| word.starts_with(char::is_alphabetic))
}

fn is_whole(language: &Language, entry: &str) -> bool {
    is_command(entry) || !language.is_incomplete(entry)
}

fn history_file() -> Option<PathBuf> {
    let state = std::env::var_os("XDG_STATE_HOME").filter(|folder| !folder.is_empty()).map(PathBuf::from);
    let folder = state.or_else(|| Some(std::env::home_dir()?.join(".local/state")))?.join("dobos");
    std::fs::create_dir_all(&folder).ok().map(|()| folder.join("history"))
}

impl Entries {
    pub(super) fn new(limits: Limits) -> anyhow::Result<Self> {
        if !io::stdin().is_terminal() {
            return Ok(Self { editor: None, limits });
        }
        let config =
            Config::builder().auto_add_history(true).completion_type(CompletionType::List).max_history_size(1000)?;
        let mut editor = Editor::with_config(config.build())?;
        // The REPL works without a history.
        _ = history_file().map(|file| editor.load_history(&file));
        Ok(Self { editor: Some(editor), limits })
    }

    pub(super) fn is_interactive(&self) -> bool {
        self.editor.is_some()
    }

    /// The next entry; `None` at the end.
    pub(super) fn next(&mut self, interpreter: &Interpreter) -> anyhow::Result<Option<String>> {
        let language = interpreter.language();
        let Some(editor) = &mut self.editor else { return self.next_from_pipe(&language) };
        let commands = super::command_names().map(String::from);
        let mut words: Vec<_> = language.words().into_iter().chain(interpreter.names()).chain(commands).collect();
        words.sort();
        words.dedup();
        editor.set_helper(Some(Assistant { language, words }));
        let entry = editor.readline("> ");
        _ = history_file().map(|file| editor.append_history(&file));
        match entry {
            Ok(entry) => Ok(Some(entry)),
            Err(ReadlineError::Interrupted) => Ok(Some(String::new())),
            Err(ReadlineError::Io(error)) if error.kind() == io::ErrorKind::InvalidData => Ok(Some(String::new())),
            Err(ReadlineError::Eof) => Ok(None),
            Err(error) => Err(error.into()),
        }
    }

    fn next_from_pipe(&self, language: &Language) -> anyhow::Result<Option<String>> {
        let mut entry = String::new();
        loop {
            let mut line = Vec::new();
            if io::stdin().lock().take(self.limits.source as u64 + 1).read_until(b'\n', &mut line)? == 0 {
                return Ok(Some(entry).filter(|entry| !entry.is_empty()));
            }
            entry += load::source("input", &line[..], &self.limits)?.text();
            if is_whole(language, &entry) {
                return Ok(Some(entry));
            }
        }
    }
}

impl Completer for Assistant {
    type Candidate = Pair;

    fn complete(&self, line: &str, at: usize, context: &Context<'_>) -> rustyline::Result<(usize, Vec<Pair>)> {
        if line.trim_start().starts_with(":load ") {
            return FilenameCompleter::new().complete(line, at, context);
        }
        let in_word = |c: char| match self.language.notation() {
            Notation::Infix if !line.starts_with(':') => c.is_alphanumeric() || "_'".contains(c),
            _ => !c.is_whitespace() && !"()[]'`,\"".contains(c),
        };
        let start = line[..at].trim_end_matches(in_word).len();
        let matching = self.words.iter().filter(|word| word.starts_with(&line[start..at]));
        Ok((start, matching.map(|word| Pair { display: word.clone(), replacement: word.clone() }).collect()))
    }
}

impl Validator for Assistant {
    fn validate(&self, context: &mut ValidationContext<'_>) -> rustyline::Result<ValidationResult> {
        Ok(if is_whole(&self.language, context.input()) {
            ValidationResult::Valid(None)
        } else {
            ValidationResult::Incomplete
        })
    }
}

impl rustyline::Helper for Assistant {}
impl rustyline::highlight::Highlighter for Assistant {}

impl rustyline::hint::Hinter for Assistant {
    type Hint = String;
}
