//! The flag `--format`, for which each command offers some of the formats.

pub(super) use crate::format::Format;
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};

/// A format, with its line in the command's help if it needs one.
pub(super) type Offer = (Format, Option<&'static str>);

fn name(format: Format) -> &'static str {
    match format {
        Format::Text => "text",
        Format::Json => "json",
        Format::Chrome => "chrome",
        Format::Html => "html",
    }
}

pub(super) fn one_of(offers: &'static [Offer]) -> impl TypedValueParser<Value = Format> {
    let values = offers.iter().map(|&(format, help)| match help {
        Some(help) => PossibleValue::new(name(format)).help(help),
        None => PossibleValue::new(name(format)),
    });
    PossibleValuesParser::new(values).try_map(move |chosen| {
        offers.iter().map(|&(format, _)| format).find(|&format| name(format) == chosen).ok_or("no such format")
    })
}

pub(super) fn text_or_json() -> impl TypedValueParser<Value = Format> {
    one_of(&[(Format::Text, None), (Format::Json, None)])
}
