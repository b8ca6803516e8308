//! The searches that one trace takes on a net, and the run that they find.

use rustc_hash::FxHashMap;
use wf2powl_complete::Tokens;
use wf2powl_net::PlaceId;

use super::astar::{Search, Task};
use super::bound::{Bound, Tables};
use super::completion::Completion;
use super::equation::Equation;
use super::game::Game;
use crate::alignment::Move;
use crate::budget::{Budget, Stop};
use crate::problem::{Problem, Word};
use crate::run::{Ending, Optimum, Position, Run, Solution};

/// The share of the budget that goes to telling whether a trace is unfinished. That search takes no
/// move that has a cost, so it is mostly short. If not, more states seldom help.
const SHARE_FOR_UNFINISHED: usize = 16;

/// One thread's tools for one problem.
#[derive(Default)]
pub(crate) struct NetAligner {
    search: Search,
    tables: Tables,
    complete_equation: Equation,
    prefix_equation: Equation,
    completion: Completion,
}

impl NetAligner {
    /// Puts the model side of an optimal alignment into `run`.
    pub(crate) fn best_run(
        &mut self,
        problem: &Problem<'_>,
        word: &Word,
        run: &mut Run,
        budget: &Budget<'_>,
    ) -> Result<Solution, Stop> {
        let game = &problem.net().0;
        let task = Task::new(game, &problem.alphabet, &word.labels, problem.ending);
        let weight = self.find(problem, &task, budget.clone())?;
        let weight = weight.ok_or(Stop::NoRun)?;
        self.write(game, run);
        let mut solution = Solution {
            optimum: Optimum::of_weight(weight, task.unit),
            ending: task.ending,
            is_unfinished: Some(false),
        };
        let fits = solution.optimum.cost == 0;
        if word.foreign_cost > 0 && task.ending == Ending::Complete {
            return Ok(solution);
        }
        // The other ending is searched only as far as it can change what is said.
        let (ending, max_weight) = match (task.ending, fits) {
            (Ending::Complete, true) => return Ok(solution),
            (Ending::Complete, false) => (Ending::Prefix, task.unit - 1),
            (Ending::Prefix, true) => (Ending::Complete, task.unit - 1),
            // The figures of a model count the silent steps that end a run, if it can end.
            (Ending::Prefix, false) if game.is_of_model => (Ending::Complete, weight),
            (Ending::Prefix, false) => return Ok(solution),
        };
        let other = Task {
            ending,
            max_weight,
            ..task
        };
        let states = problem.max_states / SHARE_FOR_UNFINISHED + 2 * word.labels.len();
        let other_weight = match self.find(problem, &other, budget.beside(states)) {
            Err(Stop::OutOfBudget) => None,
            outcome => Some(outcome?),
        };
        if ending == Ending::Prefix {
            solution.is_unfinished = other_weight.map(|found| found.is_some());
        } else if fits && word.foreign_cost == 0 {
            solution.is_unfinished = other_weight.map(|found| found.is_none());
        }
        if ending == Ending::Complete && other_weight == Some(Some(weight)) {
            self.write(game, run);
            solution.ending = ending;
        }
        Ok(solution)
    }

    fn find(
        &mut self,
        problem: &Problem<'_>,
        task: &Task<'_>,
        mut budget: Budget<'_>,
    ) -> Result<Option<u64>, Stop> {
        let (game, cover) = problem.net();
        let start = game.net.initial_marking();
        let (start, budget) = (start.as_slice(), &mut budget);
        let can_complete = &mut |marking: &Tokens, budget: &mut Budget<'_>| {
            (self.completion).is_possible(game, task.alphabet, marking, budget)
        };
        if let Some(cover) = cover {
            let bound = &mut Bound::new(cover, &mut self.tables);
            return self.search.run(task, start, bound, can_complete, budget);
        }
        let equation = match task.ending {
            Ending::Complete => &mut self.complete_equation,
            Ending::Prefix => &mut self.prefix_equation,
        };
        self.search.run(task, start, equation, can_complete, budget)
    }

    /// Writes the run that the last search found.
    fn write(&self, game: &Game, run: &mut Run) {
        run.clear();
        // By place: the moves that its latest token comes from, directly or by silent steps.
        let mut origins: FxHashMap<PlaceId, Vec<Position>> = FxHashMap::default();
        for (t, event) in self.search.firings() {
            let (position, activity) = (run.next_position(), game.activity(t));
            match (activity, event, game.mark(t)) {
                (Some((leaf, _)), Some(event), _) => run.moves.push(Move::Sync { event, leaf }),
                (Some((leaf, _)), None, _) => run.moves.push(Move::Model { leaf }),
                (None, _, Some(mark)) => run.mark(mark),
                (None, _, None) => {}
            }
            if game.is_of_model {
                continue;
            }
            let taken = game.net.inputs(t).iter().filter_map(|it| origins.get(it));
            let mut causes = Vec::from_iter(taken.flatten().copied());
            causes.sort_unstable();
            causes.dedup();
            if activity.is_some() {
                run.causes.extend(causes.iter().map(|&it| (position, it)));
                causes = vec![position];
            }
            for &place in game.net.outputs(t) {
                origins.insert(place, causes.clone());
            }
        }
    }
}
