//! From the cells of all candidates to the times and the order of a table's events.

use std::cmp::Ordering;
use std::collections::BTreeMap;

use super::candidates::{Candidate, Candidates, Pairing};
use super::choice::{Choice, Chooser, Variation};
use super::names;
use super::order::{Grouped, Keys};
use super::places::Places;
use super::resolve::{Resolved, resolve};
use super::times::{Content, TimeColumn, Values};
use crate::Timestamp;
use crate::id::RowId;
use crate::read::dates::{MICROS_A_DAY, Order};
use crate::read::error::{Error, Setting, Tally, Warning, quoted};

/// The columns that are read as times, by their positions.
pub(super) type TimeColumns = BTreeMap<usize, TimeColumn>;

pub(super) fn columns_of(candidates: &Candidates) -> TimeColumns {
    let mut columns = TimeColumns::new();
    for candidate in candidates.iter() {
        let content = candidate.clock.map_or(Content::Moments, |_| Content::Dates);
        columns.insert(candidate.column, TimeColumn::new(content));
    }
    let clocks = candidates.iter().filter_map(|candidate| candidate.clock);
    for (column, style) in clocks.chain(candidates.spare_clocks.iter().copied()) {
        columns.insert(column, TimeColumn::new(Content::Clocks(style)));
    }
    columns
}

pub(super) struct Timeline<'a, 'w> {
    pub(super) chooser: Chooser<'a>,
    pub(super) columns: TimeColumns,
    pub(super) places: &'a Places,
    /// The name of the sorting column, if that leaves open what it counts.
    pub(super) sequence: Option<&'a str>,
    pub(super) warnings: &'w mut Vec<Warning>,
}

pub(super) struct Settled<'a> {
    pub(super) choice: Choice<'a>,
    pub(super) keys: Keys,
    pub(super) resolved: Resolved,
}

impl<'a> Timeline<'a, '_> {
    /// Chooses the time and the start, and sorts each case. `number` is the sorting column.
    pub(super) fn settle(
        mut self,
        cases: &mut Grouped,
        number: Values,
    ) -> Result<Settled<'a>, Error> {
        let open = &self.chooser.candidates.open;
        let variations: Vec<Variation> = open.iter().map(|c| self.variation(c, cases)).collect();
        let choice = self.chooser.by_content(&variations, self.warnings)?;
        let is_chosen = |column: usize| choice.iter().any(|c| c.column == column);
        let chosen = self
            .columns
            .iter_mut()
            .filter(|(column, _)| is_chosen(**column));
        let mut chosen: Vec<&mut TimeColumn> = chosen.map(|(_, column)| column).collect();
        let resolved = resolve(&mut chosen, None, self.warnings)?;
        self.warn_of_zones(choice);

        // Rivals come first, as the chosen columns give their values away.
        let is_rival = |&(candidate, &variation): &(&Candidate, &Variation)| {
            variation == Variation::Varying
                && self.chooser.candidates.time.is_none()
                && choice.iter().all(|other| other != candidate)
        };
        let rivals: Vec<&Candidate> = open
            .iter()
            .zip(&variations)
            .filter(is_rival)
            .map(|(c, _)| c)
            .collect();
        let rivals: Vec<_> = rivals
            .into_iter()
            .filter_map(|rival| {
                let is_resolved =
                    is_chosen(rival.column) || self.resolve_rival(rival, resolved.order);
                Some((rival, is_resolved.then(|| self.joined(rival).ok())??))
            })
            .collect();
        let mut keys = Keys {
            number,
            ..Keys::default()
        };
        for (candidate, values) in [
            (choice.time, &mut keys.time),
            (choice.start, &mut keys.start),
        ] {
            if let Some(candidate) = candidate {
                *values = self.take_values(candidate, choice, resolved)?;
            }
        }
        self.pass_midnight(choice, &mut keys);
        let spare = &self.chooser.candidates.spare_clocks;
        self.columns
            .retain(|column, _| spare.iter().any(|(clock, _)| clock == column));
        if choice.time.is_some() {
            self.judge_sequence(&mut keys, cases);
        }
        self.warn_of_falling_rows(&keys, cases);
        cases.sort(&keys);
        if let Some(time) = choice.time {
            self.warn_of_spare_clocks(time, &keys, cases);
            self.warn_of_half_of_day(time, &keys);
            self.warn_of_untimed(&keys);
            for (rival, values) in rivals {
                self.warn_of_rival(time, rival, &values, &keys, cases);
            }
            let is_constant = |chosen: &Candidate| {
                let mut all = open.iter().zip(&variations);
                all.any(|(c, &v)| c == chosen && v == Variation::Constant)
            };
            if choice.iter().all(is_constant) && keys.number.coarse.is_empty() {
                let message = format!(
                    "the time {} never varies within a case, so each case keeps the order of its rows",
                    quoted(&time.name(self.chooser.header))
                );
                self.warnings
                    .push(Warning::new(message).with(Setting::Time));
            }
        }
        Ok(Settled {
            choice,
            keys,
            resolved,
        })
    }

    fn variation(&self, candidate: &Candidate, cases: &Grouped) -> Variation {
        let date = &self.columns[&candidate.column];
        let clock = candidate.clock.map(|(column, _)| &self.columns[&column]);
        // A column with a bad cell must stay in the running, or that cell would never be reported.
        if date.fault.is_some() || clock.is_some_and(|clock| clock.fault.is_some()) {
            return Variation::Varying;
        }
        let value = |&row: &RowId| {
            Some((
                date.identity(row)?,
                clock.and_then(|clock| clock.identity(row)),
            ))
        };
        let (mut has_values, mut repeats) = (false, false);
        for rows in cases.cases() {
            let mut values = rows.iter().filter_map(value);
            let Some(first) = values.next() else { continue };
            has_values = true;
            for other in values {
                if other != first {
                    return Variation::Varying;
                }
                repeats = true;
            }
        }
        match (has_values, repeats) {
            (false, _) => Variation::Empty,
            (true, true) => Variation::Constant,
            (true, false) => Variation::Untold,
        }
    }

    /// Says whether its cells are times.
    fn resolve_rival(&mut self, rival: &Candidate, known: Option<Order>) -> bool {
        let column = self
            .columns
            .get_mut(&rival.column)
            .expect("each candidate has its columns");
        resolve(&mut [column], known, &mut Vec::new()).is_ok()
    }

    fn take_values(
        &mut self,
        candidate: &Candidate,
        choice: Choice<'_>,
        resolved: Resolved,
    ) -> Result<Values, Error> {
        let name = |column: usize| quoted(&self.chooser.header[column]);
        let Some((clock, _)) = candidate.clock else {
            let is_shared = choice
                .iter()
                .filter(|c| c.column == candidate.column)
                .count()
                > 1;
            let column = self
                .columns
                .get_mut(&candidate.column)
                .expect("each candidate has its columns");
            return Ok(if is_shared {
                column.values.clone()
            } else {
                std::mem::take(&mut column.values)
            });
        };
        let (date_name, clock_name) = (name(candidate.column), name(clock));
        if resolved.order_only {
            let message = format!(
                "the column {date_name} holds no dates for the times of day in {clock_name}"
            );
            return Err(Error::invalid(message).with(Setting::Time));
        }
        let values = self.joined(candidate)?;
        if candidate.pairing != Pairing::Certain {
            let message =
                format!("{clock_name} is taken as the time of day of the dates in {date_name}");
            self.warnings
                .push(Warning::new(message).with(Setting::Time));
        }
        let clocks = &self.columns[&clock].values;
        let lacking = values
            .rows()
            .filter(|&row| values.get(row).is_some() && clocks.get(row).is_none());
        let message = format!("the row has no time of day in {clock_name}, and counts as midnight");
        self.warnings.extend(self.tally(lacking).warning(message));
        Ok(values)
    }

    /// The values of a candidate whose dates are resolved, with their times of day.
    fn joined(&self, candidate: &Candidate) -> Result<Values, Error> {
        // Midnight in any zone is a whole quarter of an hour in UTC.
        const MICROS_A_QUARTER_HOUR: i64 = 900_000_000;
        let date = &self.columns[&candidate.column];
        let mut values = date.values.clone();
        let Some(clock) = candidate.clock.map(|(column, _)| &self.columns[&column]) else {
            return Ok(values);
        };
        if let Some(fault) = &clock.fault {
            return Err(fault.clone());
        }
        let step = if date.first_with_zone.is_some() {
            MICROS_A_QUARTER_HOUR
        } else {
            MICROS_A_DAY
        };
        for row in values.rows() {
            let (Some((day, _)), Some((time, fine))) = (values.get(row), clock.values.get(row))
            else {
                continue;
            };
            if day.micros() % step != 0 {
                let names = quoted(&candidate.name(self.chooser.header));
                let message = format!("both of the columns {names} have a time of day");
                return Err(Error::invalid(message)
                    .at(self.places.of(row))
                    .with(Setting::Time));
            }
            values.set(
                row,
                (
                    Timestamp::from_micros(day.micros().saturating_add(time.micros())),
                    fine,
                ),
            );
        }
        Ok(values)
    }

    /// With one date for both, work from 23:00 to 01:00 ends on the next day.
    fn pass_midnight(&mut self, choice: Choice<'_>, keys: &mut Keys) {
        let (Some(time), Some(start)) = (choice.time, choice.start) else {
            return;
        };
        if time.column != start.column || time.clock.is_none() {
            return;
        }
        let mut late = Tally::default();
        for row in keys.time.rows() {
            if let (Some(end), Some(start)) = (keys.time.get(row), keys.start.get(row))
                && end < start
            {
                let next_day = Timestamp::from_micros(end.0.micros().saturating_add(MICROS_A_DAY));
                keys.time.set(row, (next_day, end.1));
                late.add(self.places.of(row));
            }
        }
        self.warnings.extend(
            late.warning("the event ends before it starts, so its end counts as the next day's"),
        );
    }

    /// A column such as `Sequence` breaks ties only if the times show that it counts events: it
    /// rises with them, and never falls. Where that matters, either verdict gets a warning.
    fn judge_sequence(&mut self, keys: &mut Keys, cases: &Grouped) {
        let Some(name) = self.sequence else { return };
        let (mut rises, mut falls, mut moved) = (false, false, Tally::default());
        let mut events = Vec::new();
        for rows in cases.cases() {
            events.clear();
            events.extend(rows.iter().filter_map(|&row| {
                let [time, number, start] = keys.of(row);
                Some((time?, start, row, number?))
            }));
            // First in the order that the events have without the column.
            events.sort_unstable();
            for (&(time, _, _, number), &(next_time, _, row, next)) in
                events.iter().zip(events.iter().skip(1))
            {
                if time == next_time && next < number {
                    moved.add(self.places.of(row));
                }
            }
            // Then with it, so that the greatest number of a time meets the least of the next.
            events.sort_unstable_by_key(|&(time, _, _, number)| (time, number));
            for (&(time, _, _, number), &(next_time, _, _, next)) in
                events.iter().zip(events.iter().skip(1))
            {
                rises |= time < next_time && number < next;
                falls |= next < number;
            }
        }
        let name = quoted(name);
        let message = if rises && !falls {
            format!("the column {name} puts this row before another of the same time")
        } else {
            keys.number = Values::default();
            format!(
                "the column {name} would put this row before another of the same time, but is not \
                 used, as it does not rise with the times"
            )
        };
        self.warnings.extend(moved.warning(message));
    }

    /// Warns of each column that, as the time of day, might order the events of a day differently.
    fn warn_of_spare_clocks(&mut self, time: &Candidate, keys: &Keys, cases: &Grouped) {
        let Chooser {
            candidates, header, ..
        } = self.chooser;
        if time.clock.is_some() || !candidates.bare.contains(&time.column) {
            return;
        }
        for (column, _) in &candidates.spare_clocks {
            let clock = &self.columns[column];
            // Nothing is known of the cells after a bad one, so then any tie is in doubt.
            let is_known =
                |row: &&RowId| clock.fault.is_some() || clock.values.get(**row).is_some();
            let is_doubtful = |&(&a, &b): &(&RowId, &RowId)| {
                keys.time
                    .get(a)
                    .is_some_and(|day| keys.time.get(b) == Some(day))
                    && (clock.fault.is_some() || clock.values.get(b) < clock.values.get(a))
            };
            let doubtful = cases.cases().find_map(|rows| {
                let known = rows.iter().filter(is_known);
                known.clone().zip(known.skip(1)).find(is_doubtful)
            });
            let Some((_, &row)) = doubtful else { continue };
            let (date, name) = (quoted(&header[time.column]), quoted(&header[*column]));
            let reason = match clock.fault {
                Some(_) => "not all of its cells are times of day",
                None => "as the time of day it would give this row's case another order",
            };
            let message =
                format!("events are ordered by {date} alone, and {name} is not used: {reason}");
            self.warnings.push(
                Warning::new(message)
                    .at(self.places.of(row))
                    .with(Setting::Time),
            );
        }
    }

    /// Warns of `AM` and `PM` in a column of their own, unless the times have 24 hours.
    fn warn_of_half_of_day(&mut self, time: &Candidate, keys: &Keys) {
        const ONE_PM: i64 = MICROS_A_DAY / 24 * 13;
        let Chooser {
            candidates, header, ..
        } = self.chooser;
        let Some(column) = candidates.half_of_day else {
            return;
        };
        let mut times = keys.time.coarse.iter().flatten();
        if times.all(|time| time.micros().rem_euclid(MICROS_A_DAY) < ONE_PM) {
            let message = format!(
                "the column {} tells morning from afternoon, but is not used, so the times in {} may \
                 be in the wrong order: put AM and PM in the cells of the times",
                quoted(&header[column]),
                quoted(&time.name(header))
            );
            self.warnings.push(Warning::new(message));
        }
    }

    fn warn_of_zones(&mut self, choice: Choice<'_>) {
        let (mut with, mut without) = (None, None);
        for candidate in choice.iter() {
            // Of a date and its time of day, one is enough to give the zone.
            let columns = candidate.columns().map(|column| &self.columns[&column]);
            let column = columns.reduce(|date, clock| {
                if clock.first_with_zone.is_some() {
                    clock
                } else {
                    date
                }
            });
            let column = column.expect("a candidate has a column");
            with = with.or(column.first_with_zone);
            without = without.or(column.first_without_zone);
        }
        if let (Some(with), Some(without)) = (with, without) {
            let message =
                format!("this time has no zone and counts as UTC, but that in {with} has one");
            self.warnings.push(Warning::new(message).at(without));
        }
    }

    fn warn_of_untimed(&mut self, keys: &Keys) {
        let untimed = keys
            .time
            .rows()
            .filter(|&row| keys.time.get(row).or(keys.start.get(row)).is_none());
        let message = "the row has no time, and stays behind the row before it in its case";
        self.warnings.extend(self.tally(untimed).warning(message));
    }

    /// In an export with the newest row first, rows of the same time are most likely reversed too.
    fn warn_of_falling_rows(&mut self, keys: &Keys, cases: &Grouped) {
        let (mut falls, mut ties) = (false, Tally::default());
        for pair in cases.cases().flat_map(|rows| rows.windows(2)) {
            let (before, after) = (keys.of(pair[0]), keys.of(pair[1]));
            match after.cmp(&before) {
                _ if before[0].is_none() || after[0].is_none() => {}
                Ordering::Greater => return,
                Ordering::Equal => ties.add(self.places.of(pair[1])),
                Ordering::Less => falls = true,
            }
        }
        let message = "the rows run from the newest to the oldest, but this one has the time of the one \
                       before it in its case, and stays behind it";
        self.warnings
            .extend(ties.warning(message).filter(|_| falls));
    }

    /// Warns if another column would put some events in another order.
    fn warn_of_rival(
        &mut self,
        time: &Candidate,
        rival: &Candidate,
        values: &Values,
        keys: &Keys,
        cases: &Grouped,
    ) {
        // A name such as `Timestamp` decides against a `Due date`, but not among equal times.
        let is_outranked = names::is_clearly_event_time(&time.key) && !rival.has_usual_name();
        let first_reversed = |rows: &[RowId]| {
            let valued = rows.iter().filter_map(|&row| Some((row, values.get(row)?)));
            let mut pairs = valued.clone().zip(valued.skip(1));
            let found =
                pairs.find(|(a, b)| b.1 < a.1 && (!is_outranked || keys.of(a.0) == keys.of(b.0)));
            found.map(|(_, (row, _))| row)
        };
        let mut reversed = cases.cases().filter_map(first_reversed);
        let Some(row) = reversed.next() else { return };
        let [time, rival] =
            [time, rival].map(|candidate| quoted(&candidate.name(self.chooser.header)));
        let cases = match reversed.count() {
            0 => "this row's case".to_owned(),
            more => format!("this row's case and {more} more"),
        };
        let message =
            format!("events are ordered by {time}, but {rival} would give {cases} another order");
        self.warnings.push(
            Warning::new(message)
                .at(self.places.of(row))
                .with(Setting::Time),
        );
    }

    fn tally(&self, rows: impl Iterator<Item = RowId>) -> Tally {
        let mut tally = Tally::default();
        rows.for_each(|row| tally.add(self.places.of(row)));
        tally
    }
}
