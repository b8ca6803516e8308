//! Aligning one trace after another.

use std::sync::OnceLock;

use wf2powl_log::{ActivityId, Log};
use wf2powl_model::Model;

use crate::alignment::{Alignment, Move};
use crate::alphabet::{Alphabet, Label};
use crate::budget::{Budget, Poll, Stop};
use crate::error::Error;
use crate::options::Options;
use crate::search::{ModelNet, Search};

/// What all threads share.
pub(crate) struct Problem<'a> {
    model: &'a Model,
    pub(crate) alphabet: Alphabet,
    pub(crate) max_states: usize,
    net: OnceLock<ModelNet>,
}

impl<'a> Problem<'a> {
    pub(crate) fn new(model: &'a Model, log: &Log, options: &Options) -> Self {
        Self {
            model,
            alphabet: Alphabet::new(model, log, &options.costs),
            max_states: options.max_states,
            net: OnceLock::new(),
        }
    }

    pub(crate) fn net(&self) -> &ModelNet {
        (self.net).get_or_init(|| ModelNet::new(self.model, &self.alphabet))
    }
}

/// One thread's tools.
pub(crate) struct Aligner<'a> {
    problem: &'a Problem<'a>,
    search: Search,
    /// The cost of the cheapest run, once it was sought.
    cheapest_run: Option<Option<u64>>,
    word: Vec<Label>,
    run: Vec<Move>,
    moves: Vec<Move>,
}

impl<'a> Aligner<'a> {
    pub(crate) fn new(problem: &'a Problem<'a>) -> Self {
        Self {
            problem,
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
            self.word.clear();
            self.cheapest_run = Some(decided(self.best_run(poll))?.map(i64::unsigned_abs));
        }
        let Some(Some(cheapest_run)) = self.cheapest_run else {
            return Ok(None);
        };
        let alphabet = &self.problem.alphabet;
        let mut all_log_moves = 0;
        self.word.clear();
        self.word.extend(trace.iter().map(|&activity| {
            let (label, cost) = alphabet.of_activity(activity);
            all_log_moves += u64::from(cost);
            label
        }));
        let Some(score) = decided(self.best_run(poll))? else {
            return Ok(None);
        };
        if self.complete_moves() != Some(score) {
            let fault = "the moves of an alignment do not have the cost that was found";
            return Err(Error::Internal(fault.to_owned()));
        }
        Ok(Some(Alignment {
            moves: self.moves.as_slice().into(),
            cost: all_log_moves.saturating_add_signed(score),
            worst_cost: all_log_moves + cheapest_run,
        }))
    }

    /// Puts the synchronous and model moves of an optimal alignment of `word` into `run`. Returns
    /// its *score*: its cost, less that of making every event a log move.
    fn best_run(&mut self, poll: Poll<'_>) -> Result<i64, Stop> {
        let problem = self.problem;
        let mut budget = Budget::new(problem.max_states.saturating_add(self.word.len()), poll);
        let (net, alphabet) = (problem.net(), &problem.alphabet);
        (self.search).best_run(net, alphabet, &self.word, &mut self.run, &mut budget)
    }

    /// Puts `run` and the log moves that it leaves into `moves`, and returns their score. That is
    /// `None` if the synchronous moves do not follow the word.
    fn complete_moves(&mut self) -> Option<i64> {
        let alphabet = &self.problem.alphabet;
        let log_moves = |events: std::ops::Range<u32>| events.map(|event| Move::Log { event });
        let (mut score, mut next_event) = (0, 0);
        self.moves.clear();
        // Where the model moves since the last synchronous move begin.
        let mut waiting = 0;
        for (index, &step) in self.run.iter().enumerate() {
            let label = alphabet.of_leaf(step.leaf()?);
            let Move::Sync { event, .. } = step else {
                score += i64::from(alphabet.costs(label).model_move);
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
            score -= i64::from(alphabet.costs(label).log_move);
            next_event = event + 1;
            waiting = index + 1;
        }
        (self.moves).extend(log_moves(next_event..self.word.len() as u32));
        self.moves.extend_from_slice(&self.run[waiting..]);
        Some(score)
    }
}

/// `None` for work that ran out of budget, and an error for any other early end.
pub(crate) fn decided<T>(outcome: Result<T, Stop>) -> Result<Option<T>, Error> {
    match outcome {
        Ok(value) => Ok(Some(value)),
        Err(Stop::OutOfBudget) => Ok(None),
        Err(Stop::Cancelled) => Err(Error::Cancelled),
        Err(Stop::NoRun) => Err(Error::NoRun),
        Err(Stop::Broken(invariant)) => Err(Error::Internal(invariant.to_owned())),
    }
}
