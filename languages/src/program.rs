//! A whole program, what it runs with, and what came of it.

use dobos_kernel::{Error, Interpreter, Language, Result, Settings, Source, Syntax};
use std::io::{BufRead, Write};

/// A text and the language that it is in.
#[derive(Clone, Debug)]
pub struct Program {
    language: Language,
    source: Source,
}

/// What a run is given. By default its output is kept in the [`Outcome`], and its input is empty.
#[derive(Default)]
#[non_exhaustive]
pub struct Host {
    /// The engine and the limits.
    pub settings: Settings,
    /// Where output goes as it is printed.
    pub output: Option<Box<dyn Write>>,
    /// Where the error output goes, if not with the rest.
    pub errors: Option<Box<dyn Write>>,
    /// What the program reads.
    pub input: Option<Box<dyn BufRead>>,
}

impl From<Settings> for Host {
    fn from(settings: Settings) -> Self {
        Self { settings, ..Self::default() }
    }
}

/// What came of a run.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// What was printed, unless the [`Host`] sent it elsewhere.
    pub output: String,
    /// The printed value, or the error.
    pub result: Result<String>,
    /// Whether the value is the one that says nothing.
    pub is_void: bool,
    /// The fuel that was spent.
    pub steps: u64,
}

impl From<Result<String>> for Outcome {
    fn from(result: Result<String>) -> Self {
        Self { output: String::new(), result, is_void: false, steps: 0 }
    }
}

impl From<Error> for Outcome {
    fn from(error: Error) -> Self {
        Err(error).into()
    }
}

impl Outcome {
    /// Whether both have the same output, and the same value or the same kind and code of error.
    pub fn agrees_with(&self, other: &Self) -> bool {
        self.output == other.output
            && match (&self.result, &other.result) {
                (Ok(a), Ok(b)) => a == b,
                (Err(a), Err(b)) => (a.kind(), a.code()) == (b.kind(), b.code()),
                _ => false,
            }
    }
}

impl Program {
    /// `source` as a program of `language`.
    pub fn new(language: Language, source: Source) -> Self {
        Self { language, source }
    }

    /// Its language.
    pub fn language(&self) -> &Language {
        &self.language
    }

    /// Its text.
    pub fn source(&self) -> &Source {
        &self.source
    }

    /// Its syntax, once it is known to have none of the errors that come before a run.
    pub fn checked(&self, settings: Settings) -> Result<Vec<Syntax>> {
        let forms = self.language.read(&self.source, &settings.limits)?;
        Interpreter::with_settings(&self.language, settings)?.check(&self.source, forms.clone())?;
        Ok(forms)
    }

    /// Run it directly, in an interpreter of its own.
    pub fn run(&self, host: impl Into<Host>) -> Outcome {
        let Host { settings, output, errors, input } = host.into();
        let mut interpreter = match Interpreter::with_settings(&self.language, settings) {
            Ok(interpreter) => interpreter,
            Err(error) => return error.into(),
        };
        output.into_iter().for_each(|output| interpreter.set_output(output));
        errors.into_iter().for_each(|errors| interpreter.set_error_output(errors));
        input.into_iter().for_each(|input| interpreter.set_input(input));
        let value = interpreter.run(&self.source);
        let is_void = value.as_ref().is_ok_and(|value| value.is_void());
        let result = value.and_then(|value| interpreter.show(&value));
        Outcome { result, is_void, steps: interpreter.steps(), output: interpreter.take_output() }
    }
}
