//! `dobos repl`: entries and commands, one after another.

mod entries;

use super::args::Tuning;
use super::format::Format;
use super::output::Output;
use super::report::{self, Status};
use super::table::{self, FAINT, NAME, PLAIN};
use crate::trace::{Options, Recording};
use crate::{Catalog, Error, ErrorKind, Interpreter, Interrupt, Result, Source, Stack, load};
use entries::Entries;
use std::io::{self, Write};
use std::path::Path;
use std::sync::{Mutex, PoisonError};

const COMMANDS: [(&str, &str); 6] = [
    (":lang [STACK]", "show the language, or start afresh in another"),
    (":trace [LAYER...]", "show the events of these layers, or turn all on or off"),
    (":explain", "show the language's tower, forms and options"),
    (":load FILE", "evaluate a file"),
    (":help", "show this"),
    (":quit", "leave; so does Ctrl-D"),
];

/// What Ctrl-C stops.
static RUNNING: Mutex<Option<Interrupt>> = Mutex::new(None);

#[derive(clap::Parser)]
#[command(after_help = "Examples:
  dobos repl --lang scheme
  echo '1 + 2' | dobos repl --lang fl")]
pub(super) struct Args {
    /// A stack such as fl!+continuations, or a language file
    #[arg(long, value_name = "STACK")]
    lang: Option<String>,
    #[command(flatten)]
    tuning: Tuning,
}

struct Repl<'a> {
    catalog: &'a Catalog,
    tuning: &'a Tuning,
    interpreter: Interpreter,
    output: Output,
    recording: Option<Recording>,
}

pub(super) fn run(catalog: &Catalog, args: &Args) -> Status {
    let stack = match &args.lang {
        Some(lang) => args.tuning.stack(catalog, lang),
        None => catalog.stack_for_extension("").and_then(|stack| args.tuning.apply(stack)),
    };
    let mut repl = match stack.and_then(|stack| Repl::new(catalog, &args.tuning, &stack)) {
        Ok(repl) => repl,
        Err(error) => return report::finish(&error.into(), Format::Text),
    };
    let mut entries = Entries::new(args.tuning.settings().limits)?;
    if entries.is_interactive() {
        ctrlc::set_handler(|| {
            if let Some(interrupt) = &*RUNNING.lock().unwrap_or_else(PoisonError::into_inner) {
                interrupt.request();
            }
        })?;
        let stack = args.lang.clone().unwrap_or_else(|| repl.interpreter.language().stack().to_string());
        table::line(FAINT, format!("dobos {}: {stack}. Type :help for help.", env!("CARGO_PKG_VERSION")))?;
    }
    while let Some(entry) = entries.next(&repl.interpreter)? {
        let (word, rest) = entry.trim().split_once(char::is_whitespace).unwrap_or((entry.trim(), ""));
        let done = match word {
            ":quit" | ":q" => break,
            "#lang" => repl.command(":lang", rest.trim()),
            _ if entries::is_command(&entry) => repl.command(word, rest.trim()),
            _ => repl.evaluate(&Source::new("input", &entry)),
        };
        match done {
            Err(error) if error.is_closed_pipe() => break,
            // The terminal has echoed `^C`.
            Err(error) if error.kind() == ErrorKind::Interrupt => table::line(PLAIN, " interrupted")?,
            Err(error) => report::error(&error),
            Ok(()) => {}
        }
    }
    Ok(0)
}

impl<'a> Repl<'a> {
    fn new(catalog: &'a Catalog, tuning: &'a Tuning, stack: &Stack) -> Result<Self> {
        let (mut settings, output) = (tuning.settings(), Output::default());
        settings.traceable = true;
        let mut interpreter = Interpreter::with_settings(&stack.build()?, settings)?;
        interpreter.set_output(output.clone());
        interpreter.set_error_output(io::stderr());
        // Reading ahead would take entries away from the REPL.
        interpreter.set_input(io::BufReader::with_capacity(1, io::stdin()));
        *RUNNING.lock().unwrap_or_else(PoisonError::into_inner) = Some(interpreter.interrupt());
        Ok(Self { catalog, tuning, interpreter, output, recording: None })
    }

    fn evaluate(&mut self, source: &Source) -> Result<()> {
        let value = Recording::during(&mut self.recording, &mut self.interpreter, |it| it.eval_source(source));
        self.output.end_line()?;
        let value = value?;
        if !value.is_void() {
            writeln!(io::stdout(), "{}", self.interpreter.show(&value)?)?;
        }
        Ok(())
    }

    fn command(&mut self, word: &str, rest: &str) -> Result<()> {
        let (language, limits) = (self.interpreter.language(), self.tuning.settings().limits);
        match (word, rest) {
            (":lang", "") => table::line(PLAIN, language.stack())?,
            (":lang", _) => {
                *self = Self::new(self.catalog, self.tuning, &load::stack(self.catalog, rest, Path::new(""), &limits)?)?
            }
            (":trace", "" | "off") if self.recording.is_some() || rest == "off" => {
                self.recording = None;
                table::line(FAINT, "tracing is off")?;
            }
            (":trace", _) => {
                let layers = rest.split_whitespace().map(Into::into).collect();
                let options = Options { layers, colour: report::has_colour(), ..Options::default() };
                self.recording = Some(Recording::start(&language, &options, io::stdout())?);
                table::line(FAINT, "tracing is on")?;
            }
            (":explain", _) => super::explain::show(&language)?,
            (":load", "") => return Err(Error::language("say which file: :load FILE")),
            (":load", _) => self.evaluate(&load::file(Path::new(rest.trim_matches('"')), &limits)?)?,
            (":help" | ":h", _) => {
                table::columns("", [NAME, PLAIN], &COMMANDS.map(|(usage, what)| [usage.into(), what.into()]))?
            }
            _ => {
                let error = Error::language(format!("there is no command `{word}`")).with_hint("type :help");
                return Err(error.suggesting(word, command_names()));
            }
        }
        Ok(())
    }
}

fn command_names() -> impl Iterator<Item = &'static str> {
    COMMANDS.iter().filter_map(|(usage, _)| usage.split(' ').next())
}
