//! `dobos translate`.

use super::args::{Job, route_for};
use super::format::{self, Format};
use super::report::{self, Status};
use crate::{Catalog, Error, Outcome};

#[derive(clap::Args)]
#[command(after_help = "Examples:
  dobos translate --to fl examples/alias.fls
  dobos translate --to fl examples/alias.fls | dobos run --lang fl")]
pub(super) struct Args {
    #[command(flatten)]
    job: Job,
    /// The target, such as fl; `dobos layers` lists the routes
    #[arg(long, value_name = "ROUTE")]
    to: String,
    /// Follow the clauses to the letter, with their administrative redexes
    #[arg(long)]
    verbatim: bool,
    #[arg(long, value_parser = format::text_or_json(), default_value = "text")]
    format: Format,
}

pub(super) fn run(catalog: &Catalog, args: &Args) -> Status {
    let text = args.job.program(catalog).and_then(|program| {
        let route = route_for(catalog, &args.to, &program)?;
        let translated = route.translate(&program, args.job.tuning.settings(), args.verbatim);
        let translated =
            translated.ok_or_else(|| Error::language(format!("the route `{}` is no translation", args.to)))?;
        Ok(translated?.text().trim_end().to_owned())
    });
    report::finish(&Outcome::from(text), args.format)
}
