//! Building a model bottom-up: leaves, marks and the finish. Composites are in `composite`.

use wf2powl_net::{PetriNet, TransitionId};

use crate::model::{Arena, Flags, NodeData, Span};
use crate::{Attributes, Kind, MAX_DEPTH, Metadata, Model, ModelError, Node, NodeId, Operator};

/// Builds a [`Model`] from its leaves up. Each node can become a child once.
///
/// The constructors check and normalise, so every model is a valid one. Like a slice, a builder
/// panics when it is asked to show or mark a node that is out of its range.
#[derive(Clone, Debug, Default)]
pub struct ModelBuilder {
    pub(crate) arena: Arena,
    has_parent: Vec<bool>,
}

impl ModelBuilder {
    /// An empty builder.
    pub fn new() -> Self {
        Self::default()
    }

    /// An empty builder with room for about this many nodes.
    pub fn with_capacity(nodes: usize) -> Self {
        let mut builder = Self::default();
        builder.arena.nodes.reserve(nodes);
        builder.arena.children.reserve(nodes);
        builder.arena.edges.reserve(nodes * 2);
        builder.arena.text.reserve(nodes * 32);
        builder.has_parent.reserve(nodes);
        builder
    }

    /// Adds an activity.
    pub fn activity(&mut self, label: &str) -> NodeId {
        self.leaf("", Some(label))
    }

    /// Adds a silent step.
    pub fn silent(&mut self) -> NodeId {
        self.leaf("", None)
    }

    /// Adds an activity, or without a label a silent step, that has the id `origin` in its file.
    pub fn leaf(&mut self, origin: &str, label: Option<&str>) -> NodeId {
        let data = NodeData {
            kind: label.map_or(Kind::Silent, |_| Kind::Activity),
            operator: None,
            flags: Flags::default(),
            depth: 1,
            transition: None,
            content: self.store(label.unwrap_or("")),
            links: self.store(origin),
        };
        self.push(data)
    }

    /// Adds the leaf for a transition of a net.
    pub fn transition(&mut self, net: &PetriNet, t: TransitionId) -> NodeId {
        let id = self.leaf(net.transition_id(t), net.label(t));
        self.arena.nodes[id.index()].transition = Some(t);
        id
    }

    /// Adds a copy of a sub-model of another model or builder.
    pub fn graft(&mut self, node: Node<'_>) -> NodeId {
        let mut done: Vec<NodeId> = Vec::new();
        let mut stack = vec![(node, false)];
        while let Some((node, children_done)) = stack.pop() {
            if children_done || node.is_leaf() {
                let first = done.len() - node.children().len();
                let id = self.like(node, &done[first..]);
                done.truncate(first);
                done.push(id);
            } else {
                stack.push((node, true));
                stack.extend(node.children().rev().map(|child| (child, false)));
            }
        }
        done[0]
    }

    /// Adds a node of another model, with its edges and marks, over children of this builder.
    ///
    /// # Errors
    /// The number of children differs, or one of them is unknown or has a parent.
    pub fn rebuild(&mut self, node: Node<'_>, children: &[NodeId]) -> Result<NodeId, ModelError> {
        self.check_available(children)?;
        if node.children().len() == children.len() {
            Ok(self.like(node, children))
        } else {
            Err(ModelError::ChildCount)
        }
    }

    /// A node that has been built.
    pub fn node(&self, id: NodeId) -> Node<'_> {
        Node::new(&self.arena, id)
    }

    /// Lets a node run zero times.
    pub fn make_skippable(&mut self, id: NodeId) {
        self.flags(id).skippable = true;
    }

    /// Lets a node run any number of times in a row.
    pub fn make_repeatable(&mut self, id: NodeId) {
        self.flags(id).repeatable = true;
    }

    /// Marks a leaf as one of several for the same transition.
    pub fn mark_copy(&mut self, id: NodeId) {
        self.flags(id).copy = true;
    }

    /// Marks a node as allowing more than the region that it stands for.
    pub fn mark_approximate(&mut self, id: NodeId) {
        self.flags(id).approximate = true;
    }

    /// Gives a node descriptive data.
    pub fn set_attributes(&mut self, id: NodeId, attributes: Attributes) {
        self.arena.attributes.insert(id, attributes);
    }

    /// The model under `root`. Nodes outside it are dropped, which renumbers the rest.
    ///
    /// # Errors
    /// `root` is unknown or has a parent, or the model is too deep or too large.
    pub fn finish(self, root: NodeId) -> Result<Model, ModelError> {
        let arena = &self.arena;
        let size = arena.nodes.len() + arena.edges.len();
        if size > i32::MAX as usize || arena.text.len() > u32::MAX as usize {
            return Err(ModelError::TooLarge);
        }
        if self.has_parent.get(root.index()) != Some(&false) {
            return Err(ModelError::NodeNotAvailable);
        }
        if arena.nodes[root.index()].depth as usize > MAX_DEPTH {
            return Err(ModelError::TooDeep);
        }
        Ok(self.into_model(root))
    }

    pub(crate) fn into_model(mut self, root: NodeId) -> Model {
        // Each node is a child at most once, so the counts agree only if all lie below the root.
        if self.arena.children.len() + 1 != self.arena.nodes.len() {
            let mut compact = Self::with_capacity(self.arena.children.len() + 1);
            compact.graft(self.node(root));
            self = compact;
        }
        Model {
            arena: self.arena,
            metadata: Metadata::default(),
        }
    }

    /// Adds a node like `node`, over other children.
    pub(crate) fn like(&mut self, node: Node<'_>, children: &[NodeId]) -> NodeId {
        let id = if node.is_leaf() {
            self.leaf(node.origin().unwrap_or(""), node.label())
        } else {
            let edges = node.raw_edges().iter().copied();
            self.push_composite(node.kind(), node.operator(), children, edges)
        };
        let data = &mut self.arena.nodes[id.index()];
        data.flags = node.data().flags;
        data.transition = node.transition();
        if let Some(net) = node.net() {
            self.arena.nets.insert(id, net.clone());
        }
        if let Some(attributes) = node.attributes() {
            self.set_attributes(id, attributes.clone());
        }
        id
    }

    /// Checks that `children` are distinct nodes without a parent.
    pub(crate) fn check_available(&mut self, children: &[NodeId]) -> Result<(), ModelError> {
        // Claiming each child in turn also finds one that is listed twice. The claims are undone.
        let claim = |id: &&NodeId| {
            let slot = self.has_parent.get_mut(id.index());
            slot.is_some_and(|taken| !std::mem::replace(taken, true))
        };
        let claimed = children.iter().take_while(claim).count();
        for id in &children[..claimed] {
            self.has_parent[id.index()] = false;
        }
        if claimed == children.len() {
            Ok(())
        } else {
            Err(ModelError::NodeNotAvailable)
        }
    }

    /// Adds a composite whose children and edges are known to be in normal form.
    pub(crate) fn push_composite(
        &mut self,
        kind: Kind,
        operator: Option<Operator>,
        children: &[NodeId],
        edges: impl IntoIterator<Item = (u32, u32)>,
    ) -> NodeId {
        let arena = &mut self.arena;
        let (first_child, first_edge) = (arena.children.len(), arena.edges.len());
        arena.children.extend_from_slice(children);
        arena.edges.extend(edges);
        let mut below = 0;
        for child in children {
            debug_assert!(!self.has_parent[child.index()], "a model is a tree");
            self.has_parent[child.index()] = true;
            below = below.max(arena.nodes[child.index()].depth);
        }
        let data = NodeData {
            kind,
            operator,
            flags: Flags::default(),
            depth: below + 1,
            transition: None,
            content: Span::new(first_child..arena.children.len()),
            links: Span::new(first_edge..arena.edges.len()),
        };
        self.push(data)
    }

    pub(crate) fn flags(&mut self, id: NodeId) -> &mut Flags {
        &mut self.arena.nodes[id.index()].flags
    }

    fn push(&mut self, data: NodeData) -> NodeId {
        self.arena.nodes.push(data);
        self.has_parent.push(false);
        NodeId(self.arena.nodes.len() as u32 - 1)
    }

    fn store(&mut self, text: &str) -> Span {
        let start = self.arena.text.len();
        self.arena.text.push_str(text);
        Span::new(start..self.arena.text.len())
    }
}
