//! An event log, with what is known of its file.

pub(crate) mod label_map;
mod overview;
mod slice;

use std::fmt::{self, Display, Formatter};
use std::io::{Read, Write};
use std::ops::ControlFlow;
use std::path::Path;
use std::sync::Arc;

use wf2powl_log::{Columns, Log, Progress, ReadOptions, Reading, Timestamp, WriteOptions};
use wf2powl_xml::quoted;

use crate::error::write_about;
use crate::words::counted;
use crate::{Error, Remedy, Warning};
pub use label_map::LabelMap;
pub use overview::{ActivityCounts, Durations, Overview};
use slice::Ignored;
pub use slice::Slice;

/// An event log, from a file or from code. It is cheap to clone, and displays as a short summary.
///
/// ```
/// use wf2powl::{EventLog, log::ReadOptions};
///
/// let file = "Case ID;Activity;Timestamp\n7;Pay;30.12.2024 09:00\n7;Order;29.12.2024 17:30\n";
/// let log = EventLog::from_reader(file.as_bytes(), "orders.csv", &ReadOptions::default())?;
/// assert!(log.log().variants().next().unwrap().labels().eq(["Order", "Pay"]));
/// # Ok::<(), wf2powl::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct EventLog {
    name: String,
    reading: Arc<Reading>,
    pub(crate) ignored: Ignored,
    slice_warnings: Vec<Warning>,
}

/// The format is recognised by content: XES, MXML, CSV or Excel, plain or in gzip or zip. Each
/// reader fails with [`Cause::Log`](crate::Cause::Log).
impl EventLog {
    /// Reads a file.
    pub fn open(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Self, Error> {
        Self::open_with(path, options, |_| ControlFlow::Continue(()))
    }

    /// Reads a file, and tells `watch` how far it has come, which can stop it.
    pub fn open_with(
        path: impl AsRef<Path>,
        options: &ReadOptions,
        watch: impl FnMut(Progress) -> ControlFlow<()>,
    ) -> Result<Self, Error> {
        let name = path.as_ref().display().to_string();
        Self::load(&name, || wf2powl_log::read_path_with(path, options, watch))
    }

    /// Reads a stream that messages call `name`.
    pub fn from_reader(
        reader: impl Read,
        name: &str,
        options: &ReadOptions,
    ) -> Result<Self, Error> {
        Self::load(name, || wf2powl_log::read(reader, options))
    }

    fn load(
        name: &str,
        read: impl FnOnce() -> Result<Reading, wf2powl_log::Error>,
    ) -> Result<Self, Error> {
        let _span = tracing::debug_span!("read log").entered();
        let reading = read().map_err(|error| Error::new(name, error))?;
        Ok(Self::new(name, reading))
    }
}

impl EventLog {
    /// A log that messages call `name`.
    pub fn new(name: &str, log: impl Into<Reading>) -> Self {
        Self {
            name: name.to_owned(),
            reading: Arc::new(log.into()),
            ignored: Ignored::default(),
            slice_warnings: Vec::new(),
        }
    }

    /// The same source, with a log that was made of this one.
    pub(crate) fn with_log(&self, log: Log) -> Self {
        Self {
            reading: Arc::new(self.reading.with_log(log)),
            ..self.clone()
        }
    }

    /// The name of its file, as messages give it; empty if it has none.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Its cases and variants.
    pub fn log(&self) -> &Log {
        &self.reading.log
    }

    /// Its format, columns and lifecycle values.
    pub fn reading(&self) -> &Reading {
        &self.reading
    }

    /// What its reader had to say, and what slicing it did.
    pub fn warnings(&self) -> Vec<Warning> {
        let own = self
            .reading
            .warnings
            .iter()
            .map(|own| warning(&self.name, own));
        own.chain(self.slice_warnings.iter().cloned()).collect()
    }

    /// How many events of its cases [`Slice::ignore`] left out.
    pub fn ignored_events(&self) -> usize {
        self.ignored.events
    }

    /// The first and the last time in it.
    pub fn span(&self) -> Option<(Timestamp, Timestamp)> {
        let spans = self.log().cases().filter_map(|case| case.span());
        spans.reduce(|(first, last), (begin, end)| (first.min(begin), last.max(end)))
    }

    /// Writes it with the attributes that were kept, and returns what the format could not hold.
    ///
    /// # Errors
    /// As for [`log::write`](wf2powl_log::write()).
    pub fn write(&self, options: WriteOptions, writer: impl Write) -> Result<Vec<Warning>, Error> {
        self.write_as("", options, writer)
    }

    /// Writes it to a file, which appears whole or not at all. The name must end in `.xes` or
    /// `.csv`, with or without `.gz` after that.
    ///
    /// # Errors
    /// As for [`write`](Self::write), or the name has another ending.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<Vec<Warning>, Error> {
        let name = path.as_ref().display().to_string();
        let options = WriteOptions::of_path(&path).map_err(|error| Error::new(&name, error))?;
        crate::save::replace(path.as_ref(), |file| self.write_as(&name, options, file))
    }

    fn write_as(
        &self,
        name: &str,
        options: WriteOptions,
        writer: impl Write,
    ) -> Result<Vec<Warning>, Error> {
        let losses = wf2powl_log::write(&self.reading, options, writer)
            .map_err(|error| Error::new(name, error))?;
        Ok(losses.iter().map(|own| warning(name, own)).collect())
    }

    /// The counts, and what was taken from the source and what was not.
    pub(crate) fn write_head(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let log = self.log();
        let counts = [
            counted(log.case_count(), "case", "cases"),
            counted(log.event_count(), "event", "events"),
            counted(log.activity_count(), "activity", "activities"),
            counted(log.variant_count(), "variant", "variants"),
        ];
        write_about(f, &self.name, &counts.join(", "))?;
        writeln!(f)?;
        if let Some(sheet) = &self.reading.sheet {
            writeln!(f, "sheet        {}", quoted(sheet))?;
        }
        if let Some(columns) = &self.reading.columns {
            writeln!(f, "columns      {}", describe(columns))?;
        }
        if self.reading.left_out > 0 {
            let events = counted(self.reading.left_out, "event that is", "events that are");
            writeln!(f, "left out     {events} not \"complete\"")?;
        }
        if self.reading.filtered_cases > 0 {
            let cases = counted(self.reading.filtered_cases, "case is", "cases are");
            writeln!(f, "filtered     {cases} left out")?;
        }
        if self.ignored.events > 0 {
            let events = counted(self.ignored.events, "event is", "events are");
            writeln!(f, "ignored      {events} left out")?;
        }
        Ok(())
    }
}

impl From<Log> for EventLog {
    fn from(log: Log) -> Self {
        Self::new("", log)
    }
}

/// For the error of a [`Table`](wf2powl_log::Table) or of [`Traces`](wf2powl_log::Traces).
impl From<wf2powl_log::Error> for Error {
    fn from(error: wf2powl_log::Error) -> Self {
        Self::new("", error)
    }
}

impl Display for EventLog {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        const SHOWN: usize = 12;
        let some = |mut texts: Vec<String>| {
            if texts.len() > SHOWN {
                texts.truncate(SHOWN);
                texts.push("…".to_owned());
            }
            texts.join(", ")
        };
        self.write_head(f)?;
        let reading = self.reading();
        if let Some(format) = reading.format {
            writeln!(f, "format       {}", format.name())?;
        }
        match self.span() {
            Some((first, last)) => writeln!(f, "times        {first} to {last}")?,
            None => writeln!(f, "times        none")?,
        }
        if !reading.lifecycles.is_empty() {
            let values = reading.lifecycles.iter();
            let values = values
                .map(|(value, n)| format!("{} {}", quoted(value), counted(*n, "time", "times")));
            writeln!(f, "lifecycles   {}", some(values.collect()))?;
        }
        if !reading.classifiers.is_empty() {
            let names = reading.classifiers.iter().map(|name| quoted(name));
            writeln!(f, "classifiers  {}", some(names.collect()))?;
        }
        Ok(())
    }
}

fn warning(file: &str, own: &wf2powl_log::Warning) -> Warning {
    Warning::new(file, own, own.setting().and_then(Remedy::of_setting))
}

fn describe(columns: &Columns) -> String {
    let roles = [
        ("case", std::slice::from_ref(&columns.case)),
        ("activity", &columns.activity),
        ("time", &columns.time),
        ("start", &columns.start),
        ("lifecycle", columns.lifecycle.as_slice()),
        ("order", columns.order.as_slice()),
    ];
    let taken = roles.iter().filter(|(_, names)| !names.is_empty());
    let taken = taken.map(|(role, names)| {
        let names: Vec<String> = names.iter().map(|name| quoted(name)).collect();
        format!("{role} {}", names.join(" + "))
    });
    taken.collect::<Vec<_>>().join(", ")
}
