//! The markings of a safe net, and the steps between them that lie on complete runs.

use fixedbitset::FixedBitSet;
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use wf2powl_graph::Rows;
use wf2powl_net::{PlaceId, TransitionId, WorkflowNet};

/// Work that may still be done, in rough machine steps. Counting keeps results reproducible.
pub(super) struct Meter(pub(super) usize);

impl Meter {
    /// `None` once the work is used up.
    pub(super) fn spend(&mut self, work: usize) -> Option<()> {
        self.0 = self.0.saturating_sub(work);
        (self.0 > 0).then_some(())
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Interleavings {
    All,
    /// At least one for each complete concurrent run, by stubborn sets.
    Some,
}

#[derive(Clone, Copy)]
pub(super) struct Edge {
    pub(super) from: u32,
    pub(super) transition: TransitionId,
    pub(super) to: u32,
}

/// State 0 is the initial marking. The net need not be sound: runs that get stuck do not count.
pub(super) struct Space {
    /// The marked places, sorted.
    markings: IndexSet<Box<[PlaceId]>, FxBuildHasher>,
    pub(super) edges: Vec<Edge>,
    pub(super) last: u32,
}

impl Space {
    /// `None` past `max_states` markings, when the work is used up, or without a complete run.
    pub(super) fn explore(
        net: &WorkflowNet,
        interleavings: Interleavings,
        max_states: usize,
        meter: &mut Meter,
    ) -> Option<Self> {
        let mut markings = IndexSet::<Box<[PlaceId]>, _>::default();
        markings.insert([net.source()].into());
        let (mut edges, mut from) = (Vec::new(), 0);
        let mut stubborn = Stubborn::new(net);
        while let Some(marking) = markings.get_index(from).cloned() {
            let mut steps: Vec<TransitionId> = enabled(net, &marking).collect();
            meter.spend(marking.iter().map(|&p| 1 + net.consumers(p).len()).sum())?;
            if interleavings == Interleavings::Some && marking.len() > 1 {
                steps = stubborn.smallest(&marking, steps, meter)?;
            }
            for transition in steps {
                let mut next = without(&marking, net.inputs(transition));
                next.extend(net.outputs(transition));
                next.sort_unstable();
                meter.spend(16 + next.len())?;
                let (from, to) = (from as u32, markings.insert_full(next.into()).0 as u32);
                edges.push(Edge {
                    from,
                    transition,
                    to,
                });
            }
            if markings.len() > max_states {
                return None;
            }
            from += 1;
        }
        let last = markings.get_index_of(&[net.sink()][..])? as u32;
        let mut space = Self {
            markings,
            edges,
            last,
        };
        space.edges = space.on_complete_runs(|_| true);
        Some(space)
    }

    pub(super) fn len(&self) -> usize {
        self.markings.len()
    }

    pub(super) fn marking(&self, state: u32) -> &[PlaceId] {
        &self.markings[state as usize]
    }

    /// The edges of the complete runs that use only allowed transitions.
    pub(super) fn on_complete_runs(&self, allowed: impl Fn(TransitionId) -> bool) -> Vec<Edge> {
        let mut edges = self.edges.clone();
        edges.retain(|edge| allowed(edge.transition));
        let reached = Rows::new(self.len(), edges.iter().map(|e| (e.from, e.to))).reachable([0]);
        let finishes = Rows::new(self.len(), edges.iter().map(|e| (e.to, e.from)));
        let finishes = finishes.reachable([self.last]);
        edges.retain(|edge| reached[edge.from as usize] && finishes[edge.to as usize]);
        edges
    }
}

/// The transitions that occur on some edges.
pub(super) fn occurring<'a>(
    net: &WorkflowNet,
    edges: impl IntoIterator<Item = &'a Edge>,
) -> FixedBitSet {
    let mut set = FixedBitSet::with_capacity(net.transition_count());
    set.extend(edges.into_iter().map(|edge| edge.transition.index()));
    set
}

pub(super) fn enabled<'a>(
    net: &'a WorkflowNet,
    marking: &'a [PlaceId],
) -> impl Iterator<Item = TransitionId> + 'a {
    marking.iter().flat_map(move |&p| {
        let is_led_by_p = move |&t: &TransitionId| net.inputs(t)[0] == p;
        let candidates = net.consumers(p).iter().copied().filter(is_led_by_p);
        candidates.filter(move |&t| covers(marking, net.inputs(t)))
    })
}

pub(super) fn covers(marking: &[PlaceId], places: &[PlaceId]) -> bool {
    places.iter().all(|p| marking.binary_search(p).is_ok())
}

pub(super) fn without(marking: &[PlaceId], places: &[PlaceId]) -> Vec<PlaceId> {
    let rest = marking.iter().filter(|p| places.binary_search(p).is_err());
    rest.copied().collect()
}

/// A stubborn set holds the rivals of its enabled transitions, and for each other one the producers
/// of an empty input. Every run to the final marking can be reordered to start inside it.
struct Stubborn<'a> {
    net: &'a WorkflowNet,
    round: usize,
    seen_in: Vec<usize>,
}

impl<'a> Stubborn<'a> {
    fn new(net: &'a WorkflowNet) -> Self {
        let seen_in = vec![0; net.transition_count()];
        Self {
            net,
            round: 0,
            seen_in,
        }
    }

    /// The enabled transitions of the best stubborn set that starts from one of `all`.
    fn smallest(
        &mut self,
        marking: &[PlaceId],
        all: Vec<TransitionId>,
        meter: &mut Meter,
    ) -> Option<Vec<TransitionId>> {
        let (net, mut best) = (self.net, all.clone());
        for seed in all {
            self.round += 1;
            let (mut stack, mut found) = (vec![seed], Vec::new());
            while let Some(t) = stack.pop().filter(|_| found.len() < best.len()) {
                meter.spend(1)?;
                if std::mem::replace(&mut self.seen_in[t.index()], self.round) == self.round {
                    continue;
                }
                match net
                    .inputs(t)
                    .iter()
                    .find(|p| marking.binary_search(p).is_err())
                {
                    Some(&empty) => stack.extend(net.producers(empty)),
                    None => {
                        found.push(t);
                        stack.extend(net.inputs(t).iter().flat_map(|&p| net.consumers(p)));
                    }
                }
            }
            if found.len() < best.len() {
                best = found;
            }
            if best.len() == 1 {
                break;
            }
        }
        Some(best)
    }
}
