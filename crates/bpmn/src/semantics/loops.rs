//! What follows a node within one round of the loops around it.

use std::collections::{HashMap, HashSet};

use petgraph::algo::dominators;
use petgraph::graph::{DiGraph, NodeIndex};
use wf2powl_graph::{Rows, flow_order};
use wf2powl_net::{Meter, OutOfWork};

use crate::read::graph::Graph;
use crate::read::index::{EdgeId, Key, NodeId};

/// For each edge that closes a loop, the nodes just outside that loop.
pub(super) struct Loops(HashMap<EdgeId, Vec<NodeId>>);

impl Loops {
    pub(super) fn find(graph: &Graph, meter: &mut Meter) -> Result<Self, OutOfWork> {
        let mut exits: HashMap<EdgeId, Vec<EdgeId>> = HashMap::new();
        let side_entries = side_entries(graph);
        for back in back_edges(graph, &side_entries, meter)? {
            // The natural loop: the edge's target, and all that reaches its source without passing that.
            let mut inside = HashSet::from([graph.edges[back].target]);
            let mut pending = vec![graph.edges[back].source];
            while let Some(v) = pending.pop() {
                meter.spend(1)?;
                if inside.insert(v) {
                    let ways_in = graph.incoming(v).iter();
                    let ways_in = ways_in.filter(|edge| !side_entries.contains(edge));
                    pending.extend(ways_in.map(|&edge| graph.edges[edge].source));
                }
            }
            let leaving = inside.iter().flat_map(|&v| graph.outgoing(v));
            let mut leaving = Vec::from_iter(leaving.copied());
            meter.spend(leaving.len())?;
            leaving.retain(|&edge| !inside.contains(&graph.edges[edge].target));
            exits.insert(back, leaving);
        }
        // An edge that leaves one loop may close another, and then leads out of that too.
        let mut outside = HashMap::new();
        for &back in exits.keys() {
            let (mut seen, mut nodes) = (HashSet::new(), Vec::new());
            let mut pending = vec![back];
            while let Some(edge) = pending.pop() {
                meter.spend(1)?;
                match exits.get(&edge) {
                    Some(further) if seen.insert(edge) => pending.extend(further),
                    Some(_) => {}
                    None => nodes.push(graph.edges[edge].target),
                }
            }
            nodes.sort_unstable();
            outside.insert(back, nodes);
        }
        Ok(Self(outside))
    }

    /// Where an edge leads without starting a new round: to its target, or, if it closes a loop, out
    /// of that. In `while x { a }; b`, the edge back from `a` leads to `b`, and not to `a` again.
    pub(super) fn targets<'a>(&'a self, graph: &'a Graph, edge: EdgeId) -> &'a [NodeId] {
        let target = std::slice::from_ref(&graph.edges[edge].target);
        self.0.get(&edge).map_or(target, Vec::as_slice)
    }

    /// The nodes that can follow once a node has completed.
    pub(super) fn after(
        &self,
        graph: &Graph,
        v: NodeId,
        meter: &mut Meter,
    ) -> Result<HashSet<NodeId>, OutOfWork> {
        let mut found = HashSet::new();
        let mut pending = Vec::from_iter(graph.exits(v));
        while let Some(edge) = pending.pop() {
            for &next in self.targets(graph, edge) {
                meter.spend(1)?;
                if found.insert(next) {
                    pending.extend(graph.outgoing(next));
                }
            }
        }
        Ok(found)
    }
}

/// The edges that lead into the flow of the start events from nodes that no start event reaches.
///
/// A round begins where the start event's token enters a loop. An activity without an incoming flow
/// may join in half-way, which would otherwise leave the loop without a head.
fn side_entries(graph: &Graph) -> HashSet<EdgeId> {
    let scopes = graph.scopes.keys();
    let started = graph.downstream(scopes.flat_map(|it| graph.starts(it).alternatives), None);
    let edges = graph.edges.entries();
    let entering =
        edges.filter(|(_, it)| !started.contains(&it.source) && started.contains(&it.target));
    entering.map(|(id, _)| id).collect()
}

/// The edges that close a loop: those whose target dominates their source.
fn back_edges(
    graph: &Graph,
    side_entries: &HashSet<EdgeId>,
    meter: &mut Meter,
) -> Result<HashSet<EdgeId>, OutOfWork> {
    let root = NodeId::new(graph.nodes.len());
    let roots = graph.scopes.keys().flat_map(|scope| graph.roots(scope));
    let mut pairs = Vec::from_iter(roots.map(|v| (root.0, v.0)));
    let edges = || (graph.edges.entries()).filter(|(id, _)| !side_entries.contains(id));
    pairs.extend(edges().map(|(_, edge)| (edge.source.0, edge.target.0)));
    let index = |v: NodeId| NodeIndex::new(v.position());
    let tree = dominators::simple_fast(&DiGraph::<(), ()>::from_edges(&pairs), index(root));

    // A dominator comes earlier along the flow, so the walk up the tree can stop at the target's rank.
    let successors = Rows::new(root.position() + 1, pairs.iter().copied());
    let mut rank = vec![0; successors.row_count()];
    for (position, v) in flow_order(&successors, [root.0]).into_iter().enumerate() {
        rank[v as usize] = position;
    }
    let mut back = HashSet::new();
    for (id, edge) in edges() {
        let above = tree.dominators(index(edge.source));
        let above = above.expect("a start reaches every node");
        for v in above.take_while(|v| rank[v.index()] >= rank[edge.target.position()]) {
            meter.spend(1)?;
            back.extend((v == index(edge.target)).then_some(id));
        }
    }
    Ok(back)
}
