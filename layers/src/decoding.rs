//! The text of a source file, whatever editor saved it.

use encoding_rs::{Encoding, UTF_8, WINDOWS_1252};

/// `bytes` as text: UTF-16 if they have a byte-order mark; else UTF-8, with Windows-1252 for other bytes.
pub fn decode_source(bytes: &[u8]) -> String {
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or((UTF_8, 0));
    if encoding != UTF_8 {
        return encoding.decode_without_bom_handling(&bytes[mark..]).0.into();
    }
    let mut text = String::new();
    for chunk in bytes[mark..].utf8_chunks() {
        text.push_str(chunk.valid());
        text.push_str(&WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0);
    }
    text
}
