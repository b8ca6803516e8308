//! The language of a model, read from the definitions and not from its net.
//!
//! A *state* stands for the words that may still follow a prefix: for a choice graph, the rest of
//! the current child and then of a path; for a partial order, a shuffle of the rests of its
//! children. In a hybrid model, the children of a net run as its token game allows.

mod group;
mod moves;
mod state;
mod tables;
mod token_game;
mod traces;

use rustc_hash::FxHashSet;
use wf2powl_net::{Meter, OutOfWork};

use state::Search;
pub use traces::Traces;

use crate::Model;

/// A search of a model's language stopped before it had an answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("undecided within the budget of {max_states} states")]
pub struct TooManyStates {
    max_states: usize,
}

type Limited<T> = Result<T, TooManyStates>;

impl Model {
    /// Whether the trace is in the model's language.
    ///
    /// That is hard to decide where parallel branches share labels, so the search stops after
    /// about `max_states` states, or after time or memory in proportion. A million is ample.
    ///
    /// ```
    /// # let mut builder = wf2powl_model::ModelBuilder::new();
    /// let children = [builder.activity("Pay"), builder.activity("Ship")];
    /// let root = builder.parallel(&children)?;
    /// let model = builder.finish(root)?;
    /// assert!(model.accepts(&["Ship", "Pay"], 1_000_000)?);
    /// assert_eq!(model.traces(1_000_000).count(), 2);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// The search reached its limit.
    pub fn accepts(&self, trace: &[&str], max_states: usize) -> Result<bool, TooManyStates> {
        let mut search = Search::new(self, max_states.saturating_add(trace.len()));
        let mut answer = || -> Limited<bool> {
            let (mut pending, mut seen) = (vec![(0, search.start()?)], FxHashSet::default());
            while let Some((done, state)) = pending.pop() {
                if search.shortest(state) > (trace.len() - done) as u64 {
                    continue;
                }
                let Some(&label) = trace.get(done) else {
                    return Ok(true);
                };
                let moves = search.moves(&[state])?;
                for step in moves.steps.iter().filter(|step| step.label == label) {
                    let next = (done + 1, search.after(&moves, step)?);
                    if seen.insert(next) {
                        search.limit.store(0)?;
                        pending.push(next);
                    }
                }
            }
            Ok(false)
        };
        answer().map_err(|_| TooManyStates { max_states })
    }

    /// The model's traces: shortest first, then in the order of their labels, and each once.
    ///
    /// The iterator ends after the last trace, or after one error. `max_states` is as for
    /// [`accepts`](Self::accepts); it limits the time between two traces, and the memory for all.
    pub fn traces(&self, max_states: usize) -> Traces<'_> {
        Traces::new(Search::new(self, max_states))
    }
}

/// What a search may still spend.
struct Limit {
    max_states: usize,
    /// `max_states`, and what any walk through the whole model needs.
    allowance: usize,
    states: Meter,
    /// Memory, in 32-bit words.
    words: Meter,
    steps: Meter,
}

impl Limit {
    const WORDS_PER_STATE: usize = 128;
    const STEPS_PER_STATE: usize = 400;

    fn new(max_states: usize, model: &Model) -> Self {
        let allowance = max_states.saturating_add(8 * model.node_count());
        let allowance = allowance.min(u32::MAX as usize - 1);
        Self {
            max_states,
            allowance,
            states: Meter::new(allowance),
            words: Meter::new(allowance.saturating_mul(Self::WORDS_PER_STATE)),
            steps: Meter::new(allowance.saturating_mul(Self::STEPS_PER_STATE)),
        }
    }

    fn renew_steps(&mut self) {
        self.steps = Meter::new(self.allowance.saturating_mul(Self::STEPS_PER_STATE));
    }

    fn work(&mut self, steps: usize) -> Limited<()> {
        let paid = self.steps.spend(steps);
        self.checked(paid)
    }

    /// Pays for memory until it is released.
    fn keep(&mut self, words: usize) -> Limited<()> {
        let paid = self.words.spend(words);
        self.checked(paid)
    }

    fn release(&mut self, words: usize) {
        self.words.take_back(Meter::new(words));
    }

    /// Checks that this many more words can be held for a while.
    fn hold(&self, words: usize) -> Limited<()> {
        self.checked(self.words.clone().spend(words))
    }

    /// Pays for a state that holds this many words.
    fn store(&mut self, words: usize) -> Limited<()> {
        let paid = self.states.spend(1);
        self.checked(paid)?;
        self.keep(words)?;
        self.work(16)
    }

    fn checked(&self, paid: Result<(), OutOfWork>) -> Limited<()> {
        let max_states = self.max_states;
        paid.map_err(|_| TooManyStates { max_states })
    }
}
