//! Aligning by A* on a net: that of a model, or a token game.
//!
//! `net_aligner` says which searches a trace takes, and `astar` is the search. It tries only the
//! moves of a `stubborn` set, outside the `side_branches` that are of no use. Its heuristic is the
//! `bound` of the sequential `components` for a model, and else the marking `equation`.

mod astar;
mod bound;
mod completion;
mod components;
mod equation;
mod game;
mod net_aligner;
mod side_branches;
mod simplex;
mod stubborn;

pub(crate) use completion::Completion;
pub(crate) use components::Cover;
pub(crate) use game::{Game, IndexedNet};
pub(crate) use net_aligner::NetAligner;
pub(crate) use stubborn::{Goal, Stubborn};
