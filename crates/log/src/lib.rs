#![doc = include_str!("../README.md")]

mod builder;
#[cfg(any(feature = "csv", feature = "xml"))]
mod file;
mod id;
mod log;
#[cfg(feature = "table")]
mod read;
#[cfg(feature = "table")]
mod table;
mod time;
#[cfg(feature = "table")]
mod traces;

pub use builder::LogBuilder;
#[cfg(feature = "csv")]
pub use file::csv::read_cells;
#[cfg(any(feature = "csv", feature = "xml"))]
pub use file::{Progress, read, read_path, read_path_with};
pub use id::{ActivityId, CaseId, VariantId};
pub use log::{Case, Event, Log, Variant};
#[cfg(feature = "table")]
pub use read::{
    error::{Error, ErrorKind, Setting, Warning},
    lookalike::{Difference, Lookalikes},
    options::{Lifecycle, ReadOptions},
    reading::{Columns, Format, Reading, UNNAMED},
};
#[cfg(feature = "table")]
pub use table::Table;
pub use time::Timestamp;
#[cfg(feature = "table")]
pub use traces::Traces;
