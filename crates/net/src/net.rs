//! The immutable Petri net.

use wf2powl_graph::Rows;

use crate::describe::Names;
use crate::{NodeId, PlaceId, TransitionId};

/// A labelled Petri net (P, T, F) without arc weights. Made by a [`NetBuilder`](crate::NetBuilder).
///
/// Pre-sets and post-sets are sorted, so equal sets are equal slices. Like a slice, a net panics
/// when it is asked about an id that is out of its range.
///
/// Two nets are `==` if they have the same nodes under the same ids, with the same names and arcs.
/// That is neither isomorphism nor equality of languages.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PetriNet {
    pub(crate) names: Names,
    pub(crate) inputs: Rows<PlaceId>,
    pub(crate) outputs: Rows<PlaceId>,
    pub(crate) producers: Rows<TransitionId>,
    pub(crate) consumers: Rows<TransitionId>,
}

impl PetriNet {
    /// The name of the net, if it has one.
    pub fn name(&self) -> Option<&str> {
        self.names.net.map(|name| self.names.get(name))
    }

    /// |P|.
    #[inline]
    pub fn place_count(&self) -> usize {
        self.names.places.len()
    }

    /// |T|.
    #[inline]
    pub fn transition_count(&self) -> usize {
        self.names.transitions.len()
    }

    /// |F|.
    #[inline]
    pub fn arc_count(&self) -> usize {
        self.inputs.values().len() + self.outputs.values().len()
    }

    /// All places.
    #[inline]
    pub fn places(
        &self,
    ) -> impl DoubleEndedIterator<Item = PlaceId> + ExactSizeIterator + Clone + use<> {
        (0..self.place_count() as u32).map(PlaceId)
    }

    /// All transitions.
    #[inline]
    pub fn transitions(
        &self,
    ) -> impl DoubleEndedIterator<Item = TransitionId> + ExactSizeIterator + Clone + use<> {
        (0..self.transition_count() as u32).map(TransitionId)
    }

    /// The pre-set •t.
    #[inline]
    pub fn inputs(&self, t: TransitionId) -> &[PlaceId] {
        self.inputs.row(t.0)
    }

    /// The post-set t•.
    #[inline]
    pub fn outputs(&self, t: TransitionId) -> &[PlaceId] {
        self.outputs.row(t.0)
    }

    /// The pre-set •p.
    #[inline]
    pub fn producers(&self, p: PlaceId) -> &[TransitionId] {
        self.producers.row(p.0)
    }

    /// The post-set p•.
    #[inline]
    pub fn consumers(&self, p: PlaceId) -> &[TransitionId] {
        self.consumers.row(p.0)
    }

    /// The transition's activity; `None` if it is silent.
    #[inline]
    pub fn label(&self, t: TransitionId) -> Option<&str> {
        let label = self.names.transitions[t.index()].name;
        label.map(|label| self.names.get(label))
    }

    /// The transition's id in its file. Empty for a transition that nobody named.
    #[inline]
    pub fn transition_id(&self, t: TransitionId) -> &str {
        self.names.get(self.names.transitions[t.index()].id)
    }

    /// The place's id in its file. Empty for a place that nobody named.
    #[inline]
    pub fn place_id(&self, p: PlaceId) -> &str {
        self.names.get(self.names.places[p.index()].id)
    }

    /// The place's name, if it has one.
    pub fn place_name(&self, p: PlaceId) -> Option<&str> {
        let name = self.names.places[p.index()].name;
        name.map(|name| self.names.get(name))
    }

    /// What the node stands for in a file that is not a net, if its reader said so.
    pub fn description(&self, node: impl Into<NodeId>) -> Option<&str> {
        let description = self.names.descriptions.get(&node.into());
        description.map(|&description| self.names.get(description))
    }

    /// Whether a reader added this silent transition, so that the user's file does not hold it.
    pub fn is_auxiliary(&self, t: TransitionId) -> bool {
        self.names.auxiliary.contains(&t)
    }

    /// Whether any two transitions that share an input place have the same pre-set. Linear time.
    pub fn is_free_choice(&self) -> bool {
        // Comparing each pre-set once, with that of its first place's first consumer, is enough.
        self.transitions().all(|t| {
            let inputs = self.inputs(t);
            inputs.first().is_none_or(|&first| {
                let leader = self.consumers(first)[0];
                self.inputs(leader) == inputs
                    && inputs.iter().all(|&p| self.consumers(p)[0] == leader)
            })
        })
    }
}
