//! `dobos new`.

use super::report::Status;
use super::table::{self, PLAIN};
use crate::{Catalog, Error, ErrorKind};
use std::fs::File;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

const STARTER: &str = include_str!("starter.layer");

#[derive(clap::Args)]
#[command(after_help = "Example:\n  dobos new total.layer && dobos laws total.layer")]
pub(super) struct Args {
    /// The file to write; it must not be there yet
    #[arg(value_name = "NAME.layer")]
    file: PathBuf,
}

pub(super) fn run(catalog: &Catalog, args: &Args) -> Status {
    let path = match args.file.extension() {
        Some(extension) if extension.eq_ignore_ascii_case("layer") => args.file.clone(),
        None if args.file.file_name().is_some_and(|name| name != ".layer") => args.file.with_extension("layer"),
        _ => return Err(Error::language(format!("expected NAME.layer, but got {}", args.file.display())).into()),
    };
    let in_stack = if path.is_absolute() || path.starts_with(".") { path.clone() } else { Path::new(".").join(&path) };
    let shown = |path: &Path| path.display().to_string().replace(char::is_control, "?");
    let (comment, layer) = STARTER.split_at(STARTER.find("(layer").unwrap_or_default());
    let comment = comment.replacen("PATH", &shown(&in_stack), 1).replacen("FILE", &shown(&path), 1);
    let text = comment + &layer.replacen("NAME", &layer_name(catalog, &path), 1);

    let written = File::create_new(&path).and_then(|mut file| file.write_all(text.as_bytes()));
    written.map_err(|error| match error.kind() {
        io::ErrorKind::AlreadyExists => {
            Error::new(ErrorKind::Io, format!("{} exists already, and is left as it is", path.display()))
        }
        _ => Error::new(ErrorKind::Io, format!("cannot write {}: {error}", path.display())),
    })?;
    table::line(PLAIN, format!("wrote {0}; try `dobos laws {0}`", path.display()))?;
    Ok(0)
}

/// The file's stem, as a word that a stack can hold and that hides no layer or language.
fn layer_name(catalog: &Catalog, path: &Path) -> String {
    let stem = path.file_stem().unwrap_or_default().to_string_lossy().to_lowercase();
    let name = stem.replace(|c: char| !c.is_alphanumeric() && c != '_', "-");
    let is_free = name.starts_with(char::is_alphabetic) && catalog.registry().stack(&name).is_err();
    if is_free { name } else { format!("my-{name}") }
}
