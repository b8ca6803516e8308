//! Which tasks send a request and wait for its reply.
//!
//! BPMN does not say whether a task with message flows both ways receives or sends first. It is read
//! as receiving first, unless both of these hold:
//!
//! - It is *answered*: flows in other pools lead from what it sends to a message for it, within one
//!   round of each loop. What comes only in the next round is a new request, not a reply.
//! - No message for it can come before it has sent.
//!
//! With `Ask → Read` in one pool, `Answer` in the other, and messages `Ask → Answer → Read`, the
//! task `Answer` fails both tests, also with a loop around the first pool.

use std::collections::HashSet;

use wf2powl_net::{Meter, OutOfWork};

use super::compensation::Compensations;
use super::exceptions::{Effect, Throws};
use super::loops::Loops;
use super::messages::MessageFlows;
use crate::read::graph::Graph;
use crate::read::index::{NodeId, ScopeId, Table};
use crate::read::notes::{self, Notes};
use crate::read::process::{Kind, Repeat};

/// All that lets one node lead to another.
#[derive(Clone, Copy)]
pub(super) struct Causes<'a> {
    pub(super) graph: &'a Graph,
    pub(super) flows: &'a MessageFlows,
    pub(super) throws: &'a Throws,
    pub(super) compensations: &'a Compensations,
}

pub(super) fn requesters(
    causes: Causes<'_>,
    notes: &mut Notes,
    meter: &mut Meter,
) -> Result<HashSet<NodeId>, OutOfWork> {
    let graph = causes.graph;
    let answered = answered_tasks(causes, meter)?;
    let mut requesters = HashSet::new();
    if answered.is_empty() {
        return Ok(requesters);
    }
    let mut closure = Closure::new(causes, &answered);
    let roots = graph.pools().flat_map(|pool| causes.first_in(pool));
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

impl Causes<'_> {
    /// The nodes that get a token when a scope starts.
    fn first_in(self, scope: ScopeId) -> Vec<NodeId> {
        let starts = self.graph.starts(scope).alternatives;
        if starts.is_empty() {
            self.beside_start(scope)
        } else {
            starts
        }
    }

    /// The nodes that start with a scope, or can be triggered at any moment once it has started.
    fn beside_start(self, scope: ScopeId) -> Vec<NodeId> {
        let graph = self.graph;
        let mut nodes = graph.starts(scope).together;
        let listens = |&&v: &&NodeId| {
            graph.nodes[v].is_event_subprocess && self.throws.fires_at_any_moment(graph, v)
        };
        nodes.extend(graph.members(scope).iter().filter(listens));
        nodes
    }

    /// The nodes that get a token as a node begins, other than by flows, boundary events and
    /// compensation.
    fn set_off_by(self, v: NodeId) -> Vec<NodeId> {
        let (graph, node) = (self.graph, &self.graph.nodes[v]);
        let mut nodes = graph
            .content(v)
            .map_or_else(Vec::new, |it| self.first_in(it));
        if node.kind == Kind::Start || node.instantiates {
            nodes.extend(self.beside_start(node.scope));
        }
        for effect in self.throws.effects.get(&v).into_iter().flatten() {
            if let Effect::Triggers(catcher) = effect {
                nodes.push(*catcher);
            }
        }
        nodes
    }

    /// Each event that can compensate an activity, where `v` is one of the two, with that activity
    /// and its handler. The handler runs if the event begins and the activity ends.
    fn compensations_with(self, v: NodeId) -> impl Iterator<Item = (NodeId, NodeId, NodeId)> {
        let undos = self
            .compensations
            .of(v)
            .into_iter()
            .flat_map(|it| &it.undos);
        let as_event = undos.map(move |undo| (v, undo.activity));
        let as_activity = self
            .compensations
            .callers(v)
            .iter()
            .map(move |&event| (event, v));
        let pairs = as_event.chain(as_activity);
        pairs.map(|(event, activity)| (event, activity, self.graph.handlers[&activity]))
    }

    /// How many nodes [`set_off_by`](Self::set_off_by) looks at, apart from those that it returns.
    fn effort(self, v: NodeId) -> usize {
        let node = &self.graph.nodes[v];
        let own = (node.kind == Kind::Start || node.instantiates).then_some(node.scope);
        let scopes = own.into_iter().chain(self.graph.content(v));
        scopes.map(|scope| self.graph.members(scope).len()).sum()
    }

    /// The boundary events of an activity that need no throw.
    fn watchers(self, v: NodeId) -> impl Iterator<Item = NodeId> {
        let events = self.graph.boundary_events(v);
        events.filter(move |&event| self.throws.fires_at_any_moment(self.graph, event))
    }

    fn readers(self, v: NodeId) -> impl Iterator<Item = NodeId> {
        let sent = self.flows.outgoing(v).iter();
        sent.map(|&flow| self.graph.messages[flow].target)
    }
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
    causes: Causes<'a>,
    answered: &'a HashSet<NodeId>,
    facts: HashSet<(NodeId, Fact)>,
    /// The facts in the order in which they were found.
    trail: Vec<(NodeId, Fact)>,
    /// How many ways into each node have had a token.
    arrivals: Table<NodeId, usize>,
    /// How many message flows into each node have had a message.
    messages: Table<NodeId, usize>,
}

impl<'a> Closure<'a> {
    fn new(causes: Causes<'a>, answered: &'a HashSet<NodeId>) -> Self {
        Self {
            causes,
            answered,
            facts: HashSet::new(),
            trail: Vec::new(),
            arrivals: causes.graph.nodes.beside(0),
            messages: causes.graph.nodes.beside(0),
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
                if fact == Fact::Begins {
                    meter.spend(self.causes.effort(v))?;
                }
                self.consequences(v, fact, &mut pending);
            }
        }
        Ok(())
    }

    /// Forgets all but the first facts.
    fn go_back_to(&mut self, length: usize) {
        for (v, fact) in self.trail.drain(length..) {
            self.facts.remove(&(v, fact));
            let graph = self.causes.graph;
            for edge in graph.exits(v).filter(|_| fact == Fact::Ends) {
                self.arrivals[graph.edges[edge].target] -= 1;
            }
            for reader in self.causes.readers(v).filter(|_| fact == Fact::Sends) {
                self.messages[reader] -= 1;
            }
        }
    }

    fn consequences(&mut self, v: NodeId, fact: Fact, found: &mut Vec<(NodeId, Fact)>) {
        let causes @ Causes { graph, flows, .. } = self.causes;
        let node = &graph.nodes[v];
        let has_message = self.holds(v, Fact::HasMessage)
            || flows.senders(v).is_empty()
            || node.has_other_trigger();
        let reached = |u| (u, Fact::Reached);
        // A boundary event can end a task's wait for its message, but not one for a reply to nothing.
        let watched_from = if self.answered.contains(&v) || graph.content(v).is_some() {
            Fact::Begins
        } else {
            Fact::Reached
        };
        if fact == watched_from {
            found.extend(causes.watchers(v).map(reached));
        }
        for (event, activity, handler) in causes.compensations_with(v) {
            if self.holds(event, Fact::Begins) && self.holds(activity, Fact::Ends) {
                found.push(reached(handler));
            }
        }
        match fact {
            Fact::Reached => found.extend(has_message.then_some((v, Fact::Begins))),
            Fact::HasMessage => {
                found.extend(self.holds(v, Fact::Reached).then_some((v, Fact::Begins)));
                found.extend(self.holds(v, Fact::Sends).then_some((v, Fact::Ends)));
            }
            Fact::Begins => {
                found.extend(causes.set_off_by(v).into_iter().map(reached));
                let must_run = graph.content(v).is_some_and(|content| {
                    !graph.scopes[content].is_ad_hoc && node.repeat != Repeat::ZeroOrMore
                });
                found.extend((!must_run).then_some((v, Fact::Sends)));
            }
            Fact::Sends => {
                for reader in causes.readers(v) {
                    self.messages[reader] += 1;
                    let needed = graph.nodes[reader].awaited_messages();
                    if self.messages[reader] == needed.min(flows.senders(reader).len()) {
                        found.push((reader, Fact::HasMessage));
                    }
                }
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

fn answered_tasks(causes: Causes<'_>, meter: &mut Meter) -> Result<HashSet<NodeId>, OutOfWork> {
    let Causes { graph, flows, .. } = causes;
    let goes_both_ways = |&v: &NodeId| {
        let node = &graph.nodes[v];
        let is_plain_task = node.kind == Kind::Task && !node.instantiates && !node.is_triggered();
        is_plain_task && !flows.senders(v).is_empty() && !flows.outgoing(v).is_empty()
    };
    let tasks = Vec::from_iter(graph.nodes.keys().filter(goes_both_ways));
    let mut answered = HashSet::new();
    if !tasks.is_empty() {
        let loops = Loops::find(graph, meter)?;
        for task in tasks {
            answered.extend(is_answered(causes, &loops, task, meter)?.then_some(task));
        }
    }
    Ok(answered)
}

fn is_answered(
    causes: Causes<'_>,
    loops: &Loops,
    task: NodeId,
    meter: &mut Meter,
) -> Result<bool, OutOfWork> {
    let begins = |v: NodeId| (v, Fact::Begins);
    let graph = causes.graph;
    let mut pending = Vec::from_iter(causes.readers(task).map(begins));
    let mut seen = HashSet::new();
    while let Some((v, fact)) = pending.pop() {
        meter.spend(1)?;
        if v == task {
            return Ok(true);
        } else if graph.pool_of(v) == graph.pool_of(task) || !seen.insert((v, fact)) {
            continue;
        }
        if fact == Fact::Begins {
            meter.spend(causes.effort(v))?;
            pending.extend(causes.watchers(v).chain(causes.set_off_by(v)).map(begins));
            pending.extend(graph.content(v).is_none().then_some((v, Fact::Ends)));
            continue;
        }
        pending.extend(
            causes
                .compensations_with(v)
                .map(|(.., handler)| begins(handler)),
        );
        let onwards = graph.exits(v).flat_map(|edge| loops.targets(graph, edge));
        pending.extend(onwards.copied().map(begins));
        if let Some(owner) = graph.scopes[graph.nodes[v].scope].owner {
            // What leaves a subprocess early leaves it by a boundary event.
            pending.extend(causes.watchers(owner).map(begins));
            pending.extend(graph.is_end(v).then_some((owner, Fact::Ends)));
        }
        // Last, so that the search tries the direct reply first.
        pending.extend(causes.readers(v).map(begins));
    }
    Ok(false)
}
