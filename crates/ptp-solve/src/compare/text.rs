//! Users' text, made harmless for the terminal, the page and spreadsheets.

use std::borrow::Cow;
use std::ffi::OsStr;

/// The text with control characters and invalid bytes spelt out as `\n` or `\xff`. Every name and message passes
/// through here once, before it is stored.
pub(super) fn printable(text: impl AsRef<OsStr>) -> String {
    let mut shown = String::new();
    for chunk in text.as_ref().as_encoded_bytes().utf8_chunks() {
        for character in chunk.valid().chars() {
            if character.is_control() || matches!(character, '\u{fffe}' | '\u{ffff}') {
                shown.extend(character.escape_default());
            } else {
                shown.push(character);
            }
        }
        shown.push_str(&chunk.invalid().escape_ascii().to_string());
    }
    shown
}

/// The text as the content of an HTML or SVG element, or of an attribute in double quotes.
pub(super) fn markup(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

/// The text as a CSV cell that no spreadsheet takes for a formula.
pub(super) fn cell(text: &str) -> Cow<'_, str> {
    if text.trim_start().starts_with(['=', '+', '-', '@']) { format!("'{text}").into() } else { text.into() }
}
