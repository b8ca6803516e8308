//! Finds the fields of a date and a time in text.

use chrono::TimeDelta;
use unicode_normalization::char::is_combining_mark;

use super::{Fields, Part, billionths, words};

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
pub(super) struct Cursor<'a>(pub(super) &'a str);

impl<'a> Cursor<'a> {
    pub(super) fn fields(mut self) -> Option<Fields> {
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

    pub(super) fn clock(&mut self) -> Option<TimeDelta> {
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
    pub(super) fn half_of_day(&mut self) -> Option<bool> {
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
        words::is_afternoon(&word)
    }

    pub(super) fn zone(&mut self) -> Option<i64> {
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
        words::month(self.letters()).map(Part::Month)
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
    pub(super) fn letters(&mut self) -> &'a str {
        if self.0.is_empty() || self.is_at_digit() {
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
    #[inline]
    pub(super) fn skip(&mut self, marks: &[char]) {
        if !self.0.is_empty() && !self.is_at_digit() {
            self.0 = (self.0).trim_start_matches(|c: char| c.is_whitespace() || marks.contains(&c));
        }
    }

    #[inline]
    fn is_at_digit(&self) -> bool {
        self.0.as_bytes().first().is_some_and(u8::is_ascii_digit)
    }

    /// Moves on only if `step` succeeds.
    fn attempt<T>(&mut self, step: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        let mut ahead = *self;
        let found = step(&mut ahead)?;
        *self = ahead;
        Some(found)
    }
}
