#![doc = include_str!("../README.md")]

// One job: giving an ordinary net one source and one sink.
mod close;

// The other: nets with special arcs, their verdict, and the workflow net of their complete runs.
// `check` and `rewrite` both list markings by `search`.
mod check;
mod extended;
mod rewrite;
mod search;

pub use check::Verdict;
pub use check::fault::Fault;
pub use close::{Error, complete};
pub use extended::{Arcs, ExtendedBuilder, ExtendedNet, Tokens};
pub use rewrite::{CompleteRuns, RunsError};
pub use wf2powl_net::FaultKind;
