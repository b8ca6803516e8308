//! Times that are written as plain numbers.

use super::times::SortKey;
use crate::Timestamp;
use crate::read::cell::Cell;
use crate::read::dates::{self, Moment, Parsed};

const BILLION: i128 = 1_000_000_000;
const SECONDS_A_DAY: i128 = 86_400;
/// The day on which 1970 began, as spreadsheets count.
const SPREADSHEET_EPOCH: i128 = 25_569;

/// A decimal number in billionths, exactly.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Number(i128);

impl Number {
    pub(super) fn parse(text: &str) -> Option<Self> {
        const MAX_DIGITS: usize = 19;
        let (sign, text) = text.strip_prefix('-').map_or((1, text), |rest| (-1, rest));
        let (whole, rest) = text.split_at(text.bytes().take_while(u8::is_ascii_digit).count());
        let fraction = if rest.is_empty() {
            rest
        } else {
            rest.strip_prefix(['.', ','])?
        };
        if !(1..=MAX_DIGITS).contains(&whole.len()) || !fraction.bytes().all(|b| b.is_ascii_digit())
        {
            return None;
        }
        let digits = whole
            .bytes()
            .chain(fraction.bytes().chain([b'0'; 9]).take(9));
        Some(Self(
            sign * digits.fold(0, |sum, d| sum * 10 + i128::from(d - b'0')),
        ))
    }

    /// Its whole part and its billionths, unless it is too large.
    pub(super) fn sort_key(self) -> Option<SortKey> {
        let whole = self.0.div_euclid(BILLION).try_into().ok()?;
        Some((
            Timestamp::from_micros(whole),
            self.0.rem_euclid(BILLION).try_into().ok()?,
        ))
    }

    /// The reverse of [`sort_key`](Self::sort_key).
    pub(super) fn of((whole, billionths): SortKey) -> Self {
        Self(i128::from(whole.micros()) * BILLION + i128::from(billionths))
    }
}

/// From billionths of a day, to the millisecond, which is as exact as a spreadsheet is.
fn nanos_of_days(billionths: i128) -> i128 {
    const NANOS_A_MILLI: i128 = 1_000_000;
    (billionths * SECONDS_A_DAY + NANOS_A_MILLI / 2).div_euclid(NANOS_A_MILLI) * NANOS_A_MILLI
}

/// How a column writes times of day.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum ClockStyle {
    /// `9:30` or `9.30.00`.
    Spelled,
    /// `930` with a width of 4, or `93000` with one of 6. A spreadsheet drops the leading zeros.
    Digits(usize),
    /// `9` is nine o'clock.
    Hours,
    /// As a spreadsheet counts: `0.5` is noon.
    DayFraction,
}

impl ClockStyle {
    /// The style of cells that are all numbers, and times of day in it.
    pub(super) fn of_numbers<'a>(cells: impl Iterator<Item = &'a str> + Clone) -> Option<Self> {
        let width = if cells.clone().map(str::len).max()? > 4 {
            6
        } else {
            4
        };
        let fits = |style: &Self| {
            cells
                .clone()
                .all(|cell| Number::parse(cell).is_some() && style.read(cell).is_some())
        };
        // `0.30` and `9.30` are spelled times, if all are of that shape.
        [Self::Digits(width), Self::Spelled, Self::DayFraction]
            .into_iter()
            .find(fits)
    }

    pub(super) fn read(self, text: &str) -> Option<Parsed> {
        match self {
            Self::Spelled => dates::parse_clock(text),
            Self::Digits(width) => {
                let fits = text.len() <= width && text.bytes().all(|byte| byte.is_ascii_digit());
                fits.then(|| dates::parse_clock(&format!("{text:0>width$}")))?
            }
            Self::Hours => dates::parse_clock(&format!("{}:00", text.parse::<u8>().ok()?)),
            Self::DayFraction => {
                let Number(part) = Number::parse(text).filter(|n| (0..BILLION).contains(&n.0))?;
                Cell::Local(nanos_of_days(part)).moment()
            }
        }
    }
}

/// What the numbers of a column count. In every unit a larger number is later, so a wrong guess
/// could spoil durations, but never the order of events.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Unit {
    /// `20101230`, `201012301432` or `20101230143200`.
    Digits,
    SpreadsheetDays,
    /// Since 1970, with this many to a second.
    Unix(i128),
}

impl Unit {
    /// In the order in which they are tried.
    pub(super) const ALL: [Self; 6] = [
        Self::Digits,
        Self::SpreadsheetDays,
        Self::Unix(1),
        Self::Unix(1000),
        Self::Unix(1_000_000),
        Self::Unix(BILLION),
    ];

    /// The moment, if it lies between 1980 and 2100. No number does in two units but `Digits`.
    pub(super) fn moment(self, number: Number) -> Option<Moment> {
        const PLAUSIBLE_SECONDS: std::ops::Range<i128> = 315_532_800..4_102_444_800;
        let nanos = match self {
            Self::Digits => {
                let digits = (number.0 % BILLION == 0).then(|| (number.0 / BILLION).to_string())?;
                let (date, clock) = digits.split_at_checked(8)?;
                let parsed = dates::parse(&format!("{date}T{clock}"), None)?;
                parsed.moment.total_nanos()
            }
            Self::SpreadsheetDays => nanos_of_days(number.0 - SPREADSHEET_EPOCH * BILLION),
            Self::Unix(per_second) => number.0 / per_second,
        };
        Moment::from_nanos(nanos).filter(|_| PLAUSIBLE_SECONDS.contains(&(nanos / BILLION)))
    }

    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Digits => "dates without separators",
            Self::SpreadsheetDays => "the day numbers of a spreadsheet",
            Self::Unix(1) => "seconds since 1970",
            Self::Unix(1000) => "milliseconds since 1970",
            Self::Unix(1_000_000) => "microseconds since 1970",
            Self::Unix(_) => "nanoseconds since 1970",
        }
    }
}
