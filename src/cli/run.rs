//! `dobos run`.

use super::args::{Format, Job, route_for};
use super::report::{self, Status};
use crate::compare::DIRECT;
use crate::{Catalog, Host, Outcome, Program, Result};
use std::cell::Cell;
use std::io::{self, BufWriter, IsTerminal, Write};
use std::rc::Rc;

#[derive(clap::Args)]
#[command(after_help = "Examples:
  dobos run examples/tower.gf
  dobos run --lang basic+signal -e '(/ 7 2)'
  dobos run --via small-step --format json examples/alias.fls")]
pub(super) struct Args {
    #[command(flatten)]
    job: Job,
    /// Run by a translation or a machine
    #[arg(long, value_name = "ROUTE", default_value = DIRECT)]
    via: String,
    #[arg(long, value_enum, default_value = "text")]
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

/// Standard output, remembering whether a line has been left open.
#[derive(Clone, Default)]
pub(super) struct Output(Rc<Cell<bool>>);

impl Output {
    fn writer(&self) -> Box<dyn Write> {
        // A file can wait for a full buffer; a terminal or another program gets each line as it is printed.
        let is_file =
            std::fs::metadata("/dev/stdout").is_ok_and(|target| target.is_file()) && !io::stdout().is_terminal();
        if is_file { Box::new(BufWriter::new(self.clone())) } else { Box::new(self.clone()) }
    }

    pub(super) fn end_line(&self) -> io::Result<()> {
        if self.0.take() { writeln!(io::stdout()) } else { Ok(()) }
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        io::stdout().write_all(bytes)?;
        self.0.set(bytes.last().map_or(self.0.get(), |last| *last != b'\n'));
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        io::stdout().flush()
    }
}
