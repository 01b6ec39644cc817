//! `dobos layers` and `dobos explain`. All that they say is read from the layers.

use super::args::with_options;
use super::format::{self, Format};
use super::report::{self, Status};
use super::table::{FAINT, HEADING, NAME, PLAIN, columns, line};
use crate::{Catalog, Language, LayerFile, Limits, json, load};
use std::io;
use std::path::Path;

#[derive(clap::Args)]
#[command(after_help = "Example:\n  dobos layers --format json")]
pub(super) struct LayersArgs {
    /// Layer files to list too, or stacks that have some
    #[arg(value_name = "FILE.layer")]
    files: Vec<String>,
    /// The same
    #[arg(long, value_name = "STACK")]
    lang: Vec<String>,
    #[arg(long, value_parser = format::text_or_json(), default_value = "text")]
    format: Format,
}

#[derive(clap::Args)]
#[command(after_help = "Examples:
  dobos explain ganz-friedman
  dobos explain basic+env+signal+heap --format json")]
pub(super) struct Args {
    /// A stack, or a language file [default: the stack of a program that names none]
    stack: Option<String>,
    /// The same
    #[arg(long, value_name = "STACK", conflicts_with = "stack")]
    lang: Option<String>,
    /// Set an option of a layer
    #[arg(long, value_name = "KEY=VALUE")]
    set: Vec<String>,
    #[arg(long, value_parser = format::text_or_json(), default_value = "text")]
    format: Format,
}

pub(super) fn layers(catalog: &Catalog, args: &LayersArgs) -> Status {
    let mut catalog = catalog.clone();
    for text in args.files.iter().chain(&args.lang) {
        let stack = match load::stack(&catalog, text, Path::new(""), &Limits::default()) {
            Ok(stack) => stack,
            Err(error) => return report::finish(&error.into(), args.format),
        };
        for file in stack.layers().filter_map(LayerFile::of) {
            catalog.add_layer(file.clone());
        }
    }
    let registry = catalog.registry();
    if args.format == Format::Json {
        return report::print_json(&json::catalog(&catalog), 0);
    }
    let layers = registry.layers().map(|layer| {
        let transformer = layer.transformer().map(|transformer| transformer.name().to_owned());
        let needs =
            if layer.needs().is_empty() { String::new() } else { format!(" (needs {})", layer.needs().join(", ")) };
        [layer.name().into(), transformer.unwrap_or_default(), format!("{}{needs}", layer.summary())]
    });
    section("Layers", layers.collect())?;
    let languages = registry.languages().map(|language| {
        let extension = language.extension().map(|extension| format!(".{extension}"));
        [language.name().into(), extension.unwrap_or_default(), language.summary().into()]
    });
    section("\nLanguages", languages.collect())?;
    section("\nRoutes", catalog.routes().map(|it| [it.name().into(), String::new(), it.summary().into()]).collect())?;
    Ok(0)
}

fn section(heading: &str, rows: Vec<[String; 3]>) -> io::Result<()> {
    if rows.is_empty() {
        return Ok(());
    }
    line(HEADING, heading)?;
    columns("  ", [NAME, PLAIN, FAINT], &rows)
}

pub(super) fn run(catalog: &Catalog, args: &Args) -> Status {
    let stack = match args.stack.as_ref().or(args.lang.as_ref()) {
        Some(text) => load::stack(catalog, text, Path::new(""), &Limits::default()),
        None => catalog.stack_for_extension(""),
    };
    let language = stack.and_then(|stack| with_options(stack, &args.set)?.build());
    match (language, args.format) {
        (Ok(language), Format::Json) => report::print_json(&json::language(&language), 0),
        (Ok(language), _) => {
            show(&language)?;
            Ok(0)
        }
        (Err(error), format) => report::finish(&error.into(), format),
    }
}

pub(super) fn show(language: &Language) -> io::Result<()> {
    line(HEADING, language.stack())?;
    let tower =
        language.transformers().into_iter().rev().map(|(layer, it)| [layer.into(), it.name().into(), String::new()]);
    line(PLAIN, format!("  {}", language.tower()))?;
    section("\nTower, outermost first", tower.collect())?;
    let order = language.consequences().into_iter().map(|sentence| [String::new(), sentence, String::new()]);
    section("\nWhat this order means", order.collect())?;
    let options = language.options().into_iter().map(|(_, choice, value)| {
        [format!("{}={value}", choice.key()), choice.values().join("|"), choice.summary().into()]
    });
    section("\nOptions", options.collect())?;
    let usages = language.usages().into_iter().filter(|usage| usage.notation == language.notation());
    section("\nForms", usages.map(|usage| [usage.layer, usage.example, String::new()]).collect())
}
