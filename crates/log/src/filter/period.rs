//! A date as a stretch of time.

use std::cmp::Ordering;
use std::fmt::{self, Display, Formatter};
use std::str::FromStr;

use chrono::{Months, NaiveDate, NaiveTime};

use crate::Timestamp;
use crate::read::dates::{self, Fields, MICROS_A_DAY};
use crate::read::error::{Error, ErrorKind, quoted};

/// A year, a month, a day or a moment: `2024`, `2024-03`, `2024-03-31` or `2024-03-31 17:30`.
/// It is in UTC, unless it names a zone.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Period {
    text: String,
    first: Timestamp,
    last: Timestamp,
}

impl Period {
    /// Whether a moment is before it, in it, or after it.
    pub(super) fn locate(&self, time: Timestamp) -> Ordering {
        time.cmp(&time.clamp(self.first, self.last))
    }
}

impl FromStr for Period {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let text = text.trim();
        let (first, after) = whole_months(text)
            .or_else(|| day_or_moment(text))
            .ok_or_else(|| {
                let message = format!(
                    "{} is no date such as 2024-03-31, 2024-03 or 2024",
                    quoted(text)
                );
                Error::new(ErrorKind::Option, message)
            })?;
        Ok(Self {
            text: text.to_owned(),
            first: Timestamp::from_micros(first),
            last: Timestamp::from_micros(after - 1),
        })
    }
}

/// As it was given.
impl Display for Period {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

/// The first microsecond of a year or a month, and the first after it.
fn whole_months(text: &str) -> Option<(i64, i64)> {
    let (year, month, length) = text
        .split_once('-')
        .map_or((text, "1", 12), |(year, month)| (year, month, 1));
    let year = year.parse().ok().filter(|_| year.len() == 4)?;
    let first = NaiveDate::from_ymd_opt(year, month.parse().ok()?, 1)?;
    let midnight = |day: NaiveDate| day.and_time(NaiveTime::MIN).and_utc().timestamp_micros();
    Some((
        midnight(first),
        midnight(first.checked_add_months(Months::new(length))?),
    ))
}

fn day_or_moment(text: &str) -> Option<(i64, i64)> {
    let fields = Fields::of(text).filter(Fields::is_certain)?;
    let first = dates::parse(text, None)?.moment.time.micros();
    let is_day = fields.is_midnight() && !text.contains(':');
    Some((first, first + if is_day { MICROS_A_DAY } else { 1 }))
}
