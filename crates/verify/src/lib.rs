//! Soundness of workflow nets, with a run that shows each fault, and comparison of their languages.
//!
//! This crate shares no code with the conversion, so that it can judge the conversion's results.
//!
//! ```
//! use wf2powl_net::{NetBuilder, WorkflowNet};
//! use wf2powl_verify::{Budget, FaultKind, Soundness, soundness};
//!
//! // A choice whose two branches are then both awaited.
//! let mut builder = NetBuilder::new();
//! let [start, paid, waived, end] = ["start", "paid", "waived", "end"].map(|p| builder.place(p));
//! let [pay, waive, ship] = ["Pay", "Waive", "Ship"].map(|t| builder.transition(t, Some(t)));
//! builder.connect(&[start], pay, &[paid]);
//! builder.connect(&[start], waive, &[waived]);
//! builder.connect(&[paid, waived], ship, &[end]);
//! let net = WorkflowNet::new(builder.build()?)?;
//!
//! let Soundness::Faulty(fault) = soundness(&net, Budget::default()) else { panic!() };
//! assert_eq!((fault.kind(), fault.run().len()), (FaultKind::Deadlock, 1));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod budget;
mod compare;
mod fault;
mod flat;
mod game;
mod index;
mod language;
mod neighbours;
mod rewrite;
mod soundness;
mod store;

pub use budget::{Budget, OutOfBudget};
pub use compare::{Comparison, Side, compare, compare_with_model};
pub use fault::{Fault, FaultKind};
pub use language::{Traces, accepts, traces};
pub use soundness::{Soundness, soundness};

/// The seeds of a property test. `WF2POWL_SEEDS` multiplies their number.
#[cfg(test)]
fn test_seeds(count: u64) -> std::ops::Range<u64> {
    0..count * std::env::var("WF2POWL_SEEDS").map_or(1, |text| text.parse().unwrap())
}
