//! The line editor, with its history and its completion.

use super::entries::is_whole;
use crate::{Interpreter, Language, Notation};
use rustyline::completion::{Completer, FilenameCompleter, Pair};
use rustyline::error::ReadlineError;
use rustyline::history::DefaultHistory;
use rustyline::validate::{ValidationContext, ValidationResult, Validator};
use rustyline::{Behavior, CompletionType, Config, Context};
use std::io::{self, IsTerminal};
use std::path::PathBuf;

pub(super) struct Editor(rustyline::Editor<Assistant, DefaultHistory>);

/// What the editor knows of the language.
struct Assistant {
    language: Language,
    words: Vec<String>,
}

fn history_file() -> Option<PathBuf> {
    // The XDG specification has a relative path ignored.
    let state = std::env::var_os("XDG_STATE_HOME").map(PathBuf::from).filter(|folder| folder.is_absolute());
    let folder = state.or_else(|| Some(std::env::home_dir()?.join(".local/state")))?.join("dobos");
    if !folder.is_absolute() {
        return None;
    }
    std::fs::create_dir_all(&folder).ok()?;
    Some(folder.join("history"))
}

impl Editor {
    /// An editor, if standard input is a terminal that it can draw on.
    pub(super) fn new() -> rustyline::Result<Option<Self>> {
        // On these rustyline would write its prompt to standard output, and wait through Ctrl-C.
        let is_dumb = |name: String| ["dumb", "cons25", "emacs"].contains(&&*name.to_lowercase());
        if !io::stdin().is_terminal() || std::env::var("TERM").is_ok_and(is_dumb) {
            return Ok(None);
        }
        let behavior = if io::stdout().is_terminal() {
            Behavior::Stdio
        } else if std::fs::File::options().read(true).write(true).open("/dev/tty").is_ok() {
            Behavior::PreferTerm
        } else {
            return Ok(None);
        };
        let config =
            Config::builder().behavior(behavior).completion_type(CompletionType::List).max_history_size(1000)?;
        let mut editor = rustyline::Editor::with_config(config.build())?;
        if let Some(file) = history_file() {
            // The REPL works without a history.
            _ = editor.load_history(&file);
        }
        Ok(Some(Self(editor)))
    }

    /// What is typed or pasted up to the end of an entry, as [`Editor::line`] gives it.
    pub(super) fn entry(&mut self, interpreter: &Interpreter) -> io::Result<String> {
        let language = interpreter.language();
        let commands = super::command_names().map(String::from);
        let mut words: Vec<_> = language.words().into_iter().chain(interpreter.names()).chain(commands).collect();
        words.sort();
        words.dedup();
        self.0.set_helper(Some(Assistant { language, words }));
        let entry = self.line(super::PROMPT);
        self.0.set_helper(None);
        let entry = entry?;
        _ = self.0.add_history_entry(entry.trim_end_matches('\n'));
        if let Some(file) = history_file() {
            _ = self.0.append_history(&file);
        }
        Ok(entry)
    }

    /// A line with its end; nothing after Ctrl-D, and the error `Interrupted` after Ctrl-C.
    pub(super) fn line(&mut self, prompt: &str) -> io::Result<String> {
        match self.0.readline(prompt) {
            Ok(line) if line.ends_with('\n') => Ok(line),
            Ok(line) => Ok(line + "\n"),
            Err(ReadlineError::Eof) => Ok(String::new()),
            Err(ReadlineError::Interrupted) => Err(io::ErrorKind::Interrupted.into()),
            Err(ReadlineError::Io(error)) => Err(error),
            Err(error) => Err(io::Error::other(error)),
        }
    }

    pub(super) fn width(&mut self) -> usize {
        self.0.dimensions().map_or(0, |(columns, _rows)| columns.into())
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
