//! A net under local rewriting. The rules are elsewhere; this is their workbench.

use rustc_hash::FxHashMap;

use crate::flat::{Flat, NONE, SINK, SOURCE, Sketch};
use crate::neighbours::Neighbours;
use crate::store::scatter;

/// The side of a node's pre-set.
pub(crate) const PRE: usize = 0;
/// The side of a node's post-set.
pub(crate) const POST: usize = 1;

/// Rewriting stops after this many steps for each arc, which keeps it near-linear on any net.
const STEPS_PER_ARC: usize = 200;

/// Places and transitions share one range of numbers. A removed node has no arcs.
pub(crate) struct Rewriter {
    nodes: Vec<Node>,
    /// The nodes whose arcs changed, by the logarithm of their degree: cheap rewrites go first.
    changed: Vec<Vec<u32>>,
    twins: FxHashMap<[u64; 2], u32>,
    steps_left: usize,
}

#[derive(Default)]
struct Node {
    arcs: [Neighbours; 2],
    /// A hash of each side.
    signature: [u64; 2],
    /// `None` for a place.
    label: Option<u32>,
    queued: bool,
}

impl Rewriter {
    pub(crate) fn new(net: &Flat) -> Self {
        let mut this = Self {
            nodes: Vec::with_capacity(net.place_count() + net.labels.len()),
            changed: vec![Vec::new(); 34],
            twins: FxHashMap::default(),
            steps_left: STEPS_PER_ARC * net.size(),
        };
        this.nodes.resize_with(net.place_count(), Node::default);
        for t in net.transitions() {
            let node = this.add(Some(net.label(t)));
            for (side, places) in [(PRE, &net.inputs), (POST, &net.outputs)] {
                (places.row(t).iter()).for_each(|&p| this.link(node, side, p));
            }
        }
        this
    }

    /// The next node around which a rule may apply.
    pub(crate) fn next_changed(&mut self) -> Option<u32> {
        while self.steps_left > 0 {
            let level = self.changed.iter().position(|nodes| !nodes.is_empty())?;
            let node = self.changed[level].pop()?;
            self.nodes[node as usize].queued = false;
            if self.level(node) > level {
                self.revisit(node);
            } else if self.degree(node) > 0 {
                self.charge(1);
                return Some(node);
            }
        }
        None
    }

    pub(crate) fn revisit(&mut self, node: u32) {
        if !std::mem::replace(&mut self.nodes[node as usize].queued, true) {
            let level = self.level(node);
            self.changed[level].push(node);
        }
    }

    pub(crate) fn charge(&mut self, steps: usize) {
        self.steps_left = self.steps_left.saturating_sub(steps);
    }

    pub(crate) fn finish(self) -> Flat {
        let mut sketch = Sketch::new();
        let mut numbers = vec![NONE; self.nodes.len()];
        (numbers[SOURCE as usize], numbers[SINK as usize]) = (SOURCE, SINK);
        for node in 2..self.nodes.len() as u32 {
            if self.is_place(node) && self.degree(node) > 0 {
                numbers[node as usize] = sketch.place();
            }
        }
        for node in self.nodes.iter().filter(|node| node.arcs[PRE].len() > 0) {
            if let Some(label) = node.label {
                let places = |side: usize| node.arcs[side].iter().map(|p| numbers[p as usize]);
                sketch.transition(places(PRE), label, places(POST));
            }
        }
        sketch.finish()
    }

    pub(crate) fn is_place(&self, node: u32) -> bool {
        self.nodes[node as usize].label.is_none()
    }

    pub(crate) fn label(&self, t: u32) -> u32 {
        self.nodes[t as usize].label.unwrap_or(NONE)
    }

    pub(crate) fn set_label(&mut self, t: u32, label: u32) {
        self.nodes[t as usize].label = Some(label);
        self.revisit(t);
    }

    pub(crate) fn side(&self, node: u32, side: usize) -> &Neighbours {
        &self.nodes[node as usize].arcs[side]
    }

    pub(crate) fn list(&mut self, node: u32, side: usize) -> Vec<u32> {
        self.charge(self.side(node, side).len());
        self.side(node, side).iter().collect()
    }

    pub(crate) fn signature(&self, node: u32, side: usize) -> u64 {
        self.nodes[node as usize].signature[side]
    }

    pub(crate) fn degree(&self, node: u32) -> usize {
        self.side(node, PRE).len() + self.side(node, POST).len()
    }

    /// The neighbour on one side, if there is exactly one.
    pub(crate) fn only(&self, node: u32, side: usize) -> Option<u32> {
        self.side(node, side).only()
    }

    /// The input and the output of a transition that has one of each: an *edge*.
    pub(crate) fn edge(&self, t: u32) -> Option<(u32, u32)> {
        self.only(t, PRE).zip(self.only(t, POST))
    }

    /// Whether two nodes have the same neighbours on one side.
    pub(crate) fn same(&mut self, u: u32, v: u32, side: usize) -> bool {
        self.signature(u, side) == self.signature(v, side) && {
            self.charge(self.side(u, side).len());
            self.side(u, side) == self.side(v, side)
        }
    }

    /// Whether two nodes share a neighbour on one side.
    pub(crate) fn overlap(&mut self, u: u32, v: u32, side: usize) -> bool {
        self.charge(self.side(u, side).len().min(self.side(v, side).len()));
        let (mut small, mut large) = (self.side(u, side), self.side(v, side));
        if small.len() > large.len() {
            (small, large) = (large, small);
        }
        small.iter().any(|node| large.contains(node))
    }

    /// Another node with the same pre-set and post-set, among those asked about before.
    pub(crate) fn twin(&mut self, node: u32) -> Option<u32> {
        let other = (self.twins).insert(self.nodes[node as usize].signature, node)?;
        (other != node && self.same(node, other, PRE) && self.same(node, other, POST))
            .then_some(other)
    }

    /// Whether the transition puts back what it takes, and nothing else.
    pub(crate) fn is_idle(&self, t: u32) -> bool {
        self.signature(t, PRE) == self.signature(t, POST) && self.side(t, PRE) == self.side(t, POST)
    }

    /// Adds a transition with this label, or a place.
    pub(crate) fn add(&mut self, label: Option<u32>) -> u32 {
        let node = Node::default();
        self.nodes.push(Node { label, ..node });
        self.nodes.len() as u32 - 1
    }

    pub(crate) fn add_edge(&mut self, from: u32, label: u32, to: u32) {
        let t = self.add(Some(label));
        self.link(t, PRE, from);
        self.link(t, POST, to);
    }

    /// Puts `other` on one side of `node`.
    pub(crate) fn link(&mut self, node: u32, side: usize, other: u32) {
        for (u, side, v) in [(node, side, other), (other, 1 - side, node)] {
            let data = &mut self.nodes[u as usize];
            data.arcs[side].insert(v);
            data.signature[side] ^= scatter(v);
            self.revisit(u);
        }
        self.charge(1);
    }

    /// Gives `node` the neighbours that `model` has on one side.
    pub(crate) fn link_like(&mut self, node: u32, side: usize, model: u32) {
        for other in self.list(model, side) {
            self.link(node, side, other);
        }
    }

    /// Removes the arcs on one side of a node.
    pub(crate) fn cut(&mut self, node: u32, side: usize) {
        self.nodes[node as usize].signature[side] = 0;
        for other in std::mem::take(&mut self.nodes[node as usize].arcs[side]).iter() {
            let data = &mut self.nodes[other as usize];
            data.arcs[1 - side].remove(node);
            data.signature[1 - side] ^= scatter(node);
            self.revisit(other);
        }
    }

    pub(crate) fn remove(&mut self, node: u32) {
        self.cut(node, PRE);
        self.cut(node, POST);
    }

    /// Removes a transition `t` and a place `p` that is all of one side of `t`, and whose only
    /// neighbour in that direction is `t`. The other neighbours of `p` take over the far side of
    /// `t`, and are returned. Does nothing if that would double an arc or add many.
    pub(crate) fn absorb(&mut self, t: u32, side: usize) -> Option<Vec<u32>> {
        let (p, far) = (self.only(t, side)?, 1 - side);
        let (heirs, arcs) = (self.side(p, side).len(), self.side(t, far).len());
        if self.only(p, far) != Some(t) || heirs == 0 || (heirs - 1) * (arcs - 1) > 64 {
            return None;
        }
        let heirs = self.list(p, side);
        if heirs.iter().any(|&heir| self.overlap(heir, t, far)) {
            return None;
        }
        self.remove(p);
        heirs.iter().for_each(|&heir| self.link_like(heir, far, t));
        self.remove(t);
        Some(heirs)
    }

    /// Revisits the neighbours that are alone on their side of `node`, as rules look that far.
    pub(crate) fn revisit_sole_neighbours(&mut self, node: u32) {
        for side in [PRE, POST] {
            if let Some(other) = self.only(node, side) {
                self.revisit(other);
            }
        }
    }

    fn level(&self, node: u32) -> usize {
        (self.degree(node) / 4 + 1).ilog2() as usize
    }
}
