//! The columns that may hold the times of events, as far as the first rows tell, each date with
//! its time of day. Only all rows can tell which of them do: see [`choice`](super::choice).

use super::head::{Head, tie};
use super::names::{self, is_among};
use super::numbers::{ClockStyle, Number, Unit};
use crate::read::dates;
use crate::read::error::{Error, Setting};
use crate::read::keys::{self, folded};
use crate::read::options::{ReadOptions, is_none};

/// A wide table may have a date in every column. Past this many, only names count.
const MAX_CANDIDATES: usize = 32;

/// A column of times, or one of dates with one of times of day.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Candidate {
    pub(super) column: usize,
    pub(super) clock: Option<(usize, ClockStyle)>,
    /// The folded name that says what it is.
    pub(super) key: String,
    /// The names and the content leave a doubt whether the two belong together.
    pub(super) is_guessed_pair: bool,
}

impl Candidate {
    pub(super) fn columns(&self) -> impl Iterator<Item = usize> + use<> {
        [self.column]
            .into_iter()
            .chain(self.clock.map(|(column, _)| column))
    }

    pub(super) fn has_usual_name(&self) -> bool {
        is_usual(&self.key)
    }

    /// As the user would name it: `Date+Time`.
    pub(super) fn name(&self, header: &[String]) -> String {
        Vec::from_iter(self.columns().map(|column| &*header[column])).join("+")
    }
}

/// The columns for the time and the start.
#[derive(Debug, Default)]
pub(super) struct Candidates {
    /// What the user's word or the name of the standard has settled.
    pub(super) time: Option<Candidate>,
    pub(super) start: Option<Candidate>,
    /// Those that are still to be judged.
    pub(super) open: Vec<Candidate>,
}

impl Candidates {
    /// `is_free` rules out the columns that have another role.
    pub(super) fn find(
        head: &Head<'_>,
        options: &ReadOptions,
        is_free: impl Fn(usize) -> bool,
    ) -> Result<Self, Error> {
        let (time, start) = (options.time.as_deref(), options.start.as_deref());
        if is_none(time) {
            return Ok(Self::default());
        }
        let mut open = all(head, time.is_some(), is_free)?;
        let settled = |given: Option<&str>, usual: &dyn Fn(&str) -> bool, role, setting| {
            if let Some(name) = given {
                return (!is_none(given))
                    .then(|| named(head, &open, name, setting))
                    .transpose();
            }
            match Vec::from_iter(open.iter().filter(|c| usual(&c.key)))[..] {
                [] => Ok(None),
                [only] => Ok(Some(only.clone())),
                ref several => Err(tie(
                    role,
                    several.iter().map(|c| c.name(head.header)),
                    setting,
                )),
            }
        };
        let wants_start = start.is_none();
        let time = settled(
            time,
            &|key| is_among(names::STANDARD_TIME, key),
            "the time",
            Setting::Time,
        )?;
        let start = settled(
            start,
            &|key| key == folded(keys::START),
            "the start",
            Setting::Start,
        )?;
        let start = start.filter(|start| {
            time.as_ref()
                .is_none_or(|time| !time.columns().eq(start.columns()))
        });
        open.retain(|candidate| {
            let is_taken = time
                .iter()
                .chain(&start)
                .any(|c| c.columns().eq(candidate.columns()));
            let may_be_start =
                wants_start && start.is_none() && is_among(names::START, &candidate.key);
            !is_taken && (time.is_none() || may_be_start)
        });
        Ok(Self { time, start, open })
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = &Candidate> + Clone {
        self.time.iter().chain(&self.start).chain(&self.open)
    }
}

fn is_usual(key: &str) -> bool {
    names::ANY_TIME.iter().any(|ranks| is_among(ranks, key))
}

/// What the user named: a column, which brings its date or its time of day along, or `DATE+CLOCK`.
fn named(
    head: &Head<'_>,
    known: &[Candidate],
    name: &str,
    setting: Setting,
) -> Result<Candidate, Error> {
    let is_whole = head.header.iter().any(|other| other == name);
    if let Some((date, clock)) = name.split_once('+').filter(|_| !is_whole) {
        let (date, clock) = (
            head.named(date.trim(), setting)?,
            head.named(clock.trim(), setting)?,
        );
        return Ok(pair(head, date, clock, false));
    }
    let column = head.named(name, setting)?;
    match Vec::from_iter(
        known
            .iter()
            .filter(|c| c.columns().any(|other| other == column)),
    )[..]
    {
        [] => Ok(single(head, column)),
        [only] => Ok(only.clone()),
        ref several => Err(tie(
            "the time",
            several.iter().map(|c| c.name(head.header)),
            setting,
        )),
    }
}

fn all(
    head: &Head<'_>,
    is_time_named: bool,
    is_free: impl Fn(usize) -> bool,
) -> Result<Vec<Candidate>, Error> {
    let key = |column: usize| head.keys[column].as_str();
    let mut clocks = head.all(|column| is_free(column) && holds_clocks(head, column));
    let mut dates = head.all(|column| {
        is_free(column) && clocks.binary_search(&column).is_err() && may_hold_times(head, column)
    });
    if dates.len() > MAX_CANDIDATES {
        let names = dates.iter().map(|&column| &head.header[column]);
        let too_many = tie("the time", names, Setting::Time);
        dates.retain(|&column| is_usual(key(column)));
        if !is_time_named && (dates.is_empty() || dates.len() > MAX_CANDIDATES) {
            return Err(too_many);
        }
        dates.truncate(MAX_CANDIDATES);
    }
    clocks.truncate(MAX_CANDIDATES);
    let is_bare = |&column: &usize| {
        head.mostly(column, |cell| {
            dates::is_bare_date(cell) || is_day_number(cell)
        })
    };
    let bare: Vec<usize> = dates.iter().copied().filter(is_bare).collect();

    // First the pairs that their names make, such as `Start Date` and `Start Time`.
    let mut found: Vec<Candidate> = Vec::new();
    for &date in &bare {
        let twins = names::clock_twins(key(date));
        let is_clock = |column| {
            holds_clocks(head, column) || ClockStyle::of_numbers(head.cells(column)).is_some()
        };
        let twin =
            head.all(|c| is_free(c) && twins.iter().any(|twin| twin == key(c)) && is_clock(c));
        // Numbers under `Time` may as well be minutes of work.
        found.extend(
            twin.first()
                .map(|&clock| pair(head, date, clock, !holds_clocks(head, clock))),
        );
    }
    let is_paired = |found: &[Candidate], column| {
        found
            .iter()
            .any(|c| c.columns().any(|other| other == column))
    };
    let lone: Vec<usize> = bare
        .iter()
        .copied()
        .filter(|&date| !is_paired(&found, date))
        .collect();
    clocks.retain(|&clock| !is_paired(&found, clock) && !names::may_be_duration(key(clock)));
    for &clock in &clocks {
        // `Date`, `Start` and `End` share their date. Any other time of day wants one of its own.
        let is_bound = [names::START, names::END]
            .iter()
            .any(|ranks| is_among(ranks, key(clock)));
        let mut owners = if is_bound { bare.clone() } else { lone.clone() };
        let by_name = names::best(names::TIME, owners.iter().copied(), |&date| key(date));
        if !by_name.is_empty() {
            owners = by_name;
        } else if owners.iter().any(|&date| date + 1 == clock) {
            owners = vec![clock - 1];
        }
        let is_named = is_usual(key(clock)) || names::CLOCK.contains(&key(clock));
        let is_guess = !is_named || owners.len() > 1;
        found.extend(owners.iter().map(|&date| pair(head, date, clock, is_guess)));
    }
    dates.retain(|&date| !is_paired(&found, date));
    found.extend(dates.iter().map(|&column| single(head, column)));
    if found.is_empty() {
        // Times of day without dates: refusing them is better than ignoring them.
        let named = head
            .best(names::TIME)
            .into_iter()
            .filter(|&column| is_free(column));
        found.extend(
            named
                .take(MAX_CANDIDATES)
                .map(|column| single(head, column)),
        );
    }
    Ok(found)
}

fn single(head: &Head<'_>, column: usize) -> Candidate {
    Candidate {
        column,
        clock: None,
        key: head.keys[column].clone(),
        is_guessed_pair: false,
    }
}

fn pair(head: &Head<'_>, date: usize, clock: usize, is_guessed_pair: bool) -> Candidate {
    let (of_date, of_clock) = (&head.keys[date], &head.keys[clock]);
    let is_bound = is_among(names::START, of_clock) || is_among(names::END, of_clock);
    // A `Time` beside a `Due date` does not make that the time of the event.
    let key = if is_bound { of_clock } else { of_date };
    Candidate {
        column: date,
        clock: Some((
            clock,
            ClockStyle::of_numbers(head.cells(clock)).unwrap_or(ClockStyle::Spelled),
        )),
        key: key.clone(),
        is_guessed_pair,
    }
}

fn may_hold_times(head: &Head<'_>, column: usize) -> bool {
    let key = &head.keys[column];
    // A column such as `Complete` may have `yes` and `no`.
    let is_flag =
        |cell: &str| matches!(cell, "0" | "1") || !cell.contains(|c: char| c.is_ascii_digit());
    is_among(names::STANDARD_TIME, key)
        || is_among(names::TIME, key)
        || (is_usual(key) && !head.holds(column, is_flag))
        || head.mostly(column, dates::is_date)
        || (key.contains("dat")
            && head.holds(column, |cell| cell.len() == 8 && is_day_number(cell)))
}

/// A date as `20250113`, or as a spreadsheet counts it.
fn is_day_number(cell: &str) -> bool {
    let moment = |unit: Unit| unit.moment(Number::parse(cell)?);
    let moment = moment(Unit::Digits).or_else(|| moment(Unit::SpreadsheetDays));
    moment.is_some_and(|moment| moment.time.micros() % dates::MICROS_A_DAY == 0)
}

fn holds_clocks(head: &Head<'_>, column: usize) -> bool {
    // `9.30` may be a price, but `9.30.00` is not.
    let is_marked = |cell: &str| {
        cell.contains(':')
            || (cell.matches('.').count() == 2 && names::CLOCK.contains(&&*head.keys[column]))
    };
    head.mostly(column, |cell| is_marked(cell) && dates::is_clock(cell))
}
