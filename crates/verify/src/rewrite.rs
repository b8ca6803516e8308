//! A net under local rewriting. The rules are elsewhere; this is their workbench.

use rustc_hash::FxHashMap;

use self::Side::{Post, Pre};
use crate::flat::{Flat, Label, Place, SINK, SOURCE, Sketch};
use crate::index::{Id, Table, id_type};
use crate::neighbours::Neighbours;
use crate::store::scatter;

id_type!(
    /// A place or a transition. The places of the given net keep their numbers.
    pub(crate) Node
);

/// A node's pre-set or its post-set.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Side {
    Pre,
    Post,
}

impl Side {
    pub(crate) fn opposite(self) -> Self {
        match self {
            Pre => Post,
            Post => Pre,
        }
    }
}

impl Node {
    pub(crate) fn of(p: Place) -> Self {
        Self::at(p.number())
    }
}

/// Rewriting stops after this many steps for each arc, which keeps it near-linear on any net.
const STEPS_PER_ARC: usize = 200;
/// The most arcs that absorbing a transition may add.
const MAX_NEW_ARCS: usize = 64;
/// Nodes with fewer arcs than this are equally cheap to look at.
const SMALL_DEGREE: usize = 4;

/// A removed node has no arcs.
pub(crate) struct Rewriter {
    nodes: Table<Node, NodeData>,
    /// The nodes whose arcs changed, by the logarithm of their degree: cheap rewrites go first.
    changed: Vec<Vec<Node>>,
    /// The last node that was asked about, for each pair of signatures.
    twins: FxHashMap<[u64; 2], Node>,
    steps_left: usize,
}

#[derive(Default)]
struct NodeData {
    arcs: [Neighbours<Node>; 2],
    /// A hash of each side, which one exclusive or keeps up to date.
    signature: [u64; 2],
    /// `None` for a place.
    label: Option<Label>,
    queued: bool,
}

impl Rewriter {
    pub(crate) fn new(net: &Flat) -> Self {
        let mut this = Self {
            nodes: net.places().map(|_| NodeData::default()).collect(),
            changed: Vec::new(),
            twins: FxHashMap::default(),
            steps_left: STEPS_PER_ARC * net.size(),
        };
        for t in net.transitions() {
            let node = this.add_transition(net.labels[t]);
            for (side, places) in [(Pre, &net.inputs[t]), (Post, &net.outputs[t])] {
                for &p in places {
                    this.link(node, side, Node::of(p));
                }
            }
        }
        this
    }

    /// The next node around which a rule may apply.
    pub(crate) fn next_changed(&mut self) -> Option<Node> {
        while self.steps_left > 0 {
            let level = self.changed.iter().position(|nodes| !nodes.is_empty())?;
            let node = self.changed[level].pop()?;
            self.nodes[node].queued = false;
            if self.level(node) > level {
                self.revisit(node);
            } else if self.degree(node) > 0 {
                self.charge(1);
                return Some(node);
            }
        }
        tracing::debug!("rewriting stopped at its limit of work");
        None
    }

    pub(crate) fn finish(self) -> Flat {
        let mut sketch = Sketch::new();
        let place = |node| match node {
            _ if node == Node::of(SOURCE) => Some(SOURCE),
            _ if node == Node::of(SINK) => Some(SINK),
            _ => (self.is_place(node) && self.degree(node) > 0).then(|| sketch.place()),
        };
        let places: Table<Node, Option<Place>> = self.nodes.ids().map(place).collect();
        for (node, data) in self.nodes.iter() {
            if let Some(label) = data.label
                && self.side(node, Pre).len() > 0
            {
                let place = |p| places[p].expect("a transition's neighbours are places");
                let [inputs, outputs] = [Pre, Post].map(|side| self.side(node, side).iter());
                sketch.transition(inputs.map(place), label, outputs.map(place));
            }
        }
        sketch.finish()
    }

    pub(crate) fn is_place(&self, node: Node) -> bool {
        self.nodes[node].label.is_none()
    }

    pub(crate) fn label(&self, t: Node) -> Label {
        self.nodes[t].label.expect("only transitions have labels")
    }

    pub(crate) fn set_label(&mut self, t: Node, label: Label) {
        debug_assert!(!self.is_place(t));
        self.nodes[t].label = Some(label);
        self.revisit(t);
    }

    pub(crate) fn side(&self, node: Node, side: Side) -> &Neighbours<Node> {
        &self.nodes[node].arcs[side as usize]
    }

    pub(crate) fn list(&mut self, node: Node, side: Side) -> Vec<Node> {
        self.charge(self.side(node, side).len());
        self.side(node, side).iter().collect()
    }

    pub(crate) fn signature(&self, node: Node, side: Side) -> u64 {
        self.nodes[node].signature[side as usize]
    }

    pub(crate) fn degree(&self, node: Node) -> usize {
        self.side(node, Pre).len() + self.side(node, Post).len()
    }

    /// The neighbour on one side, if there is exactly one.
    pub(crate) fn only(&self, node: Node, side: Side) -> Option<Node> {
        self.side(node, side).only()
    }

    /// The input and the output of a transition that has one of each: an *edge*.
    pub(crate) fn edge(&self, t: Node) -> Option<(Node, Node)> {
        self.only(t, Pre).zip(self.only(t, Post))
    }

    /// Whether two nodes have the same neighbours on one side.
    pub(crate) fn same(&mut self, u: Node, v: Node, side: Side) -> bool {
        if self.signature(u, side) != self.signature(v, side) {
            return false;
        }
        self.charge(self.side(u, side).len());
        self.side(u, side) == self.side(v, side)
    }

    /// Whether two nodes share a neighbour on one side.
    pub(crate) fn overlap(&mut self, u: Node, v: Node, side: Side) -> bool {
        let mut both = [u, v];
        both.sort_by_key(|&node| self.side(node, side).len());
        self.charge(self.side(both[0], side).len());
        let [small, large] = both.map(|node| self.side(node, side));
        small.iter().any(|node| large.contains(node))
    }

    /// Another node with the same pre-set and post-set, among those asked about before.
    pub(crate) fn twin(&mut self, node: Node) -> Option<Node> {
        let other = self.twins.insert(self.nodes[node].signature, node)?;
        (other != node && self.same(node, other, Pre) && self.same(node, other, Post))
            .then_some(other)
    }

    /// Whether the transition puts back what it takes, and nothing else.
    pub(crate) fn is_idle(&self, t: Node) -> bool {
        self.signature(t, Pre) == self.signature(t, Post) && self.side(t, Pre) == self.side(t, Post)
    }

    pub(crate) fn add_place(&mut self) -> Node {
        self.nodes.push(NodeData::default())
    }

    pub(crate) fn add_transition(&mut self, label: Label) -> Node {
        self.nodes.push(NodeData {
            label: Some(label),
            ..NodeData::default()
        })
    }

    pub(crate) fn add_edge(&mut self, from: Node, label: Label, to: Node) {
        let t = self.add_transition(label);
        self.link(t, Pre, from);
        self.link(t, Post, to);
    }

    /// Gives `node` the neighbours that `model` has on one side.
    pub(crate) fn link_like(&mut self, node: Node, side: Side, model: Node) {
        for other in self.list(model, side) {
            self.link(node, side, other);
        }
    }

    /// Removes the arcs on one side of a node.
    pub(crate) fn cut(&mut self, node: Node, side: Side) {
        let (near, far) = (side as usize, side.opposite() as usize);
        self.nodes[node].signature[near] = 0;
        for other in std::mem::take(&mut self.nodes[node].arcs[near]).iter() {
            let data = &mut self.nodes[other];
            data.arcs[far].remove(node);
            data.signature[far] ^= scatter(node);
            self.revisit(other);
        }
    }

    pub(crate) fn remove(&mut self, node: Node) {
        self.cut(node, Pre);
        self.cut(node, Post);
    }

    /// Removes a transition `t` and a place `p` that is all of one side of `t`, and whose only
    /// neighbour in that direction is `t`. The other neighbours of `p` take over the far side of
    /// `t`, and are returned. Does nothing if that would double an arc or add many.
    pub(crate) fn absorb(&mut self, t: Node, side: Side) -> Option<Vec<Node>> {
        let (p, far) = (self.only(t, side)?, side.opposite());
        let (takers, arcs) = (self.side(p, side).len(), self.side(t, far).len());
        if self.only(p, far) != Some(t) || takers == 0 || (takers - 1) * (arcs - 1) > MAX_NEW_ARCS {
            return None;
        }
        let takers = self.list(p, side);
        if takers.iter().any(|&taker| self.overlap(taker, t, far)) {
            return None;
        }
        self.remove(p);
        for &taker in &takers {
            self.link_like(taker, far, t);
        }
        self.remove(t);
        Some(takers)
    }

    /// Revisits the neighbours that are alone on their side of `node`, as rules look that far.
    pub(crate) fn revisit_sole_neighbours(&mut self, node: Node) {
        for side in [Pre, Post] {
            if let Some(other) = self.only(node, side) {
                self.revisit(other);
            }
        }
    }

    /// Puts `other` on one side of `node`.
    pub(crate) fn link(&mut self, node: Node, side: Side, other: Node) {
        debug_assert_ne!(self.is_place(node), self.is_place(other));
        for (u, side, v) in [(node, side, other), (other, side.opposite(), node)] {
            let data = &mut self.nodes[u];
            data.arcs[side as usize].insert(v);
            data.signature[side as usize] ^= scatter(v);
            self.revisit(u);
        }
        self.charge(1);
    }

    fn revisit(&mut self, node: Node) {
        if !std::mem::replace(&mut self.nodes[node].queued, true) {
            let level = self.level(node);
            if self.changed.len() <= level {
                self.changed.resize(level + 1, Vec::new());
            }
            self.changed[level].push(node);
        }
    }

    fn charge(&mut self, steps: usize) {
        self.steps_left = self.steps_left.saturating_sub(steps);
    }

    fn level(&self, node: Node) -> usize {
        (self.degree(node) / SMALL_DEGREE + 1).ilog2() as usize
    }
}
