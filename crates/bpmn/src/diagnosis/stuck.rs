//! Why a run cannot end: who waits for what, and why that does not come.

use std::collections::HashSet;

use super::replay::Visit;
use super::report::Phase;
use super::scene::{Cause, Scene};
use crate::read::index::{EdgeId, MessageId, NodeId};
use crate::read::process::Kind;
use crate::semantics::step::Place;

/// How many waiting nodes are examined. Each takes a pass over the diagram.
const MAX_WAITS: usize = 64;

/// A node that holds a token, and lacks something to go on.
struct Wait {
    node: NodeId,
    need: Need,
    /// The nodes that would give it.
    suppliers: Vec<NodeId>,
    /// Those, and the nodes before them.
    upstream: HashSet<NodeId>,
}

enum Need {
    /// A token on a way into a join.
    Flow(EdgeId),
    /// A message for any of these nodes.
    Message(Vec<NodeId>),
}

impl Scene<'_> {
    pub(super) fn deadlock(&self) -> Cause {
        let positions = self.positions();
        let waits = self.waits(&positions);
        // A node that waits for another one that waits is only a consequence.
        if let Some(root) = waits
            .iter()
            .find(|wait| blocker(wait, &positions).is_none())
        {
            return self.in_vain(root);
        }
        self.circle(&waits, &positions).unwrap_or_else(|| {
            let text = format!("no token can move on from {}", self.list(&positions, "and"));
            Cause::new(text, positions)
        })
    }

    pub(super) fn livelock(&self) -> Cause {
        let graph = self.graph;
        let positions = self.positions();
        for &v in positions.iter().take(MAX_WAITS) {
            let after = graph.downstream([v], None);
            if !after.iter().any(|&u| graph.is_end(u)) {
                let (through, nodes) = self.loop_of(&after);
                return Cause::new(
                    format!("no flow leads out of the loop through {through}"),
                    nodes,
                );
            }
        }
        let ahead = graph.downstream(positions.iter().copied(), None);
        let mut readers = Vec::from_iter(ahead.iter().copied().filter(|&v| self.lacks_message(v)));
        readers.sort_unstable();
        let later = readers.into_iter().take(MAX_WAITS);
        let mut waits = self.waits(&positions);
        waits.extend(later.map(|v| self.wait(v, Need::Message(vec![v]))));
        let (through, nodes) = self.loop_of(&ahead);
        let root = waits
            .iter()
            .find(|wait| blocker(wait, &positions).is_none());
        let Some(mut cause) = root
            .map(|root| self.in_vain(root))
            .or_else(|| self.circle(&waits, &positions))
        else {
            return Cause::new(format!("no run gets from {through} to an end"), nodes);
        };
        cause.text += "; other steps can repeat, but the process never ends";
        cause
    }

    /// A few nodes of a loop among these, the named ones if it has any.
    fn loop_of(&self, nodes: &HashSet<NodeId>) -> (String, Vec<NodeId>) {
        let graph = self.graph;
        let successors = graph.successors();
        let (_, component) =
            wf2powl_graph::strong_components(&successors, nodes.iter().map(|v| v.0));
        let component = |v: NodeId| component[v.0 as usize];
        let is_on_cycle = |&v: &NodeId| {
            successors
                .row(v.0)
                .iter()
                .any(|&u| component(NodeId(u)) == component(v))
        };
        let mut found = Vec::from_iter(nodes.iter().copied().filter(is_on_cycle));
        if found.is_empty() {
            found.extend(nodes);
        }
        found.sort_unstable();
        if found.iter().any(|&v| graph.nodes[v].is_activity()) {
            found.retain(|&v| graph.nodes[v].is_activity());
        }
        (self.list(&found, "and"), found)
    }

    /// The node that each token is in or before.
    fn positions(&self) -> Vec<NodeId> {
        let graph = self.graph;
        let mut found = Vec::new();
        for (place, _) in self.replay.tokens() {
            match place {
                Place::Flow(edge) => found.push(graph.edges[edge].target),
                Place::Start(scope) if graph.scopes[scope].owner.is_some() => {
                    found.extend(graph.starts(scope).alternatives);
                }
                Place::Start(scope) => found.extend(graph.starts(scope).together),
                Place::Running(_) => {}
                _ if place.is_memory() => {}
                _ => found.extend(place.node(graph)),
            }
        }
        found.sort_unstable();
        found.dedup();
        found
    }

    fn waits(&self, positions: &[NodeId]) -> Vec<Wait> {
        let graph = self.graph;
        let mut needs = Vec::new();
        for &v in positions.iter().take(MAX_WAITS) {
            let kind = graph.nodes[v].kind;
            if kind == Kind::EventBased && self.replay.holds(Place::Done(v)) {
                let targets = Vec::from_iter(graph.exits(v).map(|e| graph.edges[e].target));
                if targets.iter().all(|&u| self.lacks_message(u)) {
                    needs.push((v, Need::Message(targets)));
                }
            } else if self.lacks_message(v) {
                needs.push((v, Need::Message(vec![v])));
            } else if kind == Kind::Parallel {
                let empty = graph
                    .incoming(v)
                    .iter()
                    .filter(|&&e| !self.replay.holds(Place::Flow(e)));
                needs.extend(empty.map(|&edge| (v, Need::Flow(edge))));
            }
        }
        let examined = needs.into_iter().take(MAX_WAITS);
        examined.map(|(v, need)| self.wait(v, need)).collect()
    }

    fn lacks_message(&self, v: NodeId) -> bool {
        let inboxes = self.facts.messages.inboxes(self.graph, v);
        inboxes.into_iter().any(|inbox| !self.replay.holds(inbox))
    }

    fn wait(&self, node: NodeId, need: Need) -> Wait {
        let mut suppliers = match &need {
            Need::Flow(edge) => vec![self.graph.edges[*edge].source],
            Need::Message(readers) => {
                let senders = readers.iter().flat_map(|&v| self.facts.messages.senders(v));
                senders.copied().collect()
            }
        };
        suppliers.sort_unstable();
        suppliers.dedup();
        let mut upstream = self.upstream(&suppliers, node);
        // A task that waits for its reply has sent already, and does so again only in a loop.
        upstream.retain(|&v| {
            let has_sent =
                matches!(need, Need::Message(_)) && self.replay.holds(Place::Awaiting(v));
            !(has_sent && suppliers == [v])
        });
        Wait {
            node,
            need,
            suppliers,
            upstream,
        }
    }

    /// `X waits for Y`.
    fn waits_for(&self, wait: &Wait) -> Cause {
        let graph = self.graph;
        let waiter = self.words.node_in_pool(wait.node);
        let suppliers = self.list(&wait.suppliers, "or");
        let mut cause = Cause::new(String::new(), [wait.node]);
        match &wait.need {
            Need::Flow(edge) => {
                cause.text = format!("{waiter} waits for the flow from {suppliers}");
                cause.awaited.push(graph.edges[*edge].id.clone());
            }
            Need::Message(readers) => {
                cause.text = format!("{waiter} waits for a message from {suppliers}");
                let messages = graph
                    .messages
                    .iter()
                    .filter(|m| readers.contains(&m.target));
                cause
                    .awaited
                    .extend(messages.map(|message| message.id.clone()));
            }
        }
        cause
    }

    /// The cause for a wait that no token can end any more.
    fn in_vain(&self, wait: &Wait) -> Cause {
        let mut cause = self.waits_for(wait);
        let visits = self.replay.visits.iter().rev();
        let mut reasons = visits.filter_map(|visit| Some((visit, self.turned_away(wait, visit)?)));
        let Some((visit, reason)) = reasons.next() else {
            cause.text += &self.never_supplied(wait);
            return cause;
        };
        cause.culprits.push(visit.node);
        cause.text = self
            .joins_alternatives(wait, visit)
            .unwrap_or_else(|| format!("{}, {reason}", cause.text));
        cause
    }

    /// How a visit took the token that would have led to what is awaited elsewhere, if it did.
    fn turned_away(&self, wait: &Wait, visit: &Visit) -> Option<String> {
        let graph = self.graph;
        let v = visit.node;
        let node = &graph.nodes[v];
        let leads_there = |u: NodeId| wait.upstream.contains(&u);
        let is_on_the_way = |edge: EdgeId| {
            leads_there(graph.edges[edge].target) || matches!(wait.need, Need::Flow(e) if e == edge)
        };
        let name = || {
            if graph.pool_of(v) == graph.pool_of(wait.node) {
                self.words.node(v)
            } else {
                self.words.node_in_pool(v)
            }
        };
        let is_read = |m: &MessageId| matches!(&wait.need, Need::Message(readers) if readers.contains(&graph.messages[*m].target));
        if v == wait.node && visit.phase == Phase::Happens && matches!(wait.need, Need::Flow(_)) {
            Some("but the loop back to it passes only one of its ways in".to_owned())
                .filter(|_| {
                    graph
                        .downstream(graph.exits(v).map(|e| graph.edges[e].target), None)
                        .contains(&v)
                })
                .or_else(|| Some("but that came only once, and another branch twice".to_owned()))
        } else if visit.sent.iter().any(is_read) {
            let passed_on = visit.flows_out.iter().any(|&e| is_on_the_way(e));
            (!passed_on).then(|| "but that has been read already, and is not sent again".to_owned())
        } else if self.is_decision(visit) && graph.exits(v).any(is_on_the_way) {
            let is_lost = !visit.flows_out.iter().any(|&edge| is_on_the_way(edge));
            is_lost.then(|| {
                format!(
                    "but {} can take {} instead",
                    name(),
                    self.branches(&visit.flows_out)
                )
            })
        } else if node.kind == Kind::Boundary
            && node.interrupts
            && leads_there(graph.host(v))
            && !leads_there(v)
        {
            Some(format!("but {} can interrupt before that", name()))
        } else if visit.cuts_off
            && wait
                .suppliers
                .iter()
                .any(|&u| graph.pool_of(u) == graph.pool_of(v))
            && !leads_there(v)
        {
            Some(format!("but {} can cut that off", name()))
        } else if node.kind == Kind::Start && !leads_there(v) {
            let others = graph.starts(node.scope).alternatives;
            // A message can still start another instance.
            let is_once = |&u: &NodeId| !self.facts.messages.starts_pool(graph, u);
            let is_lost = others.into_iter().filter(is_once).any(leads_there);
            is_lost.then(|| format!("but only one start event happens, and it can be {}", name()))
        } else {
            None
        }
    }

    /// The commonest mistake has a sentence of its own: the branch that was taken leads to the
    /// join too.
    fn joins_alternatives(&self, wait: &Wait, visit: &Visit) -> Option<String> {
        let graph = self.graph;
        let targets = visit.flows_out.iter().map(|&edge| graph.edges[edge].target);
        let is_join = matches!(wait.need, Need::Flow(_)) && visit.node != wait.node;
        if !is_join
            || !self.is_decision(visit)
            || !graph
                .downstream(targets, Some(visit.node))
                .contains(&wait.node)
        {
            return None;
        }
        let join = self.words.node_in_pool(wait.node);
        let split = self.words.node(visit.node);
        let several = if graph.exits(visit.node).count() == 2 {
            "both"
        } else {
            "several"
        };
        Some(match graph.nodes[visit.node].kind {
            Kind::Exclusive | Kind::EventBased => {
                format!("{join} waits for {several} branches of {split}, which takes only one")
            }
            Kind::Inclusive => {
                format!(
                    "{join} waits for {several} branches of {split}, which need not take them all"
                )
            }
            _ => format!(
                "{join} waits for {several} flows out of {split}, though they have conditions"
            ),
        })
    }

    /// The rest of the sentence if no token was ever on its way.
    fn never_supplied(&self, wait: &Wait) -> String {
        let graph = self.graph;
        let after = graph.downstream([wait.node], None);
        let mut starts = wait
            .upstream
            .iter()
            .copied()
            .filter(|&v| graph.incoming(v).is_empty());
        match &wait.need {
            Need::Flow(_)
                if wait.suppliers.iter().all(|v| after.contains(v)) && starts.next().is_none() =>
            {
                ", which only comes after it: a loop needs an exclusive merge".to_owned()
            }
            Need::Message(_) if wait.suppliers.iter().all(|&v| self.is_unstarted(v)) => {
                ", whose pool has not got the message that starts it".to_owned()
            }
            _ => ", which can no longer come".to_owned(),
        }
    }

    fn is_unstarted(&self, v: NodeId) -> bool {
        self.replay.holds(Place::Start(self.graph.pool_of(v)))
    }

    /// Nodes that wait for one another.
    fn circle(&self, waits: &[Wait], positions: &[NodeId]) -> Option<Cause> {
        let mut chain: Vec<&Wait> = vec![waits.first()?];
        let first = loop {
            let next = blocker(chain[chain.len() - 1], positions)?;
            match chain.iter().position(|wait| wait.node == next) {
                Some(first) => break first,
                None => chain.push(waits.iter().find(|wait| wait.node == next)?),
            }
        };
        let mut links = chain[first..].iter().map(|wait| self.waits_for(wait));
        let mut cause = links.next()?;
        for (i, link) in links.enumerate() {
            if i == 0 {
                cause.text += &format!(", but before that {}", link.text);
            }
            cause.culprits.extend(link.culprits);
            cause.awaited.extend(link.awaited);
        }
        cause.text += match chain.len() - first {
            2 => ": they wait for each other",
            _ => ", and so on in a circle",
        };
        Some(cause)
    }
}

/// Another node with a token, from which what is awaited could still come.
fn blocker(wait: &Wait, positions: &[NodeId]) -> Option<NodeId> {
    let mut others = positions.iter().copied();
    others.find(|v| wait.upstream.contains(v))
}
