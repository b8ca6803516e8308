//! The usual spellings of a date and a time of day.
//!
//! chrono reads RFC 3339 and knows the calendar. This file only finds the fields in other
//! spellings, and leaves open what one date alone cannot tell: which number is the day.

use chrono::{DateTime, NaiveDate, NaiveDateTime, NaiveTime, TimeDelta};

use crate::Timestamp;

/// A time as exact as its source, for sorting.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Moment {
    pub(crate) time: Timestamp,
    /// Past the microsecond.
    nanos: u16,
}

impl Moment {
    pub(crate) fn from_nanos(nanos: i128) -> Option<Self> {
        Some(Self {
            time: Timestamp::from_micros(nanos.div_euclid(1000).try_into().ok()?),
            nanos: nanos.rem_euclid(1000) as u16,
        })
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

/// Whether a cell is one of the ways in which tools write "no value".
pub(crate) fn is_missing(text: &str) -> bool {
    const WORDS: [&str; 10] = [
        "", "na", "n/a", "nan", "nat", "null", "none", "<na>", "\\n", "-",
    ];
    WORDS.iter().any(|word| text.eq_ignore_ascii_case(word))
}

/// Reads a date with or without a time of day. With no `order`, only one that needs none: it
/// starts with a year of four digits, or names its month.
pub(crate) fn parse(text: &str, order: Option<Order>) -> Option<Parsed> {
    if let Ok(time) = DateTime::parse_from_rfc3339(text) {
        return Some(Parsed {
            moment: Moment::from_utc(time.naive_utc()),
            has_zone: true,
        });
    }
    let fields = Cursor(text).fields()?;
    let local = calendar_date(fields.date, order)?.and_time(NaiveTime::MIN);
    let offset = TimeDelta::seconds(fields.zone.unwrap_or(0));
    Some(Parsed {
        moment: Moment::from_utc(local.checked_add_signed(fields.clock - offset)?),
        has_zone: fields.zone.is_some(),
    })
}

/// Whether the text is a date in some order of its numbers.
pub(crate) fn is_date(text: &str) -> bool {
    let orders = [
        Order::DayMonthYear,
        Order::MonthDayYear,
        Order::YearMonthDay,
    ];
    orders.iter().any(|&o| parse(text, Some(o)).is_some())
}

/// Whether the text is a time of day alone.
pub(crate) fn is_clock(text: &str) -> bool {
    let mut cursor = Cursor(text);
    cursor.clock().is_some() && {
        cursor.zone();
        cursor.0.is_empty()
    }
}

#[derive(Clone, Copy)]
enum Part {
    Number { value: u32, digits: usize },
    Month(u32),
}

struct Fields {
    date: [Part; 3],
    /// Since midnight.
    clock: TimeDelta,
    /// Seconds east of UTC.
    zone: Option<i64>,
}

fn calendar_date(parts: [Part; 3], order: Option<Order>) -> Option<NaiveDate> {
    let [first, second, third] = parts;
    let is_year = |part| matches!(part, Part::Number { digits: 4, .. });
    let [year, month, day] = match (parts, order) {
        _ if is_year(first) => parts,
        ([Part::Month(_), ..], _) => [third, first, second],
        ([_, Part::Month(_), _], _) | (_, Some(Order::DayMonthYear)) => [third, second, first],
        (_, Some(Order::MonthDayYear)) => [third, first, second],
        (_, Some(Order::YearMonthDay)) => parts,
        (_, None) => return None,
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

const MONTHS: [&str; 12] = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
];
const WEEKDAYS: [&str; 7] = [
    "monday",
    "tuesday",
    "wednesday",
    "thursday",
    "friday",
    "saturday",
    "sunday",
];

/// Hours east of UTC. Names that stand for several zones, such as CST and IST, are left out.
const ZONES: [(&str, i64); 16] = [
    ("Z", 0),
    ("UTC", 0),
    ("GMT", 0),
    ("WET", 0),
    ("WEST", 1),
    ("CET", 1),
    ("CEST", 2),
    ("EET", 2),
    ("EEST", 3),
    ("JST", 9),
    ("EST", -5),
    ("EDT", -4),
    ("MST", -7),
    ("MDT", -6),
    ("PST", -8),
    ("PDT", -7),
];

/// The text that is still to be read.
#[derive(Clone, Copy)]
struct Cursor<'a>(&'a str);

impl<'a> Cursor<'a> {
    fn fields(mut self) -> Option<Fields> {
        if self.attempt(|c| c.name_among(&WEEKDAYS)).is_some() {
            self.skip(&['.', ',']);
        }
        let fields = self.attempt(Self::year_last).or_else(|| {
            let date = self.attempt(Self::compact_date).or_else(|| self.date())?;
            self.skip(&['T', 't', ',', ':', '_', '-', '.', '日', '일']);
            self.attempt(|c| c.word().eq_ignore_ascii_case("at").then_some(()));
            self.skip(&[]);
            let clock = self.attempt(Self::clock).unwrap_or_default();
            let zone = self.zone();
            Some(Fields { date, clock, zone })
        })?;
        self.0.is_empty().then_some(fields)
    }

    /// `Dec 30 14:32:00 CET 2010`, as C and Java print it.
    fn year_last(&mut self) -> Option<Fields> {
        let month = Part::Month(self.name_among(&MONTHS)?);
        self.skip(&[]);
        let day = self.part()?;
        self.skip(&[]);
        let clock = self.clock()?;
        let zone = self.zone();
        self.skip(&[]);
        let date = [month, day, self.part()?];
        self.0.is_empty().then_some(Fields { date, clock, zone })
    }

    /// `20101230`, and a time of day after it: without one it is just a number.
    fn compact_date(&mut self) -> Option<[Part; 3]> {
        let all = self.digits(8..=8)?;
        let number = |value, digits| Part::Number { value, digits };
        self.0.starts_with(['T', ' ', '_', '-']).then_some([
            number(all / 10_000, 4),
            number(all / 100 % 100, 2),
            number(all % 100, 2),
        ])
    }

    fn date(&mut self) -> Option<[Part; 3]> {
        const BETWEEN: &[char] = &['-', '/', '.', ',', '年', '月', '년', '월'];
        let first = self.part()?;
        self.skip(BETWEEN);
        let second = self.part()?;
        self.skip(BETWEEN);
        Some([first, second, self.part()?])
    }

    fn part(&mut self) -> Option<Part> {
        let before = self.0.len();
        let Some(value) = self.attempt(|c| c.digits(1..=4)) else {
            return self.name_among(&MONTHS).map(Part::Month);
        };
        let digits = before - self.0.len();
        self.attempt(|c| matches!(c.word(), "st" | "nd" | "rd" | "th").then_some(()));
        Some(Part::Number { value, digits })
    }

    fn clock(&mut self) -> Option<TimeDelta> {
        let [mut hour, minute, second] = self.attempt(Self::compact_clock).or_else(|| {
            let hour = self.digits(1..=2)?;
            let minute = self.after_mark(&[':', '.'], 2..=2)?;
            let second = self.attempt(|c| c.after_mark(&[':', '.'], 2..=2));
            Some([hour, minute, second.unwrap_or(0)])
        })?;
        let nanos = self.attempt(Self::fraction).unwrap_or(0);
        if let Some(is_afternoon) = self.attempt(Self::half_of_day) {
            if hour > 12 {
                return None;
            }
            hour = hour % 12 + if is_afternoon { 12 } else { 0 };
        }
        let is_end_of_day = (hour, minute, second, nanos) == (24, 0, 0, 0);
        if (hour > 23 && !is_end_of_day) || minute > 59 || second > 60 {
            return None;
        }
        TimeDelta::new(i64::from(hour * 3600 + minute * 60 + second), nanos)
    }

    fn compact_clock(&mut self) -> Option<[u32; 3]> {
        let with_seconds = self.attempt(|c| c.digits(6..=6));
        let all = with_seconds.or_else(|| Some(self.digits(4..=4)? * 100))?;
        Some([all / 10_000, all / 100 % 100, all % 100])
    }

    /// In nanoseconds. SQL Server puts a colon before it.
    fn fraction(&mut self) -> Option<u32> {
        self.0 = self.0.strip_prefix(['.', ',', ':'])?;
        let digits = self.take(u8::is_ascii_digit);
        let padded = digits.bytes().chain([b'0'; 9]).take(9);
        (!digits.is_empty()).then(|| padded.fold(0, |sum, d| sum * 10 + u32::from(d - b'0')))
    }

    fn half_of_day(&mut self) -> Option<bool> {
        self.skip(&[]);
        let word = self.take(|&b| b.is_ascii_alphabetic() || b == b'.');
        let is = |words: [&str; 2]| words.iter().any(|w| word.eq_ignore_ascii_case(w));
        let is_afternoon = is(["pm", "p.m."]);
        (is_afternoon || is(["am", "a.m."])).then_some(is_afternoon)
    }

    fn zone(&mut self) -> Option<i64> {
        let named = self.attempt(|c| {
            c.skip(&[]);
            let word = c.word();
            let zone = ZONES.iter().find(|z| word.eq_ignore_ascii_case(z.0))?;
            Some(zone.1 * 3600)
        });
        let Some(offset) = self.attempt(Self::offset) else {
            return named;
        };
        // What follows an offset only names it: `[Europe/Berlin]`, `(Central European Time)`, `CET`.
        self.attempt(|c| {
            c.skip(&[]);
            let is_bracketed = c.0.starts_with(['[', '(']) && c.0.ends_with([']', ')']);
            if is_bracketed {
                c.0 = "";
            }
            (is_bracketed || c.word().len() >= 3).then_some(())
        });
        Some(offset)
    }

    fn offset(&mut self) -> Option<i64> {
        self.skip(&[]);
        let sign = if self.0.starts_with('+') { 1 } else { -1 };
        self.0 = self.0.strip_prefix(['+', '-', '−'])?;
        let both = self.attempt(|c| c.digits(4..=4)).or_else(|| {
            let hours = self.digits(1..=2)?;
            let minutes = self.attempt(|c| c.after_mark(&[':'], 2..=2));
            Some(hours * 100 + minutes.unwrap_or(0))
        })?;
        let (hours, minutes) = (i64::from(both / 100), i64::from(both % 100));
        (hours < 24 && minutes < 60).then_some(sign * (hours * 3600 + minutes * 60))
    }

    /// The number, from 1, of the name that the next word is or abbreviates.
    fn name_among(&mut self, names: &[&str]) -> Option<u32> {
        let word = Some(self.word()).filter(|word| word.len() >= 3)?;
        let begins =
            |name: &str| (name.get(..word.len())).is_some_and(|n| n.eq_ignore_ascii_case(word));
        (1..)
            .zip(names)
            .find(|(_, name)| begins(name))
            .map(|(number, _)| number)
    }

    fn after_mark(
        &mut self,
        marks: &[char],
        count: std::ops::RangeInclusive<usize>,
    ) -> Option<u32> {
        self.0 = self.0.strip_prefix(marks)?;
        self.digits(count)
    }

    /// All the digits that come next, if there are that many.
    fn digits(&mut self, count: std::ops::RangeInclusive<usize>) -> Option<u32> {
        let digits = self.take(u8::is_ascii_digit);
        count.contains(&digits.len()).then(|| digits.parse().ok())?
    }

    fn word(&mut self) -> &'a str {
        self.take(u8::is_ascii_alphabetic)
    }

    /// `is_ascii_and` must hold for ASCII only.
    fn take(&mut self, is_ascii_and: impl Fn(&u8) -> bool) -> &'a str {
        let length = self.0.bytes().take_while(is_ascii_and).count();
        let (taken, rest) = self.0.split_at(length);
        self.0 = rest;
        taken
    }

    /// Passes white space and these marks.
    fn skip(&mut self, marks: &[char]) {
        self.0 = (self.0).trim_start_matches(|c: char| c.is_whitespace() || marks.contains(&c));
    }

    /// Moves on only if `step` succeeds.
    fn attempt<T>(&mut self, step: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        let mut ahead = *self;
        let found = step(&mut ahead)?;
        *self = ahead;
        Some(found)
    }
}
