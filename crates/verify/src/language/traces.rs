//! A net's traces, by a depth-first search for each length.

use rustc_hash::FxHashMap;
use wf2powl_net::WorkflowNet;

use super::alphabet::Alphabet;
use super::automaton::{Automaton, END, State};
use super::distance::Distance;
use super::tighten::tighten;
use crate::budget::{ENTRY_WORDS, LOOKUP_STEPS, Meter, Metered};
use crate::flat::Label;
use crate::soundness::is_sound;
use crate::{Budget, OutOfBudget};

/// The check of soundness, which only picks the kind of bound, gets one in this many parts of the
/// budget.
const SOUNDNESS_PARTS: usize = 4;

/// A letter, and the state that it leads to.
type Move = (Label, State);

/// The traces of a net's complete runs: shortest first, then in the order of their labels, and
/// each once. The net may be unsound or unbounded.
///
/// The iterator ends after the last trace, or after one error. The budget limits the time between
/// two traces, and the memory for all of them.
pub fn traces(net: &WorkflowNet, budget: Budget) -> Traces<'_> {
    let alphabet = Alphabet::of(&[net]);
    let net = alphabet.flatten(net);
    let mut meter = Meter::share(budget, SOUNDNESS_PARTS).allow_for(net.size());
    let sound = is_sound(&net, &mut meter);
    let net = tighten(&net);
    Traces {
        alphabet,
        automaton: Automaton::new(&net),
        distance: Distance::new(&net, sound, budget),
        meter: Meter::new(budget),
        length: 0,
        next_length: Some(0),
        path: Vec::new(),
        dead_ends: FxHashMap::default(),
    }
}

/// The iterator that [`traces`] returns.
pub struct Traces<'a> {
    alphabet: Alphabet<'a>,
    automaton: Automaton,
    distance: Distance,
    meter: Meter,
    /// The length of the traces now sought.
    length: usize,
    /// The least length that a search has been cut off at.
    next_length: Option<usize>,
    path: Vec<Visit>,
    /// The states that have no suffix of some length, with the least greater one that they may have.
    dead_ends: FxHashMap<(State, usize), Option<usize>>,
}

struct Visit {
    arrival: Move,
    untried: std::vec::IntoIter<Move>,
    has_trace: bool,
    /// The least length that the search below has been cut off at.
    cut_off: Option<usize>,
}

impl<'a> Iterator for Traces<'a> {
    type Item = Result<Vec<&'a str>, OutOfBudget>;

    fn next(&mut self) -> Option<Self::Item> {
        self.meter.restart_clock();
        let word = self.advance();
        if word.is_err() {
            self.path.clear();
            self.next_length = None;
        }
        Some(word.transpose()?.map(|word| self.alphabet.spell(&word)))
    }
}

impl std::fmt::Debug for Traces<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Traces").finish_non_exhaustive()
    }
}

impl Traces<'_> {
    fn advance(&mut self) -> Metered<Option<Vec<Label>>> {
        loop {
            let depth = self.path.len();
            let Some(visit) = self.path.last_mut() else {
                let Some(length) = self.next_length.take() else {
                    return Ok(None);
                };
                self.length = length;
                self.enter((END, Automaton::START))?;
                continue;
            };
            match visit.untried.next() {
                Some((END, _)) if depth > self.length => {
                    visit.has_trace = true;
                    return Ok(Some(self.path[1..].iter().map(|v| v.arrival.0).collect()));
                }
                Some((END, _)) => {}
                Some(step) => self.enter(step)?,
                None => self.leave()?,
            }
        }
    }

    /// Goes on from a state only if its bound lets a trace of the length sought pass through it.
    fn enter(&mut self, arrival: Move) -> Metered<()> {
        let (state, depth) = (arrival.1, self.path.len());
        let mut rest = None;
        for marking in self.automaton.markings(state) {
            self.meter.work(LOOKUP_STEPS + marking.len())?;
            rest = least(rest, self.distance.at_least(marking));
        }
        if let Some(suffix) = self.length.checked_sub(depth)
            && let Some(&longer) = self.dead_ends.get(&(state, suffix))
        {
            rest = longer;
        }
        match rest {
            Some(rest) if depth + rest <= self.length => {
                let untried = self
                    .automaton
                    .successors(state, &mut self.meter)?
                    .into_iter();
                self.path.push(Visit {
                    arrival,
                    untried,
                    has_trace: false,
                    cut_off: None,
                });
            }
            _ => self.note_cut_off(rest.map(|rest| depth + rest)),
        }
        Ok(())
    }

    fn leave(&mut self) -> Metered<()> {
        let Some(visit) = self.path.pop() else {
            return Ok(());
        };
        let depth = self.path.len();
        if !visit.has_trace {
            self.meter.memory(ENTRY_WORDS)?;
            let longer = visit.cut_off.map(|length| length - depth);
            let (state, suffix) = (visit.arrival.1, self.length - depth);
            self.dead_ends.insert((state, suffix), longer);
        } else if let Some(parent) = self.path.last_mut() {
            parent.has_trace = true;
        }
        self.note_cut_off(visit.cut_off);
        Ok(())
    }

    fn note_cut_off(&mut self, length: Option<usize>) {
        let known = match self.path.last_mut() {
            Some(visit) => &mut visit.cut_off,
            None => &mut self.next_length,
        };
        *known = least(*known, length);
    }
}

fn least(a: Option<usize>, b: Option<usize>) -> Option<usize> {
    a.into_iter().chain(b).min()
}
