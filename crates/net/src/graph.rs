//! A net as a plain directed graph.

use wf2powl_graph::Rows;

use crate::{NodeId, PetriNet, PlaceId, TransitionId};

/// A net seen as a graph on the vertices `0..vertex_count()`: its places first, then its
/// transitions. That is the form that the algorithms of [`wf2powl_graph`] take. Nothing is copied.
///
/// ```
/// use wf2powl_net::NetBuilder;
///
/// let mut builder = NetBuilder::new();
/// let (start, end) = (builder.place("start"), builder.place("end"));
/// let pay = builder.transition("t1", Some("Pay"));
/// builder.connect(&[start], pay, &[end]);
/// let net = builder.build()?;
///
/// let graph = net.graph();
/// assert_eq!(graph.vertex(pay), 2);
/// assert!(graph.successors(start).eq([pay.into()]));
/// assert_eq!(graph.successor_rows().reachable([2]), [false, true, true]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct NetGraph<'a> {
    net: &'a PetriNet,
}

impl PetriNet {
    /// The net as a plain graph.
    #[inline]
    pub fn graph(&self) -> NetGraph<'_> {
        NetGraph { net: self }
    }
}

// A net has fewer than 2^31 nodes, so no cast below loses anything.
impl<'a> NetGraph<'a> {
    /// |P| + |T|.
    #[inline]
    pub fn vertex_count(self) -> usize {
        self.net.place_count() + self.net.transition_count()
    }

    /// The vertex of a place or transition.
    #[inline]
    pub fn vertex(self, node: impl Into<NodeId>) -> u32 {
        match node.into() {
            NodeId::Place(p) => p.0,
            NodeId::Transition(t) => self.first_transition() + t.0,
        }
    }

    /// The vertex of a node, for indexing vectors.
    #[inline]
    pub fn index(self, node: impl Into<NodeId>) -> usize {
        self.vertex(node) as usize
    }

    /// The place or transition of a vertex.
    #[inline]
    pub fn node(self, vertex: u32) -> NodeId {
        match vertex.checked_sub(self.first_transition()) {
            None => PlaceId(vertex).into(),
            Some(t) => TransitionId(t).into(),
        }
    }

    /// Whether a vertex is a place.
    #[inline]
    pub fn is_place(self, vertex: u32) -> bool {
        vertex < self.first_transition()
    }

    /// All nodes, in the order of their vertices.
    pub fn nodes(self) -> impl DoubleEndedIterator<Item = NodeId> + Clone + use<> {
        let places = self.net.places().map(NodeId::from);
        places.chain(self.net.transitions().map(NodeId::from))
    }

    /// The post-set of a node, in order.
    #[inline]
    pub fn successors(self, node: impl Into<NodeId>) -> impl Iterator<Item = NodeId> + Clone + 'a {
        match node.into() {
            NodeId::Place(p) => nodes_of(&[], self.net.consumers(p)),
            NodeId::Transition(t) => nodes_of(self.net.outputs(t), &[]),
        }
    }

    /// The pre-set of a node, in order.
    #[inline]
    pub fn predecessors(
        self,
        node: impl Into<NodeId>,
    ) -> impl Iterator<Item = NodeId> + Clone + 'a {
        match node.into() {
            NodeId::Place(p) => nodes_of(&[], self.net.producers(p)),
            NodeId::Transition(t) => nodes_of(self.net.inputs(t), &[]),
        }
    }

    /// Every arc as `(tail, head)`: for each transition its inputs, then its outputs.
    #[inline]
    pub fn arcs(self) -> impl Iterator<Item = (u32, u32)> + Clone + 'a {
        self.net.transitions().flat_map(move |t| {
            let vertex = self.vertex(t);
            let inputs = self.net.inputs(t).iter().map(move |p| (p.0, vertex));
            inputs.chain(self.net.outputs(t).iter().map(move |p| (vertex, p.0)))
        })
    }

    /// The successors of each vertex. Linear time.
    pub fn successor_rows(self) -> Rows<u32> {
        Rows::new(self.vertex_count(), self.arcs())
    }

    #[inline]
    fn first_transition(self) -> u32 {
        self.net.place_count() as u32
    }
}

#[inline]
fn nodes_of<'a>(
    places: &'a [PlaceId],
    transitions: &'a [TransitionId],
) -> impl Iterator<Item = NodeId> + Clone + 'a {
    let places = places.iter().map(|&p| NodeId::from(p));
    places.chain(transitions.iter().map(|&t| NodeId::from(t)))
}
