#![doc = include_str!("../README.md")]

mod attribute;
mod builder;
#[cfg(any(feature = "csv", feature = "xml"))]
mod file;
#[cfg(feature = "table")]
mod filter;
mod id;
mod log;
#[cfg(feature = "table")]
mod read;
mod subset;
#[cfg(feature = "table")]
mod table;
#[cfg_attr(
    not(feature = "table"),
    allow(dead_code, reason = "only readers add texts")
)]
mod texts;
mod time;
#[cfg(feature = "table")]
mod traces;
#[cfg(any(feature = "csv", feature = "xml"))]
mod write;

pub use attribute::{Attribute, Kind, Scope, Value};
pub use builder::LogBuilder;
#[cfg(feature = "csv")]
pub use file::csv::read_cells;
#[cfg(any(feature = "csv", feature = "xml"))]
pub use file::{Progress, read, read_path, read_path_with};
#[cfg(feature = "table")]
pub use filter::{Condition, Filter, Period};
pub use id::{ActivityId, CaseId, VariantId};
pub use log::{Case, Event, Log, Variant};
#[cfg(feature = "table")]
pub use read::{
    cell::Cell,
    error::{Error, ErrorKind, Setting, Warning},
    lookalike::{Difference, Lookalikes},
    options::{Keep, Lifecycle, ReadOptions},
    reading::{Columns, Format, Key, Reading, UNNAMED},
};
#[cfg(feature = "table")]
pub use table::Table;
pub use time::Timestamp;
#[cfg(feature = "table")]
pub use traces::Traces;
#[cfg(feature = "csv")]
pub use write::formulas::csv_cell;
#[cfg(any(feature = "csv", feature = "xml"))]
pub use write::{WriteOptions, write};
