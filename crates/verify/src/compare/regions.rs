//! Making blocks of the parts that no rule folds but that have one way in and one way out.

use super::block::{Blocks, Operator};
use super::enclose::{Arc, Arcs, OUTSIDE, Region, Regions, Vertex, WORLD};
use super::fold::fold;
use super::implied::without_implied_places;
use crate::budget::Meter;
use crate::flat::{Flat, Label, Place, SILENT, SINK, SOURCE, Sketch, Transition};
use crate::index::{Id, Table};
use crate::soundness::is_sound;

/// The block of a whole safe and sound net.
pub(super) fn block_of(net: &Flat, blocks: &mut Blocks, meter: &mut Meter) -> Label {
    let mut rest = fold(net, blocks);
    if let Some(looser) = without_implied_places(&rest) {
        rest = fold(&looser, blocks);
    }
    if rest.transition_count() > 1
        && let Some(block) = collapse(&rest, blocks, meter)
    {
        return block;
    }
    blocks.net(rest)
}

/// Folds each region, the innermost first.
///
/// A region that is sound alone behaves so in a safe net: if a second token entered before the
/// first had left, both could leave, and would meet in the place after it.
fn collapse(net: &Flat, blocks: &mut Blocks, meter: &mut Meter) -> Option<Label> {
    let (labels, arcs) = graph(net);
    let regions = Regions::find(labels.len(), &arcs)?;
    let mut block_of = Table::filled(regions.count(), SILENT);
    let mut nodes = Table::filled(labels.len(), Node::Place(SOURCE));
    for region in regions.innermost_first() {
        if let (&[only], []) = (regions.members(region), regions.chains(region)) {
            block_of[region] = labels[only].unwrap_or(SILENT);
            continue;
        }
        let mut sketch = Sketch::new();
        for &vertex in regions.members(region) {
            nodes[vertex] = match labels[vertex] {
                Some(label) => Node::Transition(sketch.transition([], label, [])),
                None => Node::Place(sketch.place()),
            };
        }
        let [first, last] = regions.ends(region);
        connect(&mut sketch, Node::Place(SOURCE), SILENT, nodes[first]);
        connect(&mut sketch, nodes[last], SILENT, Node::Place(SINK));
        for &arc in regions.chains(region) {
            let ([from, to], block) = chain(&regions, arc, &block_of, blocks);
            connect(&mut sketch, nodes[from], block, nodes[to]);
        }
        let rest = fold(&sketch.finish(), blocks);
        meter.release_memory();
        if rest.transition_count() > 1 && !is_sound(&rest, meter) {
            return None;
        }
        block_of[region] = blocks.net(rest);
    }
    let &[whole] = regions.chains(WORLD) else {
        return None;
    };
    Some(chain(&regions, whole, &block_of, blocks).1)
}

/// The net as a graph, with the label of each vertex that is a transition. A place is an arc
/// between two vertices, so that regions can meet inside it.
fn graph(net: &Flat) -> (Table<Vertex, Option<Label>>, Arcs) {
    let mut labels: Table<Vertex, _> = Table::filled(OUTSIDE.index() + 1, None);
    let halves: Table<Place, [Vertex; 2]> = net
        .places()
        .map(|_| [labels.push(None), labels.push(None)])
        .collect();
    let mut arcs = Arcs::from_iter(halves.values().iter().copied());
    arcs.push([OUTSIDE, halves[SOURCE][0]]);
    arcs.push([halves[SINK][1], OUTSIDE]);
    for t in net.transitions() {
        let vertex = labels.push(Some(net.labels[t]));
        for &p in &net.inputs[t] {
            arcs.push([halves[p][1], vertex]);
        }
        for &p in &net.outputs[t] {
            arcs.push([vertex, halves[p][0]]);
        }
    }
    (labels, arcs)
}

/// The ends of the chain that starts with `first`, and its regions in sequence.
fn chain(
    regions: &Regions<'_>,
    first: Arc,
    block_of: &Table<Region, Label>,
    blocks: &mut Blocks,
) -> ([Vertex; 2], Label) {
    let mut sequence = SILENT;
    let ends = regions.follow(first, |_, region| {
        if let Some(region) = region {
            sequence = blocks.pair(Operator::Sequence, sequence, block_of[region]);
        }
    });
    (ends, sequence)
}

#[derive(Clone, Copy)]
enum Node {
    Place(Place),
    Transition(Transition),
}

/// Adds an edge between two nodes, with a place of its own next to each transition.
fn connect(sketch: &mut Sketch, from: Node, label: Label, to: Node) {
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
