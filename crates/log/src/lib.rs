#![doc = include_str!("../README.md")]

mod builder;
mod id;
mod log;
mod time;

pub use builder::LogBuilder;
pub use id::{ActivityId, CaseId, VariantId};
pub use log::{Case, Event, Log, Variant};
pub use time::Timestamp;
