//! A net as a deterministic automaton that is built as far as it is asked about.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;

use super::silent::Horizon;
use crate::budget::{Meter, Metered};
use crate::flat::{Flat, SILENT, SINK, SOURCE, Sketch};
use crate::store::{Marks, Store};

/// The letter after the last one of each trace. It takes the token from the sink.
pub(crate) const END: u32 = u32::MAX;

/// How many markings a first attempt at a trace visits between two letters. Silent steps can make
/// endlessly many, of which an accepting run needs few.
const FIRST_ATTEMPT: usize = 256;

/// A letter, and the marking or state that it leads to.
pub(crate) type Move = (u32, u32);

/// A *state* is a set of markings that one word leads to. It need not hold those that more silent
/// steps would give.
pub(crate) struct Automaton {
    net: Flat,
    markings: Store,
    states: Store,
    /// For each marking, where its moves are, once they are known.
    spans: Vec<Option<(usize, usize)>>,
    moves: Vec<Move>,
    horizon: Horizon,
    visited: Marks,
    lone: Marks,
    next: Vec<u32>,
}

impl Automaton {
    /// The state before any letter.
    pub(crate) const START: u32 = 0;

    pub(crate) fn new(net: &Flat) -> Self {
        let mut sketch = Sketch::relabelled(net, |t| net.label(t));
        sketch.transition([SINK], END, []);
        let net = sketch.finish();
        let mut automaton = Self {
            horizon: Horizon::new(&net),
            net,
            markings: Store::default(),
            states: Store::default(),
            spans: Vec::new(),
            moves: Vec::new(),
            visited: Marks::new(),
            lone: Marks::new(),
            next: Vec::new(),
        };
        automaton.forget();
        automaton
    }

    /// Drops all states but the start.
    pub(crate) fn forget(&mut self) {
        (self.markings, self.states) = Default::default();
        (self.spans, self.moves) = Default::default();
        self.states.insert(&[self.markings.insert(&[SOURCE]).0]);
    }

    pub(super) fn markings(&self, state: u32) -> impl Iterator<Item = &[u32]> {
        self.states.get(state).iter().map(|&m| self.markings.get(m))
    }

    /// The moves of a state, by letter. It accepts iff the last one is [`END`].
    pub(crate) fn successors(&mut self, state: u32, meter: &mut Meter) -> Metered<Vec<Move>> {
        let mut moves = Vec::new();
        for marking in self.states.get(state).to_vec() {
            let (start, end) = self.span(marking, meter)?;
            meter.work(1 + 2 * (end - start))?;
            moves.extend_from_slice(&self.moves[start..end]);
        }
        moves.sort_unstable();
        moves.dedup();
        let mut successors = Vec::new();
        for group in moves.chunk_by(|a, b| a.0 == b.0) {
            self.next.clear();
            self.next.extend(group.iter().map(|step| step.1));
            successors.push((group[0].0, self.states.add(&self.next, meter)?.0));
        }
        Ok(successors)
    }

    pub(crate) fn accepts(&mut self, word: &[u32], meter: &mut Meter) -> Metered<bool> {
        for limit in [FIRST_ATTEMPT, usize::MAX] {
            let (mut pending, mut seen) = (vec![(0, 0)], FxHashSet::default());
            let (mut moves, mut exhaustive) = (Vec::new(), true);
            while let Some((position, marking)) = pending.pop() {
                let letter = word.get(position).copied().unwrap_or(END);
                (self.horizon).survey(&self.net, self.markings.get(marking), meter)?;
                exhaustive &= self.step((letter, marking), limit, &mut moves, meter)?;
                if letter == END && !moves.is_empty() {
                    return Ok(true);
                }
                // The move with the fewest silent steps is tried first.
                for (_, next) in moves.drain(..).rev() {
                    if seen.insert((position + 1, next)) {
                        meter.memory(16)?;
                        pending.push((position + 1, next));
                    }
                }
            }
            if exhaustive {
                break;
            }
        }
        Ok(false)
    }

    fn span(&mut self, marking: u32, meter: &mut Meter) -> Metered<(usize, usize)> {
        if let Some(&Some(span)) = self.spans.get(marking as usize) {
            return Ok(span);
        }
        let moves = self.find_moves(marking, meter)?;
        meter.memory(6 + 2 * moves.len())?;
        let span = (self.moves.len(), self.moves.len() + moves.len());
        self.moves.extend(moves);
        self.spans.resize(self.markings.len(), None);
        self.spans[marking as usize] = Some(span);
        Ok(span)
    }

    fn find_moves(&mut self, start: u32, meter: &mut Meter) -> Metered<Vec<Move>> {
        let (mut pending, mut moves) = (vec![start], Vec::new());
        self.lone.set(&pending);
        while let Some(marking) = pending.pop() {
            // All steps of a lone token compete, so one walk serves every letter.
            if let &[p] = self.markings.get(marking) {
                meter.work(self.net.consumers.row(p).len())?;
                for t in self.net.consumers.row(p).to_vec() {
                    if self.net.inputs.row(t).len() == 1 {
                        match (self.net.label(t), self.fire(marking, t, meter)?) {
                            (SILENT, Some(next)) if self.lone.insert(next) => pending.push(next),
                            (SILENT, _) | (_, None) => {}
                            (letter, Some(next)) => moves.push((letter, next)),
                        }
                    }
                }
                continue;
            }
            let any_silent = (self.horizon).survey(&self.net, self.markings.get(marking), meter)?;
            for goal in 0..self.horizon.goals.len() {
                let (letter, t) = self.horizon.goals[goal];
                if !any_silent {
                    moves.extend(self.fire(marking, t, meter)?.map(|next| (letter, next)));
                } else if goal == 0 || self.horizon.goals[goal - 1].0 != letter {
                    self.step((letter, marking), usize::MAX, &mut moves, meter)?;
                }
            }
        }
        Ok(moves)
    }

    /// Adds the moves with one letter from the marking last surveyed. Returns whether that is all
    /// of them, as it is unless it takes more than `limit` markings.
    fn step(
        &mut self,
        (letter, start): Move,
        limit: usize,
        moves: &mut Vec<Move>,
        meter: &mut Meter,
    ) -> Metered<bool> {
        self.visited.set(&[start]);
        let (mut queue, mut selected) = (VecDeque::from([start]), Vec::new());
        for _ in 0..limit {
            let Some(marking) = queue.pop_front() else {
                break;
            };
            let aim = (self.markings.get(marking), letter);
            (self.horizon).select(&self.net, aim, &mut selected, meter)?;
            for &t in &selected {
                match self.fire(marking, t, meter)? {
                    Some(next) if self.net.label(t) != SILENT => moves.push((letter, next)),
                    Some(next) if self.visited.insert(next) => queue.push_back(next),
                    _ => {}
                }
            }
        }
        Ok(queue.is_empty())
    }

    /// The next marking, unless it marks the sink too early: the last step would mark it again.
    fn fire(&mut self, marking: u32, t: u32, meter: &mut Meter) -> Metered<Option<u32>> {
        (self.net).fire(self.markings.get(marking), t, &mut self.next);
        if self.next.len() > 1 && self.next.binary_search(&SINK).is_ok() {
            return Ok(None);
        }
        let (next, new) = self.markings.add(&self.next, meter)?;
        if new {
            meter.state()?;
        }
        Ok(Some(next))
    }
}
