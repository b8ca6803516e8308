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

/// Why some sets of transitions are not a partition of a net's.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum PartitionError {
    /// The part at this position has no transition.
    #[error("part {0} is empty")]
    EmptyPart(usize),
    /// The net has no such transition.
    #[error("the net has no transition #{}", .0.index())]
    Unknown(TransitionId),
    /// The transition is given twice.
    #[error("transition #{} is given twice", .0.index())]
    Repeated(TransitionId),
    /// The transition is in no part.
    #[error("transition #{} is in no part", .0.index())]
    Missing(TransitionId),
}

impl<'a> Partition<'a> {
    /// A partition of your own, to try the paper's definitions on. The parts keep their order.
    ///
    /// # Errors
    /// A part is empty, or the parts do not hold each transition of the net exactly once.
    pub fn new(
        net: &'a WorkflowNet,
        mut parts: Vec<Vec<TransitionId>>,
    ) -> Result<Self, PartitionError> {
        let mut part_of = vec![None; net.transition_count()];
        for (i, part) in parts.iter_mut().enumerate() {
            if part.is_empty() {
                return Err(PartitionError::EmptyPart(i));
            }
            part.sort_unstable();
            for &t in part.iter() {
                let slot = part_of
                    .get_mut(t.index())
                    .ok_or(PartitionError::Unknown(t))?;
                if slot.replace(i).is_some() {
                    return Err(PartitionError::Repeated(t));
                }
            }
        }
        let given = |t: TransitionId| part_of[t.index()].ok_or(PartitionError::Missing(t));
        let part_of = net.transitions().map(given).collect::<Result<_, _>>()?;
        Ok(Self::with_points(net, parts, part_of))
    }

    /// The parts, each sorted. Algorithms 1 and 2 order them by their first transitions.
    pub fn parts(&self) -> &[Vec<TransitionId>] {
        &self.parts
    }

    /// The paper's *entry points*: the places that feed a part, and are the source or are fed from
    /// outside it.
    pub fn entry_points(&self, part: usize) -> &[PlaceId] {
        &self.entry_points[part]
    }

    /// The paper's *exit points*: the places that a part feeds, and that are the sink or feed
    /// something outside it.
    pub fn exit_points(&self, part: usize) -> &[PlaceId] {
        &self.exit_points[part]
    }

    /// p ≈ q, *equivalence with respect to a part*: they have the same producers and consumers
    /// within it.
    pub fn are_equivalent(&self, part: usize, p: PlaceId, q: PlaceId) -> bool {
        let within = |set: &'a [TransitionId]| set.iter().filter(|&&t| self.part_of(t) == part);
        within(self.net.producers(p)).eq(within(self.net.producers(q)))
            && within(self.net.consumers(p)).eq(within(self.net.consumers(q)))
    }

    pub(super) fn part_of(&self, t: TransitionId) -> usize {
        self.part_of[t.index()]
    }

    /// `part_of` gives the position in `parts` of each transition.
    fn with_points(
        net: &'a WorkflowNet,
        parts: Vec<Vec<TransitionId>>,
        part_of: Vec<usize>,
    ) -> Self {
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

    pub(super) fn partition<'a>(&mut self, net: &'a WorkflowNet) -> Partition<'a> {
        let mut parts: Vec<Vec<TransitionId>> = Vec::new();
        let mut part_of_leader = vec![None; net.transition_count()];
        let mut part_of = Vec::with_capacity(net.transition_count());
        for t in net.transitions() {
            let part = *part_of_leader[self.0.find_mut(t.index())].get_or_insert(parts.len());
            if part == parts.len() {
                parts.push(Vec::new());
            }
            parts[part].push(t);
            part_of.push(part);
        }
        Partition::with_points(net, parts, part_of)
    }

    /// G ← G ∖ {Gₜ | t ∈ group} ∪ {⋃ Gₜ}: replaces the parts of the transitions in `group` by their
    /// union. That changes nothing unless |group| > 1.
    pub(super) fn merge(&mut self, group: impl IntoIterator<Item = TransitionId>) {
        let mut group = group.into_iter();
        if let Some(first) = group.next() {
            for t in group {
                self.0.union(first.index(), t.index());
            }
        }
    }
}
