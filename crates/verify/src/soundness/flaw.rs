//! What the methods find.

use crate::flat::{Flat, Transition};

/// Evidence against a net.
pub(super) enum Flaw {
    /// A run that puts a second token in a place, or after which the net cannot complete.
    Doomed(Vec<Transition>),
    /// A transition that never fires.
    Dead(Transition),
}

impl Flaw {
    /// The earliest of some dead transitions, which is the cause of those after it.
    pub(super) fn earliest_dead(net: &Flat, dead: &[Transition]) -> Option<Self> {
        if dead.is_empty() {
            return None;
        }
        let ranks = net.ranks().transitions;
        let earliest = dead.iter().copied().min_by_key(|&t| ranks[t]);
        earliest.map(Self::Dead)
    }
}
