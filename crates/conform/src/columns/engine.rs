//! Aligning one word, with a memory that outlasts it.

use super::memory::{Memory, StepId};
use super::step::Stepper;
use super::trace_back::Tracer;
use crate::alignment::Move;
use crate::alphabet::Label;
use crate::budget::{Budget, Stop};
use crate::plan::{PartId, Plan};

/// About so many steps fit the processor's cache. Where the root's columns do not recur, as under
/// wide concurrency, a larger memory costs more time than it saves, and is emptied.
const CACHED_STEPS: usize = 8_000;
/// That waits until the memory has cost this many times what starting afresh does.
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
    /// Tools that give up on a word if a block would have more than `max_threads` threads.
    pub(crate) fn new(max_threads: u16) -> Self {
        let mut columns = Self::default();
        columns.stepper.max_threads = max_threads;
        columns
    }

    /// Puts the synchronous and model moves of an optimal alignment into `run`, and returns its
    /// score.
    ///
    /// What earlier words left in the memory never changes the outcome. A column depends on its
    /// prefix alone, and so does the run. And the budget pays for the whole memory: if that fits,
    /// then so would this word by itself, and if not, the word gets another try with an empty one.
    pub(crate) fn best_run(
        &mut self,
        plan: &Plan,
        word: &[Label],
        run: &mut Vec<Move>,
        budget: &Budget<'_>,
    ) -> Result<i64, Stop> {
        let is_warm = self.paid.is_some();
        let mut score = self.follow(plan, word, budget.clone());
        if is_warm && score == Err(Stop::OutOfBudget) {
            tracing::debug!("the memory of columns is full, and is emptied");
            score = self.follow(plan, word, budget.clone());
        }
        let score = score?;
        (self.tracer).trace_back(plan, &self.memory, &self.trail, run)?;
        let is_large = self.memory.step_count() > CACHED_STEPS
            && self
                .paid
                .is_some_and(|paid| paid / RESET_FACTOR > self.opening_cost);
        if is_large && self.known_events * RARE_HITS < self.new_events {
            self.paid = None;
        }
        Ok(score)
    }

    /// Leads the root's automaton through the word, and returns the score at its end.
    fn follow(&mut self, plan: &Plan, word: &[Label], mut budget: Budget<'_>) -> Result<i64, Stop> {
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
        let score = self.walk(plan, word, &mut budget);
        if matches!(score, Ok(_) | Err(Stop::TooManyThreads)) {
            self.paid = Some(budget.spent());
        }
        score
    }

    fn walk(&mut self, plan: &Plan, word: &[Label], budget: &mut Budget<'_>) -> Result<i64, Stop> {
        let memory = &mut self.memory;
        let mut column = memory.first_column(PartId::ROOT);
        let mut score = i64::from(plan.part(PartId::ROOT).price);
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
                score += i64::from(step.change);
                self.trail.push((event, id));
            }
        }
        Ok(score)
    }
}
