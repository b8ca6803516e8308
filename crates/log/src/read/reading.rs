//! What a reader returns.

use super::error::Warning;
use crate::{Kind, Log, Scope};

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
    /// The attributes of the source, kept or not. Empty under [`Keep::None`](crate::Keep::None).
    pub keys: Vec<Key>,
    /// The sheet that was taken from a workbook.
    pub sheet: Option<String>,
    /// How many cases a [`Filter`](crate::Filter) left out.
    pub filtered_cases: usize,
}

impl Reading {
    /// What was learned about the same source, with a log that was made of this one.
    pub fn with_log(&self, log: Log) -> Self {
        Self {
            log,
            format: self.format,
            columns: self.columns.clone(),
            classifiers: self.classifiers.clone(),
            lifecycles: self.lifecycles.clone(),
            left_out: self.left_out,
            warnings: self.warnings.clone(),
            keys: self.keys.clone(),
            sheet: self.sheet.clone(),
            filtered_cases: self.filtered_cases,
        }
    }
}

/// An attribute that the source has.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Key {
    /// Its key.
    pub name: String,
    /// Whether cases or events have it.
    pub scope: Scope,
    /// The type of its values. If they were not kept, that of the first few.
    pub kind: Kind,
    /// Its first few distinct values.
    pub examples: Vec<String>,
    /// Whether it has other values than those.
    pub has_more: bool,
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
            keys: Vec::new(),
            sheet: None,
            filtered_cases: 0,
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
    /// Such a table in an Excel workbook.
    Xlsx,
}

impl Format {
    /// Its name in capitals.
    pub fn name(self) -> &'static str {
        match self {
            Self::Xes => "XES",
            Self::Mxml => "MXML",
            Self::Csv => "CSV",
            Self::Xlsx => "XLSX",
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
    /// The number that orders events of the same time.
    pub order: Option<String>,
}
