//! Whether a run of a token game can still be completed.

use rustc_hash::FxHashMap;
use wf2powl_complete::Tokens;

use super::astar::{Search, Task};
use super::equation::Equation;
use super::game::Game;
use crate::alphabet::Alphabet;
use crate::budget::{Budget, Stop};
use crate::run::Ending;

/// The states of one answer. In an unbounded net, the search for a "no" may never end.
const MAX_STATES: usize = 20_000;
/// Answers are forgotten when there are more than this.
const MAX_KNOWN: usize = 1 << 14;

/// The searches of one game, and their answers.
#[derive(Default)]
pub(crate) struct Completion {
    search: Search,
    equation: Equation,
    /// Each answer with what it cost. That is paid each time, so no case depends on an earlier one.
    known: FxHashMap<Tokens, (Option<bool>, usize)>,
}

impl Completion {
    /// `None` if it is undecided.
    pub(crate) fn is_possible(
        &mut self,
        game: &Game,
        alphabet: &Alphabet,
        marking: &Tokens,
        budget: &mut Budget<'_>,
    ) -> Result<Option<bool>, Stop> {
        if game.is_of_model {
            return Ok(Some(true));
        }
        if let Some(&(answer, steps)) = self.known.get(marking) {
            return budget.work(steps).map(|()| answer);
        }
        let task = Task::new(game, alphabet, &[], Ending::Complete);
        let mut own = budget.beside(MAX_STATES + game.net.transition_count());
        let (start, unused) = (marking.as_slice(), &mut |_: &_, _: &mut Budget<'_>| {
            Ok(None)
        });
        let answer = match (self.search).run(&task, start, &mut self.equation, unused, &mut own) {
            Ok(weight) => Some(weight.is_some()),
            Err(Stop::OutOfBudget) => None,
            Err(other) => return Err(other),
        };
        if self.known.len() > MAX_KNOWN {
            self.known.clear();
        }
        self.known.insert(marking.clone(), (answer, own.spent()));
        budget.work(own.spent()).map(|()| answer)
    }
}
