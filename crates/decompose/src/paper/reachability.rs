//! The paper's three relations of reachability, and the sets that Algorithms 1 and 2 make of them.

use wf2powl_net::{PetriNet, PlaceId, TransitionId};

/// Along the arcs, or against them.
#[derive(Clone, Copy)]
enum Direction {
    Forward,
    Backward,
}

impl Direction {
    /// p• going forward, •p going backward.
    fn transitions(self, net: &PetriNet, p: PlaceId) -> &[TransitionId] {
        match self {
            Self::Forward => net.consumers(p),
            Self::Backward => net.producers(p),
        }
    }

    /// t• going forward, •t going backward.
    fn places(self, net: &PetriNet, t: TransitionId) -> &[PlaceId] {
        match self {
            Self::Forward => net.outputs(t),
            Self::Backward => net.inputs(t),
        }
    }
}

/// Each method takes one traversal, and returns its set in no particular order.
pub(super) struct Reachability<'a> {
    net: &'a PetriNet,
    /// Traversals are numbered, so that their marks never need clearing.
    traversal: usize,
    transition_seen_in: Vec<usize>,
    place_seen_in: Vec<usize>,
    reached: Vec<TransitionId>,
}

impl<'a> Reachability<'a> {
    pub(super) fn new(net: &'a PetriNet) -> Self {
        Self {
            net,
            traversal: 0,
            transition_seen_in: vec![0; net.transition_count()],
            place_seen_in: vec![0; net.place_count()],
            reached: Vec::new(),
        }
    }

    /// {t′ | t ⇝ t′}, by the *transition reachability relation*.
    ///
    /// Repair 1: the relation is reflexive, so a branch holds its own first transition.
    pub(super) fn after(&mut self, t: TransitionId) -> &[TransitionId] {
        self.traverse(Direction::Forward, &[t], None)
    }

    /// {t′ | t′ ⇝ t}, likewise.
    pub(super) fn before(&mut self, t: TransitionId) -> &[TransitionId] {
        self.traverse(Direction::Backward, &[t], None)
    }

    /// Definition *Forward Restricted Reachability*: the transitions that a path from `p` reaches
    /// without visiting `stop`.
    pub(super) fn forward_restricted(&mut self, p: PlaceId, stop: TransitionId) -> &[TransitionId] {
        self.traverse(Direction::Forward, self.net.consumers(p), Some(stop))
    }

    /// Definition *Backward Restricted Reachability*: the transitions from which a path reaches `p`
    /// without visiting `stop`.
    pub(super) fn backward_restricted(
        &mut self,
        p: PlaceId,
        stop: TransitionId,
    ) -> &[TransitionId] {
        self.traverse(Direction::Backward, self.net.producers(p), Some(stop))
    }

    fn traverse(
        &mut self,
        direction: Direction,
        first: &[TransitionId],
        stop: Option<TransitionId>,
    ) -> &[TransitionId] {
        self.traversal += 1;
        self.reached.clear();
        if let Some(stop) = stop {
            self.transition_seen_in[stop.index()] = self.traversal;
        }
        self.reach(first);
        let mut next = 0;
        while let Some(&t) = self.reached.get(next) {
            next += 1;
            for &p in direction.places(self.net, t) {
                if self.place_seen_in[p.index()] != self.traversal {
                    self.place_seen_in[p.index()] = self.traversal;
                    self.reach(direction.transitions(self.net, p));
                }
            }
        }
        &self.reached
    }

    fn reach(&mut self, transitions: &[TransitionId]) {
        for &t in transitions {
            if self.transition_seen_in[t.index()] != self.traversal {
                self.transition_seen_in[t.index()] = self.traversal;
                self.reached.push(t);
            }
        }
    }
}

/// Collects {t | ∃ b₁, b₂: t ∈ b₁ ∧ t ∉ b₂}, over the branches b of one split or join.
pub(super) struct Exclusive {
    branches: usize,
    /// For each transition, how many of the branches hold it.
    holders: Vec<usize>,
    union: Vec<TransitionId>,
}

impl Exclusive {
    pub(super) fn new(net: &PetriNet) -> Self {
        Self {
            branches: 0,
            holders: vec![0; net.transition_count()],
            union: Vec::new(),
        }
    }

    pub(super) fn add_branch(&mut self, branch: &[TransitionId]) {
        self.branches += 1;
        for &t in branch {
            if self.holders[t.index()] == 0 {
                self.union.push(t);
            }
            self.holders[t.index()] += 1;
        }
    }

    /// The transitions in some branch but not in all. Afterwards there are no branches.
    pub(super) fn take(&mut self) -> Vec<TransitionId> {
        let all = std::mem::take(&mut self.branches);
        let mut union = std::mem::take(&mut self.union);
        union.retain(|t| std::mem::take(&mut self.holders[t.index()]) < all);
        union
    }
}
