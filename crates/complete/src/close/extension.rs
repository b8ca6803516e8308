//! A copy of a net, to which places and silent steps are added.

use wf2powl_net::{BuildError, NetBuilder, PetriNet, PlaceId, TransitionId};

pub(crate) struct Extension {
    pub(crate) builder: NetBuilder,
}

impl Extension {
    pub(crate) fn of(net: &PetriNet) -> Self {
        let mut builder = NetBuilder::with_transitions_of(net);
        for p in net.places() {
            builder.place_like(net, p);
        }
        for t in net.transitions() {
            builder.connect(net.inputs(t), t, net.outputs(t));
        }
        Self { builder }
    }

    pub(crate) fn place(&mut self, id: &str, description: &str) -> PlaceId {
        let p = self.builder.place(id);
        self.builder.set_description(p, description);
        p
    }

    pub(crate) fn step(&mut self, inputs: &[PlaceId], outputs: &[PlaceId]) -> TransitionId {
        let t = self.builder.auxiliary_transition("");
        (self.builder).set_description(t, "a step that starts or ends the process");
        self.builder.connect(inputs, t, outputs);
        t
    }

    /// Adds a sink, and a step into it from each marking.
    pub(crate) fn end_in(mut self, markings: &[Vec<PlaceId>]) -> Result<PetriNet, BuildError> {
        let end = self.place("end", "the end");
        for marking in markings {
            self.step(marking, &[end]);
        }
        self.build()
    }

    pub(crate) fn build(self) -> Result<PetriNet, BuildError> {
        self.builder.build()
    }
}
