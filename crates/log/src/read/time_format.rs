//! The spelling of times that the user states.

use chrono::format::{self, Item, Numeric, StrftimeItems};
use chrono::{NaiveTime, TimeDelta};

use super::dates::{self, Moment, Order, Parsed};
use super::error::{Error, ErrorKind, Setting, quoted};

#[derive(Clone, Debug)]
pub(crate) enum TimeFormat {
    /// Any of the usual spellings, with the order of day and month if it was stated.
    Usual(Option<Order>),
    Pattern {
        text: String,
        /// The pieces of the pattern. Between each two stands the fraction of a second.
        pieces: Vec<Vec<Item<'static>>>,
    },
}

impl TimeFormat {
    pub(crate) fn new(text: Option<&str>) -> Result<Self, Error> {
        let Some(text) = text else {
            return Ok(Self::Usual(None));
        };
        let order = match text
            .to_ascii_lowercase()
            .replace(['-', '_', ' '], "")
            .as_str()
        {
            "iso8601" | "iso" => None,
            "dayfirst" => Some(Order::DayMonthYear),
            "monthfirst" => Some(Order::MonthDayYear),
            "yearfirst" => Some(Order::YearMonthDay),
            _ => return Self::pattern(text),
        };
        Ok(Self::Usual(order))
    }

    fn pattern(text: &str) -> Result<Self, Error> {
        let refuse = |cause: &str| {
            let message = format!("the time format {} {cause}", quoted(text));
            Error::new(ErrorKind::Option, message).with(Setting::TimeFormat)
        };
        let pattern = if text.contains('%') {
            text.to_owned()
        } else {
            from_letters(text).ok_or_else(|| refuse("is no pattern"))?
        };
        // Python's %f is a fraction of a second, but chrono's counts nanoseconds, and its %.f needs
        // the point. So any other %f is read here. chrono's %z takes no Z.
        let pattern = pattern.replace(".%f", "%.f").replace("%z", "%#z");
        if pattern.contains("%Z") {
            return Err(refuse(
                "has %Z, but the name of a zone does not tell its offset",
            ));
        }
        let pieces = pattern
            .split("%f")
            .map(|piece| StrftimeItems::new(piece).parse_to_owned());
        let pieces: Result<Vec<_>, _> = pieces.collect();
        Ok(Self::Pattern {
            text: text.to_owned(),
            pieces: pieces.map_err(|_| refuse("has a % that starts no field"))?,
        })
    }

    /// Whether the user left it to the reader.
    pub(crate) fn is_open(&self) -> bool {
        matches!(self, Self::Usual(None))
    }

    pub(crate) fn parse(&self, text: &str) -> Option<Parsed> {
        match self {
            Self::Usual(order) => dates::parse(text, *order),
            Self::Pattern { pieces, .. } => parse_by_pattern(text, pieces),
        }
    }

    /// For a date whose time of day is in another column. A pattern may be that of both.
    pub(crate) fn parse_date(&self, text: &str) -> Option<Parsed> {
        self.parse(text).or_else(|| {
            let Self::Pattern { pieces, .. } = self else {
                return None;
            };
            let is_hour =
                |item: &Item<'_>| matches!(item, Item::Numeric(Numeric::Hour | Numeric::Hour12, _));
            let before_hour = &pieces[0][..pieces[0].iter().position(is_hour)?];
            let last = before_hour
                .iter()
                .rposition(|item| !matches!(item, Item::Space(_) | Item::OwnedSpace(_)))?;
            parse_by_pattern(text, &[before_hour[..=last].to_vec()])
        })
    }

    /// Why [`parse`](Self::parse) gave nothing.
    pub(crate) fn refusal(&self, time: &str) -> Error {
        let cause = match self {
            Self::Usual(None) if dates::is_date(time) => {
                "does not say which number is the day".into()
            }
            Self::Usual(Some(order)) if dates::is_date(time) => {
                format!("is no date with {}", first_of(*order))
            }
            Self::Usual(_) if dates::is_clock(time) && time.contains(':') => "has no date".into(),
            Self::Usual(_) => "is not a date and time in a known spelling".into(),
            Self::Pattern { text, .. } => format!("does not fit the format {}", quoted(text)),
        };
        Error::invalid(format_args!("the time {} {cause}", quoted(time))).with(Setting::TimeFormat)
    }
}

pub(crate) fn first_of(order: Order) -> &'static str {
    match order {
        Order::DayMonthYear => "the day first",
        Order::MonthDayYear => "the month first",
        Order::YearMonthDay => "the year first",
    }
}

fn parse_by_pattern(text: &str, pieces: &[Vec<Item<'static>>]) -> Option<Parsed> {
    const FIRST_FULL_YEAR: i32 = 1000;
    let mut fields = format::Parsed::new();
    let (last, others) = pieces
        .split_last()
        .expect("a split gives at least one piece");
    let mut rest = text;
    for items in others {
        rest = format::parse_and_remainder(&mut fields, rest, items.iter()).ok()?;
        let after = rest.trim_start_matches(|c: char| c.is_ascii_digit());
        let digits = &rest[..rest.len() - after.len()];
        fields
            .set_nanosecond(dates::billionths(digits)?.into())
            .ok()?;
        rest = after;
    }
    format::parse(&mut fields, rest, last.iter()).ok()?;
    // chrono's %Y takes "24" for the year 24, where Python's wants four digits.
    if fields.year().is_some_and(|year| year < FIRST_FULL_YEAR) {
        return None;
    }
    let offset = fields.offset();
    let local = if fields.timestamp().is_some() {
        fields
            .to_naive_datetime_with_offset(offset.unwrap_or(0))
            .ok()?
    } else if fields.hour_mod_12().is_none() {
        fields.to_naive_date().ok()?.and_time(NaiveTime::MIN)
    } else {
        if fields.minute().is_none() {
            fields.set_minute(0).ok()?;
        }
        fields
            .to_naive_date()
            .ok()?
            .and_time(fields.to_naive_time().ok()?)
    };
    let utc = local.checked_sub_signed(TimeDelta::seconds(offset.unwrap_or(0).into()))?;
    Some(Parsed {
        moment: Moment::from_utc(utc),
        has_zone: offset.is_some(),
    })
}

/// A pattern as Java, Disco and ProM write it, in the terms of `strptime`.
fn from_letters(pattern: &str) -> Option<String> {
    let mut translated = String::new();
    let mut is_literal = false;
    let characters: Vec<char> = pattern.chars().collect();
    for run in characters.chunk_by(|a, b| a == b) {
        let field = match (run[0], run.len()) {
            ('\'', _) => {
                is_literal = !is_literal;
                ""
            }
            (c, _) if is_literal || c == 'T' || !c.is_ascii_alphabetic() => {
                translated.extend(run);
                ""
            }
            ('y' | 'Y', 2) => "%y",
            ('y' | 'Y', _) => "%Y",
            ('M', 1 | 2) => "%m",
            ('M', _) => "%B",
            ('d' | 'D', _) => "%d",
            ('E', _) => "%A",
            ('H', _) => "%H",
            ('h', _) if pattern.contains('a') => "%I",
            ('h', _) => "%H",
            ('m', _) => "%M",
            ('s', _) => "%S",
            ('S', _) => "%f",
            ('a', _) => "%p",
            ('X' | 'Z', _) => "%z",
            _ => return None,
        };
        translated.push_str(field);
    }
    translated.contains('%').then_some(translated)
}
