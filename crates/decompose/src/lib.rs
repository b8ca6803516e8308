#![doc = include_str!("../README.md")]

mod check;
mod error;
mod fallback;
mod index;
mod mixed_region;
mod options;
pub mod paper;
mod piece;
mod pipeline;
mod regions;
mod state_machine;

pub use check::{Check, check};
pub use error::Error;
pub use mixed_region::MixedRegion;
pub use options::{Fallback, Options, Strategy, UnknownName};
pub use pipeline::{Decomposition, decompose};
pub use wf2powl_verify::{Budget, Fault, FaultKind, Soundness};
