//! `dobos trace`.

use super::args::Job;
use super::format::{self, Format, Offer};
use super::report::{self, Status};
use crate::trace::{self, Options};
use crate::{Catalog, Outcome};
use std::path::PathBuf;

#[derive(clap::Args)]
#[command(after_help = "Examples:
  dobos trace examples/lost-write.sexp --layer heap --layer signal
  dobos trace examples/lost-write.sexp --format html -o trace.html")]
pub(super) struct Args {
    #[command(flatten)]
    job: Job,
    /// Keep only this layer's events; may be repeated
    #[arg(long, value_name = "NAME", value_delimiter = ',')]
    layer: Vec<String>,
    #[arg(long, value_parser = format::one_of(&FORMATS), default_value = "text")]
    format: Format,
    /// Write the trace to this file, and end as `run` does
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Keep only the first N events [default: 20000 for html, else all]
    #[arg(long, value_name = "N")]
    max_events: Option<u64>,
}

const FORMATS: [Offer; 4] = [
    (Format::Text, Some("A line for each event")),
    (Format::Json, Some("JSON Lines")),
    (Format::Chrome, Some("For Perfetto")),
    (Format::Html, Some("One page to step through")),
];

pub(super) fn run(catalog: &Catalog, args: &Args) -> Status {
    let format = args.format;
    let colour = args.output.is_none() && report::has_colour();
    let options = Options {
        format,
        layers: args.layer.clone(),
        max_events: args.max_events,
        colour,
        wording: Some(report::message),
    };
    let traced = args.job.program(catalog).and_then(|program| {
        let out = report::destination(args.output.as_deref())?;
        trace::write(&program, args.job.tuning.host(), &options, out).map(|outcome| args.job.quieted(&program, outcome))
    });
    let is_alone = args.output.is_none() && args.format != Format::Text;
    match traced {
        Err(error) if is_alone && args.format == Format::Json => report::finish(&error.into(), Format::Json),
        Ok(outcome) if is_alone => {
            if let Err(error) = &outcome.result
                && args.format != Format::Json
            {
                report::error(error);
            }
            Ok(report::status_of(&outcome))
        }
        traced => report::finish(&traced.unwrap_or_else(Outcome::from), Format::Text),
    }
}
