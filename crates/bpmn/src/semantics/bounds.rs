//! Upper bounds on how often each node runs and each pool starts.
//!
//! They only keep the token game small: a pool that starts at most once needs no way to start again,
//! and a reader that runs at most `n` times needs room for only `n` messages. A bound that is too
//! high changes no trace.

use std::collections::HashSet;

use wf2powl_graph::strong_components;

use super::messages::MessageFlows;
use crate::read::graph::Graph;
use crate::read::index::{Key, NodeId, ScopeId, Table};
use crate::read::process::Kind;

/// A number of times. Counting stops at [`Self::UNBOUNDED`], which stands for any number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Times(u32);

impl Times {
    pub(super) const ONCE: Self = Self(1);
    const UNBOUNDED: Self = Self(17);

    fn of(count: usize) -> Self {
        Self(u32::try_from(count).unwrap_or(u32::MAX)).min(Self::UNBOUNDED)
    }

    fn plus(self, other: Self) -> Self {
        Self(self.0 + other.0).min(Self::UNBOUNDED)
    }

    fn times(self, other: Self) -> Self {
        Self(self.0 * other.0).min(Self::UNBOUNDED)
    }
}

#[derive(Clone, Debug)]
pub(super) struct Bounds {
    /// In one instance of its pool.
    per_instance: Table<NodeId, Times>,
    /// By pool.
    instances: Table<ScopeId, Times>,
}

impl Bounds {
    /// `safe_pools` are those that are known never to put two tokens on a flow.
    pub(super) fn new(
        graph: &Graph,
        flows: &MessageFlows,
        shape: &Repetition<'_>,
        safe_pools: &HashSet<ScopeId>,
    ) -> Self {
        let per_instance = per_instance(graph, shape, safe_pools);
        Self {
            instances: instances(graph, flows, &per_instance),
            per_instance,
        }
    }

    pub(super) fn may_restart(&self, pool: ScopeId) -> bool {
        self.instances[pool] > Times::ONCE
    }

    pub(super) fn per_instance(&self, v: NodeId) -> Times {
        self.per_instance[v]
    }

    /// How many messages can come for a node.
    pub(super) fn messages(&self, graph: &Graph, flows: &MessageFlows, reader: NodeId) -> Times {
        let senders = flows.senders(reader).iter();
        senders.fold(Times(0), |sum, &v| sum.plus(self.in_all(graph, v)))
    }

    /// Whether nothing limits the messages for a node.
    pub(super) fn may_pile_up(&self, graph: &Graph, flows: &MessageFlows, reader: NodeId) -> bool {
        self.messages(graph, flows, reader) == Times::UNBOUNDED
    }

    /// How many unread messages are worth keeping, if that is fewer than can come. One that is
    /// dropped finds as many waiting as the reader will ever take.
    pub(super) fn capacity(&self, graph: &Graph, flows: &MessageFlows, v: NodeId) -> Option<u32> {
        let reads = self.in_all(graph, v);
        (self.may_pile_up(graph, flows, v) && reads < Times::UNBOUNDED).then_some(reads.0)
    }

    fn in_all(&self, graph: &Graph, v: NodeId) -> Times {
        self.per_instance[v].times(self.instances[graph.pool_of(v)])
    }
}

/// What the shape of the graph tells about repetition.
pub(super) struct Repetition<'a> {
    /// The node lies on a cycle, or in something else that repeats.
    pub(super) recurs: &'a Table<NodeId, bool>,
    /// Nothing in the scope splits a token.
    pub(super) is_sequential: &'a Table<ScopeId, bool>,
}

/// A node that does not recur runs once for each token that comes to it. Where there is only one
/// token, or the pool is safe, that is once: a second token could only be held back until the first
/// has passed by something that comes after the node, and so closes a cycle. Elsewhere the tokens of
/// the ways in are added up.
fn per_instance(
    graph: &Graph,
    shape: &Repetition<'_>,
    safe_pools: &HashSet<ScopeId>,
) -> Table<NodeId, Times> {
    // Scope by scope from the outside in, and in each along the flow.
    let (_, component) = strong_components(&graph.successors(), graph.nodes.keys().map(|v| v.0));
    let mut order = Vec::from_iter(graph.nodes.keys());
    order.sort_by_key(|&v| (graph.nodes[v].scope, component[v.position()]));

    let mut runs = graph.nodes.beside(Times::UNBOUNDED);
    for v in order.into_iter().filter(|&v| !shape.recurs[v]) {
        let node = &graph.nodes[v];
        let owner = graph.scopes[node.scope].owner;
        let of_scope = owner.map_or(Times::ONCE, |owner| runs[owner]);
        let ways_in = graph.incoming(v).iter();
        let tokens = ways_in.map(|&edge| runs[graph.edges[edge].source]);
        runs[v] = if shape.is_sequential[node.scope] || tokens.len() == 0 {
            of_scope
        } else if !safe_pools.contains(&graph.pool_of(v)) {
            let combined = match node.kind {
                Kind::Parallel => tokens.min(),
                _ => tokens.reduce(Times::plus),
            };
            combined.expect("there is a way in")
        } else if node.kind == Kind::End {
            // Parallel branches may end in one event, which is no second token on a flow.
            Times::of(tokens.len())
        } else {
            Times::ONCE
        };
    }
    runs
}

/// The least solution of: the instances of a pool are its own start, if it has one, and all the
/// messages to its start events. Each pool's number rises at most [`Times::UNBOUNDED`] times.
fn instances(
    graph: &Graph,
    flows: &MessageFlows,
    per_instance: &Table<NodeId, Times>,
) -> Table<ScopeId, Times> {
    let mut started = graph.scopes.beside(Vec::new());
    for flow in graph.messages.iter() {
        if flows.starts_pool(graph, flow.target) {
            let pool = graph.pool_of(flow.target);
            started[graph.pool_of(flow.source)].push((pool, per_instance[flow.source]));
        }
    }
    let mut instances = graph.scopes.beside(Times(0));
    let first = graph.pools().filter(|&p| flows.starts_by_itself(graph, p));
    let mut pending = Vec::from_iter(first.map(|pool| (pool, Times::ONCE)));
    while let Some((pool, more)) = pending.pop() {
        if instances[pool] < Times::UNBOUNDED {
            instances[pool] = instances[pool].plus(more);
            let consequences = started[pool].iter();
            pending.extend(consequences.map(|&(other, each)| (other, each.times(more))));
        }
    }
    instances
}
