//! Aligning one trace after another, each with the first method that decides it.

use std::ops::Range;

use wf2powl_log::ActivityId;
use wf2powl_model::NodeId;

use crate::alignment::{Alignment, Move};
use crate::budget::{Budget, Poll, Stop};
use crate::columns::Columns;
use crate::error::Error;
use crate::plan::MAX_TOTAL;
use crate::problem::{Problem, Word};
use crate::run::{Ending, Mark, Optimum, Position, Route, Run, Solution};
use crate::search::NetAligner;

/// Instances are compared in pairs, so with more than this of one block A* tends to be faster.
const FEW_INSTANCES: u16 = 48;

/// One thread's tools.
pub(crate) struct Aligner<'a> {
    problem: &'a Problem<'a>,
    columns: Columns,
    search: NetAligner,
    /// The cost of the cheapest run, once it was sought.
    cheapest_run: Option<Option<u64>>,
    word: Word,
    run: Run,
}

impl<'a> Aligner<'a> {
    pub(crate) fn new(problem: &'a Problem<'a>) -> Self {
        Self {
            problem,
            columns: Columns::new(FEW_INSTANCES),
            search: NetAligner::default(),
            cheapest_run: None,
            word: Word::default(),
            run: Run::default(),
        }
    }

    /// An optimal alignment, or `None` if the budget does not suffice.
    pub(crate) fn align(
        &mut self,
        trace: &[ActivityId],
        poll: Poll<'_>,
    ) -> Result<Option<Alignment>, Error> {
        let alphabet = &self.problem.alphabet;
        if trace.len() > i32::MAX as usize {
            return Err(Error::TooLarge);
        }
        if self.cheapest_run.is_none() {
            self.word = Word::default();
            self.cheapest_run = Some(self.find_moves(poll)?.map(|it| it.0.optimum.cost));
        }
        let Some(Some(cheapest_run)) = self.cheapest_run else {
            return Ok(None);
        };
        let events = trace.iter().map(|&it| alphabet.of_activity(it));
        self.word.fill(events, alphabet.foreign());
        let Some((solution, moves)) = self.find_moves(poll)? else {
            tracing::debug!(events = trace.len(), "a variant is undecided");
            return Ok(None);
        };
        Ok(Some(Alignment {
            moves: moves.into(),
            cost: solution.optimum.cost + self.word.foreign_cost,
            worst_cost: self.word.own_cost + self.word.foreign_cost + cheapest_run,
            is_complete: solution.ending == Ending::Complete,
            is_unfinished: solution.is_unfinished,
            route: match self.problem.plan {
                Some(_) => Route::Model(self.run.marks.as_slice().into()),
                None => Route::Game(self.run.causes.as_slice().into()),
            },
        }))
    }

    /// The marks of a complete run with these leaves, which must each be a label of their own.
    pub(crate) fn marks_of(
        &mut self,
        leaves: impl Iterator<Item = NodeId>,
    ) -> Result<Option<&[(Position, Mark)]>, Error> {
        let alphabet = &self.problem.alphabet;
        let events = leaves.map(|leaf| (alphabet.of_leaf(leaf), 1));
        self.word.fill(events, alphabet.foreign());
        match self.find_moves(&|| false)? {
            Some((found, _)) if found.optimum.cost > 0 => Err(Error::Internal(
                "an alignment is no run of the model".to_owned(),
            )),
            found => Ok(found.map(|_| &self.run.marks[..])),
        }
    }

    /// Fills `run` for the `word`, and returns all moves.
    fn find_moves(&mut self, poll: Poll<'_>) -> Result<Option<(Solution, Vec<Move>)>, Error> {
        let Some(solution) = decided(self.best_run(poll))? else {
            return Ok(None);
        };
        if solution.ending == Ending::Prefix {
            self.run.stop_at_last_event();
        }
        let Some(moves) = self.all_moves(solution.optimum) else {
            let fault = "the moves of an alignment do not have the cost that was found";
            return Err(Error::Internal(fault.to_owned()));
        };
        Ok(Some((solution, moves)))
    }

    /// Fills `run`. Each method has the whole budget.
    fn best_run(&mut self, poll: Poll<'_>) -> Result<Solution, Stop> {
        let (problem, word, run) = (self.problem, &self.word, &mut self.run);
        let budget = Budget::new(problem.max_states.saturating_add(word.labels.len()), poll);
        let plan = problem.plan.as_ref();
        let mut crowded_plan = None;
        if let Some(plan) = plan.filter(|plan| plan.has_scores && word.own_cost <= MAX_TOTAL) {
            match (self.columns).best_run(plan, word, problem.ending, run, &budget) {
                Err(Stop::TooManyInstances) => crowded_plan = Some(plan),
                Err(Stop::OutOfBudget) => {}
                outcome => return outcome,
            }
        }
        tracing::trace!(events = word.labels.len(), "searching the net");
        let outcome = self.search.best_run(problem, word, run, &budget);
        if outcome != Err(Stop::OutOfBudget) {
            return outcome;
        }
        // Give the memory back. Then only the budget limits the instances.
        self.search = NetAligner::default();
        match crowded_plan {
            Some(plan) => Columns::new(u16::MAX).best_run(plan, word, problem.ending, run, &budget),
            None => outcome,
        }
    }

    /// The `run` with the log moves that it leaves. `None` if the synchronous moves do not follow the
    /// word, or the moves do not add up to the `optimum`.
    fn all_moves(&self, optimum: Optimum) -> Option<Vec<Move>> {
        let (alphabet, word, run) = (&self.problem.alphabet, &self.word, &self.run.moves);
        let log_moves = |events: Range<u32>| events.map(|event| Move::Log { event });
        let synchronous = word.own_events.checked_sub(optimum.log_moves)? as usize;
        let length = word.labels.len() - synchronous + run.len();
        let mut moves = Vec::with_capacity(length);
        let (mut cost, mut next_event) = (word.own_cost, 0);
        // The moves of the run from `copied` on are still to be copied. Log moves go before those
        // from `waiting` on, which are the model moves since the last synchronous one.
        let (mut copied, mut waiting) = (0, 0);
        for (index, &step) in run.iter().enumerate() {
            let label = alphabet.of_leaf(step.leaf()?);
            let Move::Sync { event, .. } = step else {
                cost += u64::from(alphabet.costs(label).model_move);
                continue;
            };
            if event < next_event || word.labels.get(event as usize) != Some(&label) {
                return None;
            } else if event > next_event {
                moves.extend_from_slice(&run[copied..waiting]);
                moves.extend(log_moves(next_event..event));
                copied = waiting;
            }
            cost -= u64::from(alphabet.costs(label).log_move);
            (next_event, waiting) = (event + 1, index + 1);
        }
        moves.extend_from_slice(&run[copied..waiting]);
        moves.extend(log_moves(next_event..word.labels.len() as u32));
        moves.extend_from_slice(&run[waiting..]);
        (cost == optimum.cost && moves.len() == length).then_some(moves)
    }
}

/// `None` for work that ran out of budget, and an error for any other early end.
pub(crate) fn decided<T>(outcome: Result<T, Stop>) -> Result<Option<T>, Error> {
    match outcome {
        Ok(value) => Ok(Some(value)),
        Err(Stop::OutOfBudget | Stop::TooManyInstances) => Ok(None),
        Err(Stop::Cancelled) => Err(Error::Cancelled),
        Err(Stop::NoRun) => Err(Error::NoRun),
        Err(Stop::Broken(invariant)) => Err(Error::Internal(invariant.to_owned())),
    }
}
