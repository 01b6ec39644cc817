//! `dobos translate`.

use super::args::{Job, route_for};
use super::format::{self, Format};
use super::report::{self, Status};
use crate::{Catalog, Error, Notation, Outcome, Result, Stage};
use itertools::Itertools;
use std::path::Path;

const EVERY_STAGE: &str = "all";

#[derive(Clone, clap::Args)]
#[command(after_help = "Examples:
  dobos translate --to pure examples/lost-write.sexp
  dobos translate --to pure examples/lost-write.sexp --stage
  dobos translate --to fl examples/alias.fls | dobos run --lang fl")]
pub(super) struct Args {
    #[command(flatten)]
    job: Job,
    /// The target, such as pure or fl; `dobos layers` lists the routes
    #[arg(long, value_name = "ROUTE")]
    to: String,
    /// Follow the clauses to the letter, with their administrative redexes
    #[arg(long)]
    verbatim: bool,
    /// Show the way there: every stage, or the one with this number or name
    #[arg(long, value_name = "STAGE", num_args = 0..=1, default_missing_value = EVERY_STAGE, conflicts_with = "verbatim")]
    stage: Option<String>,
    /// Make the program give its final state beside its value
    #[arg(long)]
    state: bool,
    #[arg(long, value_parser = format::text_or_json(), default_value = "text")]
    format: Format,
}

pub(super) fn run(catalog: &Catalog, args: &Args) -> Status {
    let mut args = args.clone();
    let input = &mut args.job.input;
    // In `--stage FILE`, that is no stage.
    if let Some(word) = &mut args.stage
        && input.file.is_none()
        && input.text.is_none()
        && (word == "-" || word.contains(['.', '/']) || Path::new(word).is_file())
    {
        input.file = Some(std::mem::replace(word, EVERY_STAGE.into()).into());
    }
    report::finish(&Outcome::from(text(catalog, &args)), args.format)
}

fn text(catalog: &Catalog, args: &Args) -> Result<String> {
    let (program, settings) = (args.job.program(catalog)?, args.job.tuning.settings());
    let lacking = |what: &str| Error::language(format!("the route `{}` {what}", args.to));
    let route = route_for(catalog, &args.to, &program)?;
    let showing =
        args.state.then(|| route.showing_state().ok_or_else(|| lacking("cannot show the state"))).transpose()?;
    let route = showing.as_deref().unwrap_or(route);
    let Some(wanted) = &args.stage else {
        let translated =
            route.translate(&program, settings, args.verbatim).ok_or_else(|| lacking("is no translation"))?;
        return Ok(translated?.text().trim_end().to_owned());
    };
    let stages = route.stages(&program, settings).ok_or_else(|| lacking("is no translation"))??;
    if wanted == EVERY_STAGE {
        return Ok(stages.iter().enumerate().map(headed).join("\n\n"));
    }
    let is_wanted =
        |(number, stage): &(usize, &Stage)| wanted.parse() == Ok(*number) || stage.name.eq_ignore_ascii_case(wanted);
    let (_, stage) = stages.iter().enumerate().find(is_wanted).ok_or_else(|| {
        let known = stages.iter().enumerate().map(|(number, stage)| format!("{number} ({})", stage.name)).join(", ");
        lacking(&format!("has no stage `{wanted}` for this program; there are {known}"))
    })?;
    Ok(stage.translated.text().trim_end().to_owned())
}

fn headed((number, stage): (usize, &Stage)) -> String {
    let comment = if stage.translated.language().notation() == Notation::Infix { "//" } else { ";;" };
    format!("{comment} stage {number}: {}\n{}", stage.name, stage.translated.text().trim_end())
}
