//! A* over the pairs of a marking and a position in the trace.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;
use wf2powl_net::{PlaceId, TransitionId, tokens};

use super::bound::Bound;
use super::components::Cover;
use super::net::ModelNet;
use super::stubborn::Stubborn;
use crate::alignment::Move;
use crate::alphabet::{Alphabet, Label};
use crate::budget::{Budget, Stop};
use crate::id::id_type;
use crate::store::Store;

/// The memory of a visit, its entry in the queue and its entry in the table.
const WORDS_PER_VISIT: usize = 18;

/// The memory of a search, kept for the next one.
#[derive(Default)]
pub(crate) struct Search {
    markings: Store<PlaceId>,
    visits: Vec<Visit>,
    /// The cheapest visit of each state.
    best: FxHashMap<State, VisitId>,
    /// Lowest estimate first; then the furthest in the trace; then the latest.
    queue: BinaryHeap<(Reverse<u64>, u32, VisitId)>,
    stubborn: Stubborn,
    bound: Bound,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct State {
    marking: u32,
    position: u32,
}

id_type!(VisitId);

const FIRST_VISIT: VisitId = VisitId(0);

#[derive(Clone, Copy)]
struct Visit {
    state: State,
    cost: u64,
    parent: VisitId,
    /// `None` after a log move.
    fired: Option<TransitionId>,
}

impl Search {
    /// Puts the synchronous and model moves of an optimal alignment into `run`, and returns its
    /// score.
    pub(crate) fn best_run(
        &mut self,
        model: &ModelNet,
        cover: &Cover,
        alphabet: &Alphabet,
        word: &[Label],
        run: &mut Vec<Move>,
        mut budget: Budget<'_>,
    ) -> Result<i64, Stop> {
        let (net, budget) = (&model.net, &mut budget);
        let log_move = |label| u64::from(alphabet.weights(label).gain);
        self.markings.clear();
        self.visits.clear();
        self.best.clear();
        self.queue.clear();
        self.bound.prepare(cover, alphabet, word, budget)?;
        let state = State {
            marking: self.intern(&[net.source()], budget)?,
            position: 0,
        };
        let first = Visit {
            state,
            cost: 0,
            parent: FIRST_VISIT,
            fired: None,
        };
        self.offer(first, cover, budget)?;

        let mut next = Vec::new();
        while let Some((_, _, parent)) = self.queue.pop() {
            let Visit { state, cost, .. } = self.visits[parent.index()];
            if self.best[&state] != parent {
                continue;
            }
            let marking = self.markings.get(state.marking);
            let event = word.get(state.position as usize).copied();
            if event.is_none() && marking == [net.sink()] {
                self.trace_back(model, parent, run);
                let all_log_moves: u64 = word.iter().map(|&label| log_move(label)).sum();
                return Ok(cost as i64 - all_log_moves as i64);
            }
            let goals = event.map_or(net.producers(net.sink()), |label| model.labelled(label));
            budget.work(self.stubborn.close(net, marking, goals))?;

            let visit = |marking, events: u32, extra: u64, fired| Visit {
                state: State {
                    marking,
                    position: state.position + events,
                },
                cost: cost.saturating_add(extra),
                parent,
                fired,
            };
            if let Some(label) = event {
                self.offer(
                    visit(state.marking, 1, log_move(label), None),
                    cover,
                    budget,
                )?;
            }
            for index in 0..self.stubborn.enabled.len() {
                let t = self.stubborn.enabled[index];
                tokens::fire(net, self.markings.get(state.marking), t, &mut next);
                let marking = self.intern(&next, budget)?;
                let model_move = model.model_move(t, alphabet);
                self.offer(visit(marking, 0, model_move, Some(t)), cover, budget)?;
                if event.is_some() && model.activity(t).map(|(_, label)| label) == event {
                    self.offer(visit(marking, 1, 0, Some(t)), cover, budget)?;
                }
            }
        }
        Err(Stop::NoRun)
    }

    fn intern(&mut self, marking: &[PlaceId], budget: &mut Budget<'_>) -> Result<u32, Stop> {
        budget.work(marking.len())?;
        let (number, is_new) = self.markings.intern(marking);
        if is_new {
            budget.hold(marking.len() + Store::<PlaceId>::OVERHEAD)?;
        }
        Ok(number)
    }

    /// Queues a visit, unless its state was reached as cheaply before.
    fn offer(&mut self, visit: Visit, cover: &Cover, budget: &mut Budget<'_>) -> Result<(), Stop> {
        let (id, State { marking, position }) = (VisitId::new(self.visits.len()), visit.state);
        match self.best.entry(visit.state) {
            Entry::Occupied(old) if self.visits[old.get().index()].cost <= visit.cost => {
                return Ok(());
            }
            entry => entry.insert_entry(id),
        };
        let rest = (self.bound).at(cover, self.markings.get(marking), position as usize);
        self.visits.push(visit);
        (self.queue).push((Reverse(visit.cost.saturating_add(rest)), position, id));
        budget.work(cover.components.len())?;
        budget.hold(WORDS_PER_VISIT)
    }

    fn trace_back(&self, model: &ModelNet, last: VisitId, run: &mut Vec<Move>) {
        run.clear();
        let mut id = last;
        while id != FIRST_VISIT {
            let visit = self.visits[id.index()];
            let event = self.visits[visit.parent.index()].state.position;
            if let Some((leaf, _)) = visit.fired.and_then(|t| model.activity(t)) {
                if event < visit.state.position {
                    run.push(Move::Sync { event, leaf });
                } else {
                    run.push(Move::Model { leaf });
                }
            }
            id = visit.parent;
        }
        run.reverse();
    }
}
