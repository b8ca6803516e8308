//! The facade's `EventLog` as a Python class: from a file, a table or traces, and for pickles.

use std::path::PathBuf;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use wf2powl::EventLog;
use wf2powl::log::{
    self, Cell, Event, Keep, Kind, LogBuilder, ReadOptions, Table, Timestamp, Traces,
};

use crate::cells::Cells;
use crate::errors::{Failure, worded};
use crate::interrupt;
use crate::process::Process;
use crate::slice::Slice;
use crate::table::pick;

#[pyclass(frozen, module = "wf2powl._native")]
pub(crate) struct Log {
    pub(crate) inner: EventLog,
}

#[derive(FromPyObject)]
pub(crate) struct LogReading {
    case: Option<String>,
    activity: Option<String>,
    time: Option<String>,
    start: Option<String>,
    time_format: Option<String>,
    classifier: Option<String>,
    lifecycle: String,
    encoding: Option<String>,
    max_log_bytes: u64,
    max_events: usize,
    lifecycle_column: Option<String>,
    sheet: Option<String>,
    max_cases: usize,
    max_memory: u64,
    attributes: Option<Vec<String>>,
    all_attributes: bool,
}

/// A log's name, its labels, its variants as positions among those, the name and the variant of
/// each case, and the start and the end of each event in microseconds, if any event has one.
///
/// Pickles outlive a release, so `_conformance.py` gives this layout a version.
#[derive(FromPyObject, IntoPyObject)]
pub(crate) struct PlainLog(String, Vec<String>, Vec<Vec<usize>>, Cases, Times, Times);

type Cases = (Vec<String>, Vec<usize>);
type Times = Vec<Option<i64>>;

#[pymethods]
impl Log {
    #[staticmethod]
    fn open(py: Python<'_>, path: PathBuf, reading: LogReading) -> PyResult<Self> {
        let options = reading.options()?;
        interrupt::run(py, move |stop| {
            let opened = EventLog::open_with(&path, &options, |_| stop.flow());
            let inner = opened.map_err(|error| Failure::at(&path, error))?;
            Ok(Self { inner })
        })
    }

    #[staticmethod]
    fn from_bytes(py: Python<'_>, bytes: PyBackedBytes, reading: LogReading) -> PyResult<Self> {
        let (options, bytes) = (reading.options()?, bytes.to_vec());
        interrupt::run(py, move |_| {
            let inner = EventLog::from_reader(&*bytes, "", &options)?;
            Ok(Self { inner })
        })
    }

    /// `column` is called with a position and whether a sample will do, and returns batches of
    /// values. Only the columns in use are asked for whole. Messages count the rows from 0, as
    /// data frames do.
    #[staticmethod]
    fn from_table(
        py: Python<'_>,
        header: Vec<String>,
        length: usize,
        column: &Bound<'_, PyAny>,
        reading: LogReading,
    ) -> PyResult<Self> {
        let options = reading.options()?;
        let cells = |position: usize, is_sample| {
            Cells::of(&column.call1((position, is_sample))?, is_sample)
        };
        let mut columns = (0..header.len())
            .map(|position| cells(position, true))
            .collect::<PyResult<Vec<_>>>()?;
        let rows = 0..columns.iter().map(Cells::len).max().unwrap_or(0);
        let sample = rows.map(|row| {
            columns
                .iter()
                .map(|cells| cells.cell(row).text().into_owned())
                .collect()
        });
        let mut table =
            Table::new(&header, &Vec::from_iter(sample), &options).map_err(Failure::from)?;
        for position in table.columns_in_use() {
            columns[position] = cells(position, false)?;
        }
        interrupt::run(py, move |_| {
            for row in 0..length {
                table.push_cells(row as u64, |position| columns[position].cell(row))?;
            }
            Ok(Self::new(table.finish()?))
        })
    }

    /// `cases` has the name and the length of each case. `keys` has those of the attributes of
    /// cases and of events, if any are to be kept. `column` is called with a key and whether it is
    /// one of cases, and returns batches with the value of each case or event in turn.
    #[staticmethod]
    fn from_traces(
        py: Python<'_>,
        cases: Vec<(Option<String>, usize)>,
        classifiers: Vec<(String, Vec<String>)>,
        keys: (Vec<String>, Vec<String>),
        column: &Bound<'_, PyAny>,
        reading: LogReading,
    ) -> PyResult<Self> {
        let options = reading.options()?;
        let mut traces = Traces::new(&options, &classifiers).map_err(Failure::from)?;
        let needed: Vec<String> = traces.keys().map(str::to_owned).collect();
        let (case_keys, mut event_keys) = keys;
        event_keys.retain(|key| !needed.contains(key));
        event_keys.extend_from_slice(&needed);
        let columns = |keys: Vec<String>, is_of_cases: bool| {
            let with_cells = |key: String| {
                let is_used =
                    options.attributes.has(&key) || (!is_of_cases && needed.contains(&key));
                Ok((
                    Cells::of(&column.call1((&key, is_of_cases))?, !is_used)?,
                    key,
                ))
            };
            keys.into_iter()
                .map(with_cells)
                .collect::<PyResult<Vec<_>>>()
        };
        let (of_cases, of_events) = (columns(case_keys, true)?, columns(event_keys, false)?);
        interrupt::run(py, move |_| {
            let mut first = 0;
            for (case, (name, length)) in cases.into_iter().enumerate() {
                for (key, cell, kind) in values_at(&of_cases, case) {
                    traces.set_of_case(key, kind, cell)?;
                }
                for row in first..first + length {
                    for (key, cell, kind) in values_at(&of_events, row) {
                        traces.set(key, kind, cell)?;
                    }
                    traces.end_event(row as u64)?;
                }
                traces.end_case(name.as_deref())?;
                first += length;
            }
            Ok(Self::new(traces.finish()?))
        })
    }

    /// For a check against `process`, if there is one.
    fn slice(&self, py: Python<'_>, slice: &Slice, process: Option<&Process>) -> PyResult<Self> {
        let (log, slice, process) = (
            self.inner.clone(),
            slice.inner.clone(),
            process.map(Process::shared),
        );
        interrupt::run(py, move |_| {
            let inner = match process {
                Some(process) => log.slice_for(&process, &slice)?,
                None => log.slice(&slice)?,
            };
            Ok(Self { inner })
        })
    }

    /// Its counts and its overview, as JSON.
    fn overview(&self, py: Python<'_>) -> String {
        py.detach(|| {
            let log = self.inner.log();
            let mut fields = serde_json::json!(self.inner.overview());
            for (name, count) in [
                ("cases", log.case_count()),
                ("events", log.event_count()),
                ("activities", log.activity_count()),
                ("variants", log.variant_count()),
                ("left_out", self.inner.reading().left_out),
                ("filtered_cases", self.inner.reading().filtered_cases),
                ("ignored_events", self.inner.ignored_events()),
            ] {
                fields[name] = count.into();
            }
            fields.to_string()
        })
    }

    fn text(&self, py: Python<'_>) -> String {
        py.detach(|| format!("{}{}", self.inner, self.inner.overview()))
    }

    /// Returns what the format could not hold.
    fn save(&self, py: Python<'_>, path: PathBuf) -> Result<Vec<String>, Failure> {
        let losses = py.detach(|| self.inner.save(&path));
        Ok(losses
            .map_err(|error| Failure::at(&path, error))?
            .iter()
            .map(worded)
            .collect())
    }

    #[staticmethod]
    fn from_plain(py: Python<'_>, plain: PlainLog) -> Result<Self, Failure> {
        py.detach(|| plain.into_log().map(|inner| Self { inner }))
    }

    fn plain(&self, py: Python<'_>) -> PlainLog {
        py.detach(|| PlainLog::of(&self.inner))
    }

    /// The name of each case, and the position of its variant.
    fn cases(&self) -> Cases {
        cases_of(self.inner.log())
    }

    fn warnings(&self) -> Vec<String> {
        self.inner.warnings().iter().map(worded).collect()
    }
}

impl Log {
    fn new(reading: log::Reading) -> Self {
        Self {
            inner: EventLog::new("", reading),
        }
    }
}

impl LogReading {
    fn options(self) -> PyResult<ReadOptions> {
        let mut options = ReadOptions::default();
        options.case = self.case;
        options.activity = self.activity;
        options.time = self.time;
        options.start = self.start;
        options.time_format = self.time_format;
        options.classifier = self.classifier;
        let lifecycle = self.lifecycle.parse::<log::Lifecycle>();
        options.lifecycle = lifecycle.map_err(|error| PyValueError::new_err(error.to_string()))?;
        options.encoding = self.encoding;
        options.max_bytes = self.max_log_bytes;
        options.max_events = self.max_events;
        options.lifecycle_column = self.lifecycle_column;
        options.sheet = self.sheet;
        options.max_cases = self.max_cases;
        options.max_memory = self.max_memory;
        options.attributes = match self.attributes {
            _ if self.all_attributes => Keep::All,
            Some(keys) => Keep::Only(keys),
            None => Keep::None,
        };
        Ok(options)
    }
}

/// The key, the value and the type of each attribute that a row has.
fn values_at(
    columns: &[(Cells, String)],
    row: usize,
) -> impl Iterator<Item = (&str, Cell<'_>, Kind)> {
    columns.iter().filter_map(move |(cells, key)| {
        cells
            .get(row)
            .map(|(cell, kind)| (key.as_str(), cell, kind))
    })
}

fn cases_of(log: &log::Log) -> Cases {
    let cases = log.cases();
    cases
        .map(|case| (case.name().to_owned(), case.variant().id().index()))
        .unzip()
}

impl PlainLog {
    fn of(source: &EventLog) -> Self {
        let log = source.log();
        let times = |are_there: bool, time: fn(Event) -> Option<Timestamp>| -> Times {
            let events = log
                .cases()
                .filter(|_| are_there)
                .flat_map(|case| case.events());
            events
                .map(|event| time(event).map(Timestamp::micros))
                .collect()
        };
        let positions =
            |variant: log::Variant<'_>| variant.trace().iter().map(|a| a.index()).collect();
        Self(
            source.name().to_owned(),
            log.activities()
                .map(|(_, label)| label.to_owned())
                .collect(),
            log.variants().map(positions).collect(),
            cases_of(log),
            times(log.has_starts(), |event| event.start),
            times(log.has_times(), |event| event.end),
        )
    }

    fn into_log(self) -> Result<EventLog, Failure> {
        let Self(name, labels, variants, (names, variant_of_case), starts, ends) = self;
        let mut builder = LogBuilder::new();
        let activities: Vec<_> = labels.iter().map(|label| builder.activity(label)).collect();
        let traces = variants.iter().map(|trace| pick(&activities, trace));
        let traces = traces.collect::<Result<Vec<_>, _>>()?;
        let traces = pick(&Vec::from_iter(&traces), &variant_of_case)?;
        let [mut starts, mut ends] = [starts, ends].map(|times| {
            times
                .into_iter()
                .map(|time| time.map(Timestamp::from_micros))
        });
        for (name, trace) in names.iter().zip(traces) {
            let mut timed =
                |event: Event| event.with_times(starts.next().flatten(), ends.next().flatten());
            builder.add_case(
                name,
                trace.iter().map(|&activity| timed(Event::new(activity))),
            );
        }
        Ok(EventLog::new(&name, builder.build()))
    }
}
