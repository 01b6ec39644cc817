//! What the HTML pages share.

pub(crate) const THEME: &str = include_str!("theme.css");

/// `template` with each of its markers replaced, in this order. What is put in is not searched again.
pub(crate) fn filled(mut template: &str, parts: &[(&str, String)]) -> String {
    let mut page = String::new();
    for (marker, part) in parts {
        let (before, after) = template.split_once(marker).unwrap_or((template, ""));
        page.extend([before, part]);
        template = after;
    }
    page + template
}

/// `text` as the content of an element, with as many characters as it had.
pub(crate) fn escaped(text: &str) -> String {
    let escapes = [('&', "&amp;"), ('<', "&lt;"), ('>', "&gt;"), ('"', "&quot;"), ('\0', "\u{fffd}")];
    escapes.into_iter().fold(text.into(), |text: String, (c, escape)| text.replace(c, escape))
}
