//! What a reader returns.

use super::error::Warning;
use crate::Log;

/// The label of an XES or MXML event that names no activity.
pub const UNNAMED: &str = "(unnamed)";

/// A log, and what its reader learned about the source.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Reading {
    /// The log.
    pub log: Log,
    /// What the file held; `None` for a log that was not read from one.
    pub format: Option<Format>,
    /// The columns that were taken from a table.
    pub columns: Option<Columns>,
    /// The names of the classifiers that the log declares.
    pub classifiers: Vec<String>,
    /// Each lifecycle value, in lower case, and how many events of the source have it.
    pub lifecycles: Vec<(String, usize)>,
    /// How many events [`Lifecycle::Complete`](crate::Lifecycle::Complete) left out.
    pub left_out: usize,
    /// What was ignored or interpreted.
    pub warnings: Vec<Warning>,
}

impl From<Log> for Reading {
    fn from(log: Log) -> Self {
        Self {
            log,
            format: None,
            columns: None,
            classifiers: Vec::new(),
            lifecycles: Vec::new(),
            left_out: 0,
            warnings: Vec::new(),
        }
    }
}

/// The format of a log file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// XES (IEEE 1849).
    Xes,
    /// MXML, its forerunner.
    Mxml,
    /// A table with a row for each event.
    Csv,
}

impl Format {
    /// Its name in capitals.
    pub fn name(self) -> &'static str {
        match self {
            Self::Xes => "XES",
            Self::Mxml => "MXML",
            Self::Csv => "CSV",
        }
    }
}

/// The columns that were taken from a table, by the names in its header.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Columns {
    /// The case id.
    pub case: String,
    /// The activity: several columns under a classifier.
    pub activity: Vec<String>,
    /// The time that orders the events: no column, one, or a date and a time of day.
    pub time: Vec<String>,
    /// The start, in the same way.
    pub start: Vec<String>,
    /// The lifecycle transition.
    pub lifecycle: Option<String>,
}
