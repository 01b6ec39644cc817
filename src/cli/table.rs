//! Aligned columns, and colour where the output is a terminal.

use anstyle::{AnsiColor, Style};
use std::fmt::Display;
use std::io::{self, Write};
use unicode_width::UnicodeWidthStr;

pub(super) const PLAIN: Style = Style::new();
pub(super) const HEADING: Style = Style::new().bold();
pub(super) const FAINT: Style = Style::new().dimmed();
pub(super) const NAME: Style = AnsiColor::Cyan.on_default();
pub(super) const GOOD: Style = AnsiColor::Green.on_default().bold();
pub(super) const BAD: Style = AnsiColor::Red.on_default().bold();

const BRIEF: usize = 60;

/// Write a line in one style.
pub(super) fn line(style: Style, text: impl Display) -> io::Result<()> {
    writeln!(anstream::stdout(), "{style}{text}{style:#}")
}

/// Write `rows`, each column in its style. A column that is empty throughout is left out.
pub(super) fn columns<const N: usize>(indent: &str, styles: [Style; N], rows: &[[String; N]]) -> io::Result<()> {
    let widths: [usize; N] =
        std::array::from_fn(|column| rows.iter().map(|row| row[column].width()).max().unwrap_or(0));
    for row in rows {
        let (mut text, mut gap) = (String::new(), indent.to_owned());
        for ((cell, style), width) in row.iter().zip(styles).zip(widths).filter(|(_, width)| *width > 0) {
            if !cell.is_empty() {
                text += &format!("{}{style}{cell}{style:#}", std::mem::take(&mut gap));
            }
            gap += &" ".repeat(width - cell.width() + 2);
        }
        line(PLAIN, text)?;
    }
    Ok(())
}

/// The start of what a program printed or gave, on one line.
pub(super) fn brief(text: &str) -> String {
    let mut characters = text.trim_end_matches('\n').chars();
    let start: String = characters.by_ref().take(BRIEF).collect();
    start.replace('\n', " ⏎ ").replace(char::is_control, " ") + if characters.next().is_some() { "…" } else { "" }
}
