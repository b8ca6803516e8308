//! Showing that tokens pile up without end on runs that complete.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;
use wf2powl_graph::Rows;
use wf2powl_net::{Meter, OutOfWork};

use crate::extended::game::{count, summed};
use crate::search::space::{Edge, Pump, Space, State};

/// How many different gains are tried.
const MAX_GAINS: usize = 32;

/// A pump that can be repeated any number of times in a complete run, if one can be shown among
/// the states whose counts are exact. `None` proves nothing.
pub(super) fn completing_pump(space: &Space<'_>, work: &mut Meter) -> Option<Pump> {
    search(space, work).unwrap_or(None)
}

fn search(space: &Space<'_>, work: &mut Meter) -> Result<Option<Pump>, OutOfWork> {
    let is_exact = |state: State| space.abstraction.is_exact(space.marking(state));
    let is_exact: Vec<bool> = space.states().map(is_exact).collect();
    let exact_edges = space.edges.iter().copied();
    let exact_edges = exact_edges.filter(|e| is_exact[e.from.index()] && is_exact[e.to.index()]);
    let complete = (space.states()).filter(|&s| is_exact[s.index()] && space.is_complete(s));
    let completes = space.reaching(exact_edges.clone(), complete);
    let useful = exact_edges.filter(|edge| completes[edge.to.index()]);
    let graph = Graph {
        space,
        out: Rows::new(space.len(), useful.map(|edge| (edge.from.0, edge))),
    };

    let mut states: Vec<State> = space.states().filter(|s| completes[s.index()]).collect();
    states.sort_by_key(|&state| space.distance(state));
    let mut tried = FxHashSet::default();
    for to in states {
        let ancestors: Vec<State> = space.ancestors(to).map(|(state, _)| state).collect();
        work.spend(ancestors.len() * (1 + space.marking(to).len()))?;
        if !ancestors.iter().all(|state| is_exact[state.index()]) {
            continue;
        }
        let pumps = (ancestors.iter()).filter_map(|&from| Pump::between(space, from, to));
        for pump in pumps {
            if pump.repeats(space) && tried.insert(pump.gain.clone()) {
                if graph.disposes_of(&pump, work)? {
                    return Ok(Some(pump));
                }
                if tried.len() == MAX_GAINS {
                    return Ok(None);
                }
            }
        }
    }
    Ok(None)
}

/// The edges that lie on complete runs with exact counts.
struct Graph<'a> {
    space: &'a Space<'a>,
    out: Rows<Edge>,
}

impl Graph<'_> {
    /// Whether a run from the pump's start can complete however often the gain is added to it. The
    /// surplus is carried along until it may remain, is reset, or can be used up one gain at a time.
    fn disposes_of(&self, pump: &Pump, work: &mut Meter) -> Result<bool, OutOfWork> {
        let (space, game) = (self.space, self.space.game);
        let places = || pump.gain.iter().map(|&(p, _)| p);
        let may_remain = places().all(|p| game.rule(p).may_remain);
        let clears = |edge: &Edge| {
            let step = game.step(edge.step);
            places().all(|p| step.resets(p) && count(&step.inhibitors, p) == 0)
        };
        for state in self.carrying(pump, pump.from, work)? {
            if (may_remain && space.is_complete(state)) || self.out.row(state.0).iter().any(clears)
            {
                return Ok(true);
            }
            let richer = summed([space.marking(state), &pump.gain].concat());
            if let Some(richer) = space.find(&richer)
                && self.carrying(pump, richer, work)?.contains(&state)
            {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// The states that `start` reaches by steps that take no notice of a surplus.
    fn carrying(
        &self,
        pump: &Pump,
        start: State,
        work: &mut Meter,
    ) -> Result<Vec<State>, OutOfWork> {
        let mut seen = FxHashSet::from_iter([start]);
        let (mut queue, mut found) = (VecDeque::from([start]), Vec::new());
        while let Some(state) = queue.pop_front() {
            found.push(state);
            for edge in self.out.row(state.0) {
                work.spend(1 + pump.gain.len())?;
                let step = self.space.game.step(edge.step);
                if !pump.gain.iter().any(|&(p, _)| step.watches(p)) && seen.insert(edge.to) {
                    queue.push_back(edge.to);
                }
            }
        }
        Ok(found)
    }
}
