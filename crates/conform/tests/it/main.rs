//! The crate through its public interface.

mod examples;
mod generated;
mod limits;
#[cfg(feature = "serde")]
mod stored;
