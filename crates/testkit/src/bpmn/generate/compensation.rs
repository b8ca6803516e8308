//! Activities with handlers, and what sets those off.

use super::{Block, Grower};
use crate::bpmn::diagram::{Exception, Kind, NodeId, Trigger};
use crate::{below, pick};

/// How many of the activities before a throw get a handler.
const HANDLER_PERCENT: u32 = 70;
const CANCEL: Trigger = Trigger::Exception(Exception::Cancel, None);
/// The definition of an event that catches, or that throws for all activities and waits.
const COMPENSATION: Trigger = Trigger::Compensation {
    activity: None,
    waits: true,
};

impl Grower {
    /// A block with handlers, and a throw or a cancellation for them.
    pub(super) fn compensated(&mut self, scope: NodeId, size: usize) -> Block {
        if self.chance(30) {
            return self.transaction(scope, size - 1);
        }
        let body = if self.chance(35) {
            let subprocess = self.node(Kind::Subprocess, Some(scope));
            self.handler_percent = HANDLER_PERCENT;
            self.fill(subprocess, size - 1, false);
            self.handler_percent = HANDLER_PERCENT / 3;
            let block = self.with_markers(subprocess, 30);
            self.handler_percent = 0;
            block
        } else {
            self.with_handlers(scope, size - 1)
        };
        match below(&mut self.rng, 6) {
            0 => {
                // The throw races with the activities.
                let [first, last] = [(); 2].map(|()| self.node(Kind::Parallel, Some(scope)));
                let throw = self.throw(Kind::Throw, scope, scope);
                self.chain(&[first, body.first]);
                self.chain(&[body.last, last]);
                self.chain(&[first, throw, last]);
                Block { first, last }
            }
            1 => {
                let last = self.node(Kind::Exclusive, Some(scope));
                let throw = self.throw(Kind::End, scope, scope);
                self.chain(&[body.last, last, throw]);
                Block { last, ..body }
            }
            2 => {
                self.throw_in_event_subprocess(scope, Trigger::Other);
                body
            }
            _ => {
                let (throw, last) = (self.throw(Kind::Throw, scope, scope), self.task(scope));
                self.chain(&[body.last, throw, last]);
                Block { last, ..body }
            }
        }
    }

    /// Gives an activity a task that undoes it, or a subprocess an event subprocess for that.
    pub(super) fn add_handler(&mut self, activity: NodeId) {
        let scope = self.diagram[activity].scope;
        if self.diagram[activity].kind == Kind::Subprocess && self.chance(50) {
            return self.throw_in_event_subprocess(activity, COMPENSATION);
        }
        let event = self.node(Kind::Boundary(activity), scope);
        let handler = self.node(Kind::Task, scope);
        self.diagram[event].triggers.push(COMPENSATION);
        self.diagram[handler].is_for_compensation = true;
        self.diagram.associations.push((event, handler));
    }

    fn with_handlers(&mut self, scope: NodeId, size: usize) -> Block {
        self.handler_percent = HANDLER_PERCENT;
        let block = self.block(scope, size);
        self.handler_percent = 0;
        block
    }

    /// It is cancelled by an end event, or else from outside.
    fn transaction(&mut self, scope: NodeId, size: usize) -> Block {
        let first = self.node(Kind::Subprocess, Some(scope));
        let kinds = [Kind::Start, Kind::Exclusive, Kind::End];
        let [start, choice, end] = kinds.map(|kind| self.node(kind, Some(first)));
        let body = self.with_handlers(first, size);
        self.chain(&[start, body.first]);
        self.chain(&[body.last, choice, end]);
        if self.chance(70) {
            let cancel = self.node(Kind::End, Some(first));
            self.diagram[cancel].triggers.push(CANCEL);
            self.chain(&[choice, cancel]);
        }
        let kinds = [Kind::Boundary(first), Kind::Task, Kind::Exclusive];
        let [event, task, last] = kinds.map(|kind| self.node(kind, Some(scope)));
        self.diagram[event].triggers.push(CANCEL);
        self.chain(&[event, task, last]);
        self.chain(&[first, last]);
        Block { first, last }
    }

    fn throw_in_event_subprocess(&mut self, scope: NodeId, trigger: Trigger) {
        let subprocess = self.node(Kind::EventSubprocess, Some(scope));
        let start = self.node(Kind::Start, Some(subprocess));
        self.diagram[start].triggers.push(trigger);
        let throw = self.throw(Kind::End, subprocess, scope);
        if self.chance(70) {
            let task = self.task(subprocess);
            self.chain(&[start, task, throw]);
        } else {
            self.name(subprocess);
            self.chain(&[start, throw]);
        }
    }

    /// An event in `scope` that throws for the activities of `undone`, or for one of them.
    fn throw(&mut self, kind: Kind, scope: NodeId, undone: NodeId) -> NodeId {
        let activities = self
            .diagram
            .all(|it| it.scope == Some(undone) && it.is_activity() && !it.is_for_compensation);
        let named = pick(&mut self.rng, &activities).filter(|_| self.chance(25));
        let activity = named.map(|it| self.diagram[it].id.clone());
        let (throw, waits) = (self.node(kind, Some(scope)), self.chance(65));
        self.diagram[throw]
            .triggers
            .push(Trigger::Compensation { activity, waits });
        throw
    }
}
