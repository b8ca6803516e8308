//! The stage in which an event compensates.

use super::{Open, Stages, Work};
use crate::read::index::NodeId;
use crate::semantics::compensation::Undo;
use crate::semantics::step::{Empty, Place, Step};

impl Stages<'_> {
    /// The event picks the activities that have completed, and then their handlers run.
    ///
    /// In the diagram it picks in one step, which in a net would take a transition for each set of
    /// activities. So it checks them one by one, and nothing may change their flags meanwhile.
    pub(super) fn compensate(&mut self, mut open: Open) -> Work<Open> {
        let Self { context, v, .. } = *self;
        let Some(compensation) = context.facts.compensations.of(v) else {
            return Ok(open);
        };
        for step in &mut open {
            step.empty.push(Empty::Recording(context.graph.pool_of(v)));
            step.clears = step.clears.or(compensation.cancels);
        }
        for undo in &compensation.undos {
            open = self.check(open, undo)?;
            self.call_handler(undo)?;
        }
        self.rest(open, Place::Compensating(v))?;
        let awaited = compensation.undos.iter().filter(|_| compensation.waits);
        let handlers = awaited.flat_map(|undo| self.unfinished(undo.activity));
        Ok(vec![self.from(Place::Compensating(v)).unless(handlers)])
    }

    /// Makes the handler of an activity due if that and the subprocesses around it have completed.
    fn check(&mut self, open: Open, undo: &Undo) -> Work<Open> {
        let checking = Place::Checking(self.v, undo.activity);
        self.rest(open, checking)?;
        let own = Place::Completed(undo.activity);
        let around = undo.within.iter().map(|&v| Place::Completed(v));
        let due = Place::Due(self.v, undo.activity);
        let pick = around.clone().fold(self.from(checking), Step::reading);
        let mut open = vec![
            pick.taking([own]).unless([Empty::Place(due)]).giving([due]),
            // It is due already, from an earlier throw that did not wait.
            self.from(checking).reading(due),
        ];
        let pass_over = |flag| self.from(checking).unless([Empty::Place(flag)]);
        open.extend(around.chain([own]).map(pass_over));
        Ok(open)
    }

    /// A handler runs once all are picked, after those of the later activities, and for one event at
    /// a time.
    fn call_handler(&mut self, undo: &Undo) -> Work {
        let Self { context, v, .. } = *self;
        let handler = context.graph.handlers[&undo.activity];
        let callers = context.facts.compensations.callers(undo.activity).iter();
        let calling = Place::Calling(v, undo.activity);
        let mut call = self
            .from(Place::Due(v, undo.activity))
            .unless([Empty::Checking(context.graph.pool_of(v))])
            .unless(undo.later.iter().flat_map(|&later| self.unfinished(later)))
            .unless(callers.map(|&event| Empty::Place(Place::Calling(event, undo.activity))));
        call.resets.push(Place::Handled(handler));
        self.add(call.giving([calling, Place::Entry(handler)]))?;
        self.add(self.from(calling).taking([Place::Handled(handler)]))
    }

    /// The places that hold a token until this event has undone an activity.
    fn unfinished(&self, activity: NodeId) -> [Empty; 2] {
        [
            Place::Due(self.v, activity),
            Place::Calling(self.v, activity),
        ]
        .map(Empty::Place)
    }
}
