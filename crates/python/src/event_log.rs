//! The facade's `EventLog` as a Python class: from a file, a table or traces, and for pickles.

use std::path::PathBuf;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use wf2powl::EventLog;
use wf2powl::log::{self, Event, LogBuilder, ReadOptions, Table, Timestamp, Traces};

use crate::cells::Cells;
use crate::errors::{Failure, worded};
use crate::interrupt;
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

    /// `column` is called with the position of each column in use, and returns all its values.
    /// Messages count the rows from 0, as data frames do.
    #[staticmethod]
    fn from_table(
        py: Python<'_>,
        header: Vec<String>,
        sample: Vec<Vec<String>>,
        column: &Bound<'_, PyAny>,
        reading: LogReading,
    ) -> PyResult<Self> {
        let options = reading.options()?;
        let mut table = Table::new(&header, &sample, &options).map_err(Failure::from)?;
        let mut columns: Vec<Cells> = header.iter().map(|_| Cells::default()).collect();
        for position in table.columns_in_use() {
            columns[position] = Cells::of(&column.call1((position,))?)?;
        }
        interrupt::run(py, move |_| {
            for row in 0..columns.iter().map(Cells::len).max().unwrap_or(0) {
                table.push(row as u64, |position| columns[position].get(row))?;
            }
            Ok(Self::new(table.finish()?))
        })
    }

    /// `cases` has the name and the length of each case. `column` is called with the key of each
    /// attribute in use, and returns its value for each event in turn.
    #[staticmethod]
    fn from_traces(
        py: Python<'_>,
        cases: Vec<(Option<String>, usize)>,
        classifiers: Vec<(String, Vec<String>)>,
        column: &Bound<'_, PyAny>,
        reading: LogReading,
    ) -> PyResult<Self> {
        let mut traces = Traces::new(&reading.options()?, &classifiers).map_err(Failure::from)?;
        let columns = traces.keys().map(|key| Cells::of(&column.call1((key,))?));
        let columns = columns.collect::<PyResult<Vec<_>>>()?;
        interrupt::run(py, move |_| {
            let mut first = 0;
            for (name, length) in cases {
                for row in first..first + length {
                    traces.push(row as u64, |position| columns[position].get(row))?;
                }
                traces.end_case(name.as_deref())?;
                first += length;
            }
            Ok(Self::new(traces.finish()?))
        })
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
        Ok(options)
    }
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
