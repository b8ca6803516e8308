//! What follows from a diagram's shape, before any token moves.

use std::collections::BTreeSet;
use std::ops::{Index, IndexMut};

use super::diagram::Unjudged::{Malformed, NotPlayed};
use super::diagram::{Diagram, FlowId, Kind, Node, NodeId, Repeat, Trigger, Unjudged};
use super::messages::Inbox;

#[derive(Clone)]
pub(super) struct Structure<'a> {
    pub(super) diagram: &'a Diagram,
    /// Whether inclusive joins and the ends of subprocesses wait for further tokens. Only an
    /// experiment turns that off.
    pub(super) joins_wait: bool,
    pub(super) around: Vec<Around>,
}

/// A node's neighbours.
#[derive(Clone, Default)]
pub(super) struct Around {
    /// Whether it occurs in traces: a task, or a subprocess with no activity in it. An event
    /// subprocess must also have a name.
    pub(super) is_visible: bool,
    pub(super) ways_in: Vec<FlowId>,
    pub(super) ways_out: Vec<FlowId>,
    /// Where its messages go, in other pools.
    pub(super) sends_to: Vec<Inbox>,
    /// It reads one message from each.
    pub(super) inboxes: Vec<Inbox>,
    /// Whether it cannot happen without reading.
    pub(super) awaits_message: bool,
    /// Whether it is a task that sends first, and then awaits the reply. That is found by playing.
    pub(super) awaits_reply: bool,
    pub(super) boundary_events: Vec<NodeId>,
    /// Where a link that it throws goes on.
    pub(super) link: Option<NodeId>,
    /// The events that may catch its error, escalation or cancellation.
    pub(super) catchers: Vec<NodeId>,
    /// Whether it is a catcher that nothing but a throw sets off.
    pub(super) needs_throw: bool,
    /// Of an activity: what compensates it.
    pub(super) handler: Option<NodeId>,
    /// Of a handler: what it compensates.
    pub(super) handles: Option<NodeId>,
    /// Of a compensation throw or a cancel boundary event: the activities that it is for.
    pub(super) undoes: Vec<NodeId>,
    /// Whether it is an activity whose completion can lead to a handler being run.
    pub(super) is_compensable: bool,
    /// Of an activity that a throw is for: the nodes that come after it within a round.
    pub(super) later: Vec<NodeId>,
    /// Of a scope: its start events, and the receive tasks that instantiate it.
    pub(super) starts: Vec<NodeId>,
    /// Of a scope: the nodes that start with it, though they are no start events.
    pub(super) sources: Vec<NodeId>,
}

impl<'a> Structure<'a> {
    pub(super) fn of(diagram: &'a Diagram) -> Result<Self, Unjudged> {
        let mut this = Self {
            diagram,
            joins_wait: true,
            around: vec![Around::default(); diagram.nodes.len()],
        };
        this.connect_messages()?;
        this.connect()?;
        for node in diagram.node_ids() {
            this[node].is_visible = this.is_visible(node);
            this[node].link = this.link_target(node)?;
            this[node].catchers = this.catchers(node);
        }
        this.connect_handlers()?;
        for node in diagram.node_ids() {
            this[node].sources = this.sources(node);
            this[node].needs_throw = this.needs_throw(node);
            this[node].awaits_message = this.awaits_message(node);
        }
        this.order_handlers();

        this.check()?;
        Ok(this)
    }

    /// The nodes of the same scope that a token at `node` can come to next.
    pub(super) fn successors(&self, node: NodeId) -> impl Iterator<Item = NodeId> {
        let targets = self[node]
            .ways_out
            .iter()
            .map(|&flow| self.diagram[flow].to);
        let events = self[node].boundary_events.iter().copied();
        targets.chain(events).chain(self[node].link)
    }

    /// Whether a cycle of flows or a loop marker around it lets a node happen again.
    pub(super) fn is_in_loop(&self, node: NodeId) -> bool {
        let diagram = self.diagram;
        let next = |node| Vec::from_iter(self.successors(node));
        diagram.ancestry(node).any(|outer| {
            (outer != node && diagram[outer].repeat != Repeat::Once)
                || reach(next(outer), next).contains(&outer)
        })
    }

    fn connect(&mut self) -> Result<(), Unjudged> {
        let diagram = self.diagram;
        for flow in diagram.flow_ids() {
            let (from, to) = (diagram[flow].from, diagram[flow].to);
            if diagram[from].scope != diagram[to].scope {
                return Err(Malformed("a flow across a border"));
            }
            if matches!(diagram[from].kind, Kind::End | Kind::EventSubprocess)
                || matches!(
                    diagram[to].kind,
                    Kind::Start | Kind::Boundary(_) | Kind::EventSubprocess
                )
            {
                return Err(Malformed("a flow out of an end or into a start"));
            }
            self[from].ways_out.push(flow);
            self[to].ways_in.push(flow);
        }

        for node in diagram.node_ids() {
            match (diagram[node].kind, diagram[node].scope) {
                (Kind::Task, Some(scope)) if self.instantiates(node) => {
                    self[scope].starts.push(node)
                }
                (Kind::Boundary(_), _) if diagram[node].is_compensation() => {}
                (Kind::Boundary(host), _) => self[host].boundary_events.push(node),
                (Kind::Start, Some(scope)) => self[scope].starts.push(node),
                _ => {}
            }
        }
        Ok(())
    }

    fn is_visible(&self, id: NodeId) -> bool {
        let node = &self.diagram[id];
        let is_inner_activity = |it: &Node| {
            it.scope == Some(id) && (it.is_activity() || it.kind == Kind::EventSubprocess)
        };
        match node.kind {
            Kind::Task => true,
            Kind::EventSubprocess if node.name.is_empty() => false,
            Kind::Subprocess | Kind::EventSubprocess => {
                !self.diagram.nodes.iter().any(is_inner_activity)
            }
            _ => false,
        }
    }

    fn link_target(&self, event: NodeId) -> Result<Option<NodeId>, Unjudged> {
        let node = &self.diagram[event];
        let link = node.triggers.iter().find(|t| matches!(t, Trigger::Link(_)));
        let Some(link) = link.filter(|_| matches!(node.kind, Kind::Throw | Kind::End)) else {
            return Ok(None);
        };
        let targets = self.diagram.all(|other| {
            other.kind == Kind::Catch && other.scope == node.scope && other.triggers.contains(link)
        });
        match targets[..] {
            [target] if self[event].ways_out.is_empty() => Ok(Some(target)),
            _ => Err(NotPlayed("a link that does not lead to one event")),
        }
    }

    fn sources(&self, scope: NodeId) -> Vec<NodeId> {
        let mut sources = self.diagram.all(|node| match node.kind {
            _ if node.scope != Some(scope) || node.is_for_compensation => false,
            Kind::Start | Kind::Boundary(_) | Kind::EventSubprocess => false,
            _ if node
                .triggers
                .iter()
                .any(|it| matches!(it, Trigger::Link(_))) =>
            {
                false
            }
            _ => node.is_activity() || self[scope].starts.is_empty(),
        });
        sources.retain(|&node| {
            let is_linked = self.around.iter().any(|it| it.link == Some(node));
            self[node].ways_in.is_empty() && !is_linked && !self.instantiates(node)
        });
        sources
    }

    /// The nodes that can follow `node` directly, in its own scope or inside it.
    pub(super) fn caused_by(&self, node: NodeId) -> Vec<NodeId> {
        let diagram = self.diagram;
        let mut next = Vec::from_iter(self.successors(node));
        next.extend(self[node].starts.iter().chain(&self[node].sources));
        next.extend(diagram.all(|it| it.kind == Kind::EventSubprocess && it.scope == Some(node)));
        next
    }

    fn check(&self) -> Result<(), Unjudged> {
        let diagram = self.diagram;
        let mut roots = diagram.all(|node| node.kind == Kind::Pool || node.is_for_compensation);
        roots
            .extend(diagram.all(|it| matches!(it.kind, Kind::Boundary(_)) && it.is_compensation()));
        if reach(roots, |node| self.caused_by(node)).len() < diagram.nodes.len() {
            return Err(Malformed("a node that no start reaches"));
        }
        for id in diagram.node_ids() {
            let node = &diagram[id];
            let is_catcher =
                matches!(node.kind, Kind::Boundary(_)) || self.started_by(id).is_some();
            let is_counted = node.triggers == [Trigger::Deadline] || self[id].needs_throw;
            if is_catcher && !node.interrupts && !is_counted && !node.is_compensation() {
                return Err(NotPlayed("an event that may fire any number of times"));
            }
            if self.instantiates(id) && !self[id].boundary_events.is_empty() {
                return Err(NotPlayed("a boundary event on a task that starts its pool"));
            }
            let is_offered = |&flow: &FlowId| diagram[diagram[flow].from].kind == Kind::EventBased;
            let ways_in = &self[id].ways_in;
            let is_join =
                matches!(node.kind, Kind::Parallel | Kind::Inclusive) && ways_in.len() > 1;
            if is_join && ways_in.iter().any(is_offered) {
                return Err(NotPlayed("a join right after an event-based gateway"));
            }
            if node.kind == Kind::EventSubprocess
                && (self[id].starts.len() != 1 || self[id].awaits_message)
            {
                return Err(NotPlayed("an event subprocess without one start event"));
            }
        }
        Ok(())
    }
}

impl Index<NodeId> for Structure<'_> {
    type Output = Around;

    fn index(&self, node: NodeId) -> &Around {
        &self.around[node.0]
    }
}

impl IndexMut<NodeId> for Structure<'_> {
    fn index_mut(&mut self, node: NodeId) -> &mut Around {
        &mut self.around[node.0]
    }
}

/// The given items, and all that `next` leads to from them.
pub(super) fn reach<T: Copy + Ord>(mut pending: Vec<T>, next: impl Fn(T) -> Vec<T>) -> BTreeSet<T> {
    let mut reached = BTreeSet::new();
    while let Some(item) = pending.pop() {
        if reached.insert(item) {
            pending.extend(next(item));
        }
    }
    reached
}
