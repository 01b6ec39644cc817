//! Where each character of a TOML string is spelled. The TOML parser says only where the whole string is.

use crate::Source;
use std::ops::Range;

/// `value`, which the string at `bytes` of `file` spells, as a source whose places lie in that file.
pub(super) fn quoted(file: &Source, bytes: Range<usize>, value: &str) -> Source {
    let spelling = &file.text()[bytes.clone()];
    let has_escapes = spelling.starts_with('"');
    let is_multiline = spelling.starts_with("\"\"\"") || spelling.starts_with("'''");
    let quotes = if is_multiline { 3 } else { 1 };
    let end = bytes.end - quotes;
    let mut rest = &file.text()[bytes.start + quotes..end];
    if is_multiline {
        rest = rest.strip_prefix('\n').unwrap_or(rest);
    }
    let mut characters = Vec::new();
    for character in value.chars() {
        let mut length = character.len_utf8();
        if has_escapes {
            rest = after_joined_lines(rest);
            length = escape_length(rest).unwrap_or(length);
        }
        characters.push((end - rest.len(), character));
        rest = rest.get(length..).unwrap_or_default();
    }
    file.quoting(characters, end - rest.len())
}

/// A backslash at the end of a line stands for nothing, and so does the space after it.
fn after_joined_lines(mut text: &str) -> &str {
    const SPACE: [char; 3] = [' ', '\t', '\n'];
    while let Some(after) = text.strip_prefix('\\')
        && after.starts_with(SPACE)
    {
        text = after.trim_start_matches(SPACE);
    }
    text
}

fn escape_length(text: &str) -> Option<usize> {
    match text.as_bytes() {
        [b'\\', b'x', ..] => Some(4),
        [b'\\', b'u', ..] => Some(6),
        [b'\\', b'U', ..] => Some(10),
        [b'\\', ..] => Some(2),
        _ => None,
    }
}
