//! Nets for petgraph: as a copy, and through its visit traits.

use std::collections::HashSet;

use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::{
    GraphBase, GraphProp, GraphRef, IntoNeighbors, IntoNeighborsDirected, IntoNodeIdentifiers,
    NodeCompactIndexable, NodeCount, NodeIndexable, Visitable,
};
use petgraph::{Directed, Direction};

use crate::{NetGraph, NodeId, PetriNet};

impl PetriNet {
    /// A copy of the net as a petgraph graph, with our ids as weights. A node's index there is its
    /// [vertex](NetGraph::vertex): the places come first.
    ///
    /// ```
    /// use wf2powl_net::{NetBuilder, NodeId};
    ///
    /// let mut builder = NetBuilder::new();
    /// let (start, end) = (builder.place("start"), builder.place("end"));
    /// let pay = builder.transition("t1", Some("Pay"));
    /// builder.connect(&[start], pay, &[end]);
    /// let net = builder.build()?;
    ///
    /// let graph = net.to_graph();
    /// let order = petgraph::algo::toposort(&graph, None).unwrap();
    /// assert_eq!(graph[order[1]], NodeId::from(pay));
    /// // The same with no copy:
    /// assert_eq!(petgraph::algo::toposort(net.graph(), None).unwrap()[1], NodeId::from(pay));
    /// # Ok::<(), wf2powl_net::BuildError>(())
    /// ```
    pub fn to_graph(&self) -> DiGraph<NodeId, ()> {
        let view = self.graph();
        let mut graph = DiGraph::with_capacity(view.vertex_count(), self.arc_count());
        for node in view.nodes() {
            graph.add_node(node);
        }
        for (tail, head) in view.arcs() {
            graph.add_edge(NodeIndex::from(tail), NodeIndex::from(head), ());
        }
        graph
    }
}

type Nodes<'a> = Box<dyn Iterator<Item = NodeId> + 'a>;

impl GraphBase for NetGraph<'_> {
    type EdgeId = (NodeId, NodeId);
    type NodeId = NodeId;
}

impl GraphRef for NetGraph<'_> {}

impl GraphProp for NetGraph<'_> {
    type EdgeType = Directed;
}

impl<'a> IntoNeighbors for NetGraph<'a> {
    type Neighbors = Nodes<'a>;

    fn neighbors(self, node: NodeId) -> Nodes<'a> {
        Box::new(self.successors(node))
    }
}

impl<'a> IntoNeighborsDirected for NetGraph<'a> {
    type NeighborsDirected = Nodes<'a>;

    fn neighbors_directed(self, node: NodeId, direction: Direction) -> Nodes<'a> {
        match direction {
            Direction::Outgoing => Box::new(self.successors(node)),
            Direction::Incoming => Box::new(self.predecessors(node)),
        }
    }
}

impl<'a> IntoNodeIdentifiers for NetGraph<'a> {
    type NodeIdentifiers = Nodes<'a>;

    fn node_identifiers(self) -> Nodes<'a> {
        Box::new(self.nodes())
    }
}

impl NodeCount for NetGraph<'_> {
    fn node_count(&self) -> usize {
        self.vertex_count()
    }
}

impl NodeIndexable for NetGraph<'_> {
    fn node_bound(&self) -> usize {
        self.vertex_count()
    }

    fn to_index(&self, node: NodeId) -> usize {
        self.index(node)
    }

    fn from_index(&self, index: usize) -> NodeId {
        assert!(index < self.vertex_count(), "the net has no vertex {index}");
        self.node(index as u32)
    }
}

impl NodeCompactIndexable for NetGraph<'_> {}

impl Visitable for NetGraph<'_> {
    type Map = HashSet<NodeId>;

    fn visit_map(&self) -> Self::Map {
        HashSet::new()
    }

    fn reset_map(&self, map: &mut Self::Map) {
        map.clear();
    }
}
