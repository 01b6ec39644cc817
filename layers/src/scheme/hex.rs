//! Characters that are written by their codes.

/// The character whose code is `digits`.
pub(crate) fn from_hex(digits: &str) -> Option<char> {
    u32::from_str_radix(digits, 16).ok().filter(|_| !digits.starts_with('+')).and_then(char::from_u32)
}
