//! Making blocks of the parts that no rule folds but that have one way in and one way out.
//!
//! Two arcs enclose such a *region* if they lie on the same cycles. Arcs get equal random sums
//! when they do. The sums only propose regions: each is checked before it becomes a block.

use rustc_hash::FxHashMap;
use wf2powl_graph::Rows;

use super::block::{Blocks, Operator};
use super::fold::fold;
use super::implied::without_implied_places;
use crate::budget::Meter;
use crate::flat::{Flat, NONE, SILENT, SINK, SOURCE, Sketch};
use crate::soundness::is_sound;
use crate::store::scatter;

/// The block of a whole safe and sound net.
pub(super) fn block_of(net: &Flat, blocks: &mut Blocks, meter: &mut Meter) -> u32 {
    let mut rest = fold(net, blocks);
    if let Some(looser) = without_implied_places(&rest) {
        rest = fold(&looser, blocks);
    }
    if rest.labels.len() > 1
        && let Some(block) = Regions::find(&rest).and_then(|found| found.collapse(blocks, meter))
    {
        return block;
    }
    blocks.net(rest)
}

/// The net as a graph in which place `p` is an arc from vertex `2p` to vertex `2p + 1`, so that
/// regions can meet inside a place. The transitions follow, and last comes the outside.
struct Regions<'a> {
    net: &'a Flat,
    /// The region of each vertex. Region 0 is the outside, and each comes after those around it.
    of_vertex: Vec<u32>,
    count: usize,
    chains: Vec<Chain>,
}

/// Regions one after another, or a plain arc.
struct Chain {
    within: u32,
    from: u32,
    to: u32,
    /// Each region, with its first and its last vertex.
    links: Vec<[u32; 3]>,
    arcs_left: u32,
}

impl<'a> Regions<'a> {
    fn find(net: &'a Flat) -> Option<Self> {
        let halves = 2 * net.place_count() as u32;
        let outside = halves + net.labels.len() as u32;
        let mut arcs = vec![(outside, 2 * SOURCE), (2 * SINK + 1, outside)];
        arcs.extend((0..halves).step_by(2).map(|v| (v, v + 1)));
        for t in net.transitions() {
            arcs.extend(net.inputs.row(t).iter().map(|&p| (2 * p + 1, halves + t)));
            arcs.extend(net.outputs.row(t).iter().map(|&p| (halves + t, 2 * p)));
        }
        let arcs = in_search_order(outside, &arcs);
        let sums = cycle_sums(outside, &arcs);
        let mut sizes: FxHashMap<u64, u32> = FxHashMap::default();
        sums.iter()
            .for_each(|&sum| *sizes.entry(sum).or_default() += 1);

        let mut of_vertex = vec![NONE; outside as usize + 1];
        of_vertex[outside as usize] = 0;
        let (mut chains, mut chain_of, mut count) = (Vec::new(), FxHashMap::default(), 1);
        for (&(from, to), sum) in arcs.iter().zip(sums) {
            let here = of_vertex[from as usize];
            let number = *chain_of.entry(sum).or_insert(chains.len());
            if number == chains.len() {
                chains.push(Chain {
                    within: here,
                    from,
                    to,
                    links: Vec::new(),
                    arcs_left: sizes[&sum],
                });
            }
            let chain = &mut chains[number];
            if let Some([region, _, last]) = chain.links.last_mut() {
                *last = (*region == here).then_some(from)?;
            }
            (chain.to, chain.arcs_left) = (to, chain.arcs_left - 1);
            let mut there = chain.within;
            if chain.arcs_left > 0 {
                (there, count) = (count, count + 1);
                chain.links.push([there, to, NONE]);
            }
            let before = std::mem::replace(&mut of_vertex[to as usize], there);
            if before != NONE && before != there {
                return None;
            }
        }
        Some(Self {
            net,
            of_vertex,
            count: count as usize,
            chains,
        })
    }

    /// Folds each region, the innermost first.
    ///
    /// A region that is sound alone behaves so in a safe net: if a second token entered before the
    /// first had left, both could leave, and would meet in the place after it.
    fn collapse(&self, blocks: &mut Blocks, meter: &mut Meter) -> Option<u32> {
        let members = Rows::new(self.count, self.of_vertex.iter().copied().zip(0u32..));
        let chains = (self.chains.iter()).map(|chain| (chain.within, chain));
        let chains = Rows::new(self.count, chains);
        let mut ends = vec![[NONE; 2]; self.count];
        for &[region, first, last] in self.chains.iter().flat_map(|chain| &chain.links) {
            ends[region as usize] = [first, last];
        }
        let mut block_of = vec![SILENT; self.count];
        let mut nodes = vec![Node::Place(NONE); self.of_vertex.len()];
        for region in (1..self.count as u32).rev() {
            if let (&[only], []) = (members.row(region), chains.row(region)) {
                block_of[region as usize] = self.label(only).unwrap_or(SILENT);
                continue;
            }
            let mut sketch = Sketch::new();
            for &v in members.row(region) {
                nodes[v as usize] = match self.label(v) {
                    Some(label) => Node::Transition(sketch.transition([], label, [])),
                    None => Node::Place(sketch.place()),
                };
            }
            let [first, last] = ends[region as usize].map(|v| nodes[v as usize]);
            connect(&mut sketch, Node::Place(SOURCE), SILENT, first);
            connect(&mut sketch, last, SILENT, Node::Place(SINK));
            for chain in chains.row(region) {
                let [from, to] = [chain.from, chain.to].map(|v| nodes[v as usize]);
                connect(&mut sketch, from, chain.block(&block_of, blocks), to);
            }
            let rest = fold(&sketch.finish(), blocks);
            meter.release_memory();
            if rest.labels.len() > 1 && !is_sound(&rest, meter) {
                return None;
            }
            block_of[region as usize] = blocks.net(rest);
        }
        match chains.row(0) {
            [whole] => Some(whole.block(&block_of, blocks)),
            _ => None,
        }
    }

    /// `None` for half a place.
    fn label(&self, vertex: u32) -> Option<u32> {
        let t = vertex.checked_sub(2 * self.net.place_count() as u32)?;
        Some(self.net.label(t))
    }
}

impl Chain {
    fn block(&self, block_of: &[u32], blocks: &mut Blocks) -> u32 {
        let parts = self.links.iter().map(|link| block_of[link[0] as usize]);
        parts.fold(SILENT, |a, b| blocks.pair(Operator::Sequence, a, b))
    }
}

#[derive(Clone, Copy)]
enum Node {
    Place(u32),
    Transition(u32),
}

/// Adds an edge between two nodes, with a place of its own next to each transition.
fn connect(sketch: &mut Sketch, from: Node, label: u32, to: Node) {
    let [input, output] = [from, to].map(|node| match node {
        Node::Place(p) => p,
        Node::Transition(_) => sketch.place(),
    });
    if let Node::Transition(t) = from {
        sketch.output(t, input);
    }
    if let Node::Transition(t) = to {
        sketch.input(output, t);
    }
    sketch.transition([input], label, [output]);
}

/// The arcs as a depth-first search from `root`, the last vertex, meets them.
fn in_search_order(root: u32, arcs: &[(u32, u32)]) -> Vec<(u32, u32)> {
    let leaving = Rows::new(root as usize + 1, arcs.iter().map(|&arc| (arc.0, arc)));
    let mut seen = vec![false; leaving.row_count()];
    seen[root as usize] = true;
    let (mut pending, mut order) = (leaving.row(root).to_vec(), Vec::new());
    while let Some(arc) = pending.pop() {
        order.push(arc);
        if !std::mem::replace(&mut seen[arc.1 as usize], true) {
            pending.extend(leaving.row(arc.1));
        }
    }
    order
}

/// Each arc outside the search tree gets a random number, and each arc in it the exclusive sum of
/// the numbers whose cycles pass through it.
fn cycle_sums(root: u32, arcs: &[(u32, u32)]) -> Vec<u64> {
    let mut arrival = vec![None; root as usize + 1];
    let mut totals = vec![0; arrival.len()];
    let mut sums = vec![0; arcs.len()];
    for (arc, &(from, to)) in arcs.iter().enumerate() {
        if to == root || *arrival[to as usize].get_or_insert(arc) != arc {
            sums[arc] = scatter(arc as u32);
            totals[from as usize] ^= sums[arc];
            totals[to as usize] ^= sums[arc];
        }
    }
    for (arc, &(from, to)) in arcs.iter().enumerate().rev() {
        if arrival[to as usize] == Some(arc) {
            sums[arc] = totals[to as usize];
            totals[from as usize] ^= sums[arc];
        }
    }
    sums
}
