//! Which column holds what: by the user's word, else by its name, else by its content.

use super::names::{self, Ranks};
use crate::read::collector::Phase;
use crate::read::dates;
use crate::read::error::{Error, ErrorKind, Setting, Warning, listed, quoted};
use crate::read::options::{ReadOptions, is_none};
use crate::read::reading::Columns;

/// The positions of the columns in use. The fields are those of [`Columns`].
#[derive(Clone, Debug)]
pub(super) struct Layout {
    pub(super) case: usize,
    pub(super) activity: Vec<usize>,
    pub(super) time: Vec<usize>,
    pub(super) start: Vec<usize>,
    pub(super) lifecycle: Option<usize>,
}

impl Layout {
    pub(super) fn choose(
        header: &[String],
        sample: &[Vec<String>],
        options: &ReadOptions,
        warnings: &mut Vec<Warning>,
    ) -> Result<Self, Error> {
        let keys = header.iter().map(|name| names::key(name)).collect();
        let head = Head {
            header,
            keys,
            sample,
        };
        let case = head.case(options, warnings)?;
        let lifecycle = head.lifecycle();
        let activity = head.activity(options, lifecycle)?;
        let mut start = head.start(options)?;
        let mut time = head.time(options, start)?;
        if time.is_none() || time == start {
            time = start.take();
        }
        if time.is_none() && !is_none(options.time.as_deref()) {
            let message = "no column holds times, so each case keeps the order of its rows";
            warnings.push(Warning::new(message).with(Setting::Time));
        }
        Ok(Self {
            case,
            activity,
            time: time.map_or_else(Vec::new, |column| head.with_clock(column)),
            start: start.map_or_else(Vec::new, |column| head.with_clock(column)),
            lifecycle,
        })
    }

    pub(super) fn in_use(&self) -> Vec<usize> {
        let lists = [&self.activity, &self.time, &self.start];
        let mut all: Vec<usize> = lists.into_iter().flatten().copied().collect();
        all.push(self.case);
        all.extend(self.lifecycle);
        all.sort_unstable();
        all.dedup();
        all
    }

    pub(super) fn names(&self, header: &[String]) -> Columns {
        let names = |columns: &[usize]| columns.iter().map(|&c| header[c].clone()).collect();
        Columns {
            case: header[self.case].clone(),
            activity: names(&self.activity),
            time: names(&self.time),
            start: names(&self.start),
            lifecycle: self.lifecycle.map(|column| header[column].clone()),
        }
    }
}

/// How many of case, activity and time a row names, were it the header.
#[cfg(feature = "csv")]
pub(crate) fn roles_named(row: &[String], options: &ReadOptions) -> usize {
    let keys: Vec<String> = row.iter().map(|name| names::key(name)).collect();
    let times = [names::STANDARD_TIME, names::END, names::TIME, names::START];
    let roles: [(&Option<String>, &[Ranks]); 3] = [
        (&options.case, &[names::CASE]),
        (&options.activity, &[names::ACTIVITY]),
        (&options.time, &times),
    ];
    let is_named = |(given, usual): &(&Option<String>, &[Ranks])| {
        let given = given
            .as_deref()
            .map(names::key)
            .filter(|key| !key.is_empty());
        let is_usual = |key: &String| usual.iter().any(|ranks| names::is_among(ranks, key));
        given.is_some_and(|given| keys.contains(&given)) || keys.iter().any(is_usual)
    };
    roles.iter().filter(|role| is_named(role)).count()
}

/// The header and the first rows.
struct Head<'a> {
    header: &'a [String],
    keys: Vec<String>,
    sample: &'a [Vec<String>],
}

impl Head<'_> {
    fn case(&self, options: &ReadOptions, warnings: &mut Vec<Warning>) -> Result<usize, Error> {
        if let Some(name) = &options.case {
            return self.named(name, Setting::Case);
        }
        let mut found = self.best(names::CASE, |_| true);
        if found.is_empty() {
            found = self.all(|column| names::may_be_case(&self.header[column]));
            if let [column] = found[..] {
                let name = quoted(&self.header[column]);
                let message = format!("no column is called a case id, so {name} is taken as one");
                warnings.push(Warning::new(message).with(Setting::Case));
            }
        }
        let case = self.only(&found, "the case id", Setting::Case)?;
        case.ok_or_else(|| self.unnamed("the case id", Setting::Case))
    }

    fn activity(
        &self,
        options: &ReadOptions,
        lifecycle: Option<usize>,
    ) -> Result<Vec<usize>, Error> {
        let plain = || {
            if let Some(name) = &options.activity {
                return self.named(name, Setting::Activity);
            }
            let found = self.best(names::ACTIVITY, |_| true);
            let activity = self.only(&found, "the activity", Setting::Activity)?;
            activity.ok_or_else(|| self.unnamed("the activity", Setting::Activity))
        };
        let Some(classifier) = &options.classifier else {
            return Ok(vec![plain()?]);
        };
        let columns = classifier
            .split('+')
            .map(|name| match (name.trim(), lifecycle) {
                ("concept:name", _) => plain(),
                ("lifecycle:transition", Some(column)) => Ok(column),
                (name, _) => self.named(name, Setting::Classifier),
            });
        columns.collect()
    }

    fn lifecycle(&self) -> Option<usize> {
        let named = self.best(names::LIFECYCLE, |_| true);
        // Under any other name, such as bupaR's `status`, the values have to tell.
        let by_values = |column| {
            let has = |phase| {
                self.cells(column)
                    .any(|cell| Phase::of(cell) == Some(phase))
            };
            self.holds(column, |cell| Phase::of(cell).is_some())
                && has(Phase::Start)
                && has(Phase::Complete)
        };
        named
            .first()
            .copied()
            .or_else(|| self.all(by_values).first().copied())
    }

    fn start(&self, options: &ReadOptions) -> Result<Option<usize>, Error> {
        if is_none(options.start.as_deref()) || is_none(options.time.as_deref()) {
            return Ok(None);
        }
        if let Some(name) = &options.start {
            return self.named(name, Setting::Start).map(Some);
        }
        let found = self.best(names::START, |column| self.may_hold_times(column));
        self.only(&found, "the start", Setting::Start)
    }

    fn time(&self, options: &ReadOptions, start: Option<usize>) -> Result<Option<usize>, Error> {
        if is_none(options.time.as_deref()) {
            return Ok(None);
        }
        if let Some(name) = &options.time {
            return self.named(name, Setting::Time).map(Some);
        }
        let is_free = |column| Some(column) != start;
        let mut found = self.best(names::STANDARD_TIME, is_free);
        if found.is_empty() {
            found = self.best(names::END, |c| is_free(c) && self.may_hold_times(c));
            // Beside a start, an end is the event's. Alone, it may be that of the case.
            if found.is_empty() || start.is_none() {
                found.extend(self.best(names::TIME, |c| is_free(c) && !self.holds_clocks(c)));
            }
        }
        if found.is_empty() {
            found = self.all(|column| is_free(column) && self.mostly(column, dates::is_date));
        }
        if found.is_empty() {
            // Times of day without dates: refusing them is better than ignoring them.
            found = self.best(names::TIME, is_free);
        }
        self.only(&found, "the time", Setting::Time)
    }

    /// The column, and with a date the column of its time of day.
    fn with_clock(&self, column: usize) -> Vec<usize> {
        let is_bare_date = |cell: &str| dates::is_date(&format!("{cell} 00:00"));
        let clocks = self.all(|other| other != column && self.holds_clocks(other));
        let twin = self.keys[column].replace("date", "time");
        let is_clock_name =
            |key: &str| ["time", "uhrzeit", "zeit", "hour", "hora", "heure", "tijd"].contains(&key);
        let by_twin = clocks.iter().find(|&&other| self.keys[other] == twin);
        let clock = by_twin.or_else(|| clocks.iter().find(|&&c| is_clock_name(&self.keys[c])));
        match clock {
            Some(&clock) if self.mostly(column, is_bare_date) => vec![column, clock],
            _ => vec![column],
        }
    }

    /// The column that the user named: exactly, or else but for letter case and punctuation.
    fn named(&self, name: &str, setting: Setting) -> Result<usize, Error> {
        let mut found = self.all(|column| self.header[column] == name);
        let key = names::key(name);
        if found.is_empty() && !key.is_empty() {
            found = self.all(|column| self.keys[column] == key);
        }
        let missing = || {
            let message = format!(
                "there is no column {}, only {}",
                quoted(name),
                listed(self.header)
            );
            Error::new(ErrorKind::Option, message).with(setting)
        };
        self.only(&found, &quoted(name), setting)?
            .ok_or_else(missing)
    }

    fn only(&self, found: &[usize], role: &str, setting: Setting) -> Result<Option<usize>, Error> {
        if found.len() <= 1 {
            return Ok(found.first().copied());
        }
        let names = listed(found.iter().map(|&column| &self.header[column]));
        let message = format!("{role} could be any of the columns {names}");
        Err(Error::new(ErrorKind::Ambiguous, message).with(setting))
    }

    fn unnamed(&self, role: &str, setting: Setting) -> Error {
        let message = format!(
            "no column has a usual name for {role}: {}",
            listed(self.header)
        );
        Error::new(ErrorKind::Ambiguous, message).with(setting)
    }

    /// The suitable columns of the first rank that has any.
    fn best(&self, ranks: Ranks, suits: impl Fn(usize) -> bool) -> Vec<usize> {
        let of_rank =
            |rank: &&[&str]| self.all(|c| rank.contains(&self.keys[c].as_str()) && suits(c));
        let mut found = ranks.iter().map(of_rank);
        found
            .find(|columns| !columns.is_empty())
            .unwrap_or_default()
    }

    fn all(&self, suits: impl Fn(usize) -> bool) -> Vec<usize> {
        (0..self.header.len())
            .filter(|&column| suits(column))
            .collect()
    }

    /// Rules out a column such as `Complete` with `yes` and `no`, and a time of day.
    fn may_hold_times(&self, column: usize) -> bool {
        let is_flag =
            |cell: &str| matches!(cell, "0" | "1") || !cell.contains(|c: char| c.is_ascii_digit());
        !self.holds(column, is_flag) && !self.holds_clocks(column)
    }

    fn holds_clocks(&self, column: usize) -> bool {
        self.mostly(column, |cell| cell.contains(':') && dates::is_clock(cell))
    }

    /// Whether the sample has values in the column, and all of them pass.
    fn holds(&self, column: usize, test: impl Fn(&str) -> bool) -> bool {
        self.cells(column).next().is_some() && self.cells(column).all(test)
    }

    /// Whether most values pass, so that one bad cell is reported and does not hide its column.
    fn mostly(&self, column: usize, test: impl Fn(&str) -> bool) -> bool {
        2 * self.cells(column).filter(|cell| test(cell)).count() > self.cells(column).count()
    }

    fn cells(&self, column: usize) -> impl Iterator<Item = &str> {
        let cells = self.sample.iter().filter_map(move |row| row.get(column));
        cells
            .map(|cell| cell.trim())
            .filter(|cell| !dates::is_missing(cell))
    }
}
