//! The oracle's answers about traces.

use std::collections::{HashSet, VecDeque};

use fastrand::Rng;

use super::diagram::NodeId;
use super::graph::has_two_instances;
use super::language::{Language, Trace};
use super::oracle::Oracle;
use super::state::Place;
use super::structure::Structure;
use crate::{below, pick};

/// The members that are tried are drawn from this many of the shortest.
const SHORT_TRACES: usize = 40;
/// How many members are tried, each with one trace that is near it.
const TRIED_MEMBERS: usize = 3;

impl Oracle<'_> {
    /// The traces of the complete runs, in which instances follow each other.
    pub fn language(&self) -> Option<&Language> {
        self.whole().and_then(|_| self.language_so_far())
    }

    /// The traces of those complete runs that the search has found, which may not be all.
    pub fn language_so_far(&self) -> Option<&Language> {
        let language = self.language.get_or_init(|| {
            let label = |activity: NodeId| self.game.diagram[activity].label();
            let steps = self.graph.edges.iter().map(|edges| {
                Vec::from_iter(edges.iter().map(|edge| (edge.activity.map(label), edge.to)))
            });
            Language::determinise(&Vec::from_iter(steps), &self.graph.is_final)
        });
        language.as_ref()
    }

    /// Whether a complete run has this trace. Instances of a pool follow each other, but those of a
    /// subprocess may overlap. Where the language does not tell, the trace is played.
    pub fn accepts(&self, trace: &[impl AsRef<str>]) -> Option<bool> {
        let is_complete = self.graph.is_whole() && self.graph.reentered.is_empty();
        match self.language_so_far().map(|found| found.contains(trace)) {
            Some(is_found) if is_found || is_complete => Some(is_found),
            _ => self.play_with_twins(trace),
        }
    }

    /// Traces to ask about: some members, and some that differ from one by a single edit and so
    /// mostly are none.
    pub fn traces_to_try(&self, seed: u64) -> Vec<Trace> {
        let rng = &mut Rng::with_seed(seed);
        let diagram = self.game.diagram;
        let visible = diagram.node_ids().filter(|&it| self.game[it].is_visible);
        let labels = Vec::from_iter(visible.map(|it| diagram[it].label().to_owned()));
        let found = self.language_so_far().into_iter();
        let members = Vec::from_iter(found.flat_map(Language::traces).take(SHORT_TRACES));
        let mut traces = Vec::new();
        for _ in 0..TRIED_MEMBERS {
            let member = pick(rng, &members).unwrap_or_else(|| labels.clone());
            let mut near = member.clone();
            let at = below(rng, near.len() + 1);
            match below(rng, 3) {
                0 if at + 1 < near.len() => near.swap(at, at + 1),
                1 if at < near.len() => _ = near.remove(at),
                _ => _ = near.splice(at..at, pick(rng, &labels)),
            }
            traces.extend([member, near]);
        }
        traces.sort_unstable();
        traces.dedup();
        traces
    }
}

impl Structure<'_> {
    /// Whether a complete run has this trace, with every token and message counted. `None` if that
    /// takes more than `limit` states, or more instances than the diagram has twins for.
    pub(super) fn play(&self, trace: &[impl AsRef<str>], limit: usize) -> Option<bool> {
        let diagram = self.diagram;
        let mut queue = VecDeque::from([(0, self.first_state())]);
        let mut seen: HashSet<_> = queue.iter().cloned().collect();
        let mut is_open = false;
        while let Some((position, state)) = queue.pop_front() {
            if seen.len() > limit {
                return None;
            }
            if has_two_instances(self, &state) {
                is_open = true;
                continue;
            }
            let moves = self.moves(&state);
            if position == trace.len() && moves.is_empty() && self.is_at_rest(&state) {
                return Some(true);
            }
            let wanted = trace.get(position).map(AsRef::as_ref);
            for step in moves {
                if self.reenters(&state, &step) {
                    // A twin has the id of its original.
                    let node = &diagram[step.node];
                    let twins = diagram.all(|it| it.id == node.id && it.scope == node.scope);
                    is_open |= twins.iter().all(|&it| state.has(Place::Running(it)));
                    continue;
                }
                let label = step.activity.map(|it| diagram[it].label());
                let next = (position + usize::from(label.is_some()), step.next);
                if (label.is_none() || label == wanted) && seen.insert(next.clone()) {
                    queue.push_back(next);
                }
            }
        }
        (!is_open).then_some(false)
    }
}
