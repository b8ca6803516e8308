//! Aligning on the hierarchy, with columns that are remembered.
//!
//! A model move adds its *price* to a *score*, a synchronous move takes off its *gain*, and a log
//! move is free. After a prefix of the trace, a part's *column* has the best score with which each
//! of its states can be reached. A block that is under way has *instances* in that column: each is a
//! score and a *tuple* of one column for each child. A child sees only the events that it is fed,
//! so its column is that of a projection of the trace.
//!
//! Scores count from that of the part's end, and what can never be part of a better alignment is
//! cut away. So few columns occur, and each is computed once: they are the states of deterministic
//! automata, one for each part, that grow as the log asks. Most events then cost one look-up.
//!
//! This is the dynamic program of the edit distance, and `docs/conformance.md` works an example.
//! Every simplification here keeps, for each rest of the trace, the best *final score*: both that at
//! the model's end, and that at any state. So one walk gives the whole and the prefix alignment.

mod dominance;
mod draft;
mod engine;
mod memory;
mod step;
mod trace_back;

pub(crate) use engine::Columns;
