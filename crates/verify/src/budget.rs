//! How far a search may go.

/// How many states a search may store. Its time and memory are limited in proportion, so a net
/// whose markings are very long gets fewer states. The same budget gives the same answer on every
/// machine.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(transparent))]
pub struct Budget {
    states: usize,
}

/// A search stopped before it had an answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("undecided within the budget of {} states", .0.states)]
pub struct OutOfBudget(Budget);

impl From<Budget> for OutOfBudget {
    fn from(budget: Budget) -> Self {
        Self(budget)
    }
}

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

/// For each state of the budget, how many 32-bit words a search may store.
const WORDS_PER_STATE: u64 = 128;
/// For each state of the budget, how many arcs and tokens a search may look at.
const STEPS_PER_STATE: u64 = 400;

/// For each arc of a net, how many steps come on top, so that linear work fits any budget.
const STEPS_PER_ARC: u64 = 64;

/// The steps of one access to a hash table. A step is about one look at an arc.
pub(crate) const LOOKUP_STEPS: usize = 8;
/// The steps of one access to a small ordered set.
pub(crate) const QUEUE_STEPS: usize = 4;
/// The words of an entry of a hash table, with the room that the table keeps to grow.
pub(crate) const ENTRY_WORDS: usize = 16;

/// What is left of a budget.
#[derive(Clone, Debug)]
pub(crate) struct Meter {
    budget: Budget,
    states: u64,
    words: u64,
    steps: u64,
}

/// The result of a search that may stop early.
pub(crate) type Metered<T> = Result<T, OutOfBudget>;

impl Meter {
    pub(crate) fn new(budget: Budget) -> Self {
        let mut meter = Self {
            budget,
            states: 0,
            words: 0,
            steps: 0,
        };
        meter.release_memory();
        meter.restart_clock();
        meter
    }

    /// A meter for one of `parts` equal shares of the budget.
    pub(crate) fn share(budget: Budget, parts: usize) -> Self {
        let share = Self::new(Budget::states(budget.states / parts));
        Self { budget, ..share }
    }

    /// Allows the work that is linear in a net's size, which is no search.
    pub(crate) fn allow_for(mut self, size: usize) -> Self {
        self.steps = self.steps.saturating_add(STEPS_PER_ARC * size as u64);
        self
    }

    /// Moves one of `parts` shares of the remaining time to a meter of its own.
    pub(crate) fn split_off(&mut self, parts: u64) -> Self {
        let steps = self.steps / parts;
        self.steps -= steps;
        Self { steps, ..*self }
    }

    /// Takes back the time that a part has left.
    pub(crate) fn take_back(&mut self, part: &Self) {
        self.steps += part.steps;
    }

    /// Runs a search on one of `parts` shares of the remaining time. If that runs out, it costs
    /// nothing here, so the next method has all the time that it would have had alone.
    pub(crate) fn attempt<T>(
        &mut self,
        parts: u64,
        search: impl FnOnce(&mut Self) -> Metered<T>,
    ) -> Option<T> {
        let steps = self.steps / parts;
        let mut part = Self { steps, ..*self };
        let found = search(&mut part).ok()?;
        self.steps -= steps - part.steps;
        Some(found)
    }

    /// Notes that all stored states have been dropped.
    pub(crate) fn release_memory(&mut self) {
        // States are numbered with 32 bits.
        self.states = (self.budget.states as u64).min(u64::from(u32::MAX / 2));
        self.words = self.states * WORDS_PER_STATE;
    }

    pub(crate) fn restart_clock(&mut self) {
        self.steps = (self.budget.states as u64).saturating_mul(STEPS_PER_STATE);
    }

    #[inline]
    pub(crate) fn work(&mut self, steps: usize) -> Metered<()> {
        take(&mut self.steps, steps, "steps", self.budget)
    }

    #[inline]
    pub(crate) fn memory(&mut self, words: usize) -> Metered<()> {
        take(&mut self.words, words, "memory", self.budget)
    }

    #[inline]
    pub(crate) fn state(&mut self) -> Metered<()> {
        take(&mut self.states, 1, "states", self.budget)
    }
}

#[inline]
fn take(left: &mut u64, amount: usize, limit: &'static str, budget: Budget) -> Metered<()> {
    let Some(rest) = left.checked_sub(amount as u64) else {
        *left = 0;
        return Err(reached(limit, budget));
    };
    *left = rest;
    Ok(())
}

#[cold]
fn reached(limit: &'static str, budget: Budget) -> OutOfBudget {
    tracing::debug!(limit, budget = budget.states, "a search reached its limit");
    OutOfBudget(budget)
}
