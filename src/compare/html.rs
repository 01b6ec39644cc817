//! A comparison as one page.

use super::Comparison;
use crate::page::{Escaping, THEME, Template};
use crate::{Source, Span, Stage, Translated};
use itertools::Itertools;
use std::collections::HashMap;
use std::io::{self, Write};
use std::ops::Range;

pub(super) fn write(out: &mut dyn Write, comparison: &Comparison) -> io::Result<()> {
    let (mut page, source) = (Template::new(include_str!("page.html")), &comparison.source);
    page.fill(out, "/*STYLE*/", &[THEME, include_str!("page.css")].concat())?;
    page.fill(out, "<!--NAME-->", "")?;
    Escaping::text(out).write_all(source.name().as_bytes())?;

    page.fill(out, "<!--VERDICT-->", "")?;
    let class = if comparison.agrees() { "agree" } else { "differ" };
    element(out, "p", &format!(" class=\"{class}\""), &comparison.verdict())?;
    for refusal in comparison.refusals() {
        element(out, "p", "", refusal)?;
    }

    let routes = comparison.stages();
    page.fill(out, "<!--ROUTES-->", "")?;
    for (index, (label, _)) in routes.iter().enumerate().filter(|_| routes.len() > 1) {
        let checked = if index == 0 { " checked" } else { "" };
        write!(out, "<label><input type=\"radio\" name=\"route\" value=\"{index}\"{checked}>")?;
        element(out, "span", "", &format!("to {label}"))?;
        write!(out, "</label>")?;
    }

    page.fill(out, "<!--ROWS-->", "")?;
    for (index, cells) in comparison.table().iter().enumerate() {
        write!(out, "<tr>")?;
        let tag = if index == 0 { "th" } else { "td" };
        for cell in cells {
            element(out, tag, "", cell.trim_end())?;
        }
        writeln!(out, "</tr>")?;
    }

    page.fill(out, "<!--PANES-->", "")?;
    let is_source =
        |stage: &&Stage| stage.translated.text() == source.text() && stage.translated.origins().next().is_none();
    let language = routes.iter().find_map(|(_, stages)| stages.first().filter(is_source));
    write!(out, "<section>")?;
    element(out, "h2", "", &language.map_or("source".into(), |stage| format!("source: {}", stage.name)))?;
    write!(out, "<pre>")?;
    element(out, "code", "", source.text())?;
    writeln!(out, "</pre></section>")?;
    for (index, (label, stages)) in routes.iter().enumerate() {
        for (number, stage) in stages.iter().enumerate().filter(|(_, stage)| !is_source(stage)) {
            write!(out, "<section data-route=\"{index}\"{}>", if index == 0 { "" } else { " hidden" })?;
            let title = match (stages.len() - number, &stage.name) {
                (1, name) if name == label => format!("translated to {label}"),
                (1, name) => format!("stage {number}: {name}, translated to {label}"),
                (_, name) => format!("stage {number}: {name}"),
            };
            element(out, "h2", "", &title)?;
            translation(out, source, &stage.translated)?;
            writeln!(out, "</section>")?;
        }
    }
    page.finish(out, include_str!("page.js"))
}

fn element(out: &mut dyn Write, tag: &str, attributes: &str, text: &str) -> io::Result<()> {
    write!(out, "<{tag}{attributes}>")?;
    Escaping::text(out).write_all(text.as_bytes())?;
    write!(out, "</{tag}>")
}

/// Its text, with the helpers folded away.
fn translation(out: &mut dyn Write, source: &Source, translated: &Translated) -> io::Result<()> {
    let (text, helpers) = (translated.text(), translated.helpers());
    let folded = text.get(helpers.clone()).filter(|folded| !folded.is_empty());
    write!(out, "<pre>")?;
    if let Some(folded) = folded {
        element(out, "samp", "", &text[..helpers.start])?;
        write!(out, "<details>")?;
        element(out, "summary", "", &format!("helpers ({} lines)", folded.lines().count()))?;
        element(out, "samp", "", folded)?;
        write!(out, "</details>")?;
    }
    let start = if folded.is_some() { helpers.end } else { 0 };
    element(out, "code", &format!(" data-origins=\"{:?}\"", origins(source, translated, start)), &text[start..])?;
    write!(out, "</pre>")
}

/// `[start, end, start of the origin, its end]` for the text from byte `first` on, counted as JavaScript does.
fn origins(source: &Source, translation: &Translated, first: usize) -> Vec<[usize; 4]> {
    let is_whole = |(bytes, origin): &(Range<usize>, Span)| {
        bytes.start >= first && translation.text().get(bytes.clone()).is_some() && source.place(*origin).is_some()
    };
    let shifted = |(bytes, origin): (Range<usize>, Span)| (bytes.start - first..bytes.end - first, origin.range());
    let pairs = translation.origins().filter(is_whole).map(shifted).collect_vec();
    let here = utf16_offsets(&translation.text()[first..], pairs.iter().flat_map(|(it, _)| [it.start, it.end]));
    let there = utf16_offsets(source.text(), pairs.iter().flat_map(|(_, it)| [it.start, it.end]));
    pairs.iter().map(|(a, b)| [here[&a.start], here[&a.end], there[&b.start], there[&b.end]]).collect()
}

fn utf16_offsets(text: &str, bytes: impl Iterator<Item = usize>) -> HashMap<usize, usize> {
    let mut offsets = HashMap::new();
    let (mut previous, mut offset) = (0, 0);
    for byte in bytes.sorted() {
        offset += text[previous..byte].encode_utf16().count();
        offsets.insert(byte, offset);
        previous = byte;
    }
    offsets
}
