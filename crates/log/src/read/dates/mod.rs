//! The usual spellings of a date and a time of day.
//!
//! chrono reads RFC 3339 and knows the calendar. This module only finds the fields in other
//! spellings, and leaves open what one date alone cannot tell: which number is the day.

mod cursor;
mod words;

use chrono::{DateTime, NaiveDate, NaiveDateTime, NaiveTime, TimeDelta};

use crate::Timestamp;
use cursor::Cursor;

pub(crate) const MICROS_A_DAY: i64 = 86_400_000_000;

/// A time as exact as its source, for sorting.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Moment {
    pub(crate) time: Timestamp,
    /// Past the microsecond.
    pub(crate) nanos: u16,
}

impl Moment {
    pub(crate) fn from_nanos(nanos: i128) -> Option<Self> {
        Some(Self {
            time: Timestamp::from_micros(nanos.div_euclid(1000).try_into().ok()?),
            nanos: nanos.rem_euclid(1000) as u16,
        })
    }

    pub(crate) fn total_nanos(self) -> i128 {
        i128::from(self.time.micros()) * 1000 + i128::from(self.nanos)
    }

    pub(crate) fn from_utc(time: NaiveDateTime) -> Self {
        let time = time.and_utc();
        Self {
            time: Timestamp::from_micros(time.timestamp_micros()),
            nanos: (time.timestamp_subsec_nanos() % 1000) as u16,
        }
    }
}

/// A moment, and whether its text gave a zone.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Parsed {
    pub(crate) moment: Moment,
    pub(crate) has_zone: bool,
}

/// The order of the numbers in a date such as `01/02/03`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Order {
    DayMonthYear,
    MonthDayYear,
    YearMonthDay,
}

impl Order {
    pub(crate) const ALL: [Self; 3] = [Self::DayMonthYear, Self::MonthDayYear, Self::YearMonthDay];
}

/// Whether a cell is one of the ways in which tools write "no value".
pub(crate) fn is_missing(text: &str) -> bool {
    const WORDS: [&str; 10] = [
        "", "na", "n/a", "nan", "nat", "null", "none", "<na>", "\\n", "-",
    ];
    text.len() <= 4 && WORDS.iter().any(|word| text.eq_ignore_ascii_case(word))
}

/// Reads a date with or without a time of day. With no `order`, only one that needs none: it
/// starts with a year of four digits, or names its month.
pub(crate) fn parse(text: &str, order: Option<Order>) -> Option<Parsed> {
    parse_rfc3339(text).or_else(|| Fields::of(text)?.parsed(order))
}

#[inline]
pub(crate) fn parse_rfc3339(text: &str) -> Option<Parsed> {
    const SHORTEST: usize = "2010-12-30T14:32:00Z".len();
    let time =
        DateTime::parse_from_rfc3339(Some(text).filter(|text| text.len() >= SHORTEST)?).ok()?;
    Some(Parsed {
        moment: Moment::from_utc(time.naive_utc()),
        has_zone: true,
    })
}

/// Whether the text is a date in some order of its numbers.
pub(crate) fn is_date(text: &str) -> bool {
    Fields::of(text).is_some_and(|fields| fields.days().iter().any(Option::is_some))
}

/// Whether the text is a date with no time of day, or with midnight in its place.
pub(crate) fn is_bare_date(text: &str) -> bool {
    is_date(text) && Fields::of(text).is_some_and(|fields| fields.is_midnight())
}

/// Whether the text is a time of day alone.
pub(crate) fn is_clock(text: &str) -> bool {
    parse_clock(text).is_some()
}

/// Whether a word such as `PM` means the afternoon, if it means either half of the day.
pub(crate) fn is_afternoon(text: &str) -> Option<bool> {
    let mut cursor = Cursor(text);
    cursor.half_of_day().filter(|_| cursor.0.is_empty())
}

/// A time of day alone, as the moment that it is on the first day of 1970.
pub(crate) fn parse_clock(text: &str) -> Option<Parsed> {
    let parse = |text: &str| {
        let mut cursor = Cursor(text);
        let clock = cursor.clock()?;
        let zone = cursor.zone();
        cursor.0.is_empty().then(|| on_first_day(clock, zone))
    };
    parse(text).or_else(|| parse(&with_colon(text)?))
}

/// `11h30`, `11h` or `11 AM` in the usual spelling.
fn with_colon(text: &str) -> Option<String> {
    let (hour, rest) = text.split_at(text.bytes().take_while(u8::is_ascii_digit).count());
    let rest = rest.trim_start();
    match rest.strip_prefix(['h', 'H']).map(str::trim_start) {
        Some("") => Some(format!("{hour}:00")),
        Some(minutes) => Some(format!("{hour}:{minutes}")),
        None => rest
            .starts_with(char::is_alphabetic)
            .then(|| format!("{hour}:00 {rest}")),
    }
}

/// The digits after a decimal mark, in billionths. Any past the ninth are cut off.
pub(crate) fn billionths(digits: &str) -> Option<u32> {
    let padded = digits.bytes().chain([b'0'; 9]).take(9);
    (!digits.is_empty()).then(|| padded.fold(0, |sum, d| sum * 10 + u32::from(d - b'0')))
}

fn on_first_day(clock: TimeDelta, zone: Option<i64>) -> Parsed {
    let time = DateTime::UNIX_EPOCH + clock - TimeDelta::seconds(zone.unwrap_or(0));
    Parsed {
        moment: Moment::from_utc(time.naive_utc()),
        has_zone: zone.is_some(),
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Part {
    Number { value: u32, digits: usize },
    Month(u32),
}

/// The parts of a date and a time, before it is known which number is the day.
#[derive(Debug, PartialEq)]
pub(crate) struct Fields {
    date: [Part; 3],
    /// Since midnight.
    clock: TimeDelta,
    /// Seconds east of UTC.
    zone: Option<i64>,
}

impl Fields {
    pub(crate) fn of(text: &str) -> Option<Self> {
        if let Some(fields) = Self::of_fixed_shape(text) {
            return Some(fields);
        }
        // "mar" is a Tuesday in Spanish and a month in English, so both readings are tried.
        let after_weekday = || {
            let mut cursor = Cursor(text);
            words::is_weekday(cursor.letters()).then_some(())?;
            cursor.skip(&['.', ',']);
            cursor.fields()
        };
        after_weekday().or_else(|| Cursor(text).fields())
    }

    /// A short cut for the two commonest shapes, `2010-12-30 14:32:00` and `30.12.2010 14:32:00`,
    /// with or without the seconds. A test holds it against the [`Cursor`].
    #[inline]
    fn of_fixed_shape(text: &str) -> Option<Self> {
        let number = |digits: &[u8]| {
            let add = |sum: u32, digit: &u8| {
                digit
                    .is_ascii_digit()
                    .then(|| sum * 10 + u32::from(digit - b'0'))
            };
            digits.iter().try_fold(0, add)
        };
        let part = |digits: &[u8]| {
            Some(Part::Number {
                value: number(digits)?,
                digits: digits.len(),
            })
        };
        let (date, clock) = text.as_bytes().split_at_checked("2010-12-30".len())?;
        let date = match date {
            [_, _, _, _, b'-' | b'/', _, _, b'-' | b'/', _, _] => {
                [part(&date[..4])?, part(&date[5..7])?, part(&date[8..])?]
            }
            [_, _, b'.' | b'/', _, _, b'.' | b'/', _, _, _, _] => {
                [part(&date[..2])?, part(&date[3..5])?, part(&date[6..])?]
            }
            _ => return None,
        };
        let second = match clock {
            [b' ' | b'T', _, _, b':', _, _] => 0,
            [b' ' | b'T', _, _, b':', _, _, b':', _, _] => number(&clock[7..])?,
            _ => return None,
        };
        let (hour, minute) = (number(&clock[1..3])?, number(&clock[4..6])?);
        let clock = NaiveTime::from_hms_opt(hour, minute, second)? - NaiveTime::MIN;
        Some(Self {
            date,
            clock,
            zone: None,
        })
    }

    pub(crate) fn parsed(&self, order: Option<Order>) -> Option<Parsed> {
        let local = calendar_date(self.date, order)?.and_time(NaiveTime::MIN);
        let offset = TimeDelta::seconds(self.zone.unwrap_or(0));
        Some(Parsed {
            moment: Moment::from_utc(local.checked_add_signed(self.clock - offset)?),
            has_zone: self.zone.is_some(),
        })
    }

    /// The day that it is in each of [`Order::ALL`].
    pub(crate) fn days(&self) -> [Option<NaiveDate>; 3] {
        Order::ALL.map(|order| calendar_date(self.date, Some(order)))
    }

    /// Its time of day, as [`parse_clock`] gives it.
    pub(crate) fn time_of_day(&self) -> Parsed {
        on_first_day(self.clock, self.zone)
    }

    pub(crate) fn is_midnight(&self) -> bool {
        self.clock.is_zero()
    }

    pub(crate) fn names_its_month(&self) -> bool {
        self.date.iter().any(|part| matches!(part, Part::Month(_)))
    }

    /// Whether it is the same day in every [`Order`]. `23-Dec-30` is not.
    pub(crate) fn is_certain(&self) -> bool {
        match self.date {
            [Part::Month(_), ..] => true,
            [first, Part::Month(_), third] => is_year(first) || is_year(third),
            [first, ..] => is_year(first),
        }
    }
}

fn is_year(part: Part) -> bool {
    matches!(part, Part::Number { digits: 4, .. })
}

fn calendar_date(parts: [Part; 3], order: Option<Order>) -> Option<NaiveDate> {
    let [first, second, third] = parts;
    let [year, month, day] = match (parts, order) {
        _ if is_year(first) => parts,
        ([Part::Month(_), ..], _) => [third, first, second],
        (_, Some(Order::YearMonthDay)) if !is_year(third) => parts,
        ([_, Part::Month(_), _], _) | (_, Some(Order::DayMonthYear)) => [third, second, first],
        (_, Some(Order::MonthDayYear)) => [third, first, second],
        (_, Some(Order::YearMonthDay) | None) => return None,
    };
    let small = |part| match part {
        Part::Number { value, digits } if digits <= 2 => Some(value),
        _ => None,
    };
    let year = match year {
        Part::Number { value, digits: 4 } => value,
        // As in POSIX, 69 is 1969 and 68 is 2068.
        Part::Number { value, digits: 2 } => value + if value < 69 { 2000 } else { 1900 },
        _ => return None,
    };
    let month = match month {
        Part::Month(month) => month,
        number => small(number)?,
    };
    NaiveDate::from_ymd_opt(year.try_into().ok()?, month, small(day)?)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_short_cut_agrees_with_the_cursor() {
        let mut rng = fastrand::Rng::with_seed(1);
        let mut taken = 0;
        for _ in 0..50_000 {
            let shapes = [
                "2010-12-30 14:32:00",
                "30.12.2010T14:32",
                "12/30/2010 23:59:59",
            ];
            let mut text = rng.choice(shapes).unwrap().as_bytes().to_vec();
            for _ in 0..rng.usize(..4) {
                let at = rng.usize(..text.len());
                text[at] = *rng.choice(b"0123456789-/.: Tx").unwrap();
            }
            let text = String::from_utf8(text).unwrap();
            if let Some(fields) = Fields::of_fixed_shape(&text) {
                assert_eq!(Some(fields), Cursor(&text).fields(), "{text}");
                taken += 1;
            }
        }
        assert!(taken > 10_000, "{taken}");
    }
}
