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
    pub(super) pairing: Pairing,
}

/// How sure it is that a time of day belongs to its date.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Pairing {
    /// The user or the names say so, or there is only one column.
    Certain,
    /// It is a time of day, but there are other dates that it may belong to.
    GuessedDate,
    /// Only its first cells suggest that it is a time of day at all.
    GuessedClock,
}

impl Candidate {
    pub(super) fn columns(&self) -> impl Iterator<Item = usize> + use<> {
        [self.column]
            .into_iter()
            .chain(self.clock.map(|(column, _)| column))
    }

    /// The columns that it cannot do without.
    pub(super) fn needed(&self) -> impl Iterator<Item = usize> + use<> {
        let (date, is_guess) = (self.column, self.pairing == Pairing::GuessedClock);
        self.columns()
            .filter(move |&column| column == date || !is_guess)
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
    /// The columns of dates without a time of day.
    pub(super) bare: Vec<usize>,
    /// Columns that may hold times of day, but are joined to no date. They can only give a warning.
    pub(super) spare_clocks: Vec<(usize, ClockStyle)>,
    /// A column of `AM` and `PM`.
    pub(super) half_of_day: Option<usize>,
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
        let mut found = all(head, time.is_some(), &is_free)?;
        let settled = |given: Option<&str>, usual: &dyn Fn(&str) -> bool, role, setting| {
            if let Some(name) = given {
                return (!is_none(given))
                    .then(|| named(head, &found, name, setting))
                    .transpose();
            }
            match Vec::from_iter(found.open.iter().filter(|c| usual(&c.key)))[..] {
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
        found.open.retain(|candidate| {
            let is_taken = time
                .iter()
                .chain(&start)
                .any(|c| c.columns().eq(candidate.columns()) || c.columns().eq(candidate.needed()));
            let may_be_start =
                wants_start && start.is_none() && is_among(names::START, &candidate.key);
            !is_taken && (time.is_none() || may_be_start)
        });
        (found.time, found.start) = (time, start);
        found.spare_clocks = found.find_spare_clocks(head, &is_free);
        found.half_of_day = head
            .all(|column| is_free(column) && holds_halves(head, column))
            .first()
            .copied();
        Ok(found)
    }

    /// What looks like a time of day or is called like one, if some date lacks its own.
    fn find_spare_clocks(
        &self,
        head: &Head<'_>,
        is_free: impl Fn(usize) -> bool,
    ) -> Vec<(usize, ClockStyle)> {
        let may_lack_clock =
            |c: &Candidate| self.bare.contains(&c.column) && c.needed().count() == 1;
        if !self.iter().any(may_lack_clock) {
            return Vec::new();
        }
        let is_spare = |column: usize| {
            let key = &head.keys[column];
            let is_spelled = |cell: &str| Number::parse(cell).is_none() && dates::is_clock(cell);
            let is_number = |cell: &str| Number::parse(cell).is_some();
            let has_digits = |cell: &str| cell.contains(|c: char| c.is_ascii_digit());
            is_free(column)
                && !self
                    .iter()
                    .flat_map(Candidate::columns)
                    .any(|used| used == column)
                && (head.mostly(column, is_spelled)
                    || (names::may_be_clock(key) && head.mostly(column, is_number))
                    || (names::CLOCK.contains(&&**key) && head.mostly(column, has_digits)))
        };
        let spare = head.all(is_spare).into_iter().take(MAX_CANDIDATES);
        spare
            .map(|column| (column, clock_style(head, column)))
            .collect()
    }

    /// Takes from its date each guessed time of day in which some cell has turned out to be none.
    pub(super) fn drop_guessed_clocks(
        &mut self,
        header: &[String],
        has_fault: impl Fn(usize) -> bool,
    ) {
        for candidate in self
            .time
            .iter_mut()
            .chain(&mut self.start)
            .chain(&mut self.open)
        {
            let is_guess = candidate.pairing == Pairing::GuessedClock;
            if let Some(clock) = candidate
                .clock
                .take_if(|(column, _)| is_guess && has_fault(*column))
            {
                candidate.key = folded(&header[candidate.column]);
                candidate.pairing = Pairing::Certain;
                if !self.spare_clocks.contains(&clock) {
                    self.spare_clocks.push(clock);
                }
            }
        }
        self.open.dedup();
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = &Candidate> + Clone {
        self.time.iter().chain(&self.start).chain(&self.open)
    }
}

fn is_usual(key: &str) -> bool {
    names::ANY_TIME.iter().any(|ranks| is_among(ranks, key))
}

/// What the user named: `DATE+CLOCK`, or a column. A time of day brings its date along, and a date
/// its time of day, unless that is a guess.
fn named(
    head: &Head<'_>,
    known: &Candidates,
    name: &str,
    setting: Setting,
) -> Result<Candidate, Error> {
    let is_whole = head.header.iter().any(|other| other == name);
    if let Some((date, clock)) = name.split_once('+').filter(|_| !is_whole) {
        let (date, clock) = (
            head.named(date.trim(), setting)?,
            head.named(clock.trim(), setting)?,
        );
        return Ok(pair(head, date, clock, Pairing::Certain));
    }
    let column = head.named(name, setting)?;
    let has_column = |c: &&Candidate| c.columns().any(|other| other == column);
    let is_guess = |c: &&Candidate| c.column == column && c.pairing == Pairing::GuessedClock;
    let mut found = Vec::from_iter(
        known
            .open
            .iter()
            .filter(|c| has_column(c) && !is_guess(c))
            .cloned(),
    );
    if found.is_empty() && holds_clocks(head, column) {
        found = with_dates(head, column, &known.bare, Pairing::Certain);
    }
    // The user has said that this is a time, so a bad cell in it is an error.
    for candidate in found
        .iter_mut()
        .filter(|c| c.pairing == Pairing::GuessedClock)
    {
        candidate.pairing = Pairing::GuessedDate;
    }
    match &found[..] {
        [] => Ok(single(head, column)),
        [only] => Ok(only.clone()),
        several => Err(tie(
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
) -> Result<Candidates, Error> {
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
                .map(|&clock| pair(head, date, clock, by_content(head, clock))),
        );
    }
    let is_paired = |found: &[Candidate], column| {
        found
            .iter()
            .any(|c| c.columns().any(|other| other == column))
    };
    let lone = |found: &[Candidate]| {
        Vec::from_iter(bare.iter().copied().filter(|&date| !is_paired(found, date)))
    };

    // Then the times of day that are called so.
    let without_twin = lone(&found);
    clocks.retain(|&clock| !is_paired(&found, clock));
    let is_named = |clock: usize| is_usual(key(clock)) || names::CLOCK.contains(&key(clock));
    for &clock in clocks.iter().filter(|&&clock| is_named(clock)) {
        // `Date`, `Start` and `End` share their date. Any other time of day wants one of its own.
        let is_bound = [names::START, names::END]
            .iter()
            .any(|ranks| is_among(ranks, key(clock)));
        let owners = if is_bound { &bare } else { &without_twin };
        found.extend(with_dates(head, clock, owners, Pairing::Certain));
    }

    // `2:30` under any other name may be a length of time, so a guess needs more than that.
    let guesses = head.all(|column| {
        let is_spelled = clocks.contains(&column) && head.mostly(column, is_no_duration);
        // A number of one or two digits is at most a part of a time.
        let is_numbered = names::CLOCK.contains(&key(column))
            && ClockStyle::of_numbers(head.cells(column)).is_some()
            && head.cells(column).any(|cell| cell.len() > 2);
        (is_spelled || is_numbered)
            && is_free(column)
            && !dates.contains(&column)
            && !is_paired(&found, column)
    });
    if let [clock] = guesses[..] {
        found.extend(with_dates(
            head,
            clock,
            &lone(&found),
            Pairing::GuessedClock,
        ));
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
    Ok(Candidates {
        open: found,
        bare,
        ..Candidates::default()
    })
}

/// A time of day with the likeliest of these dates: by its name, else by its place, else with each.
fn with_dates(head: &Head<'_>, clock: usize, dates: &[usize], pairing: Pairing) -> Vec<Candidate> {
    let mut owners = names::best(names::TIME, dates.iter().copied(), |&date| &head.keys[date]);
    if owners.is_empty() {
        let before = dates.iter().find(|&&date| date + 1 == clock);
        owners = before.map_or_else(|| dates.to_vec(), |&date| vec![date]);
    }
    let pairing = match pairing {
        Pairing::Certain if owners.len() > 1 => Pairing::GuessedDate,
        other => other,
    };
    owners
        .iter()
        .map(|&date| pair(head, date, clock, pairing))
        .collect()
}

/// For a column that is named as the twin of a date.
fn by_content(head: &Head<'_>, clock: usize) -> Pairing {
    if holds_clocks(head, clock) {
        Pairing::Certain
    } else {
        Pairing::GuessedClock
    }
}

fn clock_style(head: &Head<'_>, column: usize) -> ClockStyle {
    let is_hour = |cell: &str| cell.len() <= 2 && ClockStyle::Hours.read(cell).is_some();
    if names::is_hour(&head.keys[column]) && head.holds(column, is_hour) {
        return ClockStyle::Hours;
    }
    ClockStyle::of_numbers(head.cells(column)).unwrap_or(ClockStyle::Spelled)
}

/// Whether a time of day has what no length of time has: a zone, or a word such as `PM`.
fn is_no_duration(cell: &str) -> bool {
    let has_word = cell.contains(|c: char| c.is_alphabetic() && !c.eq_ignore_ascii_case(&'h'));
    dates::parse_clock(cell).is_some_and(|clock| clock.has_zone || has_word)
}

/// One word alone may be a code: `DE` is the morning in Hungarian.
fn holds_halves(head: &Head<'_>, column: usize) -> bool {
    let has = |half| {
        head.cells(column)
            .any(|cell| dates::is_afternoon(cell) == Some(half))
    };
    head.holds(column, |cell| dates::is_afternoon(cell).is_some())
        && ((has(false) && has(true)) || head.keys[column] == "ampm")
}

fn single(head: &Head<'_>, column: usize) -> Candidate {
    Candidate {
        column,
        clock: None,
        key: head.keys[column].clone(),
        pairing: Pairing::Certain,
    }
}

fn pair(head: &Head<'_>, date: usize, clock: usize, pairing: Pairing) -> Candidate {
    let (of_date, of_clock) = (&head.keys[date], &head.keys[clock]);
    let is_bound = is_among(names::START, of_clock) || is_among(names::END, of_clock);
    // A `Time` beside a `Due date` does not make that the time of the event.
    let key = if is_bound { of_clock } else { of_date };
    Candidate {
        column: date,
        clock: Some((clock, clock_style(head, clock))),
        key: key.clone(),
        pairing,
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
    // `9.30` may be a price, but `9.30.00` is not. `2h` is most likely a length of time.
    let is_marked = |cell: &str| {
        cell.contains(':')
            || (cell.contains(char::is_alphabetic) && !cell.ends_with(['h', 'H']))
            || (cell.matches('.').count() == 2 && names::CLOCK.contains(&&*head.keys[column]))
    };
    head.mostly(column, |cell| is_marked(cell) && dates::is_clock(cell))
}
