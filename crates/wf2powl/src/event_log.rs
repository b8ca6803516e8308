//! An event log, with what is known of its file.

use std::fmt::{self, Display, Formatter};
use std::io::Read;
use std::ops::ControlFlow;
use std::path::Path;
use std::sync::Arc;

use wf2powl_log::{Columns, Log, Progress, ReadOptions, Reading, Timestamp};
use wf2powl_xml::quoted;

use crate::error::write_about;
use crate::words::counted;
use crate::{Error, Remedy, Warning};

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
}

/// The format is recognised by content: XES, MXML or CSV, plain or in gzip or zip. Each reader
/// fails with [`Cause::Log`](crate::Cause::Log).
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

    /// What its reader had to say.
    pub fn warnings(&self) -> Vec<Warning> {
        let warning = |own: &wf2powl_log::Warning| {
            Warning::new(&self.name, own, own.setting().and_then(Remedy::of_setting))
        };
        self.reading.warnings.iter().map(warning).collect()
    }

    /// The first and the last time in it.
    pub fn span(&self) -> Option<(Timestamp, Timestamp)> {
        let events = self.log().cases().flat_map(|case| case.events());
        let mut times = events.flat_map(|event| [event.start, event.end]).flatten();
        let first = times.next()?;
        Some(times.fold((first, first), |(min, max), time| {
            (min.min(time), max.max(time))
        }))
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
        if let Some(columns) = &self.reading.columns {
            writeln!(f, "columns      {}", describe(columns))?;
        }
        if self.reading.left_out > 0 {
            let events = counted(self.reading.left_out, "event that is", "events that are");
            writeln!(f, "left out     {events} not \"complete\"")?;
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

fn describe(columns: &Columns) -> String {
    let roles = [
        ("case", std::slice::from_ref(&columns.case)),
        ("activity", &columns.activity),
        ("time", &columns.time),
        ("start", &columns.start),
        ("lifecycle", columns.lifecycle.as_slice()),
    ];
    let taken = roles.iter().filter(|(_, names)| !names.is_empty());
    let taken = taken.map(|(role, names)| {
        let names: Vec<String> = names.iter().map(|name| quoted(name)).collect();
        format!("{role} {}", names.join(" + "))
    });
    taken.collect::<Vec<_>>().join(", ")
}
