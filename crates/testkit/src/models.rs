//! Random models, and damage to them.

use fastrand::Rng;
use wf2powl_model::{Kind, Model, ModelBuilder, Node, NodeId, Vertex};

use crate::{Labels, below, split};

/// A model with this many leaves (at least one): operators, partial orders, choice graphs with
/// cycles, skippable and repeatable nodes, silent leaves and repeated labels, but no net.
pub fn random_model(seed: u64, leaves: usize) -> Model {
    generate(seed, leaves, 8)
}

/// As [`random_model`], with only the four operators of a process tree.
pub fn random_tree(seed: u64, leaves: usize) -> Model {
    generate(seed, leaves, 4)
}

/// Uses the first `kinds` kinds of composite that [`grow`] knows.
fn generate(seed: u64, leaves: usize, kinds: usize) -> Model {
    let rng = &mut Rng::with_seed(seed);
    let mut builder = ModelBuilder::new();
    let mut labels = Labels::new(rng);
    let root = grow(&mut builder, rng, &mut labels, leaves.max(1), kinds);
    builder.finish(root).expect("the root has no parent")
}

/// The model with one node changed: a label, a flag or an edge. Most such changes alter the
/// language, but not all, so ask an oracle.
pub fn damaged(model: &Model, seed: u64) -> Model {
    let rng = &mut Rng::with_seed(!seed);
    let victim = below(rng, model.node_count());
    let mut builder = ModelBuilder::new();
    let mut copies: Vec<NodeId> = Vec::new();
    for node in model.nodes() {
        let children: Vec<NodeId> = node.children().map(|c| copies[c.id().index()]).collect();
        let mut flags = [node.is_skippable(), node.is_repeatable()];
        let mut changed = None;
        if node.id().index() == victim {
            if rng.u32(..3) > 0 {
                changed = altered(&mut builder, rng, node, &children);
            }
            flags[below(rng, 2)] ^= changed.is_none();
        }
        let copy = changed
            .or_else(|| rebuilt(&mut builder, node, &children, node.edges().collect()))
            .expect("a copy of a valid node is valid");
        set_flags(&mut builder, copy, flags);
        copies.push(copy);
    }
    (builder.finish(copies[copies.len() - 1])).expect("the root has no parent")
}

/// Recursion is shallow, as the leaves are shared out at random.
fn grow(
    builder: &mut ModelBuilder,
    rng: &mut Rng,
    labels: &mut Labels,
    leaves: usize,
    kinds: usize,
) -> NodeId {
    let node = if leaves == 1 {
        builder.leaf("", labels.next(rng).as_deref())
    } else {
        let width = leaves.min(2 + below(rng, 4));
        let children: Vec<NodeId> = (split(rng, leaves, width).into_iter())
            .map(|share| grow(builder, rng, labels, share, kinds))
            .collect();
        let composite = match (below(rng, kinds), &children[..]) {
            (0, _) => builder.sequence(&children),
            (1, _) => builder.parallel(&children),
            (2, _) => builder.choice(&children),
            (3 | 4, &[body, redo]) => builder.do_redo(body, redo),
            (3, [body, redo @ ..]) if kinds == 4 => {
                (builder.sequence(redo)).and_then(|redo| builder.do_redo(*body, redo))
            }
            (3 | 5, _) => builder.partial_order(&children, &order_edges(rng, width)),
            _ => builder.choice_graph(&children, &graph_edges(rng, width)),
        };
        composite.expect("the edges are valid")
    };
    set_flags(builder, node, [rng.u32(..7) == 0, rng.u32(..10) == 0]);
    node
}

fn order_edges(rng: &mut Rng, width: usize) -> Vec<(usize, usize)> {
    let pairs = (0..width).flat_map(|v| (0..v).map(move |u| (u, v)));
    pairs.filter(|_| rng.u32(..5) < 2).collect()
}

fn graph_edges(rng: &mut Rng, width: usize) -> Vec<(Vertex, Vertex)> {
    let vertex = |position| match position {
        0 => Vertex::Start,
        _ if position > width => Vertex::End,
        _ => Vertex::Child(position - 1),
    };
    let mut edges = Vec::new();
    for v in 1..=width {
        edges.push((below(rng, v), v));
        edges.push((v, v + 1 + below(rng, width + 1 - v)));
        if rng.u32(..4) == 0 {
            edges.push((below(rng, width + 1), 1 + below(rng, width + 1)));
        }
    }
    (edges.into_iter().map(|(u, v)| (vertex(u), vertex(v)))).collect()
}

/// A leaf with another label, or a composite with one edge more or less, if that is valid.
fn altered(
    builder: &mut ModelBuilder,
    rng: &mut Rng,
    node: Node<'_>,
    children: &[NodeId],
) -> Option<NodeId> {
    if node.is_leaf() {
        let mut others = vec![None, Some("a"), Some("b")];
        others.retain(|&label| label != node.label());
        return Some(builder.leaf("", others[below(rng, others.len())]));
    }
    let mut edges: Vec<_> = node.edges().collect();
    let [u, v] = [(); 2].map(|()| Vertex::Child(below(rng, children.len())));
    if !edges.is_empty() && rng.bool() {
        edges.remove(below(rng, edges.len()));
    } else if u != v && !edges.contains(&(u, v)) && node.kind() != Kind::Net {
        edges.push((u, v));
    } else {
        return None;
    }
    rebuilt(builder, node, children, edges)
}

fn rebuilt(
    builder: &mut ModelBuilder,
    node: Node<'_>,
    children: &[NodeId],
    edges: Vec<(Vertex, Vertex)>,
) -> Option<NodeId> {
    let positions = edges.iter().filter_map(|edge| match *edge {
        (Vertex::Child(u), Vertex::Child(v)) => Some((u, v)),
        _ => None,
    });
    let built = match node.kind() {
        Kind::Activity | Kind::Silent => Ok(builder.leaf("", node.label())),
        Kind::PartialOrder => builder.partial_order(children, &positions.collect::<Vec<_>>()),
        Kind::ChoiceGraph => builder.choice_graph(children, &edges),
        Kind::Net => builder.net(node.net()?.clone(), children),
    };
    built.ok()
}

fn set_flags(builder: &mut ModelBuilder, node: NodeId, [skippable, repeatable]: [bool; 2]) {
    if skippable {
        builder.make_skippable(node);
    }
    if repeatable {
        builder.make_repeatable(node);
    }
}
