//! Aligning one trace after another, each with the first engine that decides it.

use std::ops::Range;
use std::sync::OnceLock;

use wf2powl_log::{ActivityId, Log};
use wf2powl_model::Model;

use crate::alignment::{Alignment, Move};
use crate::alphabet::{Alphabet, Label};
use crate::budget::{Budget, Poll, Stop};
use crate::columns::Columns;
use crate::error::Error;
use crate::options::Options;
use crate::plan::{MAX_TOTAL, Plan};
use crate::search::{Cover, ModelNet, Search};

/// Threads are compared in pairs, so with more than this in one block the search tends to be faster.
const FEW_THREADS: u16 = 48;

/// What all threads share.
pub(crate) struct Problem<'a> {
    model: &'a Model,
    pub(crate) alphabet: Alphabet,
    pub(crate) plan: Option<Plan>,
    /// The option, and what it takes to look at the whole model.
    pub(crate) max_states: usize,
    net: OnceLock<ModelNet>,
    cover: OnceLock<Cover>,
}

impl<'a> Problem<'a> {
    pub(crate) fn new(model: &'a Model, log: &Log, options: &Options) -> Self {
        let alphabet = Alphabet::new(model, log, &options.costs);
        Self {
            model,
            plan: Plan::new(model, &alphabet),
            alphabet,
            max_states: options.max_states.saturating_add(2 * model.node_count()),
            net: OnceLock::new(),
            cover: OnceLock::new(),
        }
    }

    pub(crate) fn net(&self) -> &ModelNet {
        (self.net).get_or_init(|| ModelNet::new(self.model, &self.alphabet))
    }

    fn cover(&self) -> &Cover {
        (self.cover).get_or_init(|| Cover::new(self.net(), &self.alphabet))
    }
}

/// One thread's tools.
pub(crate) struct Aligner<'a> {
    problem: &'a Problem<'a>,
    columns: Columns,
    search: Search,
    /// The cost of the cheapest run, once it was sought.
    cheapest_run: Option<Option<u64>>,
    word: Vec<Label>,
    /// The synchronous and model moves that an engine found.
    run: Vec<Move>,
    moves: Vec<Move>,
}

/// What the moves of a run add to an alignment that has only log moves.
struct Tally {
    weight: i64,
    cost: i64,
}

impl<'a> Aligner<'a> {
    pub(crate) fn new(problem: &'a Problem<'a>) -> Self {
        Self {
            problem,
            columns: Columns::new(FEW_THREADS),
            search: Search::default(),
            cheapest_run: None,
            word: Vec::new(),
            run: Vec::new(),
            moves: Vec::new(),
        }
    }

    /// An optimal alignment, or `None` if the budget does not suffice.
    pub(crate) fn align(
        &mut self,
        trace: &[ActivityId],
        poll: Poll<'_>,
    ) -> Result<Option<Alignment>, Error> {
        if trace.len() > i32::MAX as usize {
            return Err(Error::TooLarge);
        }
        if self.cheapest_run.is_none() {
            self.cheapest_run = Some(self.find_moves(&[], poll)?.map(|(cost, _)| cost));
        }
        let Some(Some(cheapest_run)) = self.cheapest_run else {
            return Ok(None);
        };
        let Some((cost, all_log_moves)) = self.find_moves(trace, poll)? else {
            tracing::debug!(events = trace.len(), "a variant is undecided");
            return Ok(None);
        };
        Ok(Some(Alignment {
            moves: self.moves.as_slice().into(),
            cost,
            worst_cost: all_log_moves + cheapest_run,
        }))
    }

    /// Fills `moves`. Returns their cost, and that of making every event a log move.
    fn find_moves(
        &mut self,
        trace: &[ActivityId],
        poll: Poll<'_>,
    ) -> Result<Option<(u64, u64)>, Error> {
        let alphabet = &self.problem.alphabet;
        let (mut all_log_moves, mut all_gains) = (0, 0);
        self.word.clear();
        self.word.extend(trace.iter().map(|&activity| {
            let (label, cost) = alphabet.of_activity(activity);
            all_log_moves += u64::from(cost);
            all_gains += u64::from(alphabet.weights(label).gain);
            label
        }));
        let Some(score) = decided(self.best_run(all_gains, poll))? else {
            return Ok(None);
        };
        let Some(tally) = self.complete_moves().filter(|tally| tally.weight == score) else {
            let fault = "the moves of an alignment do not have the score that was found";
            return Err(Error::Internal(fault.to_owned()));
        };
        Ok(Some((
            all_log_moves.saturating_add_signed(tally.cost),
            all_log_moves,
        )))
    }

    /// Fills `run`, and returns its score. Each engine has the whole budget.
    fn best_run(&mut self, all_gains: u64, poll: Poll<'_>) -> Result<i64, Stop> {
        let (problem, word, run) = (self.problem, &self.word[..], &mut self.run);
        let budget = Budget::new(problem.max_states.saturating_add(word.len()), poll);
        let plan = (problem.plan.as_ref()).filter(|plan| plan.has_scores && all_gains <= MAX_TOTAL);
        let mut crowded_plan = None;
        if let Some(plan) = plan {
            match self.columns.best_run(plan, word, run, &budget) {
                Err(Stop::TooManyThreads) => crowded_plan = Some(plan),
                Err(Stop::OutOfBudget) => {}
                outcome => return outcome,
            }
        }
        tracing::trace!(events = word.len(), "searching the net");
        let (net, cover) = (problem.net(), problem.cover());
        let outcome =
            (self.search).best_run(net, cover, &problem.alphabet, word, run, budget.clone());
        if outcome != Err(Stop::OutOfBudget) {
            return outcome;
        }
        // Give the memory back. Then only the budget limits the threads.
        self.search = Search::default();
        match crowded_plan {
            Some(plan) => Columns::new(u16::MAX).best_run(plan, word, run, &budget),
            None => outcome,
        }
    }

    /// Puts `run` and the log moves that it leaves into `moves`. `None` if the synchronous moves do
    /// not follow the word.
    fn complete_moves(&mut self) -> Option<Tally> {
        let alphabet = &self.problem.alphabet;
        let log_moves = |events: Range<u32>| events.map(|event| Move::Log { event });
        let mut tally = Tally { weight: 0, cost: 0 };
        let mut next_event = 0;
        self.moves.clear();
        // Where the model moves since the last synchronous move begin.
        let mut waiting = 0;
        for (index, &step) in self.run.iter().enumerate() {
            let label = alphabet.of_leaf(step.leaf()?);
            let Move::Sync { event, .. } = step else {
                tally.weight += i64::from(alphabet.weights(label).price);
                tally.cost += i64::from(alphabet.costs(label).model_move);
                continue;
            };
            if event < next_event || self.word.get(event as usize) != Some(&label) {
                return None;
            }
            if event > next_event || waiting < index {
                self.moves.extend(log_moves(next_event..event));
                self.moves.extend_from_slice(&self.run[waiting..index]);
            }
            self.moves.push(step);
            tally.weight -= i64::from(alphabet.weights(label).gain);
            tally.cost -= i64::from(alphabet.costs(label).log_move);
            next_event = event + 1;
            waiting = index + 1;
        }
        (self.moves).extend(log_moves(next_event..self.word.len() as u32));
        self.moves.extend_from_slice(&self.run[waiting..]);
        Some(tally)
    }
}

/// `None` for work that ran out of budget, and an error for any other early end.
pub(crate) fn decided<T>(outcome: Result<T, Stop>) -> Result<Option<T>, Error> {
    match outcome {
        Ok(value) => Ok(Some(value)),
        Err(Stop::OutOfBudget | Stop::TooManyThreads) => Ok(None),
        Err(Stop::Cancelled) => Err(Error::Cancelled),
        Err(Stop::NoRun) => Err(Error::NoRun),
        Err(Stop::Broken(invariant)) => Err(Error::Internal(invariant.to_owned())),
    }
}
