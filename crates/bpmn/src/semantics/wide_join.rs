//! An inclusive join that takes its tokens branch by branch.
//!
//! The standard's rule needs a step for each set of ways in, which is too many for a wide join. But
//! often one gateway, which runs once, starts branches that meet again only at the join. The rule
//! then says of each branch by itself: it has arrived, or it has no token left. That stays true once
//! it is true, since no further token comes through the gateway. So the join may deal with one branch
//! after another, and the last step is the moment at which the standard's join fires.

use std::collections::{HashMap, HashSet};

use petgraph::algo::dominators;
use petgraph::graph::DiGraph;

use super::facts::splits_token;
use super::step::{Act, Empty, Place, Step};
use crate::read::graph::Graph;
use crate::read::index::{EdgeId, NodeId};
use crate::read::process::Kind;

/// Up to this many ways in, a step for each set of them is small enough.
pub(super) const FEW_WAYS: usize = 6;

#[derive(Clone, Debug)]
pub(super) struct WideJoin {
    pub(super) split: NodeId,
    pub(super) branches: Vec<Branch>,
    /// Whether some branch can hold two tokens.
    pub(super) splits_further: bool,
}

/// What lies between the split and some ways into the join.
#[derive(Clone, Debug, Default)]
pub(super) struct Branch {
    /// Several only if the branch holds one token, so that at most one of them is marked.
    ways: Vec<EdgeId>,
    pub(super) nodes: Vec<NodeId>,
    /// Those that lead to the join, the ways included.
    pub(super) edges: Vec<EdgeId>,
}

impl WideJoin {
    /// The branches of a join, if it has the shape that this module is for.
    pub(super) fn find(
        graph: &Graph,
        join: NodeId,
        runs_once: impl Fn(NodeId) -> bool,
    ) -> Option<Self> {
        let split = nearest_dominator(graph, join)?;
        let is_gateway = matches!(
            graph.nodes[split].kind,
            Kind::Parallel | Kind::Inclusive | Kind::Exclusive
        );
        if !is_gateway || !runs_once(split) {
            return None;
        }
        let mut leading = HashSet::new();
        let mut pending = graph.incoming(join).to_vec();
        while let Some(edge) = pending.pop() {
            let source = graph.edges[edge].source;
            if source == join {
                return None;
            } else if leading.insert(edge) && source != split {
                pending.extend(graph.incoming(source));
            }
        }
        // The branches are the connected components of those edges, without the two gateways.
        let mut branches = Vec::new();
        let mut splits_further = false;
        let mut seen = HashSet::from([split, join]);
        for &way in graph.incoming(join) {
            let mut branch = Branch::default();
            pending.push(way);
            while let Some(edge) = pending.pop() {
                if !leading.remove(&edge) {
                    continue;
                }
                let (source, target) = (graph.edges[edge].source, graph.edges[edge].target);
                branch.edges.push(edge);
                branch.ways.extend((target == join).then_some(edge));
                for v in [source, target].into_iter().filter(|&v| seen.insert(v)) {
                    branch.nodes.push(v);
                    pending.extend(graph.incoming(v).iter().chain(graph.outgoing(v)));
                }
            }
            let entries = branch.edges.iter();
            let entries = entries.filter(|&&edge| graph.edges[edge].source == split);
            let has_one_token =
                entries.count() == 1 && !branch.nodes.iter().any(|&v| splits_token(graph, v));
            match branch.ways.len() {
                0 => continue,
                2.. if !has_one_token => return None,
                _ => branches.push(branch),
            }
            splits_further |= !has_one_token;
        }
        Some(Self {
            split,
            branches,
            splits_further,
        })
    }

    /// Where the token lies that has dealt with all branches.
    pub(super) fn last_place(&self, join: NodeId) -> Place {
        Place::Joining(join, self.branches.len())
    }

    /// The steps that lead to [`last_place`](Self::last_place).
    pub(super) fn steps(&self, graph: &Graph, join: NodeId) -> Vec<Step> {
        let step = |inputs: &[Place], done: usize| {
            let step = Step::new(Act::Route(join), graph.nodes[join].scope, inputs);
            step.giving([Place::Joining(join, done)])
        };
        let under_way = 1..=self.branches.len();
        let under_way = under_way.map(|done| Empty::Place(Place::Joining(join, done)));
        let mut steps = Vec::new();
        for (nth, branch) in self.branches.iter().enumerate() {
            let (before, done) = (Place::Joining(join, nth), nth + 1);
            for &way in &branch.ways {
                // It is the first branch that has arrived, or an earlier one has.
                let earlier = (0..nth).map(|earlier| Empty::JoinedBranch(join, earlier));
                let first = step(&[Place::Flow(way)], done).unless(earlier);
                steps.push(first.unless(under_way.clone()));
                steps.extend((nth > 0).then(|| step(&[before, Place::Flow(way)], done)));
            }
            if nth > 0 {
                steps.push(step(&[before], done).unless([Empty::JoinedBranch(join, nth)]));
            }
        }
        steps
    }
}

/// The last node that every token passes on its way to `join`, if there is one.
fn nearest_dominator(graph: &Graph, join: NodeId) -> Option<NodeId> {
    let mut upstream = DiGraph::<NodeId, ()>::new();
    let root = upstream.add_node(join);
    let mut indices = HashMap::from([(join, upstream.add_node(join))]);
    let mut pending = vec![join];
    while let Some(v) = pending.pop() {
        if graph.incoming(v).is_empty() {
            upstream.add_edge(root, indices[&v], ());
        }
        for &edge in graph.incoming(v) {
            let source = graph.edges[edge].source;
            let from = *indices.entry(source).or_insert_with(|| {
                pending.push(source);
                upstream.add_node(source)
            });
            upstream.add_edge(from, indices[&v], ());
        }
    }
    let found = dominators::simple_fast(&upstream, root).immediate_dominator(indices[&join])?;
    (found != root).then(|| upstream[found])
}
