//! What the translation needs to know of a graph beyond a node's own flows.

use std::collections::{HashMap, HashSet};

use wf2powl_graph::{Rows, strong_components};
use wf2powl_net::{Meter, OutOfWork};

use super::blocks::Blocks;
use super::bounds::{Bounds, Repetition, Times};
use super::compensation::Compensations;
use super::exceptions::{self, Throws};
use super::messages::MessageFlows;
use super::wide_join::{FEW_WAYS, WideJoin};
use crate::read::graph::{Graph, Guard};
use crate::read::index::{NodeId, ScopeId, Table};
use crate::read::notes::{self, Notes};
use crate::read::process::{Definition, Kind, Repeat};

#[derive(Clone, Debug)]
pub(crate) struct Facts {
    pub(crate) throws: Throws,
    pub(crate) compensations: Compensations,
    pub(crate) messages: MessageFlows,
    pub(super) blocks: Blocks,
    pub(super) bounds: Bounds,
    pub(super) wide_joins: HashMap<NodeId, WideJoin>,
    /// False for what only a compensation that is never thrown would run.
    pub(super) is_live: Table<NodeId, bool>,
    /// Nothing in it splits a token, so it never holds two.
    pub(super) is_sequential: Table<ScopeId, bool>,
    /// It has a parallel or inclusive join.
    pub(super) has_join: Table<ScopeId, bool>,
    /// It holds an event with something to compensate, at any depth.
    pub(super) compensates: Table<ScopeId, bool>,
    /// It lies on a cycle, or in something else that repeats.
    recurs: Table<NodeId, bool>,
    /// It comes after a node that recurs.
    pub(super) may_repeat: Table<NodeId, bool>,
}

impl Facts {
    pub(crate) fn new(
        graph: &Graph,
        notes: &mut Notes,
        meter: &mut Meter,
    ) -> Result<Self, OutOfWork> {
        let throws = exceptions::resolve(graph, notes, meter)?;
        let compensations = Compensations::new(graph, &throws, notes, meter)?;
        let messages = MessageFlows::new(graph, &throws, &compensations, notes, meter)?;
        let recurs = recurs(graph);
        let recurring = graph.nodes.keys().filter(|&v| recurs[v]);
        let onwards = into_subprocesses(graph, |_| true);
        let is_sequential = graph.scopes.keys().map(|s| is_sequential(graph, s));
        let is_sequential = Vec::from_iter(is_sequential).into();
        let shape = Repetition {
            recurs: &recurs,
            is_sequential: &is_sequential,
        };
        let mut has_join = graph.scopes.beside(false);
        for (v, node) in graph.nodes.entries() {
            let waits = matches!(node.kind, Kind::Parallel | Kind::Inclusive);
            has_join[node.scope] |= waits && graph.incoming(v).len() > 1;
        }
        let bounds = Bounds::new(graph, &messages, &shape, &HashSet::new());
        let mut wide_joins = HashMap::new();
        for (v, node) in graph.nodes.entries() {
            if node.kind == Kind::Inclusive && graph.incoming(v).len() > FEW_WAYS && !recurs[v] {
                meter.spend(graph.members(node.scope).len())?;
                let found = WideJoin::find(graph, v, |u| bounds.per_instance(u) <= Times::ONCE);
                wide_joins.extend(found.map(|join| (v, join)));
            }
        }
        Ok(Self {
            wide_joins,
            has_join,
            compensates: graph.scopes_holding(|v| compensations.of(v).is_some()),
            blocks: Blocks::find(graph),
            bounds,
            is_live: live(graph, &compensations),
            may_repeat: onwards.reachable(recurring.map(|v| v.0)).into(),
            is_sequential,
            recurs,
            throws,
            compensations,
            messages,
        })
    }

    /// The same for pools that exchange no messages.
    pub(super) fn without_messages(&self, graph: &Graph) -> Self {
        let mut facts = self.clone();
        facts.messages = MessageFlows::none(graph);
        facts.tighten_bounds(graph, &HashSet::new());
        facts
    }

    /// The pools whose safeness would lower a bound that shapes the token game.
    pub(super) fn pools_with_loose_bounds(&self, graph: &Graph) -> HashSet<ScopeId> {
        let (flows, bounds) = (&self.messages, &self.bounds);
        let matters = graph.pools().any(|pool| bounds.may_restart(pool))
            || (graph.messages.iter()).any(|flow| bounds.may_pile_up(graph, flows, flow.target));
        let ends = graph.messages.iter().flat_map(|m| [m.source, m.target]);
        let loose =
            ends.filter(|&v| matters && !self.recurs[v] && bounds.per_instance(v) > Times::ONCE);
        loose.map(|v| graph.pool_of(v)).collect()
    }

    pub(super) fn tighten_bounds(&mut self, graph: &Graph, safe_pools: &HashSet<ScopeId>) {
        let shape = Repetition {
            recurs: &self.recurs,
            is_sequential: &self.is_sequential,
        };
        self.bounds = Bounds::new(graph, &self.messages, &shape, safe_pools);
    }

    pub(crate) fn note_assumptions(&self, graph: &Graph, notes: &mut Notes) {
        for (v, node) in graph.nodes.entries() {
            if node.definitions.contains(&Definition::Signal) {
                node.note(notes::SIGNAL, notes);
            }
            let has_messages =
                !self.messages.senders(v).is_empty() || !self.messages.outgoing(v).is_empty();
            if has_messages && node.repeat != Repeat::Once {
                node.note(notes::SENDS_ONCE, notes);
            }
            if graph.is_handler(v) && !self.is_live[v] {
                node.note(notes::NEVER_COMPENSATED, notes);
            }
            if starts_many_branches(graph, v) {
                let mut throwers = self.throws.throwers.get(&v).into_iter().flatten();
                let is_thrown_again =
                    throwers.clone().count() > 1 || throwers.any(|&u| self.may_repeat[u]);
                if is_thrown_again || self.throws.fires_at_any_moment(graph, v) {
                    node.note(notes::ANY_NUMBER, notes);
                }
            }
            if node.kind == Kind::EventBased && graph.may_start_pool(v) {
                let mut events = graph.exits(v).map(|edge| graph.edges[edge].target);
                if events.any(|u| !self.messages.senders(u).is_empty()) {
                    node.note(notes::STARTING_GATEWAY, notes);
                }
            }
        }
        for scope in graph.scopes.keys().filter(|&s| !graph.scopes[s].is_ad_hoc) {
            let starts = graph.starts(scope);
            for &v in starts
                .together
                .iter()
                .filter(|_| !starts.alternatives.is_empty())
            {
                graph.nodes[v].note(notes::UNCONNECTED, notes);
            }
        }
    }
}

fn starts_many_branches(graph: &Graph, v: NodeId) -> bool {
    let node = &graph.nodes[v];
    node.is_triggered() && !node.interrupts && !node.fires_once() && !node.is_compensation()
}

/// The edges, and one from each subprocess to each of its roots that passes the test.
fn into_subprocesses(graph: &Graph, is_entered: impl Fn(NodeId) -> bool) -> Rows<u32> {
    let mut pairs = Vec::from_iter(graph.edges.iter().map(|e| (e.source.0, e.target.0)));
    for (id, scope) in graph.scopes.entries() {
        if let Some(owner) = scope.owner {
            let roots = graph.roots(id).filter(|&v| is_entered(v));
            pairs.extend(roots.map(|v| (owner.0, v.0)));
        }
    }
    Rows::new(graph.nodes.len(), pairs.iter().copied())
}

fn live(graph: &Graph, compensations: &Compensations) -> Table<NodeId, bool> {
    let called: HashSet<NodeId> = compensations.handlers(graph).collect();
    let may_run = |v: NodeId| !graph.is_handler(v) || called.contains(&v);
    let roots = graph.pools().flat_map(|pool| graph.roots(pool));
    into_subprocesses(graph, may_run)
        .reachable(roots.filter(|&v| may_run(v)).map(|v| v.0))
        .into()
}

fn recurs(graph: &Graph) -> Table<NodeId, bool> {
    let successors = graph.successors();
    let (_, component) = strong_components(&successors, graph.nodes.keys().map(|v| v.0));
    let restarted = graph.nodes.entries().filter(|&(v, node)| {
        graph.scopes[node.scope].is_ad_hoc || graph.is_handler(v) || starts_many_branches(graph, v)
    });
    let mut recurs = successors.reachable(restarted.map(|(v, _)| v.0));
    for edge in graph.edges.iter() {
        let [source, target] = [edge.source, edge.target].map(|v| v.0 as usize);
        recurs[source] |= component[source] == component[target];
    }
    // A subprocess comes before the nodes in it.
    for (v, node) in graph.nodes.entries() {
        if let Some(owner) = graph.scopes[node.scope].owner {
            let repeats = graph.nodes[owner].repeat != Repeat::Once;
            recurs[v.0 as usize] |= repeats || recurs[owner.0 as usize];
        }
    }
    recurs.into()
}

/// Whether a node can add to the tokens of its scope.
pub(super) fn splits_token(graph: &Graph, v: NodeId) -> bool {
    let node = &graph.nodes[v];
    let count = |guard| {
        graph
            .exits(v)
            .filter(|&e| graph.edges[e].guard == guard)
            .count()
    };
    let most_flows = count(Guard::Always) + count(Guard::Condition).max(count(Guard::Default));
    (most_flows > 1 && !node.is_choice())
        || (node.kind == Kind::Boundary && !node.interrupts)
        || node.is_event_subprocess
        || graph.is_handler(v)
        || node
            .thrown_compensation()
            .is_some_and(|thrown| !thrown.waits)
}

fn is_sequential(graph: &Graph, scope: ScopeId) -> bool {
    let splits = |&v: &NodeId| splits_token(graph, v);
    let starts = graph.starts(scope);
    let first_tokens = starts.together.len() + usize::from(!starts.alternatives.is_empty());
    first_tokens <= 1 && !graph.scopes[scope].is_ad_hoc && !graph.members(scope).iter().any(splits)
}
