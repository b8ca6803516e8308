//! A net that is being rewritten, place by place.

use wf2powl_net::{NetBuilder, PlaceId, TransitionId, WorkflowNet};

/// Which way a rule looks. Each rule is written once, and mirrored by reversing all arcs.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Direction {
    Forward,
    Backward,
}

impl Direction {
    /// The consumers of `p`, or going backward its producers.
    pub(crate) fn after(self, net: &WorkflowNet, p: PlaceId) -> &[TransitionId] {
        match self {
            Self::Forward => net.consumers(p),
            Self::Backward => net.producers(p),
        }
    }

    pub(crate) fn before(self, net: &WorkflowNet, p: PlaceId) -> &[TransitionId] {
        self.mirrored().after(net, p)
    }

    /// The inputs of `t`, or going backward its outputs.
    pub(crate) fn places_before(self, net: &WorkflowNet, t: TransitionId) -> &[PlaceId] {
        match self {
            Self::Forward => net.inputs(t),
            Self::Backward => net.outputs(t),
        }
    }

    fn mirrored(self) -> Self {
        match self {
            Self::Forward => Self::Backward,
            Self::Backward => Self::Forward,
        }
    }
}

/// The transitions of a net, to which a rule adds the places.
pub(crate) struct Draft<'a> {
    net: &'a WorkflowNet,
    builder: NetBuilder,
}

impl<'a> Draft<'a> {
    pub(crate) fn new(net: &'a WorkflowNet) -> Self {
        let builder = NetBuilder::with_transitions_of(net);
        Self { net, builder }
    }

    pub(crate) fn silent(&mut self) -> TransitionId {
        self.builder.transition("", None)
    }

    /// Adds a place that messages call by the name of `like`.
    pub(crate) fn place(
        &mut self,
        like: PlaceId,
        direction: Direction,
        before: &[TransitionId],
        after: &[TransitionId],
    ) {
        let (producers, consumers) = match direction {
            Direction::Forward => (before, after),
            Direction::Backward => (after, before),
        };
        let place = self.builder.place_like(self.net, like);
        producers
            .iter()
            .for_each(|&t| self.builder.output(t, place));
        consumers.iter().for_each(|&t| self.builder.input(place, t));
    }

    pub(crate) fn keep(&mut self, p: PlaceId) {
        let net = self.net;
        self.place(p, Direction::Forward, net.producers(p), net.consumers(p));
    }

    /// `None` if the rule has not left a workflow net.
    pub(crate) fn finish(self) -> Option<WorkflowNet> {
        WorkflowNet::new(self.builder.build().ok()?).ok()
    }
}
