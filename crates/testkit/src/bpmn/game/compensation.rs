//! The moves that undo activities.

use super::Turn;
use crate::bpmn::diagram::{Kind, NodeId, Trigger};
use crate::bpmn::state::{Place, State};
use crate::bpmn::structure::Structure;

impl Structure<'_> {
    /// Notes that an activity has completed. Twice stands for more than once.
    pub(super) fn complete(&self, state: &mut State, activity: NodeId) {
        if self[activity].is_compensable && state.count(Place::Completed(activity)) < 2 {
            state.put(Place::Completed(activity));
        }
    }

    /// Makes the handlers due of those activities that an event is for and that have completed.
    /// Tells whether there are any.
    pub(super) fn pick(&self, state: &mut State, event: NodeId) -> bool {
        let mut pending = self[event].undoes.clone();
        let mut has_picked = false;
        while let Some(activity) = pending.pop() {
            if !state.has(Place::Completed(activity)) {
                continue;
            }
            state.unset(Place::Completed(activity));
            if let Some(handler) = self[activity].handler {
                state.put(Place::Due { event, handler });
                has_picked = true;
            } else {
                pending.extend(self.activities_in(activity));
            }
        }
        if has_picked {
            state.put(Place::Compensating(event));
        }
        has_picked
    }

    /// Whether the token of a throw or a cancel boundary event stays until its handlers have ended.
    pub(in crate::bpmn) fn waits_for_handlers(&self, event: NodeId) -> bool {
        !matches!(
            self.diagram[event].triggers[..],
            [Trigger::Compensation { waits: false, .. }]
        )
    }

    /// The handlers that an event has picked and that have not ended.
    fn unfinished(&self, state: &State, by: NodeId) -> impl Iterator<Item = NodeId> {
        state.places().filter_map(move |place| match place {
            Place::Due { event, handler } | Place::Undoing { event, handler } => {
                (event == by).then_some(handler)
            }
            _ => None,
        })
    }
}

impl Turn<'_> {
    /// A compensation event throws. It has taken its token.
    pub(super) fn compensate(&mut self, mut state: State) {
        if self.game.pick(&mut state, self.node) && self.game.waits_for_handlers(self.node) {
            self.record(true, state);
        } else {
            self.leave(true, &state);
        }
    }

    /// The last handler of this event has ended.
    pub(super) fn resume(&mut self, state: &State) {
        let (game, event) = (self.game, self.node);
        let Some(next) = state.less(Place::Compensating(event)) else {
            return;
        };
        if game.unfinished(state, event).next().is_some() {
            return;
        }
        if matches!(game.diagram[event].kind, Kind::Boundary(_)) {
            self.record(false, next.with(Place::Ready(event)));
        } else if game.waits_for_handlers(event) {
            self.leave(false, &next);
        } else {
            self.record(false, next);
        }
    }

    /// A handler begins once the activities after its own have been undone.
    pub(super) fn undo(&mut self, state: &State, activity: NodeId) {
        let (game, handler) = (self.game, self.node);
        for place in state.places() {
            let event = match place {
                Place::Due {
                    event,
                    handler: due,
                } if due == handler => event,
                _ => continue,
            };
            let mut others = game
                .unfinished(state, event)
                .filter_map(|it| game[it].handles);
            if others.any(|other| game.precedes(activity, other)) {
                continue;
            }
            let mut next = state.less(place).expect("the place is one of the state's");
            if game.diagram[handler].kind == Kind::Task {
                self.send(&mut next);
                self.record(true, next);
            } else {
                next.put(Place::Undoing { event, handler });
                next.put(Place::Running(handler));
                game.open(&mut next, handler);
                self.record(game.diagram[handler].kind == Kind::Subprocess, next);
            }
        }
    }
}
