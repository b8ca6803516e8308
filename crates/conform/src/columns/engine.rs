//! Aligning one word, with a memory that outlasts it.

use super::memory::{ColumnId, Memory, StepId};
use super::step::Stepper;
use super::trace_back::Tracer;
use crate::alphabet::{LARGEST_UNIT, Label};
use crate::budget::{Budget, Stop};
use crate::plan::{PartId, Plan, Score};
use crate::problem::Word;
use crate::run::{Ending, Optimum, Run, Solution};

/// About so many steps fit the processor's cache. Where the root's columns do not recur, as under
/// wide concurrency, a larger memory costs more time than it saves, and is emptied.
const CACHED_STEPS: usize = 8_000;
/// The memory is emptied only once it has cost this many times what the first columns do.
const RESET_FACTOR: usize = 8;
/// Columns do not recur if there are this many new steps of the root for each known one.
const RARE_HITS: usize = 2;

/// One thread's memory of one plan.
#[derive(Default)]
pub(crate) struct Columns {
    memory: Memory,
    /// What all in the memory has cost, in steps of a budget; `None` if it has to be reset.
    paid: Option<usize>,
    /// What the first columns have cost.
    opening_cost: usize,
    stepper: Stepper,
    tracer: Tracer,
    trail: Vec<(u32, StepId)>,
    /// Since the memory was emptied: the events whose step the root knew, and the others.
    known_events: usize,
    new_events: usize,
}

impl Columns {
    /// Tools that give up on a word if a block would have more than `max_instances` instances.
    pub(crate) fn new(max_instances: u16) -> Self {
        let mut columns = Self::default();
        columns.stepper.max_instances = max_instances;
        columns
    }

    /// Puts the model side of an optimal alignment into `run`.
    ///
    /// What earlier words left in the memory never changes the outcome. A column depends on its
    /// prefix alone, and so does the run. And the budget pays for the whole memory: if that fits,
    /// then so would this word by itself, and if not, the word gets another try with an empty one.
    pub(crate) fn best_run(
        &mut self,
        plan: &Plan,
        word: &Word,
        ending: Ending,
        run: &mut Run,
        budget: &Budget<'_>,
    ) -> Result<Solution, Stop> {
        let is_warm = self.paid.is_some();
        let mut last = self.follow(plan, &word.labels, budget.clone());
        if is_warm && last == Err(Stop::OutOfBudget) {
            tracing::debug!("the memory of columns is full, and is emptied");
            last = self.follow(plan, &word.labels, budget.clone());
        }
        let (column, score) = last?;
        let solution = self.read_off(plan, word, ending, column, score)?;
        let stop_in = (solution.ending == Ending::Prefix).then_some(column);
        (self.tracer).trace_back(plan, &self.memory, &self.trail, stop_in, run)?;
        let is_large = self.memory.step_count() > CACHED_STEPS
            && self
                .paid
                .is_some_and(|paid| paid / RESET_FACTOR > self.opening_cost);
        if is_large && self.known_events * RARE_HITS < self.new_events {
            self.paid = None;
        }
        Ok(solution)
    }

    /// What the root's last column says, given the score at its end.
    fn read_off(
        &self,
        plan: &Plan,
        word: &Word,
        ending: Ending,
        column: ColumnId,
        score: Score,
    ) -> Result<Solution, Stop> {
        // A score counts from the alignment that has only log moves.
        let all_log_moves = word.own_cost * LARGEST_UNIT + word.own_events;
        let optimum = |score| match all_log_moves.checked_add_signed(score) {
            Some(weight) => Ok(Optimum::of_weight(weight, LARGEST_UNIT)),
            None => Err(Stop::Broken("an alignment has a negative cost")),
        };
        let complete = optimum(score)?;
        let may_be_unfinished = complete.cost > 0 && word.foreign_cost == 0;
        let mut prefix = complete;
        if may_be_unfinished || ending == Ending::Prefix {
            prefix = optimum(score - self.memory.gain_by_stopping(plan, column))?;
        }
        let (optimum, ending) = match ending {
            Ending::Prefix if prefix != complete => (prefix, Ending::Prefix),
            _ => (complete, Ending::Complete),
        };
        Ok(Solution {
            optimum,
            ending,
            is_unfinished: Some(may_be_unfinished && prefix.cost == 0),
        })
    }

    /// Leads the root's automaton through the word. Returns its last column, and the score at the
    /// end of that.
    fn follow(
        &mut self,
        plan: &Plan,
        word: &[Label],
        mut budget: Budget<'_>,
    ) -> Result<(ColumnId, Score), Stop> {
        match self.paid.take() {
            Some(paid) => budget.resume(paid)?,
            None => {
                self.memory.reset();
                self.known_events = 0;
                self.new_events = 0;
                self.stepper.open(plan, &mut self.memory, &mut budget)?;
                self.opening_cost = budget.spent();
            }
        }
        let last = self.walk(plan, word, &mut budget);
        if matches!(last, Ok(_) | Err(Stop::TooManyInstances)) {
            self.paid = Some(budget.spent());
        }
        last
    }

    fn walk(
        &mut self,
        plan: &Plan,
        word: &[Label],
        budget: &mut Budget<'_>,
    ) -> Result<(ColumnId, Score), Stop> {
        let memory = &mut self.memory;
        let mut column = memory.first_column(PartId::ROOT);
        let mut score = plan.part(PartId::ROOT).price;
        self.trail.clear();
        for (event, &label) in (0..).zip(word) {
            let step = match memory.known_steps.get(&(column, label)) {
                Some(&known) => {
                    self.known_events += 1;
                    known
                }
                None => {
                    self.new_events += 1;
                    self.stepper.learn(plan, memory, column, label, budget)?
                }
            };
            if let Some(id) = step {
                let step = memory.step(id);
                column = step.to;
                score += step.change;
                self.trail.push((event, id));
            }
        }
        Ok((column, score))
    }
}
