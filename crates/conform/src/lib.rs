#![doc = include_str!("../README.md")]

mod aligner;
mod alignment;
mod alphabet;
mod budget;
mod check;
mod columns;
mod conformance;
mod error;
pub mod figures;
mod id;
mod jobs;
mod options;
mod plan;
mod precision;
mod problem;
mod run;
mod search;
mod store;
#[cfg(feature = "serde")]
mod stored;
mod token_game;

pub use alignment::{Alignment, Move, MoveKind};
pub use check::{check, check_with};
pub use conformance::{Conformance, Deviation};
pub use error::Error;
pub use jobs::Progress;
pub use options::{Costs, Options};
pub use token_game::TokenGame;
