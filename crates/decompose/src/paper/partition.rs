//! A partition of a net's transitions, with the entry and exit points of its parts.

use petgraph::unionfind::UnionFind;
use wf2powl_net::{PlaceId, TransitionId, WorkflowNet};

/// G = {T₁, …, Tₙ}, over the transitions of one net. Parts are named by their position; like a
/// slice, a partition panics when it is asked about one that it does not have.
#[derive(Clone, Debug)]
pub struct Partition<'a> {
    pub(super) net: &'a WorkflowNet,
    parts: Vec<Vec<TransitionId>>,
    part_of: Vec<usize>,
    entry_points: Vec<Vec<PlaceId>>,
    exit_points: Vec<Vec<PlaceId>>,
}

impl<'a> Partition<'a> {
    /// The parts, ordered by their first transitions.
    pub fn parts(&self) -> &[Vec<TransitionId>] {
        &self.parts
    }

    /// The places that feed a part, and are the source or are fed from outside it.
    pub fn entry_points(&self, part: usize) -> &[PlaceId] {
        &self.entry_points[part]
    }

    /// The places that a part feeds, and that are the sink or feed something outside it.
    pub fn exit_points(&self, part: usize) -> &[PlaceId] {
        &self.exit_points[part]
    }

    /// p ≈ q with respect to a part: they have the same producers and consumers within it.
    pub fn are_equivalent(&self, part: usize, p: PlaceId, q: PlaceId) -> bool {
        let within = |set: &'a [TransitionId]| set.iter().filter(|&&t| self.part_of(t) == part);
        within(self.net.producers(p)).eq(within(self.net.producers(q)))
            && within(self.net.consumers(p)).eq(within(self.net.consumers(q)))
    }

    pub(super) fn part_of(&self, t: TransitionId) -> usize {
        self.part_of[t.index()]
    }

    pub(super) fn new(net: &'a WorkflowNet, groups: &mut Groups) -> Self {
        let mut parts: Vec<Vec<TransitionId>> = Vec::new();
        let mut part_of = vec![usize::MAX; net.transition_count()];
        for t in net.transitions() {
            let leader = groups.0.find_mut(t.index());
            if part_of[leader] == usize::MAX {
                part_of[leader] = parts.len();
                parts.push(Vec::new());
            }
            part_of[t.index()] = part_of[leader];
            parts[part_of[leader]].push(t);
        }

        let mut entry_points = vec![Vec::new(); parts.len()];
        let mut exit_points = entry_points.clone();
        for p in net.places() {
            let sides = [
                (&mut entry_points, net.consumers(p), net.producers(p)),
                (&mut exit_points, net.producers(p), net.consumers(p)),
            ];
            for (points, near, far) in sides {
                // The place is no point of a part only if all its far side lies in that part.
                let mut far_parts = far.iter().map(|t| part_of[t.index()]);
                let enclosing = far_parts.next().filter(|&i| far_parts.all(|j| i == j));
                for part in near.iter().map(|t| part_of[t.index()]) {
                    if Some(part) != enclosing && points[part].last() != Some(&p) {
                        points[part].push(p);
                    }
                }
            }
        }
        Self {
            net,
            parts,
            part_of,
            entry_points,
            exit_points,
        }
    }
}

/// The partition while Algorithm 1 or 2 merges its parts. It starts as {{t} | t ∈ T}.
pub(super) struct Groups(UnionFind<usize>);

impl Groups {
    pub(super) fn singletons(net: &WorkflowNet) -> Self {
        Self(UnionFind::new(net.transition_count()))
    }

    /// Replaces the parts of the transitions in `group` by their union.
    pub(super) fn merge(&mut self, group: impl IntoIterator<Item = TransitionId>) {
        let mut group = group.into_iter();
        if let Some(first) = group.next() {
            for t in group {
                self.0.union(first.index(), t.index());
            }
        }
    }
}
