//! Events that interrupt, and those that they catch.

use super::{Block, Grower};
use crate::bpmn::diagram::{Exception, Kind, NodeId, Repeat, Trigger};
use crate::pick;

impl Grower {
    /// Gives an activity a loop marker and boundary events, each by chance.
    pub(super) fn with_markers(&mut self, activity: NodeId, mut event_percent: u32) -> Block {
        let scope = self.diagram[activity].scope;
        if self.chance(self.handler_percent) {
            self.add_handler(activity);
        }
        if self.chance(10) {
            self.diagram[activity].repeat = self.one_of(&[Repeat::OnceOrMore, Repeat::ZeroOrMore]);
        }
        let mut last = activity;
        while let Some(scope) = scope.filter(|_| self.chance(event_percent)) {
            event_percent /= 3;
            let event = self.node(Kind::Boundary(activity), Some(scope));
            self.arm(event, activity);
            // With no task after it, an event may shadow a catcher further out.
            let kind = if self.chance(90) {
                Kind::Task
            } else {
                Kind::Exclusive
            };
            let handler = self.node(kind, Some(scope));
            self.chain(&[event, handler]);
            if self.chance(50) {
                let end = self.end(scope, 30);
                self.chain(&[handler, end]);
            } else {
                let is_choice = self.diagram[event].interrupts && self.chance(80);
                let kind = if is_choice {
                    Kind::Exclusive
                } else {
                    Kind::Inclusive
                };
                let merge = self.node(kind, Some(scope));
                self.chain(&[handler, merge]);
                self.chain(&[last, merge]);
                last = merge;
            }
        }
        Block {
            first: activity,
            last,
        }
    }

    pub(super) fn event_subprocess(&mut self, scope: NodeId) {
        let handler = self.node(Kind::EventSubprocess, Some(scope));
        let start = self.node(Kind::Start, Some(handler));
        self.arm(start, handler);
        let task = self.task(handler);
        let end = self.end(handler, 20);
        self.chain(&[start, task, end]);
    }

    /// A subprocess with a catcher on its boundary and one further in, which may shadow that.
    pub(super) fn caught_twice(&mut self, scope: NodeId, size: usize) -> Block {
        let first = self.node(Kind::Subprocess, Some(scope));
        self.fill(first, size - 1, false);
        let activities = (self.diagram)
            .all(|it| it.scope == Some(first) && it.is_activity() && !it.is_for_compensation);
        let mut catchers = Vec::new();
        if self.chance(50) {
            let inner = self.node(Kind::EventSubprocess, Some(first));
            let [start, task] = [Kind::Start, Kind::Task].map(|it| self.node(it, Some(inner)));
            self.chain(&[start, task]);
            catchers.push(start);
        } else {
            let events = activities.into_iter().map(Kind::Boundary);
            catchers.extend(events.map(|kind| self.node(kind, Some(first))));
        }
        let kinds = [Kind::Boundary(first), Kind::Task, Kind::Exclusive];
        let [outer, task, last] = kinds.map(|kind| self.node(kind, Some(scope)));
        self.chain(&[outer, task, last]);
        self.chain(&[first, last]);
        catchers.push(outer);
        for catcher in catchers {
            let trigger = self.exception(&[Exception::Error]);
            self.diagram[catcher].triggers.push(trigger);
        }
        Block { first, last }
    }

    /// Says what sets off an event that guards `scope`, often something that is thrown inside.
    fn arm(&mut self, event: NodeId, scope: NodeId) {
        let diagram = &self.diagram;
        let inside = diagram.node_ids().filter(|&node| {
            matches!(diagram[node].kind, Kind::End | Kind::Throw)
                && diagram.ancestry(node).any(|outer| outer == scope)
        });
        let thrown = inside.flat_map(|node| diagram[node].triggers.clone());
        let thrown = Vec::from_iter(thrown.filter(|it| matches!(it, Trigger::Exception(..))));
        let mut triggers = match pick(&mut self.rng, &thrown) {
            Some(Trigger::Exception(exception, code)) if self.chance(75) => {
                let is_escalation = exception == Exception::Escalation;
                self.diagram[event].interrupts = !is_escalation || self.chance(60);
                vec![Trigger::Exception(
                    exception,
                    code.filter(|_| self.chance(70)),
                )]
            }
            _ if self.chance(35) => {
                vec![self.exception(&[Exception::Error, Exception::Escalation])]
            }
            _ if self.chance(40) => vec![Trigger::Message],
            _ => {
                self.diagram[event].interrupts = self.chance(35);
                vec![Trigger::Deadline]
            }
        };
        if self.diagram[event].interrupts && self.chance(10) {
            triggers.push(Trigger::Message);
        }
        self.diagram[event].triggers = triggers;
    }

    /// An end event that terminates or throws in `percent` of all cases.
    pub(super) fn end(&mut self, scope: NodeId, percent: u32) -> NodeId {
        use Exception::{Cancel, Error, Escalation};
        let end = self.node(Kind::End, Some(scope));
        if self.chance(percent) {
            let trigger = if self.chance(35) {
                Trigger::Terminate
            } else {
                self.exception(&[Error, Error, Error, Escalation, Escalation, Cancel])
            };
            self.diagram[end].triggers.push(trigger);
        }
        end
    }

    pub(super) fn exception(&mut self, kinds: &[Exception]) -> Trigger {
        let kind = self.one_of(kinds);
        let code = self.one_of(&[None, Some("1"), Some("1"), Some("2")]);
        Trigger::Exception(
            kind,
            code.filter(|_| kind != Exception::Cancel)
                .map(str::to_owned),
        )
    }

    /// A subprocess without a task, in which an event throws.
    pub(super) fn throwing_subprocess(&mut self, scope: NodeId) -> Block {
        let subprocess = self.node(Kind::Subprocess, Some(scope));
        self.name(subprocess);
        let [start, choice] =
            [Kind::Start, Kind::Exclusive].map(|it| self.node(it, Some(subprocess)));
        let [throw, end] = [(); 2].map(|()| self.node(Kind::End, Some(subprocess)));
        let thrown = self.exception(&[Exception::Error, Exception::Escalation]);
        self.diagram[throw].triggers.push(thrown);
        self.chain(&[start, choice, throw]);
        self.chain(&[choice, end]);
        self.with_markers(subprocess, 70)
    }
}
