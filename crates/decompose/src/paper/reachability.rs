//! The transitions that some branches reach and others do not.

use wf2powl_net::{PlaceId, TransitionId, WorkflowNet};

/// Along the arcs, or against them.
#[derive(Clone, Copy)]
pub(super) enum Direction {
    Forward,
    Backward,
}

impl Direction {
    /// p• going forward, •p going backward.
    pub(super) fn transitions(self, net: &WorkflowNet, p: PlaceId) -> &[TransitionId] {
        match self {
            Self::Forward => net.consumers(p),
            Self::Backward => net.producers(p),
        }
    }

    /// t• going forward, •t going backward.
    pub(super) fn places(self, net: &WorkflowNet, t: TransitionId) -> &[PlaceId] {
        match self {
            Self::Forward => net.outputs(t),
            Self::Backward => net.inputs(t),
        }
    }
}

pub(super) struct Reachability<'a> {
    net: &'a WorkflowNet,
    /// Searches are numbered, so that their marks never need clearing.
    search: usize,
    transition_seen_by: Vec<usize>,
    place_seen_by: Vec<usize>,
    reached_by: Vec<usize>,
    stack: Vec<TransitionId>,
}

impl<'a> Reachability<'a> {
    pub(super) fn new(net: &'a WorkflowNet) -> Self {
        Self {
            net,
            search: 0,
            transition_seen_by: vec![0; net.transition_count()],
            place_seen_by: vec![0; net.place_count()],
            reached_by: vec![0; net.transition_count()],
            stack: Vec::new(),
        }
    }

    /// {t | ∃ b₁, b₂ ∈ branches: b₁ reaches t and b₂ does not}, on paths that avoid `stop`.
    /// A branch is given by its first transitions, which it reaches too.
    pub(super) fn exclusive<'b>(
        &mut self,
        direction: Direction,
        branches: impl ExactSizeIterator<Item = &'b [TransitionId]>,
        stop: Option<TransitionId>,
    ) -> Vec<TransitionId> {
        let (all, mut reached) = (branches.len(), Vec::new());
        for branch in branches {
            self.search += 1;
            if let Some(stop) = stop {
                self.transition_seen_by[stop.index()] = self.search;
            }
            self.push_unseen(branch);
            while let Some(t) = self.stack.pop() {
                reached.extend((self.reached_by[t.index()] == 0).then_some(t));
                self.reached_by[t.index()] += 1;
                for &p in direction.places(self.net, t) {
                    let seen_by = &mut self.place_seen_by[p.index()];
                    if std::mem::replace(seen_by, self.search) != self.search {
                        self.push_unseen(direction.transitions(self.net, p));
                    }
                }
            }
        }
        reached.retain(|t| std::mem::take(&mut self.reached_by[t.index()]) < all);
        reached
    }

    fn push_unseen(&mut self, transitions: &[TransitionId]) {
        for &t in transitions {
            let seen_by = &mut self.transition_seen_by[t.index()];
            if std::mem::replace(seen_by, self.search) != self.search {
                self.stack.push(t);
            }
        }
    }
}
