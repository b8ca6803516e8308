//! From the rows of a table to its log.

use super::candidates::Candidate;
use super::choice::Choice;
use super::order::{Grouped, Queue};
use super::timeline::{Settled, Timeline};
use super::times::Values;
use super::{Table, chooser, names};
use crate::id::RowId;
use crate::read::collector::SourceEvent;
use crate::read::error::{Error, ErrorKind, Setting, Warning, quoted};
use crate::read::keys::folded;
use crate::read::options::is_none;
use crate::read::reading::{Columns, Reading};
use crate::read::time_format::TimeFormat;

impl Table {
    /// The log.
    ///
    /// # Errors
    /// Several columns could be the time; or its dates cannot be read, do not tell day from month,
    /// or are spelled in ways that contradict each other; or the log is past a limit.
    pub fn finish(mut self) -> Result<Reading, Error> {
        self.cases.close();
        let mut cases = Grouped::new(&self.case_of_row, self.cases.len());
        let longest = cases
            .lengths
            .iter()
            .max()
            .map_or(0, |&length| length as usize);
        self.collector.hold_case(longest)?;
        let numbers = self.take_numbers();
        self.candidates
            .drop_guessed_clocks(&self.header, |column| self.times[&column].fault.is_some());
        let order = self.layout.order.map(|column| &*self.header[column]);
        let timeline = Timeline {
            sequence: order.filter(|name| names::SEQUENCE.contains(&&*folded(name))),
            chooser: chooser(&self.candidates, &self.header, &self.options),
            columns: std::mem::take(&mut self.times),
            places: &self.places,
            warnings: &mut self.warnings,
        };
        let Settled {
            choice,
            keys,
            resolved,
        } = timeline.settle(&mut cases, numbers)?;
        self.layout.order.take_if(|_| keys.number.coarse.is_empty());
        let columns = self.columns(choice);
        let times: Vec<usize> = choice.iter().flat_map(Candidate::columns).collect();
        if choice.time.is_none() {
            self.go_without_times(columns.order.as_deref())?;
        }

        // The dates of attributes are most likely spelled as those of the events.
        let format = resolved
            .order
            .map_or(self.format, |order| TimeFormat::Usual(Some(order)));
        let case_of = |row: RowId| RowId::new(self.case_of_row[row.index()].index());
        let attributes = (self.attributes).finish(
            |column| !times.contains(&column),
            case_of,
            &format,
            &mut self.warnings,
        );
        drop((self.case_of_row, keys.number));

        cases.rows.reverse();
        let [mut ends, mut starts] = [keys.time, keys.start].map(|Values { coarse, .. }| {
            let has_times = !coarse.is_empty() && !resolved.order_only;
            let rows = if has_times { &cases.rows[..] } else { &[] };
            Queue::reversed(rows.iter().map(|row| coarse[row.index()]).collect())
        });
        let mut rows = Queue::reversed(cases.rows);
        let mut events = Vec::new();
        for (name, length) in self.cases.iter().zip(cases.lengths) {
            events.clear();
            events.extend((0..length).map(|_| {
                let row = rows.next().expect("the lengths add up");
                SourceEvent {
                    row,
                    label: self.labels[row.index()],
                    phase: self.phases[row.index()],
                    instance: self.instance_of_row.get(row.index()).copied().flatten(),
                    start: starts.next().flatten(),
                    end: ends.next().flatten(),
                }
            }));
            self.collector
                .memory
                .give_back(u64::from(length) * self.row_bytes);
            self.collector.case(Some(name), &events)?;
        }

        let tells_phases =
            (self.layout.lifecycle).is_some_and(|c| self.layout.activity.contains(&c));
        let mut reading = self.collector.finish(tells_phases, attributes)?;
        reading.columns = Some(columns);
        let rounded =
            "the case id looks like a number that a spreadsheet has rounded, which can merge cases";
        self.warnings.extend(self.rounded_ids.warning(rounded));
        reading.warnings.splice(..0, self.warnings);
        Ok(reading)
    }

    /// The values of the sorting column, unless later rows have shown that it is none.
    fn take_numbers(&mut self) -> Values {
        let values = std::mem::take(&mut self.numbers.values);
        let is_sound = self.numbers.fault.is_none() && !self.numbers.has_dates();
        let Some(column) = self.layout.order.take_if(|_| !is_sound) else {
            return values;
        };
        let name = quoted(&self.header[column]);
        let message =
            format!("the column {name} holds more than numbers, so it does not order the events");
        self.warnings.push(Warning::new(message));
        Values::default()
    }

    fn go_without_times(&mut self, order: Option<&str>) -> Result<(), Error> {
        if is_none(self.options.time.as_deref()) {
            return Ok(());
        }
        if self.options.time_format.is_some() {
            let message = "a time format is given, but no column is known to hold times";
            return Err(Error::new(ErrorKind::Option, message).with(Setting::Time));
        }
        let message = match order {
            Some(name) => format!(
                "no column holds times, so events are ordered by {}",
                quoted(name)
            ),
            None => "no column holds times, so each case keeps the order of its rows".to_owned(),
        };
        self.warnings
            .insert(0, Warning::new(message).with(Setting::Time));
        Ok(())
    }

    fn columns(&self, choice: Choice<'_>) -> Columns {
        let name = |column: usize| self.header[column].clone();
        let names = |candidate: Option<&Candidate>| {
            candidate
                .into_iter()
                .flat_map(Candidate::columns)
                .map(name)
                .collect()
        };
        Columns {
            case: name(self.layout.case),
            activity: self.layout.activity.iter().copied().map(name).collect(),
            time: names(choice.time),
            start: names(choice.start),
            lifecycle: self.layout.lifecycle.map(name),
            order: self.layout.order.map(name),
        }
    }
}
