//! A composite as a petgraph graph.
//!
//! There are no visit traits: a node stores only the successors of its children, and most of
//! petgraph's algorithms also ask for predecessors.

use petgraph::graph::{DiGraph, NodeIndex};
use wf2powl_net::PlaceId;

use crate::{Kind, Node, NodeId, Vertex};

/// A weight in the graph from [`Node::to_graph`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum GraphNode {
    /// A child of the composite.
    Child(NodeId),
    /// The artificial start of a choice graph.
    Start,
    /// The artificial end of a choice graph.
    End,
    /// A place of a net in a hybrid model.
    Place(PlaceId),
}

impl Node<'_> {
    /// A copy of its children and edges as a petgraph graph, in which child `i` has the index `i`.
    /// After them come a choice graph's start and end, or a net's places. A leaf's graph is empty.
    ///
    /// ```
    /// use wf2powl_model::{GraphNode, ModelBuilder};
    ///
    /// let mut builder = ModelBuilder::new();
    /// let (pay, ship) = (builder.activity("Pay"), builder.activity("Ship"));
    /// let root = builder.sequence(&[pay, ship])?;
    /// let graph = builder.finish(root)?.root().to_graph();
    ///
    /// let order = petgraph::algo::toposort(&graph, None).unwrap();
    /// assert_eq!(graph[order[1]], GraphNode::Child(ship));
    /// # Ok::<(), wf2powl_model::ModelError>(())
    /// ```
    pub fn to_graph(self) -> DiGraph<GraphNode, ()> {
        let mut graph = DiGraph::new();
        for child in self.children() {
            graph.add_node(GraphNode::Child(child.id()));
        }
        if self.kind() == Kind::ChoiceGraph {
            graph.add_node(GraphNode::Start);
            graph.add_node(GraphNode::End);
        }
        let after_children = |offset| NodeIndex::new(self.children().len() + offset);
        let index = |vertex| match vertex {
            Vertex::Child(position) => NodeIndex::new(position),
            Vertex::Start => after_children(0),
            Vertex::End => after_children(1),
        };
        for (source, target) in self.edges() {
            graph.add_edge(index(source), index(target), ());
        }
        if let Some(net) = self.net() {
            for p in net.places() {
                let place = graph.add_node(GraphNode::Place(p));
                for t in net.producers(p) {
                    graph.add_edge(NodeIndex::new(t.index()), place, ());
                }
                for t in net.consumers(p) {
                    graph.add_edge(place, NodeIndex::new(t.index()), ());
                }
            }
        }
        graph
    }
}
