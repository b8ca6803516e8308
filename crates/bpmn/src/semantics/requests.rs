//! Which tasks send a request and wait for its reply.
//!
//! BPMN does not say whether a task with message flows both ways receives or sends first. It is read
//! as receiving first, unless both of these hold:
//!
//! - It is *answered*: flows in other pools lead from what it sends to a message for it, without
//!   going back around a loop. What comes only in the next round is a new request, not a reply.
//! - No message for it can come before it has sent.
//!
//! With `Ask → Read` in one pool, `Answer` in the other, and messages `Ask → Answer → Read`, the
//! task `Answer` fails both tests, also with a loop around the first pool.

use std::collections::HashSet;

use petgraph::algo::dominators;
use petgraph::graph::{DiGraph, NodeIndex};
use wf2powl_graph::{Rows, flow_order};
use wf2powl_net::{Meter, OutOfWork};

use super::messages::MessageFlows;
use crate::read::graph::Graph;
use crate::read::index::{EdgeId, Key, NodeId, Table};
use crate::read::notes::{self, Notes};
use crate::read::process::{Kind, Repeat};

pub(super) fn requesters(
    graph: &Graph,
    flows: &MessageFlows,
    notes: &mut Notes,
    meter: &mut Meter,
) -> Result<HashSet<NodeId>, OutOfWork> {
    let answered = answered_tasks(graph, flows, meter)?;
    let mut requesters = HashSet::new();
    if answered.is_empty() {
        return Ok(requesters);
    }
    let mut closure = Closure::new(graph, flows, &answered);
    let roots = graph.pools().flat_map(|pool| graph.roots(pool));
    closure.add(roots.map(|v| (v, Fact::Reached)), meter)?;

    // The answered tasks that are reached and still have no message can only get one by sending
    // first. Once they do, the closure grows, and reaches the next ones.
    let mut examined = 0;
    loop {
        let news = closure.trail[examined..].iter();
        let reached = news.filter(|(v, fact)| *fact == Fact::Reached && answered.contains(v));
        let mut waiting = Vec::from_iter(reached.map(|&(v, _)| v));
        waiting.retain(|&v| !closure.holds(v, Fact::HasMessage));
        examined = closure.trail.len();
        if waiting.is_empty() {
            break;
        }
        for &task in &waiting {
            let others = waiting.iter().filter(|&&v| v != task);
            closure.add(others.map(|&v| (v, Fact::Begins)), meter)?;
            if closure.holds(task, Fact::HasMessage) {
                graph.nodes[task].note(notes::ALL_SEND_FIRST, notes);
            }
            closure.go_back_to(examined);
        }
        closure.add(waiting.iter().map(|&v| (v, Fact::Begins)), meter)?;
        requesters.extend(waiting);
    }
    for (v, node) in graph.nodes.entries() {
        if answered.contains(&v) && !requesters.contains(&v) && closure.holds(v, Fact::Begins) {
            node.note(notes::RECEIVES_FIRST, notes);
        }
    }
    Ok(requesters)
}

/// What may become true of a node.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Fact {
    /// A token comes up to it.
    Reached,
    HasMessage,
    Begins,
    /// It has happened, or its content has ended, and it has sent.
    Sends,
    /// It passes its token on.
    Ends,
}

/// All that can happen if every choice takes all of its flows and no token or message is ever used
/// up. That is a superset of what happens in any run, and the least fixed point of the rules in
/// [`consequences`](Self::consequences).
struct Closure<'a> {
    graph: &'a Graph,
    flows: &'a MessageFlows,
    answered: &'a HashSet<NodeId>,
    facts: HashSet<(NodeId, Fact)>,
    /// The facts in the order in which they were found.
    trail: Vec<(NodeId, Fact)>,
    /// How many ways into each node have had a token.
    arrivals: Table<NodeId, usize>,
}

impl<'a> Closure<'a> {
    fn new(graph: &'a Graph, flows: &'a MessageFlows, answered: &'a HashSet<NodeId>) -> Self {
        Self {
            graph,
            flows,
            answered,
            facts: HashSet::new(),
            trail: Vec::new(),
            arrivals: graph.nodes.beside(0),
        }
    }

    fn holds(&self, v: NodeId, fact: Fact) -> bool {
        self.facts.contains(&(v, fact))
    }

    /// Adds facts, and all that follows from them.
    fn add(
        &mut self,
        facts: impl Iterator<Item = (NodeId, Fact)>,
        meter: &mut Meter,
    ) -> Result<(), OutOfWork> {
        let mut pending = Vec::from_iter(facts);
        while let Some((v, fact)) = pending.pop() {
            meter.spend(1)?;
            if self.facts.insert((v, fact)) {
                self.trail.push((v, fact));
                self.consequences(v, fact, &mut pending);
            }
        }
        Ok(())
    }

    /// Forgets all but the first facts.
    fn go_back_to(&mut self, length: usize) {
        for (v, fact) in self.trail.drain(length..) {
            self.facts.remove(&(v, fact));
            for edge in self.graph.exits(v).filter(|_| fact == Fact::Ends) {
                self.arrivals[self.graph.edges[edge].target] -= 1;
            }
        }
    }

    fn consequences(&mut self, v: NodeId, fact: Fact, found: &mut Vec<(NodeId, Fact)>) {
        let graph = self.graph;
        let node = &graph.nodes[v];
        let has_message = self.holds(v, Fact::HasMessage)
            || self.flows.senders(v).is_empty()
            || node.has_other_trigger();
        let reached = |u| (u, Fact::Reached);
        // A boundary event can end the wait for a message, but not one for a reply to nothing.
        let watched_from = if self.answered.contains(&v) {
            Fact::Begins
        } else {
            Fact::Reached
        };
        if fact == watched_from {
            found.extend(graph.boundary_events(v).map(reached));
        }
        match fact {
            Fact::Reached => found.extend(has_message.then_some((v, Fact::Begins))),
            Fact::HasMessage => {
                found.extend(self.holds(v, Fact::Reached).then_some((v, Fact::Begins)));
                found.extend(self.holds(v, Fact::Sends).then_some((v, Fact::Ends)));
            }
            Fact::Begins => {
                let content = graph.content(v);
                found.extend(content.iter().flat_map(|&c| graph.roots(c)).map(reached));
                let must_run = content.is_some_and(|content| {
                    !graph.scopes[content].is_ad_hoc && node.repeat != Repeat::ZeroOrMore
                });
                found.extend((!must_run).then_some((v, Fact::Sends)));
            }
            Fact::Sends => {
                let sent = self.flows.outgoing(v).iter();
                found.extend(sent.map(|&flow| (graph.messages[flow].target, Fact::HasMessage)));
                found.extend(has_message.then_some((v, Fact::Ends)));
            }
            Fact::Ends => {
                for target in graph.exits(v).map(|edge| graph.edges[edge].target) {
                    self.arrivals[target] += 1;
                    let has_all = self.arrivals[target] == graph.incoming(target).len();
                    if has_all || graph.nodes[target].kind != Kind::Parallel {
                        found.push(reached(target));
                    }
                }
                let owner = graph.scopes[node.scope].owner.filter(|_| graph.is_end(v));
                found.extend(owner.map(|owner| (owner, Fact::Sends)));
            }
        }
    }
}

fn answered_tasks(
    graph: &Graph,
    flows: &MessageFlows,
    meter: &mut Meter,
) -> Result<HashSet<NodeId>, OutOfWork> {
    let goes_both_ways = |&v: &NodeId| {
        let node = &graph.nodes[v];
        let is_plain_task = node.kind == Kind::Task && !node.instantiates && !node.is_triggered();
        is_plain_task && !flows.senders(v).is_empty() && !flows.outgoing(v).is_empty()
    };
    let tasks = Vec::from_iter(graph.nodes.keys().filter(goes_both_ways));
    let mut answered = HashSet::new();
    if !tasks.is_empty() {
        let back = back_edges(graph, meter)?;
        for task in tasks {
            answered.extend(is_answered(graph, flows, &back, task, meter)?.then_some(task));
        }
    }
    Ok(answered)
}

fn is_answered(
    graph: &Graph,
    flows: &MessageFlows,
    back_edges: &HashSet<EdgeId>,
    task: NodeId,
    meter: &mut Meter,
) -> Result<bool, OutOfWork> {
    let begins = |v: NodeId| (v, Fact::Begins);
    let readers = |v: NodeId| flows.outgoing(v).iter().map(|&m| graph.messages[m].target);
    let mut pending = Vec::from_iter(readers(task).map(begins));
    let mut seen = HashSet::new();
    while let Some((v, fact)) = pending.pop() {
        meter.spend(1)?;
        if v == task {
            return Ok(true);
        } else if graph.pool_of(v) == graph.pool_of(task) || !seen.insert((v, fact)) {
            continue;
        }
        if fact == Fact::Begins {
            pending.extend(graph.boundary_events(v).map(begins));
            match graph.content(v) {
                Some(content) => pending.extend(graph.roots(content).map(begins)),
                None => pending.push((v, Fact::Ends)),
            }
            continue;
        }
        let onwards = graph.exits(v).filter(|edge| !back_edges.contains(edge));
        pending.extend(onwards.map(|edge| begins(graph.edges[edge].target)));
        if let Some(owner) = graph.scopes[graph.nodes[v].scope].owner {
            // What leaves a subprocess early leaves it by a boundary event.
            pending.extend(graph.boundary_events(owner).map(begins));
            pending.extend(graph.is_end(v).then_some((owner, Fact::Ends)));
        }
        // Last, so that the search tries the direct reply first.
        pending.extend(readers(v).map(begins));
    }
    Ok(false)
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
