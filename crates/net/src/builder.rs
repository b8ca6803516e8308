//! Putting a net together.

use wf2powl_graph::Rows;

use crate::describe::{Named, Names};
use crate::{NodeId, PetriNet, PlaceId, TransitionId};

/// Collects nodes and arcs, and checks them in [`build`](Self::build).
///
/// Textual ids are for messages and files. They may be empty, and need not be unique.
#[derive(Clone, Debug, Default)]
pub struct NetBuilder {
    names: Names,
    inputs: Vec<(PlaceId, TransitionId)>,
    outputs: Vec<(PlaceId, TransitionId)>,
    foreign: bool,
}

/// Why nodes and arcs do not make a Petri net.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum BuildError {
    /// The same arc was added twice, which would be an arc of weight 2.
    #[error("the arc from {from_name} to {to_name} is doubled; arc weights are not supported")]
    #[non_exhaustive]
    DoubledArc {
        /// Where the arc starts.
        from: NodeId,
        /// Where the arc ends.
        to: NodeId,
        /// `from`, described.
        from_name: String,
        /// `to`, described.
        to_name: String,
    },
    /// A place or transition of another builder was used.
    #[error("a place or transition does not belong to this net")]
    ForeignNode,
    /// The net does not fit 32-bit ids.
    #[error("the net has more than 2^31 nodes and arcs, or more than 4 GiB of names")]
    TooLarge,
}

impl NetBuilder {
    /// An empty net.
    pub fn new() -> Self {
        Self::default()
    }

    /// The name and the transitions of `net`, under the same ids, without places or arcs.
    pub fn with_transitions_of(net: &PetriNet) -> Self {
        let mut names = net.names.clone();
        names.places.clear();
        (names.descriptions).retain(|node, _| matches!(node, NodeId::Transition(_)));
        Self {
            names,
            inputs: Vec::with_capacity(net.inputs.values().len()),
            outputs: Vec::with_capacity(net.outputs.values().len()),
            foreign: false,
        }
    }

    /// Names the net.
    pub fn set_name(&mut self, name: &str) {
        self.names.net = Some(self.names.store(name));
    }

    /// Adds a place.
    #[inline]
    pub fn place(&mut self, id: &str) -> PlaceId {
        self.named_place(id, None)
    }

    /// Adds a place that may have a name beside its id.
    #[inline]
    pub fn named_place(&mut self, id: &str, name: Option<&str>) -> PlaceId {
        let named = self.named(id, name);
        self.names.places.push(named);
        PlaceId::new(self.names.places.len() - 1)
    }

    /// Adds a place that is named and described like `place` of `net`.
    pub fn place_like(&mut self, net: &PetriNet, place: PlaceId) -> PlaceId {
        let copy = self.named_place(net.place_id(place), net.place_name(place));
        if let Some(description) = net.description(place) {
            self.set_description(copy, description);
        }
        copy
    }

    /// Adds a transition. Without a label it is silent.
    #[inline]
    pub fn transition(&mut self, id: &str, label: Option<&str>) -> TransitionId {
        let named = self.named(id, label);
        self.names.transitions.push(named);
        TransitionId::new(self.names.transitions.len() - 1)
    }

    /// Adds a silent transition that stands for nothing in the user's file.
    pub fn auxiliary_transition(&mut self, id: &str) -> TransitionId {
        let t = self.transition(id, None);
        self.names.auxiliary.insert(t);
        t
    }

    /// Changes a transition's label.
    pub fn set_label(&mut self, t: TransitionId, label: Option<&str>) {
        let label = label.map(|label| self.names.store(label));
        match self.names.transitions.get_mut(t.index()) {
            Some(named) => named.name = label,
            None => self.foreign = true,
        }
    }

    /// Says how messages name a node, such as `parallel gateway "Split" (g1)`.
    pub fn set_description(&mut self, node: impl Into<NodeId>, description: &str) {
        let description = self.names.store(description);
        self.names.descriptions.insert(node.into(), description);
    }

    /// Adds an arc from a place to a transition.
    #[inline]
    pub fn input(&mut self, from: PlaceId, to: TransitionId) {
        self.inputs.push((from, to));
    }

    /// Adds an arc from a transition to a place.
    #[inline]
    pub fn output(&mut self, from: TransitionId, to: PlaceId) {
        self.outputs.push((to, from));
    }

    /// Adds the arcs from `inputs` to `t`, and from `t` to `outputs`.
    pub fn connect(&mut self, inputs: &[PlaceId], t: TransitionId, outputs: &[PlaceId]) {
        self.inputs.extend(inputs.iter().map(|&p| (p, t)));
        self.outputs.extend(outputs.iter().map(|&p| (p, t)));
    }

    /// Finishes the net, in linear time.
    ///
    /// # Errors
    /// A doubled arc, a node of another builder, or a net too large for its ids.
    pub fn build(self) -> Result<PetriNet, BuildError> {
        let (places, transitions) = (self.names.places.len(), self.names.transitions.len());
        let size = places + transitions + self.inputs.len() + self.outputs.len();
        if size > i32::MAX as usize || self.names.text.len() > u32::MAX as usize {
            return Err(BuildError::TooLarge);
        }
        let mut arcs = self.inputs.iter().chain(&self.outputs);
        if self.foreign || arcs.any(|(p, t)| p.index() >= places || t.index() >= transitions) {
            return Err(BuildError::ForeignNode);
        }
        let (consumers, inputs) = both_ways(places, transitions, self.inputs);
        let (producers, outputs) = both_ways(places, transitions, self.outputs);
        let net = PetriNet {
            names: self.names,
            inputs,
            outputs,
            producers,
            consumers,
        };
        let repeated = |set: &[PlaceId]| set.windows(2).find(|w| w[0] == w[1]).map(|w| w[0]);
        let doubled = net.transitions().find_map(|t| {
            let input = repeated(net.inputs(t)).map(|p| (p.into(), t.into()));
            input.or_else(|| repeated(net.outputs(t)).map(|p| (t.into(), p.into())))
        });
        match doubled {
            None => Ok(net),
            Some((from, to)) => Err(BuildError::DoubledArc {
                from,
                to,
                from_name: net.describe(from),
                to_name: net.describe(to),
            }),
        }
    }

    #[inline]
    fn named(&mut self, id: &str, name: Option<&str>) -> Named {
        Named {
            id: self.names.store(id),
            name: name.map(|name| self.names.store(name)),
        }
    }
}

/// Indexes arcs by place and by transition, with every row sorted.
fn both_ways(
    places: usize,
    transitions: usize,
    arcs: Vec<(PlaceId, TransitionId)>,
) -> (Rows<TransitionId>, Rows<PlaceId>) {
    let mut by_place = Rows::new(places, arcs.iter().map(|&(p, t)| (p.0, t)));
    let mut by_transition = Rows::new(transitions, arcs.iter().map(|&(p, t)| (t.0, p)));
    by_place.sort_rows();
    by_transition.sort_rows();
    (by_place, by_transition)
}
