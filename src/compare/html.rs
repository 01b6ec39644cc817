//! A comparison as one page.

use super::Comparison;
use crate::page::{THEME, escaped, filled};
use crate::{Source, Translated};
use itertools::Itertools;

pub(super) fn page(comparison: &Comparison) -> String {
    let source = &comparison.source;
    let row = |(index, cells): (usize, &[String; 6])| {
        let tag = if index == 0 { "th" } else { "td" };
        format!("<tr>{}</tr>", cells.iter().map(|cell| format!("<{tag}>{}</{tag}>", escaped(cell.trim_end()))).join(""))
    };
    let translations = comparison.runs.iter().filter_map(|run| {
        let translation = run.translation.as_ref()?;
        Some(pane(&format!("translated to {}", run.label), translation.text(), &origins(source, translation)))
    });
    let class = if comparison.agrees() { "agree" } else { "differ" };
    let parts = [
        ("/*STYLE*/", [THEME, include_str!("page.css")].concat()),
        ("<!--NAME-->", escaped(source.name())),
        ("<!--VERDICT-->", format!("<p class=\"{class}\">{}</p>", escaped(&comparison.verdict()))),
        ("<!--ROWS-->", comparison.table().iter().enumerate().map(row).join("\n")),
        ("<!--PANES-->", [pane("source", source.text(), "")].into_iter().chain(translations).join("\n")),
        ("/*SCRIPT*/", include_str!("page.js").into()),
    ];
    filled(include_str!("page.html"), &parts)
}

fn pane(title: &str, text: &str, origins: &str) -> String {
    let (title, text) = (escaped(title), escaped(text));
    format!("<section><h2>{title}</h2><pre><code data-origins=\"[{origins}]\">{text}</code></pre></section>")
}

/// `[start, end, start of the origin, its end]`, counted as JavaScript does.
fn origins(source: &Source, translation: &Translated) -> String {
    let (here, there) = (utf16_offsets(translation.text()), utf16_offsets(source.text()));
    let origins = translation.origins().filter_map(|(bytes, origin)| {
        let origin = source.place(origin)?.span().range();
        let offsets = [here.get(bytes.start)?, here.get(bytes.end)?, there.get(origin.start)?, there.get(origin.end)?];
        Some(format!("{offsets:?}"))
    });
    origins.collect_vec().join(",")
}

/// For each byte, and for the end.
fn utf16_offsets(text: &str) -> Vec<usize> {
    let mut offsets = vec![0];
    for c in text.chars() {
        offsets.resize(offsets.len() + c.len_utf8(), offsets[offsets.len() - 1] + c.len_utf16());
    }
    offsets
}
