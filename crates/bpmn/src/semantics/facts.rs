//! What the translation needs to know of a graph beyond a node's own flows.

use std::collections::HashSet;

use wf2powl_graph::{Rows, strong_components};
use wf2powl_net::{Meter, OutOfWork};

use super::blocks::Blocks;
use super::exceptions::{self, Throws};
use super::messages::MessageFlows;
use crate::read::graph::{Graph, Guard};
use crate::read::index::{NodeId, ScopeId, Table};
use crate::read::process::{Definition, Kind, Notes, Repeat};

const SIGNAL: &str = "signals are ignored: a catching event does not wait for a throwing one";
const UNCONNECTED: &str =
    "an activity without an incoming flow is read as starting with its process";
const ANY_NUMBER: &str = "an event that does not interrupt is read as starting its branch any \
                          number of times, one after another";
const NEVER_COMPENSATED: &str =
    "a compensation handler that no event calls never runs, and is left out";

#[derive(Clone, Debug)]
pub(crate) struct Facts {
    pub(crate) throws: Throws,
    pub(crate) messages: MessageFlows,
    pub(super) blocks: Blocks,
    /// The activities that some event may compensate.
    pub(super) compensable: HashSet<NodeId>,
    /// False for what only a compensation that is never thrown would run.
    pub(super) is_live: Vec<bool>,
    /// Nothing in it splits a token, so it never holds two.
    pub(super) is_sequential: Table<ScopeId, bool>,
    /// It lies on a cycle, or in something else that repeats.
    recurs: Vec<bool>,
    /// It comes after a node that recurs.
    may_repeat: Vec<bool>,
}

impl Facts {
    pub(crate) fn new(
        graph: &Graph,
        notes: &mut Notes,
        meter: &mut Meter,
    ) -> Result<Self, OutOfWork> {
        let throws = exceptions::resolve(graph, notes, meter)?;
        let compensable: HashSet<NodeId> = throws.undone.values().flatten().copied().collect();
        let recurs = recurs(graph);
        let onwards = into_subprocesses(graph, |_| true);
        let recurring = (0..).zip(&recurs).filter(|(_, recurs)| **recurs);
        let facts = Self {
            messages: MessageFlows::new(graph, meter)?,
            blocks: Blocks::find(graph),
            is_live: live(graph, &compensable),
            is_sequential: Vec::from_iter(graph.scopes.keys().map(|s| is_sequential(graph, s)))
                .into(),
            may_repeat: onwards.reachable(recurring.map(|(v, _)| v)),
            recurs,
            compensable,
            throws,
        };
        facts.note_assumptions(graph, notes);
        Ok(facts)
    }

    /// The same for pools that exchange no messages.
    pub(crate) fn without_messages(&self, graph: &Graph) -> Self {
        Self {
            messages: MessageFlows::none(graph),
            ..self.clone()
        }
    }

    pub(super) fn is_live(&self, v: NodeId) -> bool {
        self.is_live[v.0 as usize]
    }

    pub(super) fn may_repeat(&self, v: NodeId) -> bool {
        self.may_repeat[v.0 as usize]
    }

    /// A reader that runs once needs one message, however many a loop may send.
    pub(super) fn needs_one_message(&self, reader: NodeId) -> bool {
        let mut senders = self.messages.senders(reader).iter();
        !self.recurs[reader.0 as usize] && senders.any(|&v| self.may_repeat(v))
    }

    /// Whether a boundary event or an event subprocess can be triggered from outside the diagram.
    /// An error that nothing here throws stands for one that a task raises.
    pub(super) fn fires_at_any_moment(&self, graph: &Graph, v: NodeId) -> bool {
        let node = &graph.nodes[v];
        if node.compensates().is_some() {
            return node.kind == Kind::Boundary && !graph.is_end(v);
        }
        let is_thrown = |d: &Definition| matches!(d, Definition::Exception(..));
        !self.throws.throwers.contains_key(&v) || !node.definitions.iter().all(is_thrown)
    }

    fn note_assumptions(&self, graph: &Graph, notes: &mut Notes) {
        for (v, node) in graph.nodes.entries() {
            if node.definitions.contains(&Definition::Signal) {
                notes.add(node.at, SIGNAL);
            }
            if graph.is_handler(v) && !self.is_live(v) {
                notes.add(node.at, NEVER_COMPENSATED);
            }
            if starts_many_branches(graph, v) {
                let mut throwers = self.throws.throwers.get(&v).into_iter().flatten();
                let is_thrown_again =
                    throwers.clone().count() > 1 || throwers.any(|&u| self.may_repeat(u));
                if is_thrown_again || self.fires_at_any_moment(graph, v) {
                    notes.add(node.at, ANY_NUMBER);
                }
            }
        }
        for scope in graph.scopes.keys().filter(|&s| !graph.scopes[s].is_ad_hoc) {
            let starts = graph.starts(scope);
            if let ([_, ..], [first, ..]) = (&starts.alternatives[..], &starts.together[..]) {
                notes.add(graph.nodes[*first].at, UNCONNECTED);
            }
        }
    }
}

fn starts_many_branches(graph: &Graph, v: NodeId) -> bool {
    let node = &graph.nodes[v];
    node.is_triggered() && !node.interrupts && !node.fires_once() && node.compensates().is_none()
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

fn live(graph: &Graph, compensable: &HashSet<NodeId>) -> Vec<bool> {
    let called: HashSet<NodeId> = compensable.iter().map(|v| graph.handlers[v]).collect();
    let may_run = |v: NodeId| !graph.is_handler(v) || called.contains(&v);
    let roots = graph.pools().flat_map(|pool| graph.roots(pool));
    into_subprocesses(graph, may_run).reachable(roots.filter(|&v| may_run(v)).map(|v| v.0))
}

fn recurs(graph: &Graph) -> Vec<bool> {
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
    recurs
}

fn is_sequential(graph: &Graph, scope: ScopeId) -> bool {
    let splits = |&v: &NodeId| {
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
    };
    let starts = graph.starts(scope);
    let first_tokens = starts.together.len() + usize::from(!starts.alternatives.is_empty());
    first_tokens <= 1 && !graph.scopes[scope].is_ad_hoc && !graph.members(scope).iter().any(splits)
}
