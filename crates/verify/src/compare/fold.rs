//! Rules that fold parts of a safe net into blocks, and keep its language.

use rustc_hash::FxHashMap;

use super::barrier::with_barriers;
use super::block::{Blocks, Operator};
use crate::flat::{Flat, SILENT, SINK, SOURCE, Sketch};
use crate::language::remove_silent;
use crate::rewrite::{POST, PRE, Rewriter};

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
    let mut shared: [FxHashMap<&[u32], u32>; 2] = Default::default();
    for t in net.transitions() {
        let [from, to] =
            [(PRE, &net.inputs), (POST, &net.outputs)].map(|(side, rows)| match rows.row(t) {
                &[only] => only,
                places => *shared[side].entry(places).or_insert_with(|| {
                    let (one, many) = (sketch.place(), places.iter().copied());
                    match side {
                        PRE => sketch.transition(many, SILENT, [one]),
                        _ => sketch.transition([one], SILENT, many),
                    };
                    one
                }),
            });
        sketch.transition([from], net.label(t), [to]);
    }
    sketch.finish()
}

struct Folding<'a> {
    net: Rewriter,
    blocks: &'a mut Blocks,
    /// A place or an edge, by the signatures of what fills and what empties its strand.
    strands: FxHashMap<[u64; 2], u32>,
}

impl Folding<'_> {
    fn at_edge(&mut self, from: u32, t: u32, to: u32) {
        if let Some(twin) = self.net.twin(t) {
            self.merge(Operator::Choice, t, twin);
        }
        if self.net.label(t) == SILENT && remove_silent(&mut self.net, t) {
            return;
        }
        if from == to {
            return self.unroll(t, from);
        }
        for (side, place) in [(PRE, from), (POST, to)] {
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
    fn merge(&mut self, operator: Operator, t: u32, other: u32) {
        let block = (self.blocks).pair(operator, self.net.label(t), self.net.label(other));
        self.net.set_label(t, block);
        self.net.remove(other);
    }

    /// Joins an edge with the one on its `side`, if `place` only links the two.
    fn sequence(&mut self, side: usize, place: u32) -> bool {
        let Some((first, second)) = self.net.edge(place) else {
            return false;
        };
        let other = if side == PRE { first } else { second };
        if self.net.edge(other).is_none() {
            return false;
        }
        self.net.remove(place);
        self.net.link_like(first, POST, second);
        self.merge(Operator::Sequence, first, second);
        true
    }

    /// Splits a place that has a self-loop in two, with the repeated block between them.
    fn unroll(&mut self, t: u32, place: u32) {
        let block = (self.blocks).pair(Operator::Loop, SILENT, self.net.label(t));
        self.net.remove(t);
        let half = self.net.add(None);
        let few_producers = self.net.side(place, PRE).len() < self.net.side(place, POST).len();
        let (side, from, to) = match few_producers {
            true => (PRE, half, place),
            false => (POST, place, half),
        };
        self.net.link_like(half, side, place);
        self.net.cut(place, side);
        self.net.add_edge(from, block, to);
    }

    /// Takes in an edge that leads back from the end of a strand to its start.
    fn repeat(&mut self, from: u32, t: u32, to: u32) {
        let few_producers = self.net.side(from, PRE).len() < self.net.side(to, POST).len();
        let candidates = match few_producers {
            true => self.net.list(from, PRE),
            false => self.net.list(to, POST),
        };
        let back = |&u: &u32| self.net.edge(u) == Some((to, from));
        if let Some(redo) = candidates.into_iter().find(back) {
            self.merge(Operator::Loop, t, redo);
        }
    }

    /// The first and last place of a *strand*: an inner place, or an edge that is the only way out
    /// of one inner place and the only way into another.
    fn strand(&self, node: u32) -> Option<(u32, u32)> {
        let net = &self.net;
        let (first, last) = match net.is_place(node) {
            true => (node, node),
            false => net.edge(node).filter(|&(from, to)| {
                from != to && net.only(from, POST).is_some() && net.only(to, PRE).is_some()
            })?,
        };
        (first != SOURCE && last != SINK && net.degree(node) > 0).then_some((first, last))
    }

    /// Merges two strands that are filled together and emptied together. In a safe net each holds
    /// one token at most, so the two tokens belong to the same round.
    fn parallel(&mut self, node: u32) {
        let Some((first, last)) = self.strand(node) else {
            return;
        };
        let key = [
            self.net.signature(first, PRE),
            self.net.signature(last, POST),
        ];
        let other = self
            .strands
            .insert(key, node)
            .filter(|&other| other != node);
        let Some((other, ends)) = other.and_then(|other| Some((other, self.strand(other)?))) else {
            return;
        };
        if !self.net.same(first, ends.0, PRE) || !self.net.same(last, ends.1, POST) {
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
