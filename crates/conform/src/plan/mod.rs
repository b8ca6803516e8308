//! A model as a hierarchy of small automata.
//!
//! Sequences, choice graphs, skips and repetitions need no concurrency, so all that they connect
//! becomes one automaton, a *part*. What is left of a partial order
//! once it is cut into a sequence is a *block*: one edge of that automaton, whose children are
//! parts of their own. Concurrency is never multiplied out, so a plan is linear in the model.
//!
//! A net of a hybrid model is a block with one child, and so is each piece of a long sequence.

mod build;
mod net;
mod order;
mod part;
mod sketch;
mod tables;

pub(crate) use part::{Action, BlockId, Edge, EdgeId, Owner, Part, PartId, Score};
pub(crate) use part::{MAX_TOTAL, UNBOUNDED, add_gains};
pub(crate) use tables::{Block, Plan};
