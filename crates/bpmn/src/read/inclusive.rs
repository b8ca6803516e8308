//! Inclusive joins. One has a local meaning if it closes a block: each branch of one split has a
//! single entry and a single exit, and ends in the join.

use std::collections::HashMap;

use wf2powl_graph::{Rows, cycle_classes, flow_order};
use wf2powl_xml::ErrorKind;

use super::graph::{Graph, Guard};
use super::process::{Kind, Refusal};

#[derive(Default)]
pub(super) struct Joins {
    /// The split whose block each inclusive join closes.
    pub(super) split_of: HashMap<u32, u32>,
    /// For the first edge of each branch of such a block, the last.
    pub(super) last_edge: HashMap<u32, u32>,
}

pub(super) fn match_joins(graph: &Graph<'_>) -> Result<Joins, Refusal> {
    let n = graph.process.nodes.len() as u32;
    let is_join =
        |&v: &u32| graph.node(v).kind == Kind::Inclusive && graph.incoming.row(v).len() > 1;
    let mut joins = Joins::default();
    if !(0..n).any(|v| is_join(&v)) {
        return Ok(joins);
    }
    let (classes, rank) = analyse(graph);
    // The edges of a class lie on one path, so the earliest is where the branch starts.
    let mut first_edge: HashMap<u32, u32> = HashMap::new();
    let start = |edge: u32| rank[graph.edge(edge).source as usize];
    for edge in 0..graph.edges.len() as u32 {
        let first = first_edge.entry(classes[edge as usize]).or_insert(edge);
        if start(edge) < start(*first) {
            *first = edge;
        }
    }
    for join in (0..n).filter(is_join) {
        let last_edges = graph.incoming.row(join);
        let branches = last_edges
            .iter()
            .map(|&last| (first_edge[&classes[last as usize]], last));
        let split = graph
            .edge(first_edge[&classes[last_edges[0] as usize]])
            .source;
        let leaves_split = |(first, _): (u32, u32)| {
            graph.edge(first).source == split && graph.edge(first).guard != Guard::Interruption
        };
        if !branches.clone().all(leaves_split)
            || graph.exits(split).count() != last_edges.len()
            || rank[split as usize] >= rank[join as usize]
        {
            let cause = "joins flows that are not the branches of one split, \
                         which has no exact meaning as a workflow net";
            let hint =
                "let each branch of one split end in it, or use exclusive and parallel gateways";
            return Err(graph.node(join).refuse(ErrorKind::Unsupported, cause, hint));
        }
        joins.split_of.insert(join, split);
        joins.last_edge.extend(branches);
    }
    Ok(joins)
}

/// The cycle equivalence class of each edge, and the position of each node along the flow, with
/// all starts and ends tied to one more node.
fn analyse(graph: &Graph<'_>) -> (Vec<u32>, Vec<usize>) {
    let outside = graph.process.nodes.len() as u32;
    let mut edges: Vec<(u32, u32)> = graph.edges.iter().map(|e| (e.source, e.target)).collect();
    let starts = (0..graph.members.row_count() as u32).flat_map(|scope| graph.starts(scope).0);
    edges.extend(starts.map(|v| (outside, v)));
    edges.extend(
        (0..outside)
            .filter(|&v| graph.is_end(v))
            .map(|v| (v, outside)),
    );

    let count = outside as usize + 1;
    let mut rank = vec![0; count];
    let order = flow_order(&Rows::new(count, edges.iter().copied()), [outside]);
    for (position, &node) in order.iter().enumerate() {
        rank[node as usize] = position;
    }
    // A node between the ends of each edge keeps self-loops out of the graph.
    let middles = edges.iter().zip(0..).flat_map(|(&(u, v), edge)| {
        let (middle, second) = (outside + 1 + edge, edges.len() as u32 + edge);
        [
            (u, (middle, edge)),
            (middle, (u, edge)),
            (middle, (v, second)),
            (v, (middle, second)),
        ]
    });
    (
        cycle_classes(&Rows::new(count + edges.len(), middles)),
        rank,
    )
}
