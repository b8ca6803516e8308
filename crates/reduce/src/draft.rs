//! A net that is being rewritten, place by place.

use wf2powl_net::{BuildError, NetBuilder, PlaceId, TransitionId, WorkflowNet};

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

    /// The producers of `p`, or going backward its consumers.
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

    /// The name of a rule, or going backward that of its mirror image.
    pub(crate) fn name(self, forward: &'static str, backward: &'static str) -> &'static str {
        match self {
            Self::Forward => forward,
            Self::Backward => backward,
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
        for &t in producers {
            self.builder.output(t, place);
        }
        for &t in consumers {
            self.builder.input(place, t);
        }
    }

    pub(crate) fn keep(&mut self, p: PlaceId) {
        let net = self.net;
        self.place(p, Direction::Forward, net.producers(p), net.consumers(p));
    }

    /// `None` if the result would be larger than a net can be.
    ///
    /// Every rule replaces a place by paths from its producers to its consumers, through nodes that
    /// have both. So no arc is doubled, and each node stays on a path from the source to the sink.
    /// If that failed, "the rule does not apply" would hide the bug.
    pub(crate) fn finish(self) -> Option<WorkflowNet> {
        let net = match self.builder.build() {
            Ok(net) => net,
            Err(BuildError::TooLarge) => {
                tracing::debug!("the limit on the size of a net is hit, so a rule is left out");
                return None;
            }
            Err(error) => unreachable!("a rule has left no Petri net: {error}"),
        };
        match WorkflowNet::new(net) {
            Ok(net) => Some(net),
            Err(error) => unreachable!("a rule has left no workflow net: {error}"),
        }
    }
}
