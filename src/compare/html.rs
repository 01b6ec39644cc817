//! A comparison as one page.

use super::Comparison;
use crate::page::{Escaping, THEME, Template};
use crate::{Source, Span, Translated};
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
    pane(out, "source", source.text(), &[])?;
    for run in &comparison.runs {
        if let Some(translation) = &run.translation {
            pane(out, &format!("translated to {}", run.label), translation.text(), &origins(source, translation))?;
        }
    }
    page.finish(out, include_str!("page.js"))
}

fn element(out: &mut dyn Write, tag: &str, attributes: &str, text: &str) -> io::Result<()> {
    write!(out, "<{tag}{attributes}>")?;
    Escaping::text(out).write_all(text.as_bytes())?;
    write!(out, "</{tag}>")
}

fn pane(out: &mut dyn Write, title: &str, text: &str, origins: &[[usize; 4]]) -> io::Result<()> {
    write!(out, "<section>")?;
    element(out, "h2", "", title)?;
    write!(out, "<pre>")?;
    element(out, "code", &format!(" data-origins=\"{origins:?}\""), text)?;
    writeln!(out, "</pre></section>")
}

/// `[start, end, start of the origin, its end]`, counted as JavaScript does.
fn origins(source: &Source, translation: &Translated) -> Vec<[usize; 4]> {
    let is_whole = |(bytes, origin): &(Range<usize>, Span)| {
        translation.text().get(bytes.clone()).is_some() && source.place(*origin).is_some()
    };
    let pairs = translation.origins().filter(is_whole).map(|(bytes, origin)| (bytes, origin.range())).collect_vec();
    let here = utf16_offsets(translation.text(), pairs.iter().flat_map(|(it, _)| [it.start, it.end]));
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
