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

/// Text that may stand in an element and between either kind of quotes. [`escape_text`] and
/// [`quote_attribute`] escape less, which more programs can read.
///
/// # Errors
/// It holds a character that XML 1.0 has no way to write, such as most control characters.
pub fn escape(text: &str) -> Result<Cow<'_, str>, Unwritable> {
    escape_where(text, |_, _| true)
}

/// Text for an element, with only the references that XML requires.
///
/// # Errors
/// As for [`escape`].
pub fn escape_text(text: &str) -> Result<Cow<'_, str>, Unwritable> {
    // A reader turns a plain carriage return into a line feed, and `]]>` may only end CDATA.
    escape_where(text, |before, c| {
        matches!(c, '<' | '&' | '\r') || (c == '>' && before.ends_with("]]"))
    })
}

/// An attribute's value in the quotes that suit it, with only the references that XML requires.
///
/// # Errors
/// As for [`escape`].
pub fn quote_attribute(text: &str) -> Result<String, Unwritable> {
    let quote = if text.contains('"') && !text.contains('\'') {
        '\''
    } else {
        '"'
    };
    // A reader turns a plain tab or line end into a space.
    let value = escape_where(text, |_, c| {
        c == quote || matches!(c, '<' | '&' | '\t' | '\n' | '\r')
    })?;
    Ok(format!("{quote}{value}{quote}"))
}

/// `needs_reference` is asked about each character of markup or white space, with the text before it.
fn escape_where(
    text: &str,
    needs_reference: impl Fn(&str, char) -> bool,
) -> Result<Cow<'_, str>, Unwritable> {
    // 0xEF starts U+FFFE and U+FFFF.
    let is_special = |b: u8| b < b' ' || matches!(b, b'<' | b'>' | b'&' | b'"' | b'\'' | 0xEF);
    if !text.bytes().any(is_special) {
        return Ok(Cow::Borrowed(text));
    }
    let mut escaped = String::with_capacity(text.len() + 16);
    for (at, c) in text.char_indices() {
        let reference = match c {
            '<' => Some("&lt;"),
            '>' => Some("&gt;"),
            '&' => Some("&amp;"),
            '"' => Some("&quot;"),
            '\'' => Some("&apos;"),
            '\t' => Some("&#9;"),
            '\n' => Some("&#10;"),
            '\r' => Some("&#13;"),
            '\0'..' ' | '\u{fffe}' | '\u{ffff}' => {
                let cause = format!("XML cannot hold the character U+{:04X}", u32::from(c));
                return Err(Unwritable::new(text, cause));
            }
            _ => None,
        };
        match reference {
            Some(reference) if needs_reference(&text[..at], c) => escaped.push_str(reference),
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
