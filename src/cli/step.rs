//! `dobos step`.

use super::args::{Job, route_for};
use super::format::{self, Format};
use super::report::{self, Status};
use super::table::{GOOD, NAME};
use crate::{Catalog, Error, Outcome, Step};
use serde_json::json;
use std::io::{self, Write};

#[derive(clap::Args)]
#[command(after_help = "Examples:
  dobos step examples/alias.fls
  dobos step --lang fl -e '(fun x -> x + 1) 2' --format json")]
pub(super) struct Args {
    #[command(flatten)]
    job: Job,
    /// The machine
    #[arg(long, value_name = "ROUTE", default_value = "small-step")]
    via: String,
    #[arg(long, value_parser = format::text_or_json(), default_value = "text")]
    format: Format,
}

pub(super) fn run(catalog: &Catalog, args: &Args) -> Status {
    let (mut shown, mut failure) = (0, None);
    let mut watch = |step: &Step| {
        failure = if args.format == Format::Json { write_json(step, shown) } else { write_text(step) }.err();
        shown += 1;
        failure.is_none()
    };
    let outcome = args.job.program(catalog).and_then(|program| {
        let route = route_for(catalog, &args.via, &program)?;
        let outcome = route.step(&program, args.job.tuning.bounded().into(), &mut watch);
        outcome.ok_or_else(|| Error::language(format!("the route `{}` takes no steps", args.via)))
    });
    if let Some(failure) = failure {
        return Err(failure.into());
    }
    let outcome = outcome.unwrap_or_else(Outcome::from);
    if args.format == Format::Text || shown == 0 {
        return report::finish(&outcome, args.format);
    }
    let written = writeln!(io::stdout(), "],{}", &report::as_json(&outcome).to_string()[1..]);
    report::ending(report::status_of(&outcome), written)
}

fn write_text(Step { rule, term, redex, store, .. }: &Step) -> io::Result<()> {
    let parts =
        redex.as_ref().and_then(|redex| Some((term.get(..redex.start)?, term.get(redex.clone())?, &term[redex.end..])));
    let term = parts.map_or(term.clone(), |(before, redex, after)| format!("{before}{GOOD}⟦{redex}⟧{GOOD:#}{after}"));
    writeln!(anstream::stdout(), "{NAME}{rule:6}{NAME:#} ⟨{term}, {store}⟩")
}

/// The object is written as the steps come, and the result ends it.
fn write_json(step: &Step, index: u64) -> io::Result<()> {
    let redex = step.redex.clone().and_then(|redex| step.term.get(redex));
    let step = json!({ "rule": step.rule, "term": step.term, "store": step.store, "redex": redex });
    match index {
        0 => write!(io::stdout(), "{{\"start\":{step},\"steps\":["),
        1 => write!(io::stdout(), "{step}"),
        _ => write!(io::stdout(), ",{step}"),
    }
}
