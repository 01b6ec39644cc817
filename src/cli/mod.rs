//! The command line, for `dobos` and for a command of your own that knows more layers.

mod args;
mod report;
mod run;

use crate::Catalog;
use args::{Cli, Command};
use clap::Parser;
use std::process::ExitCode;

/// Do what the process's arguments say, with the layers, languages and routes of `catalog`. Unlike the rest of the
/// library, this prints.
pub fn main(catalog: &Catalog) -> ExitCode {
    let status = match Cli::parse().command {
        Command::Run(args) => run::run(catalog, &args),
    };
    report::exit_code(status)
}
