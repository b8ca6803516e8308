//! Inclusive joins that close a block: each branch of one split has a single entry and a single
//! exit, and ends in the join. A branch that is not taken can then hand its token straight to the
//! join, which waits for all, so the join needs no look at the rest of the diagram.

use std::collections::HashMap;

use wf2powl_graph::{Rows, cycle_classes, flow_order, strong_components};

use crate::read::graph::{Graph, Guard};
use crate::read::index::{EdgeId, Key, NodeId};
use crate::read::process::Kind;

#[derive(Clone, Debug, Default)]
pub(super) struct Blocks {
    /// The split whose block an inclusive join closes.
    pub(super) split_of: HashMap<NodeId, NodeId>,
    /// For the first edge of each branch of such a block, the last.
    pub(super) last_edge: HashMap<EdgeId, EdgeId>,
}

impl Blocks {
    pub(super) fn find(graph: &Graph) -> Self {
        let is_join =
            |&v: &NodeId| graph.nodes[v].kind == Kind::Inclusive && graph.incoming(v).len() > 1;
        let mut blocks = Self::default();
        if !graph.nodes.keys().any(|v| is_join(&v)) {
            return blocks;
        }
        let (classes, rank) = analyse(graph);
        // The edges of a class lie on one path, so the earliest is where the branch starts.
        let mut first_edge: HashMap<u32, EdgeId> = HashMap::new();
        let start = |edge: EdgeId| rank[graph.edges[edge].source.position()];
        for edge in graph.edges.keys() {
            let first = first_edge.entry(classes[edge.position()]).or_insert(edge);
            if start(edge) < start(*first) {
                *first = edge;
            }
        }
        let first_of = |last: EdgeId| first_edge[&classes[last.position()]];
        let mut closed = Vec::new();
        let mut has_open_join = graph.scopes.beside(false);
        for join in graph.nodes.keys().filter(is_join) {
            let last_edges = graph.incoming(join);
            let split = graph.edges[first_of(last_edges[0])].source;
            let leaves_split = |&last: &EdgeId| {
                let first = &graph.edges[first_of(last)];
                first.source == split && first.guard != Guard::Attachment
            };
            if last_edges.iter().all(leaves_split)
                && graph.exits(split).count() == last_edges.len()
                && rank[split.position()] < rank[join.position()]
            {
                closed.push((split, join));
            } else {
                has_open_join[graph.nodes[join].scope] = true;
            }
        }
        // Around a loop, an open join inside a block would wait for the token of a branch that was
        // not taken. Such a block gets no short cut.
        let (_, component) =
            strong_components(&graph.successors(), graph.nodes.keys().map(|v| v.0));
        for (split, join) in closed {
            let is_in_loop = component[split.position()] == component[join.position()];
            if !(is_in_loop && has_open_join[graph.nodes[join].scope]) {
                blocks.split_of.insert(join, split);
                let branches = graph
                    .incoming(join)
                    .iter()
                    .map(|&last| (first_of(last), last));
                blocks.last_edge.extend(branches);
            }
        }
        blocks
    }
}

/// The cycle equivalence class of each edge, and the position of each node along the flow, with
/// all starts and ends tied to one more node.
fn analyse(graph: &Graph) -> (Vec<u32>, Vec<usize>) {
    let outside = graph.nodes.len() as u32;
    let mut edges = Vec::from_iter(graph.edges.iter().map(|e| (e.source.0, e.target.0)));
    // A loop with no way out counts as an end, so that every edge lies on a cycle.
    let ends = graph.nodes.keys().filter(|&v| graph.is_end(v));
    let backwards = Rows::new(graph.nodes.len(), edges.iter().map(|&(u, v)| (v, u)));
    let can_end = backwards.reachable(ends.map(|v| v.0));
    let roots = graph.scopes.keys().flat_map(|scope| graph.roots(scope));
    edges.extend(roots.map(|v| (outside, v.0)));
    let last = graph.nodes.keys();
    let last = last.filter(|&v| graph.is_end(v) || !can_end[v.position()]);
    edges.extend(last.map(|v| (v.0, outside)));

    let count = outside as usize + 1;
    let mut rank = vec![0; count];
    let order = flow_order(&Rows::new(count, edges.iter().copied()), [outside]);
    for (position, &node) in order.iter().enumerate() {
        rank[node as usize] = position;
    }
    // A node between the ends of each edge keeps self-loops out of the graph.
    let middles = edges.iter().zip(0..).flat_map(|(&(u, v), edge)| {
        let middle = outside + 1 + edge;
        let second = edges.len() as u32 + edge;
        [
            (u, (middle, edge)),
            (middle, (u, edge)),
            (middle, (v, second)),
            (v, (middle, second)),
        ]
    });
    let classes = cycle_classes(&Rows::new(count + edges.len(), middles));
    (classes, rank)
}
