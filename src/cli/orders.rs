//! `dobos orders`.

use super::args::Job;
use super::format::{self, Format};
use super::progress::Progress;
use super::report::{self, Status};
use super::table::{self, FAINT, HEADING, PLAIN, brief};
use crate::orders::{self, Group};
use crate::{Catalog, ErrorKind, json};

#[derive(clap::Args)]
#[command(after_help = "Examples:
  dobos orders examples/lost-write.sexp
  dobos orders --lang ganz-friedman --format json examples/tower.gf")]
pub(super) struct Args {
    #[command(flatten)]
    job: Job,
    #[arg(long, value_parser = format::text_or_json(), default_value = "text")]
    format: Format,
}

pub(super) fn run(catalog: &Catalog, args: &Args) -> Status {
    let settings = args.job.tuning.bounded();
    // Another order may accept what this one refuses, but none mends the syntax.
    let program = args.job.program(catalog).and_then(|program| match program.checked(settings) {
        Err(error) if error.kind() == ErrorKind::Syntax => Err(error),
        _ => Ok(program),
    });
    let groups = match program {
        Ok(program) => {
            let mut progress = Progress::of("orders");
            let powers = program.powers().clone().rehearsing();
            let groups =
                orders::groups(&program.granted(powers.clone()), settings, |done, total| progress.show(done, total));
            drop(progress);
            report::note_refusal("orders", &powers);
            groups
        }
        Err(error) => return report::finish(&error.into(), args.format),
    };
    if args.format == Format::Json {
        return report::print_json(&json::orders(&groups, report::message), 0);
    }
    let row = |Group { stacks, when, outcome }: &Group| {
        let printed =
            if outcome.output.is_empty() { String::new() } else { format!("printing {}", brief(&outcome.output)) };
        let when = if groups.len() == 1 { "in every order".into() } else { format!("when {when}") };
        [
            brief(&outcome.to_string()),
            printed,
            when,
            format!("({} order{})", stacks.len(), if stacks.len() == 1 { "" } else { "s" }),
        ]
    };
    table::columns("", [HEADING, PLAIN, PLAIN, FAINT], &groups.iter().map(row).collect::<Vec<_>>())?;
    Ok(0)
}
