//! The places, transitions and references of a draft, and finding them by id.

use std::ops::{Deref, Index};

use super::texts::{Span, Texts};
use crate::ids::Ids;

/// A node's position in its draft.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct NodeIndex(u32);

impl NodeIndex {
    /// Stands in for a node that has not been found yet.
    pub(super) const UNKNOWN: Self = Self(u32::MAX);

    /// Each node takes several bytes of a file of at most 2 GiB, so its position fits.
    #[inline]
    pub(super) fn new(index: usize) -> Self {
        Self(index as u32)
    }

    #[inline]
    pub(super) fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    Place,
    Transition,
    /// Another name for the node whose id is in [`Node::name`].
    PlaceReference,
    TransitionReference,
}

/// What a file says about a node beyond its name.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Marks {
    pub(super) initial: bool,
    pub(super) silent: bool,
    /// Part of a WoPeD operator.
    pub(super) operator: bool,
    /// Takes a token from any one input place, not from all.
    pub(super) xor_join: bool,
    pub(super) xor_split: bool,
    /// Yasper's transitions that start and end a case.
    pub(super) emitter: bool,
    pub(super) collector: bool,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Node {
    pub(super) role: Role,
    pub(super) marks: Marks,
    pub(super) id: Span,
    pub(super) name: Span,
    pub(super) at: u32,
    /// 0 in the net itself, or the position plus one in the draft's `subprocesses`.
    pub(super) scope: u32,
}

/// Dereferences to the nodes, in the order of the file.
#[derive(Debug, Default)]
pub(super) struct Nodes {
    list: Vec<Node>,
    /// Their ids and names, and the other texts of the draft.
    pub(super) texts: Texts,
    ids: Ids,
}

impl Nodes {
    #[inline]
    pub(super) fn push(&mut self, node: Node) {
        self.list.push(node);
    }

    pub(super) fn next_index(&self) -> NodeIndex {
        NodeIndex::new(self.list.len())
    }

    pub(super) fn indices(&self) -> impl Iterator<Item = NodeIndex> + use<> {
        (0..self.list.len()).map(NodeIndex::new)
    }

    #[inline]
    pub(super) fn id(&self, node: NodeIndex) -> &str {
        self.texts.get(self[node].id)
    }

    /// Lets the methods below see all nodes so far.
    pub(super) fn index_ids(&mut self) {
        let id_of = |node: usize| self.texts.get(self.list[node].id);
        self.ids.extend_to(self.list.len(), id_of);
    }

    /// Frees the table of ids, which is as large as the net that is built next.
    pub(super) fn forget_ids(&mut self) {
        self.ids = Ids::default();
    }

    /// The first node with an id.
    pub(super) fn find(&self, id: Span) -> Option<NodeIndex> {
        let id_of = |node| self.id(NodeIndex::new(node));
        self.ids.find(self.texts.get(id), id_of).map(NodeIndex::new)
    }

    /// Calls `found` with each id in turn, and the first node that has it.
    #[inline]
    pub(super) fn find_all<'a>(
        &self,
        ids: impl Iterator<Item = &'a str>,
        mut found: impl FnMut(&'a str, Option<NodeIndex>),
    ) {
        let id_of = |node| self.id(NodeIndex::new(node));
        let found = |id, node: Option<usize>| found(id, node.map(NodeIndex::new));
        self.ids.find_all(ids, id_of, found);
    }

    /// Each node whose id an earlier one has, with the first of those.
    pub(super) fn repeated(&self) -> impl Iterator<Item = [NodeIndex; 2]> {
        let pairs = self.ids.repeated.iter();
        pairs.map(|&(repeat, first)| [repeat, first].map(NodeIndex::new))
    }
}

impl Deref for Nodes {
    type Target = [Node];

    #[inline]
    fn deref(&self) -> &[Node] {
        &self.list
    }
}

impl Index<NodeIndex> for Nodes {
    type Output = Node;

    #[inline]
    fn index(&self, node: NodeIndex) -> &Node {
        &self.list[node.index()]
    }
}
