//! A log from a table with a row for each event.

pub(crate) mod columns;
mod names;
mod numbers;
mod times;

use foldhash::fast::RandomState;
use indexmap::IndexSet;
use unicode_normalization::UnicodeNormalization;

use crate::CaseId;
use crate::read::collector::{Collector, Label, Phase, SourceEvent};
use crate::read::dates::{self, Moment};
use crate::read::error::{Error, Place, Tally, Warning, quoted};
use crate::read::options::ReadOptions;
use crate::read::reading::{Columns, Reading};
use crate::read::time_format::TimeFormat;
use columns::Layout;
use times::{Resolved, Times};

/// Makes a log of rows of text. Cases are in the order of their first rows, and the events of
/// each are sorted by time. Rows of the same time keep their order.
///
/// ```
/// use wf2powl_log::{ReadOptions, Table};
///
/// let header = ["Case ID", "Activity", "Timestamp"].map(String::from);
/// let mut table = Table::new(&header, &[], &ReadOptions::default())?;
/// let rows = [["7", "Pay", "2024-03-02 09:00"], ["7", "Order", "2024-03-01 17:30"]];
/// for (number, row) in (1..).zip(rows) {
///     table.push(number, |column| row[column])?;
/// }
/// let log = table.finish()?.log;
/// assert!(log.variants().next().unwrap().labels().eq(["Order", "Pay"]));
/// # Ok::<(), wf2powl_log::Error>(())
/// ```
#[derive(Debug)]
pub struct Table {
    layout: Layout,
    columns: Columns,
    collector: Collector,
    cases: IndexSet<Box<str>, RandomState>,
    rows: Vec<Row>,
    /// For each row its time and then its start, as far as the table has such columns.
    times: Times,
    untimed: Tally,
    rounded_ids: Tally,
    warnings: Vec<Warning>,
    joined: String,
}

#[derive(Clone, Copy, Debug)]
struct Row {
    case: CaseId,
    label: Label,
    phase: Phase,
}

impl Table {
    /// Chooses the columns by their names and by `sample`, which holds some of the rows. Those
    /// rows still have to be pushed.
    ///
    /// # Errors
    /// A column is missing or ambiguous, or the time format is none.
    pub fn new(
        header: &[String],
        sample: &[Vec<String>],
        options: &ReadOptions,
    ) -> Result<Self, Error> {
        let mut warnings = Vec::new();
        let layout = Layout::choose(header, sample, options, &mut warnings)?;
        Ok(Self {
            columns: layout.names(header),
            layout,
            collector: Collector::new(options),
            cases: IndexSet::default(),
            rows: Vec::new(),
            times: Times::new(TimeFormat::new(options.time_format.as_deref())?),
            untimed: Tally::default(),
            rounded_ids: Tally::default(),
            warnings,
            joined: String::new(),
        })
    }

    /// The positions of the only columns that [`push`](Self::push) asks for, in rising order.
    pub fn columns_in_use(&self) -> Vec<usize> {
        self.layout.in_use()
    }

    /// Adds a row, whose number serves for messages. A missing value is an empty cell.
    ///
    /// # Errors
    /// The row has no case id, no activity or a time that cannot be read, or is past the limit.
    /// The table is then of no further use.
    pub fn push<'a>(&mut self, number: u64, cell: impl Fn(usize) -> &'a str) -> Result<(), Error> {
        self.push_at(Place::Row(number), &cell)
    }

    pub(crate) fn push_at<'a>(
        &mut self,
        place: Place,
        cell: &impl Fn(usize) -> &'a str,
    ) -> Result<(), Error> {
        let empty = |role: &str, column: &str| {
            Error::invalid(format_args!(
                "the row has no {role} in the column {}",
                quoted(column)
            ))
            .at(place)
        };
        let case = cell(self.layout.case);
        if case.is_empty() {
            return Err(empty("case id", &self.columns.case));
        }
        if self
            .layout
            .activity
            .iter()
            .all(|&column| cell(column).is_empty())
        {
            return Err(empty("activity", &self.columns.activity[0]));
        }
        let label = join(&self.layout.activity, '+', cell, &mut self.joined);
        let lifecycle = self
            .layout
            .lifecycle
            .map(cell)
            .filter(|value| !dates::is_missing(value));
        let event = self.collector.event(label, lifecycle.unwrap_or(""));
        let SourceEvent { label, phase, .. } = event.map_err(|error| error.at(place))?;
        let mut has_time = self.layout.time.is_empty();
        for columns in [&self.layout.time, &self.layout.start] {
            if !columns.is_empty() {
                let text = join(columns, ' ', cell, &mut self.joined);
                has_time |= self.times.push(text.trim(), place)?;
            }
        }
        if !has_time {
            self.untimed.add(place);
        }
        let case = self.case(case, place);
        self.rows.push(Row { case, label, phase });
        Ok(())
    }

    fn case(&mut self, name: &str, place: Place) -> CaseId {
        let composed: String;
        let name = if name.is_ascii() {
            name
        } else {
            composed = name.nfc().collect();
            &composed
        };
        CaseId::new(self.cases.get_index_of(name).unwrap_or_else(|| {
            if is_rounded(name) {
                self.rounded_ids.add(place);
            }
            self.cases.insert_full(name.into()).0
        }))
    }

    /// The log.
    ///
    /// # Errors
    /// The dates do not tell day from month, or are spelled in ways that contradict each other.
    pub fn finish(mut self) -> Result<Reading, Error> {
        let Resolved {
            moments,
            order_only,
        } = self.times.resolve(&mut self.warnings)?;
        let has_start = !self.layout.start.is_empty();
        let times_of = |row: usize| {
            let at = |cell: usize| moments.get(cell).copied().flatten();
            if has_start {
                [at(2 * row), at(2 * row + 1)]
            } else {
                [at(row), None]
            }
        };
        let mut order: Vec<usize> = (0..self.rows.len()).collect();
        order.sort_by_key(|&row| self.rows[row].case);
        let mut keyed: Vec<(Option<Moment>, usize)> = Vec::new();
        let mut events = Vec::new();
        for rows in order.chunk_by(|&a, &b| self.rows[a].case == self.rows[b].case) {
            // A row without a time takes the key of the row before it, and so stays behind it.
            let mut key = None;
            keyed.extend(rows.iter().map(|&row| {
                let [end, start] = times_of(row);
                key = end.or(start).or(key);
                (key, row)
            }));
            keyed.sort_unstable();
            events.clear();
            events.extend(keyed.drain(..).map(|(_, row)| {
                let Row { label, phase, .. } = self.rows[row];
                let [end, start] = times_of(row).map(|m| m.filter(|_| !order_only).map(|m| m.time));
                SourceEvent {
                    label,
                    phase,
                    start,
                    end,
                }
            }));
            let name = &self.cases[self.rows[rows[0]].case.index()];
            self.collector.case(Some(name), &events)?;
        }
        let tells_phases =
            (self.layout.lifecycle).is_some_and(|c| self.layout.activity.contains(&c));
        let mut reading = self.collector.finish(tells_phases);
        reading.columns = Some(self.columns);
        let tallies = [
            (
                self.untimed,
                "the row has no time, and stays behind the row before it in its case",
            ),
            (
                self.rounded_ids,
                "the case id looks like a number that a spreadsheet has rounded, which can merge cases",
            ),
        ];
        self.warnings.extend(
            tallies
                .iter()
                .filter_map(|(tally, text)| tally.warning(text)),
        );
        reading.warnings.splice(..0, self.warnings);
        Ok(reading)
    }
}

fn join<'a: 'b, 'b>(
    columns: &[usize],
    separator: char,
    cell: &impl Fn(usize) -> &'a str,
    buffer: &'b mut String,
) -> &'b str {
    if let [column] = columns {
        return cell(*column);
    }
    buffer.clear();
    for &column in columns {
        buffer.push_str(cell(column));
        buffer.push(separator);
    }
    buffer.pop();
    buffer
}

/// Such as `4.50001E+11`.
fn is_rounded(id: &str) -> bool {
    (id.contains("E+") || id.contains("e+")) && id.replace(',', ".").parse::<f64>().is_ok()
}
