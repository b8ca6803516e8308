//! A log from a table with a row for each event.

mod attributes;
mod candidates;
mod choice;
pub(crate) mod columns;
mod finish;
mod head;
mod names;
mod numbers;
mod order;
mod places;
mod resolve;
mod timeline;
mod times;

use unicode_normalization::UnicodeNormalization;

use crate::read::cell::Cell;
use crate::read::collector::{Collector, Label};
use crate::read::error::{Error, Place, Tally, Warning, quoted};
use crate::read::lifecycle::Phase;
use crate::read::options::ReadOptions;
use crate::read::time_format::TimeFormat;
use crate::texts::{TextId, Texts};
use attributes::AttributeColumns;
use candidates::Candidates;
use choice::Chooser;
use columns::Layout;
use head::Head;
use places::Places;
use timeline::TimeColumns;
use times::{Content, TimeColumn, set_padded};

/// What a row takes without its times: its case, label, phase and place in the order, and room to
/// move one of its times.
const ROW_BYTES: u64 = 21;
/// What a case takes beside its name: its length, and its place in the order.
const CASE_BYTES: u64 = Texts::OVERHEAD + 8;

/// Makes a log of rows. Cases are in the order of their first rows, and the events of each are
/// sorted by time, then by a sorting column, then by their start. Rows that agree in all of those
/// keep their order.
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
    header: Vec<String>,
    options: ReadOptions,
    format: TimeFormat,
    layout: Layout,
    candidates: Candidates,
    /// The columns that no row may lack: those of the layout, and the times that names suggest.
    #[cfg_attr(
        not(feature = "csv"),
        expect(dead_code, reason = "only files have short rows")
    )]
    needed: Vec<usize>,
    /// The columns in which a bad time is an error at once, as nothing could take their place.
    settled: Vec<usize>,
    collector: Collector,
    cases: Texts,
    instances: Texts,
    // Each of these has a value for each row. That of instances stops after the last one.
    case_of_row: Vec<TextId>,
    labels: Vec<Label>,
    phases: Vec<Phase>,
    instance_of_row: Vec<Option<TextId>>,
    times: TimeColumns,
    /// The sorting column.
    numbers: TimeColumn,
    attributes: AttributeColumns,
    /// Every cell of a row may be asked for, as in a file.
    has_all_cells: bool,
    places: Places,
    row_bytes: u64,
    rounded_ids: Tally,
    warnings: Vec<Warning>,
    joined: String,
}

impl Table {
    /// Finds the columns by their names and by `sample`, which holds some of the rows as
    /// [text](Cell::text). Those rows still have to be pushed.
    ///
    /// # Errors
    /// A column is missing or ambiguous, or an option does not fit.
    pub fn new(
        header: &[String],
        sample: &[Vec<String>],
        options: &ReadOptions,
    ) -> Result<Self, Error> {
        options.refuse_sheet()?;
        let mut table = Self::of_file(header, sample, options)?;
        table.has_all_cells = false;
        table
            .attributes
            .push_sample(sample, &mut table.collector.memory)?;
        Ok(table)
    }

    pub(crate) fn of_file(
        header: &[String],
        sample: &[Vec<String>],
        options: &ReadOptions,
    ) -> Result<Self, Error> {
        let (head, mut warnings) = (Head::new(header, sample), Vec::new());
        let layout = Layout::choose(&head, options, &mut warnings)?;
        let candidates = Candidates::find(&head, options, |column| {
            layout.in_use().all(|used| used != column)
        })?;
        let chooser = chooser(&candidates, header, options);
        let likely = chooser
            .by_names(&Vec::from_iter(&candidates.open))
            .unwrap_or_default();
        let needed = layout
            .in_use()
            .chain(likely.iter().flat_map(|c| c.needed()))
            .collect();
        let settled: Vec<usize> = match Vec::from_iter(candidates.iter())[..] {
            [only] => only.needed().collect(),
            _ => candidates
                .time
                .iter()
                .chain(&candidates.start)
                .flat_map(|c| c.needed())
                .collect(),
        };
        let mut collector = Collector::new(options)?;
        let is_free = |column| {
            column != layout.case && layout.activity != [column] && !settled.contains(&column)
        };
        let attributes =
            AttributeColumns::new(header, is_free, &options.attributes, &mut collector.memory)?;
        let times = timeline::columns_of(&candidates);
        let valued = times.len() + layout.order.iter().chain(&layout.instance).count();
        Ok(Self {
            header: header.to_vec(),
            options: options.clone(),
            format: TimeFormat::new(options.time_format.as_deref())?,
            layout,
            candidates,
            needed,
            settled,
            collector,
            cases: Texts::default(),
            instances: Texts::default(),
            case_of_row: Vec::new(),
            labels: Vec::new(),
            phases: Vec::new(),
            instance_of_row: Vec::new(),
            times,
            numbers: TimeColumn::new(Content::Moments),
            attributes,
            has_all_cells: true,
            places: Places::default(),
            row_bytes: ROW_BYTES + valued as u64 * TimeColumn::ROW_BYTES,
            rounded_ids: Tally::default(),
            warnings,
            joined: String::new(),
        })
    }

    /// The positions of the only columns that [`push`](Self::push) asks for, in rising order.
    pub fn columns_in_use(&self) -> Vec<usize> {
        let roles = self.layout.in_use().chain(self.times.keys().copied());
        let mut all: Vec<usize> = roles.chain(self.attributes.kept()).collect();
        all.sort_unstable();
        all.dedup();
        all
    }

    /// The columns that no row may lack.
    #[cfg(feature = "csv")]
    pub(crate) fn needed(&self) -> &[usize] {
        &self.needed
    }

    /// Adds a row of text, whose number serves for messages. A missing value is an empty cell.
    ///
    /// # Errors
    /// The row has no case id, no activity or a time that cannot be read, or is past a limit.
    /// The table is then of no further use.
    pub fn push<'a>(&mut self, number: u64, cell: impl Fn(usize) -> &'a str) -> Result<(), Error> {
        self.push_cells(number, |column| Cell::Text(cell(column)))
    }

    /// Adds a row whose times may have types.
    ///
    /// # Errors
    /// As for [`push`](Self::push).
    pub fn push_cells<'a>(
        &mut self,
        number: u64,
        cell: impl Fn(usize) -> Cell<'a>,
    ) -> Result<(), Error> {
        self.push_at(Place::Row(number), &cell)
    }

    pub(crate) fn push_at<'a>(
        &mut self,
        place: Place,
        cell: &impl Fn(usize) -> Cell<'a>,
    ) -> Result<(), Error> {
        self.add_row(place, cell).map_err(|error| error.at(place))
    }

    #[inline]
    fn add_row<'a>(
        &mut self,
        place: Place,
        cell: &impl Fn(usize) -> Cell<'a>,
    ) -> Result<(), Error> {
        let empty = |role: &str, column: usize| {
            let column = quoted(&self.header[column]);
            Error::invalid(format_args!("the row has no {role} in the column {column}"))
        };
        let case = cell(self.layout.case).text();
        if case.is_empty() {
            return Err(empty("case id", self.layout.case));
        }
        self.joined.clear();
        for &column in &self.layout.activity {
            self.joined.push_str(&cell(column).text());
            self.joined.push('+');
        }
        if self.joined.len() == self.layout.activity.len() {
            return Err(empty("activity", self.layout.activity[0]));
        }
        self.joined.pop();
        let lifecycle = self.layout.lifecycle.map(|column| cell(column).text());
        let event = self
            .collector
            .event(&self.joined, lifecycle.as_deref().unwrap_or(""))?;
        self.labels.push(event.label);
        self.phases.push(event.phase);
        let case = self.case(&case, place)?;
        self.case_of_row.push(case);

        let memory = &mut self.collector.memory;
        memory.take(self.row_bytes)?;
        if self.places.push(event.row, place) {
            memory.take(Places::ENTRY_BYTES)?;
        }
        for (position, column) in &mut self.times {
            column.push(cell(*position), &self.format, place, memory)?;
            if let Some(fault) = column
                .fault
                .as_ref()
                .filter(|_| self.settled.contains(position))
            {
                return Err(fault.clone());
            }
        }
        if let Some(column) = self.layout.order {
            self.numbers
                .push(cell(column), &TimeFormat::Usual(None), place, memory)?;
        }
        if let Some(instance) = self
            .layout
            .instance
            .map(cell)
            .filter(|cell| !cell.is_missing())
        {
            let text = instance.text();
            let (id, is_new) = self.instances.intern(&text);
            if is_new {
                memory.take(Texts::OVERHEAD + text.len() as u64)?;
            }
            set_padded(&mut self.instance_of_row, event.row, Some(id));
        }
        self.attributes
            .push(event.row, cell, self.has_all_cells, memory)
    }

    #[inline]
    fn case(&mut self, name: &str, place: Place) -> Result<TextId, Error> {
        // The rows of a case mostly stand together, which spares the hash table.
        if let Some(&last) = self
            .case_of_row
            .last()
            .filter(|&&last| self.cases.get(last) == name)
        {
            return Ok(last);
        }
        let (id, is_new) = if name.is_ascii() {
            self.cases.intern(name)
        } else {
            self.cases.intern(&name.nfc().collect::<String>())
        };
        if is_new {
            self.collector.check_cases(self.cases.len())?;
            self.collector.memory.take(CASE_BYTES + name.len() as u64)?;
            if is_rounded(name) {
                self.rounded_ids.add(place);
            }
        }
        Ok(id)
    }
}

fn chooser<'a>(
    candidates: &'a Candidates,
    header: &'a [String],
    options: &ReadOptions,
) -> Chooser<'a> {
    Chooser {
        candidates,
        header,
        wants_start: options.start.is_none(),
    }
}

/// Such as `4.50001E+11`.
fn is_rounded(id: &str) -> bool {
    id.contains('+') && !id.starts_with('+') && id.replace(',', ".").parse::<f64>().is_ok()
}
