//! Rules that fold parts of a safe net into blocks, and keep its language.

use rustc_hash::FxHashMap;

use super::barrier::with_barriers;
use super::block::{Blocks, Operator};
use crate::flat::{Flat, Place, SILENT, SINK, SOURCE, Sketch};
use crate::language::remove_silent;
use crate::rewrite::Side::{Post, Pre};
use crate::rewrite::{Node, Rewriter, Side};

/// What is left of the net: silent forks, silent joins, and edges that are labelled with blocks.
pub(super) fn fold(net: &Flat, blocks: &mut Blocks) -> Flat {
    let mut folding = Folding {
        net: Rewriter::new(&with_plain_forks_and_joins(&with_barriers(net))),
        blocks,
        strands: FxHashMap::default(),
    };
    while let Some(node) = folding.net.next_changed() {
        if folding.net.is_place(node) {
            folding.parallel(node);
            folding.net.revisit_sole_neighbours(node);
        } else if let Some((from, to)) = folding.net.edge(node) {
            folding.at_edge(from, node, to);
        }
    }
    folding.net.finish()
}

/// Each transition as an edge. Those with the same inputs share a silent join before them, and
/// those with the same outputs a silent fork after them.
fn with_plain_forks_and_joins(net: &Flat) -> Flat {
    let mut sketch = Sketch::with_places_of(net);
    let mut shared: [FxHashMap<&[Place], Place>; 2] = Default::default();
    for t in net.transitions() {
        let [from, to] =
            [(Pre, &net.inputs[t]), (Post, &net.outputs[t])].map(|(side, places)| match places {
                &[only] => only,
                places => *shared[side as usize].entry(places).or_insert_with(|| {
                    let (one, many) = (sketch.place(), places.iter().copied());
                    match side {
                        Pre => sketch.transition(many, SILENT, [one]),
                        Post => sketch.transition([one], SILENT, many),
                    };
                    one
                }),
            });
        sketch.transition([from], net.labels[t], [to]);
    }
    sketch.finish()
}

struct Folding<'a> {
    net: Rewriter,
    blocks: &'a mut Blocks,
    /// A place or an edge, by the signatures of what fills and what empties its strand.
    strands: FxHashMap<[u64; 2], Node>,
}

impl Folding<'_> {
    fn at_edge(&mut self, from: Node, t: Node, to: Node) {
        if let Some(twin) = self.net.twin(t) {
            self.merge(Operator::Choice, t, twin);
        }
        if self.net.label(t) == SILENT && remove_silent(&mut self.net, t) {
            return;
        }
        if from == to {
            return self.unroll(t, from);
        }
        for (side, place) in [(Pre, from), (Post, to)] {
            if self.sequence(side, place) {
                return;
            }
        }
        if self.strand(t).is_some() {
            self.repeat(from, t, to);
            self.parallel(t);
        }
    }

    /// Gives `t` the block of both transitions, and removes the other.
    fn merge(&mut self, operator: Operator, t: Node, other: Node) {
        tracing::trace!(?operator, "folded two edges");
        let (first, second) = (self.net.label(t), self.net.label(other));
        let block = self.blocks.pair(operator, first, second);
        self.net.set_label(t, block);
        self.net.remove(other);
    }

    /// Joins an edge with the one on its `side`, if `place` only links the two.
    fn sequence(&mut self, side: Side, place: Node) -> bool {
        let Some((first, second)) = self.net.edge(place) else {
            return false;
        };
        let other = if side == Pre { first } else { second };
        if self.net.edge(other).is_none() {
            return false;
        }
        self.net.remove(place);
        self.net.link_like(first, Post, second);
        self.merge(Operator::Sequence, first, second);
        true
    }

    /// Splits a place that has a self-loop in two, with the repeated block between them.
    fn unroll(&mut self, t: Node, place: Node) {
        let redo = self.net.label(t);
        let block = self.blocks.pair(Operator::Loop, SILENT, redo);
        self.net.remove(t);
        let half = self.net.add_place();
        let few_producers = self.net.side(place, Pre).len() < self.net.side(place, Post).len();
        let (side, from, to) = if few_producers {
            (Pre, half, place)
        } else {
            (Post, place, half)
        };
        self.net.link_like(half, side, place);
        self.net.cut(place, side);
        self.net.add_edge(from, block, to);
    }

    /// Takes in an edge that leads back from the end of a strand to its start.
    fn repeat(&mut self, from: Node, t: Node, to: Node) {
        let few_producers = self.net.side(from, Pre).len() < self.net.side(to, Post).len();
        let candidates = if few_producers {
            self.net.list(from, Pre)
        } else {
            self.net.list(to, Post)
        };
        let back = |&u: &Node| self.net.edge(u) == Some((to, from));
        if let Some(redo) = candidates.into_iter().find(back) {
            self.merge(Operator::Loop, t, redo);
        }
    }

    /// The first and last place of a *strand*: an inner place, or an edge that is the only way out
    /// of one inner place and the only way into another.
    fn strand(&self, node: Node) -> Option<(Node, Node)> {
        let net = &self.net;
        let (first, last) = if net.is_place(node) {
            (node, node)
        } else {
            net.edge(node).filter(|&(from, to)| {
                from != to && net.only(from, Post).is_some() && net.only(to, Pre).is_some()
            })?
        };
        let is_inner = first != Node::of(SOURCE) && last != Node::of(SINK);
        (is_inner && net.degree(node) > 0).then_some((first, last))
    }

    /// Merges two strands that are filled together and emptied together. In a safe net each holds
    /// one token at most, so the two tokens belong to the same round.
    fn parallel(&mut self, node: Node) {
        let Some((first, last)) = self.strand(node) else {
            return;
        };
        let key = [
            self.net.signature(first, Pre),
            self.net.signature(last, Post),
        ];
        let other = self
            .strands
            .insert(key, node)
            .filter(|&other| other != node);
        let Some((other, ends)) = other.and_then(|other| Some((other, self.strand(other)?))) else {
            return;
        };
        if !self.net.same(first, ends.0, Pre) || !self.net.same(last, ends.1, Post) {
            return;
        }
        if self.net.is_place(node) {
            self.strands.insert(key, other);
            return self.net.remove(node);
        }
        if !self.net.is_place(other) {
            self.merge(Operator::Parallel, node, other);
        }
        self.net.remove(ends.0);
        self.net.remove(ends.1);
    }
}
