//! Which handler compensates an activity, which activities a throw is for, and in what order.

use super::diagram::Unjudged::NotPlayed;
use super::diagram::{Kind, Node, NodeId, Repeat, Trigger, Unjudged};
use super::structure::{Structure, reach};

impl Structure<'_> {
    /// Ties each activity to its handler, and each throw to the activities that it is for.
    pub(super) fn connect_handlers(&mut self) -> Result<(), Unjudged> {
        let diagram = self.diagram;
        for event in diagram.all(Node::is_compensation) {
            if diagram[event].triggers.len() > 1 {
                return Err(NotPlayed("compensation beside another definition"));
            }
            match (diagram[event].kind, diagram[event].scope) {
                (Kind::Throw | Kind::End, _) => self[event].undoes = self.named_by(event)?,
                (Kind::Boundary(host), _) => {
                    for tie in diagram.associations.iter().filter(|tie| tie.0 == event) {
                        self.set_handler(host, tie.1)?;
                    }
                }
                (Kind::Start, Some(handler)) if diagram[handler].kind == Kind::EventSubprocess => {
                    let subprocess = diagram[handler]
                        .scope
                        .expect("only a pool lies in no scope");
                    self.set_handler(subprocess, handler)?;
                }
                _ => return Err(NotPlayed("a compensation event in the flow that catches")),
            }
        }
        for event in diagram.all(Node::is_cancel) {
            if let Kind::Boundary(transaction) = diagram[event].kind {
                self[event].undoes = self.activities_in(transaction);
            }
        }
        // A completion is worth noting only if something can undo it.
        let named = diagram
            .node_ids()
            .flat_map(|throw| self[throw].undoes.clone());
        for activity in reach(named.collect(), |it| self.undone_with(it)) {
            self[activity].is_compensable = self.has_a_handler_within(activity);
        }
        diagram
            .node_ids()
            .try_for_each(|node| self.check_compensation(node))
    }

    /// The activities of a scope, but for handlers.
    pub(super) fn activities_in(&self, scope: NodeId) -> Vec<NodeId> {
        (self.diagram)
            .all(|it| it.scope == Some(scope) && it.is_activity() && !it.is_for_compensation)
    }

    /// Whether a throw or a cancel boundary event can have a handler to run.
    pub(super) fn has_handlers(&self, event: NodeId) -> bool {
        self[event].undoes.iter().any(|&it| self[it].is_compensable)
    }

    /// Whether a node runs only to compensate, or lies in one that does.
    pub(super) fn serves_compensation(&self, node: NodeId) -> bool {
        self.diagram.ancestry(node).any(|outer| {
            let is_event = matches!(self.diagram[outer].kind, Kind::Boundary(_))
                && self.diagram[outer].is_compensation();
            is_event || self.diagram[outer].is_for_compensation || self[outer].handles.is_some()
        })
    }

    /// Needs the sources of each scope, from which its loops are found.
    pub(super) fn order_handlers(&mut self) {
        for activity in self.diagram.node_ids() {
            if self[activity].is_compensable {
                self[activity].later = self.later_in_a_round(activity);
            }
        }
    }

    /// Whether the handler of `first` must wait for that of `second`: sequence flows lead from the
    /// one activity to the other within a round, and not back. Nested ones are compared by the
    /// subprocesses around them that lie side by side.
    pub(super) fn precedes(&self, first: NodeId, second: NodeId) -> bool {
        let diagram = self.diagram;
        let leads = |from: NodeId, to| self[from].later.contains(&to);
        diagram.ancestry(first).any(|first| {
            let mut beside = diagram
                .ancestry(second)
                .filter(|&it| diagram[it].scope == diagram[first].scope);
            beside.any(|second| leads(first, second) && !leads(second, first))
        })
    }

    /// The nodes that flows lead to from an activity. A flow back to the head of a loop begins
    /// another round, so it leads only to what lies behind that loop. The head is where the token
    /// of a start event enters, also if an activity without an incoming flow joins in elsewhere.
    fn later_in_a_round(&self, activity: NodeId) -> Vec<NodeId> {
        let scope = &self[self.diagram[activity]
            .scope
            .expect("only a pool lies in no scope")];
        let started = reach(scope.starts.clone(), |it| self.successors(it).collect());
        let firsts = |node: NodeId| {
            if started.contains(&node) {
                scope.starts.clone()
            } else {
                scope.sources.clone()
            }
        };
        let avoiding = |from: Vec<NodeId>, head: NodeId| {
            reach(from, |it| {
                self.successors(it).filter(|_| it != head).collect()
            })
        };
        // A flow goes back if every path from a start to its source passes its target.
        let goes_back = |(from, to): (NodeId, NodeId)| {
            from == to || !avoiding(firsts(from), to).contains(&from)
        };
        let steps = |from: NodeId| self.successors(from).map(move |to| (from, to));
        let next = |(from, to): (NodeId, NodeId)| {
            if !goes_back((from, to)) {
                return steps(to).collect();
            }
            let mut body = Vec::from_iter(self.diagram.node_ids());
            body.retain(|&it| it == to || (from != to && avoiding(vec![it], to).contains(&from)));
            body.retain(|it| started.contains(it) == started.contains(&to));
            let exits = body.iter().flat_map(|&it| steps(it));
            exits.filter(|step| !body.contains(&step.1)).collect()
        };
        let taken = reach(steps(activity).collect(), next).into_iter();
        taken
            .filter(|&step| !goes_back(step))
            .map(|step| step.1)
            .collect()
    }

    fn set_handler(&mut self, activity: NodeId, handler: NodeId) -> Result<(), Unjudged> {
        let had_one = self[activity].handler.replace(handler).is_some();
        if had_one || self[handler].handles.replace(activity).is_some() {
            return Err(NotPlayed("several handlers, or one for several activities"));
        }
        Ok(())
    }

    /// The activities that a throw is for.
    fn named_by(&self, throw: NodeId) -> Result<Vec<NodeId>, Unjudged> {
        let diagram = self.diagram;
        let mut activities = Vec::new();
        for scope in diagram.ancestry(throw).skip(1) {
            activities.extend(self.activities_in(scope));
            if diagram[scope].kind != Kind::EventSubprocess {
                break;
            }
        }
        if let [
            Trigger::Compensation {
                activity: Some(id), ..
            },
        ] = &diagram[throw].triggers[..]
        {
            activities.retain(|&it| diagram[it].id == *id);
            if activities.is_empty() {
                return Err(NotPlayed("a throw for an activity of another scope"));
            }
        }
        Ok(activities)
    }

    /// The activities through which one without a handler is undone.
    fn undone_with(&self, activity: NodeId) -> Vec<NodeId> {
        match self[activity].handler {
            Some(_) => Vec::new(),
            None => self.activities_in(activity),
        }
    }

    fn has_a_handler_within(&self, activity: NodeId) -> bool {
        let within = reach(vec![activity], |it| self.undone_with(it));
        within.into_iter().any(|it| self[it].handler.is_some())
    }

    /// Refuses what the standard forbids or leaves open.
    fn check_compensation(&self, id: NodeId) -> Result<(), Unjudged> {
        let (diagram, node, around) = (self.diagram, &self.diagram[id], &self[id]);
        let is_boundary = matches!(node.kind, Kind::Boundary(_));
        let has_flows = !around.ways_in.is_empty() || !around.ways_out.is_empty();
        let is_plain = node.repeat == Repeat::Once
            && around.boundary_events.is_empty()
            && around.handler.is_none();
        let pool_has_handlers = || {
            (diagram.node_ids())
                .any(|it| self[it].handler.is_some() && diagram.pool(it) == diagram.pool(id))
        };
        let is_on_boundary = |it: &NodeId| matches!(diagram[*it].kind, Kind::Boundary(_));
        let what = if node.is_for_compensation && (has_flows || !is_plain) {
            "a handler with flows, boundary events or a loop marker"
        } else if is_boundary && node.is_compensation() && has_flows {
            "a flow out of a compensation event"
        } else if around.handles.is_some() && !around.inboxes.is_empty() {
            "a handler that awaits a message"
        } else if self.thrown(id).is_some() && self.serves_compensation(id) {
            "an exception in a handler"
        } else if around.is_compensable && node.repeat == Repeat::ZeroOrMore {
            "compensation of an activity that may not run"
        } else if !node.is_cancel() || !pool_has_handlers() {
            return Ok(());
        } else if node.triggers.len() > 1 {
            "a cancellation beside another definition"
        } else if !is_boundary && !around.catchers.iter().any(is_on_boundary) {
            "a cancellation outside a transaction"
        } else {
            return Ok(());
        };
        Err(NotPlayed(what))
    }
}
