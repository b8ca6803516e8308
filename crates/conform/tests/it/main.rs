//! The crate through its public interface.

mod examples;
mod generated;
mod limits;
#[path = "../../../../xtask/src/soak/alignments.rs"]
mod properties;
#[cfg(feature = "serde")]
mod stored;
