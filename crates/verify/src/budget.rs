//! How far a search may go.

/// How many states a search may store. Its time and memory are limited in proportion, so a net
/// whose markings are very long gets fewer states. The same budget gives the same answer on every
/// machine.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Budget {
    states: usize,
}

/// A search stopped before it had an answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("undecided within the budget of {} states", .0.states)]
pub struct OutOfBudget(pub(crate) Budget);

impl Default for Budget {
    /// A million states, which keeps memory well under 2 GiB.
    fn default() -> Self {
        Self::states(1_000_000)
    }
}

impl Budget {
    /// A budget of this many states.
    pub const fn states(states: usize) -> Self {
        Self { states }
    }

    /// The number of states.
    pub const fn max_states(self) -> usize {
        self.states
    }
}
