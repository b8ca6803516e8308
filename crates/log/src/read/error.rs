//! Errors and warnings, with their line and the option that deals with them.

use std::fmt::{self, Display, Formatter};

/// Why a log is refused. It displays as one line with the place and the cause.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    kind: ErrorKind,
    os_code: Option<i32>,
    note: Box<Warning>,
}

/// The class of an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The file cannot be opened or read.
    Io(std::io::ErrorKind),
    /// The input is damaged, cut off, or no event log.
    Invalid,
    /// The input can be read in several ways, and an option has to say which.
    Ambiguous,
    /// An option does not fit the input.
    Option,
    /// The input is past a stated limit.
    Limit,
    /// The caller asked to stop.
    Cancelled,
}

/// The field of [`ReadOptions`](crate::ReadOptions) that deals with an error or a warning. Front
/// ends put it in their own words.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Setting {
    /// `case`.
    Case,
    /// `activity`.
    Activity,
    /// `time`.
    Time,
    /// `start`.
    Start,
    /// `time_format`.
    TimeFormat,
    /// `classifier`.
    Classifier,
    /// `lifecycle`.
    Lifecycle,
    /// `encoding`.
    Encoding,
    /// `max_bytes`.
    MaxBytes,
    /// `max_events`.
    MaxEvents,
    /// `lifecycle_column`.
    LifecycleColumn,
    /// `sheet`.
    Sheet,
    /// `max_cases`.
    MaxCases,
    /// `max_memory`.
    MaxMemory,
}

/// Something in a log that was ignored or interpreted, and that might matter.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Warning {
    message: String,
    place: Option<Place>,
    setting: Option<Setting>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Place {
    /// Of a file, from 1.
    #[cfg_attr(
        not(any(feature = "csv", feature = "xml")),
        expect(dead_code, reason = "no file is read")
    )]
    Line(u64),
    /// Of a sheet, or of a table in memory, as its owner counts.
    Row(u64),
}

impl Error {
    /// Its class.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The cause, without the place.
    pub fn message(&self) -> &str {
        self.note.message()
    }

    /// The line of the file or the row of the table, unless the fault is in no one place.
    pub fn line(&self) -> Option<u64> {
        self.note.line()
    }

    /// The option that may get past it.
    pub fn setting(&self) -> Option<Setting> {
        self.note.setting
    }

    /// The system's code for an [`ErrorKind::Io`], if it gave one.
    pub fn raw_os_error(&self) -> Option<i32> {
        self.os_code
    }

    #[cfg(any(feature = "csv", feature = "xml"))]
    pub(crate) fn of_system(error: &std::io::Error) -> Self {
        Self {
            os_code: error.raw_os_error(),
            ..Self::new(ErrorKind::Io(error.kind()), error)
        }
    }

    #[cold]
    pub(crate) fn new(kind: ErrorKind, message: impl Display) -> Self {
        Self {
            kind,
            os_code: None,
            note: Box::new(Warning::new(message)),
        }
    }

    #[cold]
    pub(crate) fn invalid(message: impl Display) -> Self {
        Self::new(ErrorKind::Invalid, message)
    }

    /// Places it, unless it has a place already.
    pub(crate) fn at(mut self, place: Place) -> Self {
        self.note.place.get_or_insert(place);
        self
    }

    pub(crate) fn with(mut self, setting: Setting) -> Self {
        self.note.setting = Some(setting);
        self
    }
}

impl Warning {
    /// What was ignored or interpreted, without the place.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// The first line or row that it is about.
    pub fn line(&self) -> Option<u64> {
        self.place.map(Place::number)
    }

    /// The option that deals with it.
    pub fn setting(&self) -> Option<Setting> {
        self.setting
    }

    pub(crate) fn new(message: impl Display) -> Self {
        // A file must not send escape codes to a terminal, nor turn the direction of its text.
        let mut printable = String::new();
        for c in message.to_string().chars() {
            if c.is_control() || matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}') {
                printable.extend(c.escape_default());
            } else {
                printable.push(c);
            }
        }
        Self {
            message: printable,
            place: None,
            setting: None,
        }
    }

    pub(crate) fn at(mut self, place: Place) -> Self {
        self.place = Some(place);
        self
    }

    pub(crate) fn with(mut self, setting: Setting) -> Self {
        self.setting = Some(setting);
        self
    }
}

impl Place {
    pub(crate) fn number(self) -> u64 {
        let (Self::Line(number) | Self::Row(number)) = self;
        number
    }
}

impl Display for Place {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Line(line) => write!(f, "line {line}"),
            Self::Row(row) => write!(f, "row {row}"),
        }
    }
}

impl Display for Warning {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        if let Some(place) = self.place {
            write!(f, "{place}: ")?;
        }
        f.write_str(&self.message)
    }
}

impl Display for Error {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        self.note.fmt(f)
    }
}

impl std::error::Error for Error {}

/// How often something odd was met, and where first: one warning for all of them.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Tally(Option<(Place, usize)>);

impl Tally {
    pub(crate) fn add(&mut self, place: Place) {
        self.0.get_or_insert((place, 0)).1 += 1;
    }

    pub(crate) fn warning(self, message: impl Display) -> Option<Warning> {
        let (place, count) = self.0?;
        let warning = match count {
            1 => Warning::new(message),
            _ => Warning::new(format_args!("{message} (and {} more like it)", count - 1)),
        };
        Some(warning.at(place))
    }
}

/// Text from a log as a message shows it: in quotes, and cut short if it is long.
pub(crate) fn quoted(text: &str) -> String {
    const SHOWN_BYTES: usize = 80;
    let shown = &text[..text.floor_char_boundary(SHOWN_BYTES)];
    let cut = if shown.len() < text.len() { "…" } else { "" };
    format!("\"{shown}{cut}\"")
}

/// The first few of some texts, each [`quoted`].
pub(crate) fn listed(texts: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    const SHOWN: usize = 12;
    listed_up_to(SHOWN, texts)
}

pub(crate) fn listed_up_to(
    most: usize,
    texts: impl IntoIterator<Item = impl AsRef<str>>,
) -> String {
    let mut texts = texts.into_iter();
    let shown = texts.by_ref().take(most);
    let shown: Vec<_> = shown.map(|text| quoted(text.as_ref())).collect();
    match texts.count() {
        0 => shown.join(", "),
        more => format!("{} and {more} more", shown.join(", ")),
    }
}
