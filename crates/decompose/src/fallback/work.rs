//! What each operation costs on a [`Meter`](wf2powl_net::Meter).
//!
//! The unit is looking at one token or one edge, a few nanoseconds. The weights need only be of
//! the right order: they decide how soon a search gives up, never whether its result is right.

/// Firing a transition and looking its marking up, beside one unit for each token.
pub(super) const PER_FIRING: usize = 16;
/// Storing a token of a new marking. It is charged well above its time, to bound the memory.
pub(super) const PER_STORED_TOKEN: usize = 6;
/// Testing whether one transition is enabled.
pub(super) const PER_ENABLING_TEST: usize = 4;
/// One pass over an edge of a state space that sorts it or builds rows of it.
pub(super) const PER_SORTED_EDGE: usize = 8;
/// Building a model, simplifying it and reading it back, for each of its leaves.
pub(super) const PER_SIMPLIFIED_LEAF: usize = 100;
/// Turning a sub-model into steps, for each of its activities.
pub(super) const PER_OPENED_ACTIVITY: usize = 200;

/// Finding the regions of a net with this many arcs. That is linear, but for the search for
/// fragments, which is quadratic until a limit of its own sets in.
pub(super) fn of_regions(arcs: usize) -> usize {
    const PER_ARC: usize = 100;
    const QUADRATIC_UP_TO: usize = 2_000;
    arcs * (PER_ARC + arcs.min(QUADRATIC_UP_TO))
}

/// Listing the steps of a phase, and looking it up.
pub(super) fn of_phase_key(steps: usize) -> usize {
    40 + 4 * steps
}

/// Testing a phase for a partial order and for threads.
pub(super) fn of_phase(steps: usize) -> usize {
    100 + 30 * steps
}
