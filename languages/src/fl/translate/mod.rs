//! The route `fl`: M removes modules, and then S removes state.

mod modules;
mod pass;
mod read_back;
mod state;

use super::dialect::{self, Dialect};
use super::expr::Expr;
use super::layout::{Mark, lay_out};
use crate::{Host, Outcome, Program, Route, Translated};
use dobos_kernel::{Language, Result, Settings};
use pass::Pass;
use read_back::ReadBack;

const WIDTH: usize = 100;

#[derive(Clone)]
pub(crate) struct ToFl;

impl Route for ToFl {
    fn name(&self) -> &str {
        "fl"
    }

    fn summary(&self) -> &str {
        "translate FL!, FL-M and FL-M! to plain FL"
    }

    fn accepts(&self, language: &Language) -> Result<()> {
        Dialect::of(language, self.name()).map(drop)
    }

    fn translate(&self, program: &Program, settings: Settings, verbatim: bool) -> Option<Result<Translated>> {
        Some(self.translation(program, settings, verbatim).and_then(|(expr, read_back)| {
            let text = lay_out(&expr, Some(WIDTH));
            let mut translated = Translated::new(read_back.language()?, &text.text);
            for (bytes, mark) in text.marks {
                if let Mark::From(origin) = mark {
                    translated.add_origin(bytes, origin);
                }
            }
            Ok(translated)
        }))
    }

    /// Runs the tree and not the text: a prelude has no places, so what fails in it is reported at the user's call.
    fn run(&self, program: &Program, host: Host) -> Outcome {
        let outcome = self.translation(program, host.settings, false).and_then(|(expr, read_back)| {
            let (source, forms) = (program.source(), vec![expr.to_syntax()]);
            drop(expr);
            let mut outcome = host.run(&read_back.language()?, |fl| fl.run_syntax(source, forms));
            outcome.result = outcome.result.map_err(|error| read_back.error(error, source));
            Ok(outcome)
        });
        outcome.unwrap_or_else(Outcome::from)
    }
}

impl ToFl {
    fn translation(&self, program: &Program, settings: Settings, verbatim: bool) -> Result<(Expr, ReadBack)> {
        let dialect = Dialect::of(program.language(), self.name())?;
        let pass = Pass::new(dialect::fl()?, settings.limits, verbatim);
        let mut expr = Expr::of(program, settings)?;
        if dialect.has_modules {
            expr = modules::program(&pass, &expr)?;
        }
        if dialect.has_state {
            expr = state::program(&pass, &expr)?;
        }
        Ok((expr, ReadBack::new(dialect)))
    }
}
