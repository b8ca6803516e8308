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
        for back in back_edges(graph, meter)? {
            // The natural loop: the edge's target, and all that reaches its source without passing that.
            let mut inside = HashSet::from([graph.edges[back].target]);
            let mut pending = vec![graph.edges[back].source];
            while let Some(v) = pending.pop() {
                meter.spend(1)?;
                if inside.insert(v) {
                    pending.extend(graph.incoming(v).iter().map(|&e| graph.edges[e].source));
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

/// The edges that close a loop: those whose target dominates their source.
fn back_edges(graph: &Graph, meter: &mut Meter) -> Result<HashSet<EdgeId>, OutOfWork> {
    let root = NodeId::new(graph.nodes.len());
    let roots = graph.scopes.keys().flat_map(|scope| graph.roots(scope));
    let mut pairs = Vec::from_iter(roots.map(|v| (root.0, v.0)));
    pairs.extend(graph.edges.iter().map(|e| (e.source.0, e.target.0)));
    let index = |v: NodeId| NodeIndex::new(v.position());
    let tree = dominators::simple_fast(&DiGraph::<(), ()>::from_edges(&pairs), index(root));

    // A dominator comes earlier along the flow, so the walk up the tree can stop at the target's rank.
    let successors = Rows::new(root.position() + 1, pairs.iter().copied());
    let mut rank = vec![0; successors.row_count()];
    for (position, v) in flow_order(&successors, [root.0]).into_iter().enumerate() {
        rank[v as usize] = position;
    }
    let mut back = HashSet::new();
    for (id, edge) in graph.edges.entries() {
        let above = tree.dominators(index(edge.source));
        let above = above.expect("a start reaches every node");
        for v in above.take_while(|v| rank[v.index()] >= rank[edge.target.position()]) {
            meter.spend(1)?;
            back.extend((v == index(edge.target)).then_some(id));
        }
    }
    Ok(back)
}
