//! The token game along one run.

use std::collections::BTreeSet;

use crate::budget::QUEUE_STEPS;
use crate::flat::{Flat, Place, SINK, SOURCE, Transition};
use crate::index::Table;

/// Lower priorities go first.
pub(crate) type Priorities = Table<Transition, u32>;

/// The priority of a transition that is never proposed.
pub(crate) const NEVER: u32 = u32::MAX;

/// A marking, the run that led to it, and the enabled transitions by priority.
#[derive(Clone)]
pub(crate) struct Game<'a> {
    net: &'a Flat,
    tokens: Table<Place, u32>,
    pub(crate) run: Vec<Transition>,
    /// Whether some place has held two tokens.
    pub(crate) was_unsafe: bool,
    token_count: usize,
    empty_inputs: Table<Transition, u32>,
    priorities: Priorities,
    enabled: BTreeSet<(u32, Transition)>,
}

impl<'a> Game<'a> {
    pub(crate) fn new(net: &'a Flat, priorities: Priorities) -> Self {
        let empty_inputs = net.transitions().map(|t| net.inputs[t].len() as u32);
        let mut game = Self {
            net,
            tokens: Table::filled(net.place_count(), 0),
            run: Vec::new(),
            was_unsafe: false,
            token_count: 0,
            empty_inputs: empty_inputs.collect(),
            priorities,
            enabled: BTreeSet::new(),
        };
        game.give(SOURCE);
        game
    }

    pub(crate) fn is_enabled(&self, t: Transition) -> bool {
        self.empty_inputs[t] == 0
    }

    pub(crate) fn is_final(&self) -> bool {
        self.token_count == 1 && self.tokens[SINK] == 1
    }

    /// The enabled transition that goes first.
    pub(crate) fn proposal(&self) -> Option<Transition> {
        let &(priority, t) = self.enabled.first()?;
        (priority != NEVER).then_some(t)
    }

    /// The proposal, as long as no place has held two tokens.
    pub(crate) fn safe_proposal(&self) -> Option<Transition> {
        self.proposal().filter(|_| !self.was_unsafe)
    }

    pub(crate) fn priority(&self, t: Transition) -> u32 {
        self.priorities[t]
    }

    pub(crate) fn set_priority(&mut self, t: Transition, priority: u32) {
        if self.enabled.remove(&(self.priority(t), t)) {
            self.enabled.insert((priority, t));
        }
        self.priorities[t] = priority;
    }

    /// Fires an enabled transition, and returns the steps that this took.
    pub(crate) fn fire(&mut self, t: Transition) -> usize {
        debug_assert!(self.is_enabled(t));
        let net = self.net;
        self.run.push(t);
        net.inputs[t].iter().for_each(|&p| self.take(p));
        net.outputs[t].iter().for_each(|&p| self.give(p));
        let places = net.inputs[t].iter().chain(&net.outputs[t]);
        let updates: usize = places.map(|&p| 1 + net.consumers[p].len()).sum();
        QUEUE_STEPS * updates
    }

    fn take(&mut self, p: Place) {
        self.token_count -= 1;
        self.tokens[p] -= 1;
        if self.tokens[p] == 0 {
            for &t in &self.net.consumers[p] {
                if self.is_enabled(t) {
                    self.enabled.remove(&(self.priority(t), t));
                }
                self.empty_inputs[t] += 1;
            }
        }
    }

    fn give(&mut self, p: Place) {
        self.token_count += 1;
        self.tokens[p] += 1;
        if self.tokens[p] > 1 {
            self.was_unsafe = true;
            return;
        }
        for &t in &self.net.consumers[p] {
            self.empty_inputs[t] -= 1;
            if self.is_enabled(t) {
                self.enabled.insert((self.priority(t), t));
            }
        }
    }
}
