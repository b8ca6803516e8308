//! The crate's tests, as one program.

mod examples;
mod generated;
mod properties;
mod sinks;
