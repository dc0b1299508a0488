//! Bytes that may not be UTF-8, as a string.

use std::borrow::Cow;
use std::fmt::Write;

/// `bytes` as a string, with `\xNN` for each that is not UTF-8.
pub fn spelled(bytes: &[u8]) -> Cow<'_, str> {
    if let Ok(text) = str::from_utf8(bytes) {
        return text.into();
    }
    let mut text = String::new();
    for chunk in bytes.utf8_chunks() {
        let _ = write!(text, "{}{}", chunk.valid(), chunk.invalid().escape_ascii());
    }
    text.into()
}
