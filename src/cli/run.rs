//! `dobos run`.

use super::args::{Job, route_for};
use super::format::{self, Format};
use super::output::Output;
use super::report::{self, Status};
use crate::compare::DIRECT;
use crate::{Catalog, Host, Outcome, Program, Result};

#[derive(clap::Args)]
#[command(after_help = "Examples:
  dobos run examples/tower.gf
  dobos run --lang basic+signal -e '(/ 7 2)'
  dobos run --via small-step --format json examples/alias.fls
  dobos run --lang scheme -I examples -e '(command-line)' -- one two")]
pub(super) struct Args {
    #[command(flatten)]
    job: Job,
    /// Run by a translation or a machine
    #[arg(long, value_name = "ROUTE", default_value = DIRECT)]
    via: String,
    #[arg(long, value_parser = format::text_or_json(), default_value = "text")]
    format: Format,
}

pub(super) fn run(catalog: &Catalog, args: &Args) -> Status {
    let output = Output::default();
    let mut host = args.job.tuning.host();
    host.output = (args.format == Format::Text).then(|| output.writer());
    let outcome = args.job.program(catalog).and_then(|program| {
        by_route(catalog, &args.via, &program, host).map(|outcome| args.job.quieted(&program, outcome))
    });
    let outcome = outcome.unwrap_or_else(Outcome::from);
    if outcome.result.is_ok() && !outcome.is_void {
        output.end_line()?;
    }
    report::finish(&outcome, args.format)
}

fn by_route(catalog: &Catalog, name: &str, program: &Program, host: Host) -> Result<Outcome> {
    if name.eq_ignore_ascii_case(DIRECT) {
        return Ok(program.run(host));
    }
    route_for(catalog, name, program).map(|route| route.run(program, host))
}
