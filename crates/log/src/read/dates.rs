//! The usual spellings of a date and a time of day.
//!
//! chrono reads RFC 3339 and knows the calendar. This file only finds the fields in other
//! spellings, and leaves open what one date alone cannot tell: which number is the day.

use chrono::{DateTime, NaiveDate, NaiveDateTime, NaiveTime, TimeDelta};
use unicode_normalization::char::is_combining_mark;

use super::calendar_words;
use crate::Timestamp;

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
    let time = DateTime::parse_from_rfc3339(text).ok()?;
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

/// A time of day alone, as the moment that it is on the first day of 1970.
pub(crate) fn parse_clock(text: &str) -> Option<Parsed> {
    let mut cursor = Cursor(text);
    let clock = cursor.clock()?;
    let zone = cursor.zone();
    cursor.0.is_empty().then(|| on_first_day(clock, zone))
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

#[derive(Clone, Copy)]
enum Part {
    Number { value: u32, digits: usize },
    Month(u32),
}

/// The parts of a date and a time, before it is known which number is the day.
pub(crate) struct Fields {
    date: [Part; 3],
    /// Since midnight.
    clock: TimeDelta,
    /// Seconds east of UTC.
    zone: Option<i64>,
}

impl Fields {
    pub(crate) fn of(text: &str) -> Option<Self> {
        // "mar" is a Tuesday in Spanish and a month in English, so both readings are tried.
        let after_weekday = || {
            let mut cursor = Cursor(text);
            calendar_words::is_weekday(cursor.letters()).then_some(())?;
            cursor.skip(&['.', ',']);
            cursor.fields()
        };
        after_weekday().or_else(|| Cursor(text).fields())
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

/// Words that stand between the fields, as in `13 de enero de 2025 a las 9:05`.
const FILLERS: [&str; 12] = [
    "a", "alle", "at", "de", "kl", "las", "of", "om", "um", "à", "às", "г",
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
        let fields = self.attempt(Self::year_last).or_else(|| {
            let date = self.attempt(Self::compact_date).or_else(|| self.date())?;
            self.skip(&['T', 't', ',', ':', '_', '-', '.', '日', '일']);
            self.skip_fillers();
            let clock = self.attempt(Self::clock).unwrap_or_default();
            let zone = self.zone();
            Some(Fields { date, clock, zone })
        })?;
        self.0.is_empty().then_some(fields)
    }

    /// `Dec 30 14:32:00 CET 2010`, as C and Java print it.
    fn year_last(&mut self) -> Option<Fields> {
        let month = self.month()?;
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
        self.skip_fillers();
        let second = self.part()?;
        self.skip(BETWEEN);
        self.skip_fillers();
        Some([first, second, self.part()?])
    }

    fn part(&mut self) -> Option<Part> {
        let before = self.0.len();
        let Some(value) = self.attempt(|c| c.digits(1..=4)) else {
            return self.month();
        };
        let digits = before - self.0.len();
        self.attempt(|c| matches!(c.word(), "st" | "nd" | "rd" | "th").then_some(()));
        Some(Part::Number { value, digits })
    }

    fn clock(&mut self) -> Option<TimeDelta> {
        // Chinese, Japanese and Korean put the half of the day first.
        let half_before = self.attempt(Self::half_of_day);
        self.skip(&[]);
        let [mut hour, minute, second] = self.attempt(Self::compact_clock).or_else(|| {
            let hour = self.digits(1..=2)?;
            let minute = self.after_mark(&[':', '.'], 2..=2)?;
            let second = self.attempt(|c| c.after_mark(&[':', '.'], 2..=2));
            Some([hour, minute, second.unwrap_or(0)])
        })?;
        let nanos = self.attempt(Self::fraction).unwrap_or(0);
        if let Some(is_afternoon) = half_before.or_else(|| self.attempt(Self::half_of_day)) {
            if hour > 12 {
                return None;
            }
            hour = hour % 12 + if is_afternoon { 12 } else { 0 };
        }
        self.attempt(|c| {
            c.skip(&[]);
            (c.word() == "Uhr").then_some(())
        });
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
        billionths(self.take(u8::is_ascii_digit))
    }

    /// Whether it is the afternoon.
    fn half_of_day(&mut self) -> Option<bool> {
        self.skip(&[]);
        let mut word = self.letters().to_owned();
        if word.is_empty() {
            return None;
        }
        // The second piece of `p.m.` or `p. m.`.
        let second = self.attempt(|c| {
            c.0 = c.0.strip_prefix('.')?;
            c.skip(&[]);
            Some(c.letters()).filter(|piece| piece.chars().count() == 1)
        });
        word.extend(second);
        self.0 = self.0.strip_prefix('.').unwrap_or(self.0);
        calendar_words::is_afternoon(&word)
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

    fn month(&mut self) -> Option<Part> {
        calendar_words::month(self.letters()).map(Part::Month)
    }

    fn skip_fillers(&mut self) {
        let is_filler = |word: &str| {
            FILLERS
                .iter()
                .any(|filler| filler.eq_ignore_ascii_case(word))
        };
        while (self.attempt(|c| is_filler(c.letters()).then_some(()))).is_some() {
            self.skip(&['.', ',']);
        }
    }

    /// A word in any script, with its accents.
    #[inline]
    fn letters(&mut self) -> &'a str {
        if self.0.starts_with(|c: char| c.is_ascii_digit()) {
            return "";
        }
        let is_letter = |c: char| c.is_alphabetic() || is_combining_mark(c);
        let (word, rest) =
            (self.0).split_at(self.0.find(|c| !is_letter(c)).unwrap_or(self.0.len()));
        self.0 = rest;
        word
    }

    fn after_mark(
        &mut self,
        marks: &[char],
        count: std::ops::RangeInclusive<usize>,
    ) -> Option<u32> {
        self.0 = self.0.strip_prefix(marks)?;
        self.digits(count)
    }

    /// All the digits that come next, if there are that many, which is at most eight.
    fn digits(&mut self, count: std::ops::RangeInclusive<usize>) -> Option<u32> {
        let digits = self.take(u8::is_ascii_digit);
        let value = || (digits.bytes()).fold(0, |sum, digit| sum * 10 + u32::from(digit - b'0'));
        count.contains(&digits.len()).then(value)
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
