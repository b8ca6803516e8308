//! The arena that holds a model.

use std::collections::BTreeMap;
use std::ops::Range;

use wf2powl_net::{TransitionId, WorkflowNet};

use crate::{Attributes, Kind, Metadata, Node, Operator};

/// How many levels a model may have. Nothing here recurses; the limit protects other programs.
pub const MAX_DEPTH: usize = 100_000;

/// A POWL 2.0 model. Made by a [`ModelBuilder`](crate::ModelBuilder); displays as an outline.
///
/// Two models are `==` if they have the same metadata, and the same nodes under the same ids. So
/// models that were built in another order may differ, though they look alike and have one language.
#[derive(Clone, Debug)]
pub struct Model {
    /// Children come before their parents, and the root is last.
    pub(crate) arena: Arena,
    pub(crate) metadata: Metadata,
}

/// The position of a node in its model or builder.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(transparent))]
pub struct NodeId(pub(crate) u32);

impl NodeId {
    /// The position, below [`Model::node_count`], for indexing vectors.
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl Model {
    /// The outermost node.
    #[inline]
    pub fn root(&self) -> Node<'_> {
        self.node(NodeId(self.arena.nodes.len() as u32 - 1))
    }

    /// The node with this id, which must come from this model.
    #[inline]
    pub fn node(&self, id: NodeId) -> Node<'_> {
        Node::new(&self.arena, id)
    }

    /// All nodes by id: children before their parents, so one loop is a bottom-up pass.
    pub fn nodes(&self) -> impl DoubleEndedIterator<Item = Node<'_>> + ExactSizeIterator + Clone {
        (0..self.arena.nodes.len() as u32).map(|id| self.node(NodeId(id)))
    }

    /// The number of activities, silent steps and composites.
    #[inline]
    pub fn node_count(&self) -> usize {
        self.arena.nodes.len()
    }

    /// The number of visible leaves.
    pub fn activity_count(&self) -> usize {
        self.nodes().filter(|n| n.kind() == Kind::Activity).count()
    }

    /// The number of levels; a single leaf has one.
    pub fn depth(&self) -> usize {
        self.root().data().depth as usize
    }

    /// Whether some node is a workflow net, which plain POWL 2.0 does not allow.
    pub fn is_hybrid(&self) -> bool {
        !self.arena.nets.is_empty()
    }

    /// Whether some node allows more than the net that it was made from.
    pub fn is_approximate(&self) -> bool {
        self.nodes().any(Node::is_approximate)
    }

    /// Makes each activity silent whose label `is_hidden`.
    pub fn hide(&mut self, mut is_hidden: impl FnMut(&str) -> bool) {
        let Arena { nodes, text, .. } = &mut self.arena;
        for node in nodes.iter_mut().filter(|node| node.kind == Kind::Activity) {
            if is_hidden(&text[node.content.range()]) {
                node.kind = Kind::Silent;
                node.flags.copy = false;
            }
        }
    }

    /// For a model of a net that was made from another: lets each leaf name the transition that
    /// `origin` gives for its own, and marks the activities that then share one as copies.
    pub fn trace_back(
        &mut self,
        origin: impl Fn(wf2powl_net::TransitionId) -> Option<wf2powl_net::TransitionId>,
    ) {
        let mut leaves = std::collections::BTreeMap::new();
        for node in &mut self.arena.nodes {
            node.transition = node.transition.and_then(&origin);
            if let (Some(t), Kind::Activity) = (node.transition, node.kind) {
                *leaves.entry(t).or_insert(0_usize) += 1;
            }
        }
        for node in &mut self.arena.nodes {
            if let (Some(t), Kind::Activity) = (node.transition, node.kind) {
                node.flags.copy |= leaves[&t] > 1;
            }
        }
    }

    /// What is known about the model as a whole.
    pub fn metadata(&self) -> &Metadata {
        &self.metadata
    }

    /// The metadata, to change it.
    pub fn metadata_mut(&mut self) -> &mut Metadata {
        &mut self.metadata
    }
}

/// Compares what the nodes hold, wherever in the arena it lies.
impl PartialEq for Model {
    fn eq(&self, other: &Self) -> bool {
        fn content(node: Node<'_>) -> impl PartialEq {
            (
                (node.kind(), node.operator(), node.data().flags),
                (node.label(), node.origin(), node.transition()),
                (node.child_ids(), node.raw_edges()),
            )
        }
        self.metadata == other.metadata
            && self.nodes().map(content).eq(other.nodes().map(content))
            && self.arena.nets == other.arena.nets
            && self.arena.attributes == other.arena.attributes
    }
}

/// In [`Arena::edges`], the start of a choice graph. It is only ever a source.
pub(crate) const START: u32 = u32::MAX - 1;
/// In [`Arena::edges`], the end of a choice graph. It is only ever a target.
pub(crate) const END: u32 = u32::MAX;

/// The order in which a node's edges are sorted, and searched: by source, with [`START`] first.
#[inline]
pub(crate) fn source_rank(source: u32) -> u32 {
    if source == START { 0 } else { source + 1 }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Arena {
    pub(crate) nodes: Vec<NodeData>,
    pub(crate) children: Vec<NodeId>,
    pub(crate) edges: Vec<(u32, u32)>,
    pub(crate) text: String,
    pub(crate) nets: BTreeMap<NodeId, WorkflowNet>,
    pub(crate) attributes: BTreeMap<NodeId, Attributes>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct NodeData {
    pub(crate) kind: Kind,
    pub(crate) operator: Option<Operator>,
    pub(crate) flags: Flags,
    pub(crate) depth: u32,
    pub(crate) transition: Option<TransitionId>,
    /// A leaf's label in the text, or a composite's children.
    pub(crate) content: Span,
    /// A leaf's origin in the text, or a composite's edges.
    pub(crate) links: Span,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Flags {
    pub(crate) skippable: bool,
    pub(crate) repeatable: bool,
    pub(crate) copy: bool,
    pub(crate) approximate: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Span(pub(crate) u32, pub(crate) u32);

impl Span {
    /// Offsets wrap past 32 bits; the builder refuses to finish such a model.
    #[inline]
    pub(crate) fn new(range: Range<usize>) -> Self {
        Self(range.start as u32, range.end as u32)
    }

    #[inline]
    pub(crate) fn range(self) -> Range<usize> {
        self.0 as usize..self.1 as usize
    }
}
