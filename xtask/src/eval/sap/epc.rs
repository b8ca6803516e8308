//! An EPC as a graph, and its net.

use wf2powl_net::{NetBuilder, PlaceId, WorkflowNet};

/// A position in [`Epc::nodes`].
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct NodeId(pub(super) usize);

#[derive(Clone, PartialEq)]
pub(super) enum Node {
    /// An event or a function. Without a name it is silent.
    Activity(Option<String>),
    /// An AND or an OR connector.
    And,
    Xor,
}

#[derive(Default)]
pub(super) struct Epc {
    pub(super) nodes: Vec<Node>,
    pub(super) arcs: Vec<(NodeId, NodeId)>,
}

impl Epc {
    pub(super) fn add(&mut self, node: Node) -> NodeId {
        self.nodes.push(node);
        NodeId(self.nodes.len() - 1)
    }

    pub(super) fn ids(&self) -> impl Iterator<Item = NodeId> + use<> {
        (0..self.nodes.len()).map(NodeId)
    }

    pub(super) fn predecessors(&self, node: NodeId) -> impl Iterator<Item = NodeId> {
        let arcs = self.arcs.iter().filter(move |arc| arc.1 == node);
        arcs.map(|arc| arc.0)
    }

    pub(super) fn successors(&self, node: NodeId) -> impl Iterator<Item = NodeId> {
        let arcs = self.arcs.iter().filter(move |arc| arc.0 == node);
        arcs.map(|arc| arc.1)
    }

    pub(super) fn is_start(&self, node: NodeId) -> bool {
        self.predecessors(node).next().is_none()
    }

    pub(super) fn is_end(&self, node: NodeId) -> bool {
        self.successors(node).next().is_none()
    }

    pub(super) fn reverse(&mut self) {
        for (from, to) in &mut self.arcs {
            std::mem::swap(from, to);
        }
    }

    /// The sets of nodes that hang together, whichever way their arcs point, once `removed` is
    /// taken out.
    pub(super) fn parts(&self, removed: Option<NodeId>) -> Vec<Vec<NodeId>> {
        let mut seen = Vec::from_iter(self.ids().map(|node| Some(node) == removed));
        let mut parts = Vec::new();
        for first in self.ids() {
            let mut part = Vec::new();
            let mut pending = vec![first];
            while let Some(node) = pending.pop() {
                if !std::mem::replace(&mut seen[node.0], true) {
                    part.push(node);
                    pending.extend(self.predecessors(node).chain(self.successors(node)));
                }
            }
            if !part.is_empty() {
                parts.push(part);
            }
        }
        parts
    }

    /// The connected components of more than one node.
    pub(super) fn components(&self) -> Vec<Self> {
        let parts = self.parts(None).into_iter().filter(|part| part.len() > 1);
        parts.map(|part| self.restricted_to(&part)).collect()
    }

    fn restricted_to(&self, part: &[NodeId]) -> Self {
        let renumbered = |node| part.iter().position(|&kept| kept == node).map(NodeId);
        let arc = |&(from, to): &(NodeId, NodeId)| renumbered(from).zip(renumbered(to));
        Self {
            nodes: part.iter().map(|node| self.nodes[node.0].clone()).collect(),
            arcs: self.arcs.iter().filter_map(arc).collect(),
        }
    }

    /// The net with a place for each arc, or `None` if that is no workflow net: several starts or
    /// ends remain, or a node is on no path between them.
    pub(super) fn to_net(&self) -> Option<WorkflowNet> {
        let mut net = NetBuilder::new();
        let mut inputs: Vec<Vec<PlaceId>> = vec![Vec::new(); self.nodes.len()];
        let mut outputs = inputs.clone();
        for (number, (from, to)) in self.arcs.iter().enumerate() {
            let place = net.place(&format!("arc{number}"));
            outputs[from.0].push(place);
            inputs[to.0].push(place);
        }
        for (number, node) in self.nodes.iter().enumerate() {
            let (inputs, outputs) = (&mut inputs[number], &mut outputs[number]);
            if inputs.is_empty() {
                inputs.push(net.place(&format!("start{number}")));
            }
            if outputs.is_empty() {
                outputs.push(net.place(&format!("end{number}")));
            }
            let mut step = |id: &str, label, inputs: &[PlaceId], outputs: &[PlaceId]| {
                let transition = net.transition(&format!("node{number}{id}"), label);
                net.connect(inputs, transition, outputs);
            };
            match node {
                Node::Activity(label) => step("", label.as_deref(), inputs, outputs),
                Node::And => step("", None, inputs, outputs),
                Node::Xor => {
                    for (i, &input) in inputs.iter().enumerate() {
                        for (o, &output) in outputs.iter().enumerate() {
                            step(&format!("_{i}_{o}"), None, &[input], &[output]);
                        }
                    }
                }
            }
        }
        let net = net.build().expect("each arc has a place of its own");
        WorkflowNet::new(net).ok()
    }
}
