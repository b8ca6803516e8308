//! Text for writers.

use std::borrow::Cow;
use std::io;

use crate::quoted;

/// Text that a file cannot carry unchanged. As an [`io::Error`] its kind is `InvalidData`.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the text {text} cannot be written: {cause}")]
pub struct Unwritable {
    text: String,
    cause: String,
}

impl Unwritable {
    /// Refuses `text` for a cause of the writer's own.
    pub fn new(text: &str, cause: impl Into<String>) -> Self {
        Self {
            text: quoted(text),
            cause: cause.into(),
        }
    }
}

impl From<Unwritable> for io::Error {
    fn from(error: Unwritable) -> Self {
        Self::new(io::ErrorKind::InvalidData, error)
    }
}

/// Text as it must stand in an element or in an attribute, so that every reader gets it back.
///
/// # Errors
/// It holds a character that XML 1.0 has no way to write, such as most control characters.
pub fn escape(text: &str) -> Result<Cow<'_, str>, Unwritable> {
    // 0xEF starts U+FFFE and U+FFFF.
    let is_special = |b: u8| b < b' ' || matches!(b, b'<' | b'>' | b'&' | b'"' | b'\'' | 0xEF);
    if !text.bytes().any(is_special) {
        return Ok(Cow::Borrowed(text));
    }
    let mut escaped = String::with_capacity(text.len() + 16);
    for c in text.chars() {
        match c {
            '<' => escaped.push_str("&lt;"),
            '>' => escaped.push_str("&gt;"),
            '&' => escaped.push_str("&amp;"),
            '"' => escaped.push_str("&quot;"),
            '\'' => escaped.push_str("&apos;"),
            '\t' => escaped.push_str("&#9;"),
            '\n' => escaped.push_str("&#10;"),
            '\r' => escaped.push_str("&#13;"),
            '\0'..' ' | '\u{fffe}' | '\u{ffff}' => {
                let cause = format!("XML cannot hold the character U+{:04X}", c as u32);
                return Err(Unwritable::new(text, cause));
            }
            _ => escaped.push(c),
        }
    }
    Ok(Cow::Owned(escaped))
}

/// Checks that an activity's label survives a write and a read.
///
/// # Errors
/// It is empty or padded, as readers trim labels, or it cannot be [escaped](escape).
pub fn check_label(label: &str) -> Result<(), Unwritable> {
    match label.trim().len() {
        0 => Err(Unwritable::new(label, "a blank label is read as none")),
        n if n < label.len() => Err(Unwritable::new(label, "a padded label is read trimmed")),
        _ => escape(label).map(drop),
    }
}

/// Whether every reader takes `id` as an XML id: ASCII letters, digits, `_`, `-` and `.`, with a
/// letter or `_` first.
pub fn is_name(id: &str) -> bool {
    id.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_')
        && (id.bytes()).all(|b| b.is_ascii_alphanumeric() || matches!(b, b'_' | b'-' | b'.'))
}
