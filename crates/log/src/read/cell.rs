//! A value of a table or of an event, as its source has it.

use std::borrow::Cow;

use super::dates::{self, Moment, Parsed};

const NANOS_A_SECOND: u128 = 1_000_000_000;

/// A value for [`Table`](crate::Table) or [`Traces`](crate::Traces). A time that has a type is
/// taken as it is, whatever the time format says.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Cell<'a> {
    /// Text or a number. It is empty for a missing value.
    Text(&'a str),
    /// A date or a moment with no zone, in nanoseconds since the start of 1970. It counts as UTC.
    Local(i128),
    /// A moment whose zone is known, in nanoseconds since the start of 1970 in UTC.
    Utc(i128),
    /// A time of day, in nanoseconds since midnight.
    Clock(i128),
    /// A length of time in nanoseconds. Beside a date it is the time of day, and alone it gives
    /// the order of events.
    Duration(i128),
    /// A value that has the type of a number, so that a point in it is a decimal point for sure.
    Number(&'a str),
}

impl<'a> Cell<'a> {
    /// As text: a moment as in RFC 3339, and the others as `hh:mm:ss`.
    #[inline]
    pub fn text(self) -> Cow<'a, str> {
        match self {
            Self::Text(text) | Self::Number(text) => text.into(),
            typed => typed.spelled().into(),
        }
    }

    #[cold]
    fn spelled(self) -> String {
        if let Self::Clock(nanos) | Self::Duration(nanos) = self {
            let (sign, nanos) = (if nanos < 0 { "-" } else { "" }, nanos.unsigned_abs());
            let (seconds, fraction) = (nanos / NANOS_A_SECOND, nanos % NANOS_A_SECOND);
            let (hours, minutes, seconds) = (seconds / 3600, seconds / 60 % 60, seconds % 60);
            let text = format!("{sign}{hours:02}:{minutes:02}:{seconds:02}.{fraction:09}");
            return text.trim_end_matches('0').trim_end_matches('.').to_owned();
        }
        self.moment().map_or_else(
            || "a time out of range".into(),
            |at| at.moment.time.to_string(),
        )
    }

    /// That of a `Local` or a `Utc`.
    pub(crate) fn moment(self) -> Option<Parsed> {
        let (Self::Local(nanos) | Self::Utc(nanos)) = self else {
            return None;
        };
        Some(Parsed {
            moment: Moment::from_nanos(nanos)?,
            has_zone: matches!(self, Self::Utc(_)),
        })
    }

    #[inline]
    pub(crate) fn is_empty(self) -> bool {
        matches!(self, Self::Text(""))
    }

    /// Empty, or a word such as `NaN`.
    #[inline]
    pub(crate) fn is_missing(self) -> bool {
        matches!(self, Self::Text(text) if dates::is_missing(text.trim()))
    }
}
