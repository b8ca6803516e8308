//! The token game along one run.

use std::collections::BTreeSet;

use crate::flat::{Flat, NONE, SINK, SOURCE};

/// A marking, the run that led to it, and the enabled transitions by priority.
#[derive(Clone)]
pub(crate) struct Game<'a> {
    net: &'a Flat,
    pub(crate) tokens: Vec<u32>,
    pub(crate) run: Vec<u32>,
    /// Whether some place has held two tokens.
    pub(crate) overflowed: bool,
    token_count: usize,
    empty_inputs: Vec<u32>,
    priorities: Vec<u32>,
    enabled: BTreeSet<(u32, u32)>,
}

impl<'a> Game<'a> {
    /// Lower priorities go first, and a transition with priority `NONE` is never proposed.
    pub(crate) fn new(net: &'a Flat, priorities: Vec<u32>) -> Self {
        let empty_inputs = net.transitions().map(|t| net.inputs.row(t).len() as u32);
        let mut game = Self {
            net,
            tokens: vec![0; net.place_count()],
            run: Vec::new(),
            overflowed: false,
            token_count: 0,
            empty_inputs: empty_inputs.collect(),
            priorities,
            enabled: BTreeSet::new(),
        };
        game.give(SOURCE);
        game
    }

    pub(crate) fn is_enabled(&self, t: u32) -> bool {
        self.empty_inputs[t as usize] == 0
    }

    pub(crate) fn is_final(&self) -> bool {
        self.token_count == 1 && self.tokens[SINK as usize] == 1
    }

    /// The enabled transition that goes first.
    pub(crate) fn proposal(&self) -> Option<u32> {
        let &(priority, t) = self.enabled.first()?;
        (priority != NONE).then_some(t)
    }

    pub(crate) fn priority(&self, t: u32) -> u32 {
        self.priorities[t as usize]
    }

    pub(crate) fn set_priority(&mut self, t: u32, priority: u32) {
        if self.enabled.remove(&(self.priority(t), t)) {
            self.enabled.insert((priority, t));
        }
        self.priorities[t as usize] = priority;
    }

    /// Fires an enabled transition, and returns the steps that this took.
    pub(crate) fn fire(&mut self, t: u32) -> usize {
        debug_assert!(self.is_enabled(t));
        let net = self.net;
        self.run.push(t);
        net.inputs.row(t).iter().for_each(|&p| self.take(p));
        net.outputs.row(t).iter().for_each(|&p| self.give(p));
        let places = net.inputs.row(t).iter().chain(net.outputs.row(t));
        places.map(|&p| 4 + 4 * net.consumers.row(p).len()).sum()
    }

    fn take(&mut self, p: u32) {
        self.token_count -= 1;
        self.tokens[p as usize] -= 1;
        if self.tokens[p as usize] == 0 {
            for &t in self.net.consumers.row(p) {
                if self.is_enabled(t) {
                    self.enabled.remove(&(self.priority(t), t));
                }
                self.empty_inputs[t as usize] += 1;
            }
        }
    }

    fn give(&mut self, p: u32) {
        self.token_count += 1;
        self.tokens[p as usize] += 1;
        if self.tokens[p as usize] > 1 {
            self.overflowed = true;
            return;
        }
        for &t in self.net.consumers.row(p) {
            self.empty_inputs[t as usize] -= 1;
            if self.is_enabled(t) {
                self.enabled.insert((self.priority(t), t));
            }
        }
    }
}
