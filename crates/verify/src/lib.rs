#![doc = include_str!("../README.md")]

mod budget;
mod compare;
#[cfg(feature = "extended")]
pub mod extended;
mod fault;
mod flat;
mod game;
mod index;
mod language;
mod neighbours;
mod rewrite;
mod soundness;
mod store;
#[cfg(feature = "serde")]
mod stored;

pub use budget::{Budget, OutOfBudget};
pub use compare::{Comparison, Side, compare, compare_with_model, find_lost_trace};
pub use fault::Fault;
pub use language::{Traces, accepts, traces};
pub use soundness::{Soundness, soundness};
pub use wf2powl_net::FaultKind;

/// The seeds of a property test. `WF2POWL_SEEDS` multiplies their number.
#[cfg(test)]
fn test_seeds(count: u64) -> std::ops::Range<u64> {
    0..count * std::env::var("WF2POWL_SEEDS").map_or(1, |text| text.parse().unwrap())
}
