//! Reading a model, node by node.

use wf2powl_net::{TransitionId, WorkflowNet};

use crate::model::{Arena, END, NodeData, START};
use crate::{Attributes, Model, ModelBuilder, NodeId};

/// What a node is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "snake_case"))]
pub enum Kind {
    /// A leaf with a label.
    Activity,
    /// A leaf without a label, τ.
    Silent,
    /// Two or more children that all run, in an order that respects the edges. The edges are
    /// transitively reduced and lead from earlier children to later ones.
    PartialOrder,
    /// Two or more children, of which those on one path from the start to the end run. There is
    /// no self-edge and no edge from the start to the end.
    ChoiceGraph,
    /// A workflow net in a hybrid model. Child `i` runs in place of transition `i`.
    Net,
}

/// The process tree operator that a composite's edges amount to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "snake_case"))]
pub enum Operator {
    /// A total order: the children one after another.
    Sequence,
    /// A partial order without edges.
    Parallel,
    /// A choice graph that runs exactly one child.
    Choice,
    /// A choice graph of two children: the first, then any number of times the second and the first.
    Loop,
}

/// An end of an edge. Partial orders have only children.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "snake_case"))]
pub enum Vertex {
    /// The artificial start of a choice graph.
    Start,
    /// The child at this position.
    Child(usize),
    /// The artificial end of a choice graph.
    End,
}

impl Vertex {
    #[inline]
    fn decode(raw: u32) -> Self {
        match raw {
            START => Self::Start,
            END => Self::End,
            child => Self::Child(child as usize),
        }
    }
}

/// A view of one node, and through it of its sub-model.
#[derive(Clone, Copy)]
pub struct Node<'a> {
    arena: &'a Arena,
    id: NodeId,
}

impl<'a> Node<'a> {
    #[inline]
    pub(crate) fn new(arena: &'a Arena, id: NodeId) -> Self {
        Self { arena, id }
    }

    /// Its position in the model.
    #[inline]
    pub fn id(self) -> NodeId {
        self.id
    }

    /// What it is.
    #[inline]
    pub fn kind(self) -> Kind {
        self.data().kind
    }

    /// Whether it is an activity or a silent step.
    #[inline]
    pub fn is_leaf(self) -> bool {
        matches!(self.kind(), Kind::Activity | Kind::Silent)
    }

    /// The operator that its edges amount to, if there is one.
    #[inline]
    pub fn operator(self) -> Option<Operator> {
        self.data().operator
    }

    /// The label of an activity.
    #[inline]
    pub fn label(self) -> Option<&'a str> {
        (self.kind() == Kind::Activity).then(|| &self.arena.text[self.data().content.range()])
    }

    /// The id that a leaf's transition, or the leaf itself, has in the user's file.
    #[inline]
    pub fn origin(self) -> Option<&'a str> {
        let origin = self.data().links.range();
        (self.is_leaf() && !origin.is_empty()).then(|| &self.arena.text[origin])
    }

    /// The transition that a leaf came from, if the model was made from a net.
    #[inline]
    pub fn transition(self) -> Option<TransitionId> {
        self.data().transition
    }

    /// The children; none for a leaf.
    #[inline]
    pub fn children(
        self,
    ) -> impl DoubleEndedIterator<Item = Node<'a>> + ExactSizeIterator + Clone + use<'a> {
        (self.child_ids().iter()).map(move |&id| Node::new(self.arena, id))
    }

    /// The child at a position, which must be below the number of children.
    #[inline]
    pub fn child(self, position: usize) -> Node<'a> {
        Node::new(self.arena, self.child_ids()[position])
    }

    /// The edges of a partial order or a choice graph, sorted.
    #[inline]
    pub fn edges(self) -> impl ExactSizeIterator<Item = (Vertex, Vertex)> + Clone + use<'a> {
        (self.raw_edges().iter()).map(|&(u, v)| (Vertex::decode(u), Vertex::decode(v)))
    }

    /// The net of a [`Kind::Net`]. Its own labels do not count: the children stand for them.
    pub fn net(self) -> Option<&'a WorkflowNet> {
        self.arena.nets.get(&self.id)
    }

    /// Whether it may run zero times.
    #[inline]
    pub fn is_skippable(self) -> bool {
        self.data().flags.skippable
    }

    /// Whether it may run any number of times in a row.
    #[inline]
    pub fn is_repeatable(self) -> bool {
        self.data().flags.repeatable
    }

    /// Whether it is one of several leaves for the same transition.
    #[inline]
    pub fn is_copy(self) -> bool {
        self.data().flags.copy
    }

    /// Whether it may allow more traces than the region of the net that it stands for.
    #[inline]
    pub fn is_approximate(self) -> bool {
        self.data().flags.approximate
    }

    /// Its descriptive data.
    #[inline]
    pub fn attributes(self) -> Option<&'a Attributes> {
        self.arena.attributes.get(&self.id)
    }

    /// This node and all below it, each before its children, from left to right.
    pub fn descendants(self) -> impl Iterator<Item = Node<'a>> + use<'a> {
        let mut stack = vec![self];
        std::iter::from_fn(move || {
            let node = stack.pop()?;
            stack.extend(node.children().rev());
            Some(node)
        })
    }

    /// A copy of its sub-model, as a model of its own.
    pub fn to_model(self) -> Model {
        let mut builder = ModelBuilder::new();
        let root = builder.graft(self);
        builder.into_model(root)
    }

    #[inline]
    pub(crate) fn data(self) -> &'a NodeData {
        &self.arena.nodes[self.id.index()]
    }

    #[inline]
    pub(crate) fn child_ids(self) -> &'a [NodeId] {
        if self.is_leaf() {
            return &[];
        }
        &self.arena.children[self.data().content.range()]
    }

    #[inline]
    pub(crate) fn raw_edges(self) -> &'a [(u32, u32)] {
        if self.is_leaf() {
            return &[];
        }
        &self.arena.edges[self.data().links.range()]
    }
}

impl std::fmt::Debug for Node<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        (f.debug_struct("Node").field("id", &self.id))
            .field("kind", &self.kind())
            .field("label", &self.label())
            .finish_non_exhaustive()
    }
}
