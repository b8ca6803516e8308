//! Errors and warnings that point into the file.

use std::borrow::Cow;
use std::fmt::{self, Display, Formatter};

/// Why a file is refused. It displays as one line with the place and the cause; the offending
/// text and a way on are there for callers that have room for more.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error(Box<Details>);

#[derive(Clone, Debug, PartialEq, Eq)]
struct Details {
    kind: ErrorKind,
    message: String,
    location: Option<Location>,
    hint: Option<String>,
}

/// The class of an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The bytes are not well-formed XML in a known encoding.
    Malformed,
    /// The file breaks a rule of its format, or is in another format.
    Invalid,
    /// The file uses a construct that has no exact meaning as a safe workflow net.
    Unsupported,
    /// The process does not lead from one start to an end.
    NotWorkflowNet,
    /// The file holds several models, and the caller has not picked exactly one of them.
    Selection,
    /// The file is past a stated limit.
    Limit,
}

/// A place in a file.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Location {
    /// The line, from 1.
    pub line: usize,
    /// The column, in characters from 1.
    pub column: usize,
    /// The text that starts there: at most one tag, on one line, without control characters.
    pub text: String,
}

/// Something in a file that was ignored or interpreted, and that might matter.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Warning {
    message: String,
    location: Option<Location>,
}

impl Error {
    /// An error about the file as a whole; [`Document::locate`](crate::Document::locate) places it.
    #[cold]
    pub fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self(Box::new(Details {
            kind,
            message: printable(&message.into()).into_owned(),
            location: None,
            hint: None,
        }))
    }

    /// Suggests a way on.
    #[must_use]
    pub fn with_hint(mut self, hint: impl Into<String>) -> Self {
        self.0.hint = Some(hint.into());
        self
    }

    /// Its class.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The cause, without the place.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// The line, the column and the offending text, unless the fault is in no one place.
    pub fn location(&self) -> Option<&Location> {
        self.0.location.as_ref()
    }

    /// A way on.
    pub fn hint(&self) -> Option<&str> {
        self.0.hint.as_deref()
    }

    #[cold]
    pub(crate) fn at(mut self, source: &str, offset: usize) -> Self {
        self.0.location = Some(Location::new(source, offset));
        self
    }
}

impl Warning {
    /// A warning about the file as a whole.
    pub fn new(message: impl Into<String>) -> Self {
        Self {
            message: printable(&message.into()).into_owned(),
            location: None,
        }
    }

    /// What was ignored or interpreted, without the place.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// The first place that it is about.
    pub fn location(&self) -> Option<&Location> {
        self.location.as_ref()
    }

    pub(crate) fn at(mut self, source: &str, offset: usize) -> Self {
        self.location = Some(Location::new(source, offset));
        self
    }
}

impl Location {
    fn new(source: &str, offset: usize) -> Self {
        const SHOWN: usize = 120;
        let (before, after) = source.split_at(source.floor_char_boundary(offset));
        let bytes = source.as_bytes();
        let breaks = memchr::memchr2_iter(b'\n', b'\r', before.as_bytes())
            .filter(|&i| bytes[i] == b'\n' || bytes.get(i + 1) != Some(&b'\n'));
        let (line, start) = breaks.fold((1, 0), |(line, _), i| (line + 1, i + 1));
        let after = &after[..after.floor_char_boundary(SHOWN)];
        let tag = after.split_inclusive('>').next().unwrap_or("");
        Self {
            line,
            column: before[start..].chars().count() + 1,
            text: printable(&tag.split_whitespace().collect::<Vec<_>>().join(" ")).into_owned(),
        }
    }
}

impl Display for Error {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write_placed(f, self.location(), self.message())
    }
}

impl std::error::Error for Error {}

impl Display for Warning {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write_placed(f, self.location(), self.message())
    }
}

fn write_placed(f: &mut Formatter<'_>, at: Option<&Location>, message: &str) -> fmt::Result {
    if let Some(Location { line, column, .. }) = at {
        write!(f, "line {line}, column {column}: ")?;
    }
    f.write_str(message)
}

/// Text from a file as a message shows it: in quotes, on one line, and cut short if it is long.
pub fn quoted(text: &str) -> String {
    let shown = &text[..text.floor_char_boundary(100)];
    let cut = if shown.len() < text.len() { "…" } else { "" };
    ["\"", &printable(shown), cut, "\""].concat()
}

/// Keeps a file from sending escape codes to a terminal.
fn printable(text: &str) -> Cow<'_, str> {
    if !text.contains(char::is_control) {
        return Cow::Borrowed(text);
    }
    let mut shown = String::with_capacity(text.len());
    for c in text.chars() {
        if c.is_control() {
            shown.extend(c.escape_default());
        } else {
            shown.push(c);
        }
    }
    Cow::Owned(shown)
}

#[cold]
pub(crate) fn malformed(cause: &str) -> Error {
    Error::new(
        ErrorKind::Malformed,
        format!("not well-formed XML: {cause}"),
    )
    .with_hint("mend the XML at this place, or export the file again")
}
