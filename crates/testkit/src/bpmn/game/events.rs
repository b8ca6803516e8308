//! The moves of gateways and events.

use super::Turn;
use crate::bpmn::diagram::{Exception, Kind, NodeId, Trigger};
use crate::bpmn::state::{Place, State};
use crate::bpmn::structure::Structure;

impl Turn<'_> {
    /// A gateway, or an event that lies on the flows.
    pub(super) fn pass(&mut self, state: &State) {
        let (game, node) = (self.game, self.node);
        // An event-based gateway may hand its token to a node that needs no message to begin.
        if let Some(left) = state.less(Place::Held(node)) {
            for &flow in &game[node].ways_out {
                let target = game.diagram[flow].to;
                if !game[target].awaits_message || game[target].awaits_reply {
                    self.record(false, left.with(Place::Ready(target)));
                }
            }
        }
        for mut next in self.receive_in(self.arrivals(state)) {
            self.send(&mut next);
            let is_last = game[node].ways_out.is_empty();
            if let Some(target) = game[node].link {
                self.record(true, next.with(Place::Ready(target)));
            } else if game.diagram[node].kind == Kind::EventBased && !is_last {
                self.record(true, next.with(Place::Held(node)));
            } else if is_last && game.diagram[node].triggers.contains(&Trigger::Terminate) {
                game.cut_short(&mut next, self.scope());
                self.record(true, next);
            } else if let Some((exception, _)) = game.thrown(node) {
                self.throw(next, exception);
            } else if game.diagram[node].is_compensation() {
                self.compensate(next);
            } else {
                self.leave(true, &next);
            }
        }
    }

    fn throw(&mut self, mut state: State, exception: Exception) {
        let game = self.game;
        let catchers = &game[self.node].catchers;
        for &catcher in catchers {
            let caught = game.set_off(&state, catcher);
            let caught = caught.expect("a scope runs, and is open, while a token of its own moves");
            let caught = game.hand_over(caught, catcher);
            if game.diagram[catcher].interrupts {
                self.record(true, caught);
            } else {
                self.leave(true, &caught.with(Place::Caught(catcher)));
            }
        }
        if catchers.is_empty() {
            if exception != Exception::Escalation {
                game.cut_short(&mut state, game.diagram.pool(self.node));
                return self.record(true, state);
            }
            self.leave(true, &state);
        }
    }

    pub(super) fn start(&mut self, state: &State) {
        let (game, scope) = (self.game, self.scope());
        let started = match game.started_by(self.node) {
            Some(handler) => self.catches(state, handler),
            None => {
                let mut started = self.receive_in(state.less(Place::Starting(scope)));
                started.extend(self.new_instance(state));
                started
            }
        };
        for mut next in started {
            game.wake_sources(&mut next, scope);
            self.send(&mut next);
            self.leave(true, &next);
        }
    }

    pub(super) fn boundary(&mut self, state: &State, host: NodeId) {
        let (game, event) = (self.game, self.node);
        let caught = if game.has_handlers(event) {
            // A cancellation that no event throws compensates too.
            let cancelled = game
                .set_off(state, event)
                .filter(|_| !game[event].needs_throw);
            for next in self.receive_in(cancelled) {
                self.record(false, game.hand_over(next, event));
            }
            Vec::from_iter(state.less(Place::Ready(event)))
        } else if game.diagram[host].kind == Kind::Subprocess {
            self.catches(state, event)
        } else if game.diagram[event].interrupts {
            let mut left = self.receive_in(state.less(Place::Done(host)));
            left.iter_mut().for_each(|next| game.wind_up(next, host));
            left.extend(state.less(Place::Ready(event)));
            left
        } else {
            let due = self
                .while_active(state, host)
                .into_iter()
                .filter(|it| !it.has(Place::Fired(event)));
            self.receive_in(due.map(|it| it.with(Place::Fired(event))))
        };
        for mut next in caught {
            self.send(&mut next);
            self.leave(true, &next);
        }
    }

    /// The states in which a task is under way. An event-based gateway must first give it its token.
    fn while_active(&self, state: &State, task: NodeId) -> Vec<State> {
        let game = self.game;
        let (held, own): (Vec<Place>, Vec<Place>) = game
            .entrances(task)
            .partition(|place| matches!(place, Place::Held(_)));
        let is_active = own.iter().any(|&place| state.has(place))
            || state.has(Place::Repeating(task))
            || (game[task].awaits_reply && state.has(Place::Done(task)));
        let can_take = game.read(state, task).is_some();
        let taken = held
            .iter()
            .filter(|_| can_take)
            .filter_map(|&place| state.less(place));
        let taken = taken.map(|state| state.with(Place::Ready(task)));
        taken.chain(is_active.then(|| state.clone())).collect()
    }

    /// The ways in which this event is set off: by a throw that it has caught, or from outside.
    /// If it does not interrupt, `once` remembers the latter.
    fn catches(&self, state: &State, once: NodeId) -> Vec<State> {
        let (game, event) = (self.game, self.node);
        let mut states = Vec::from_iter(state.less(Place::Ready(event)));
        if game[event].needs_throw || state.has(Place::Fired(once)) {
            return states;
        }
        for mut next in self.receive_in(game.set_off(state, event)) {
            if !game.diagram[event].interrupts {
                next.put(Place::Fired(once));
            }
            states.push(next);
        }
        states
    }
}

impl Structure<'_> {
    /// What setting off a boundary event of a subprocess, or an event subprocess, does before the
    /// event itself happens. `None` if the scope takes no such event any more.
    fn set_off(&self, state: &State, event: NodeId) -> Option<State> {
        let mut next = state.clone();
        let node = &self.diagram[event];
        if let Some(handler) = self.started_by(event) {
            let scope = self.diagram[handler].scope?;
            let is_listening =
                !state.has(Place::Starting(scope)) && !state.has(Place::Closed(scope));
            if !state.has(Place::Running(scope)) || !is_listening {
                return None;
            }
            if node.interrupts {
                self.cut_short(&mut next, scope);
                if self[scope].is_compensable {
                    next.put(Place::Interrupted(scope));
                }
            }
            next.put(Place::Running(handler));
        } else if let Kind::Boundary(host) = node.kind {
            if !state.has(Place::Running(host)) {
                return None;
            }
            if node.interrupts {
                self.wind_up(&mut next, host);
            }
        }
        Some(next)
    }

    /// Gives a catcher its token. One that cancels a transaction gets it after the handlers.
    fn hand_over(&self, mut state: State, catcher: NodeId) -> State {
        if !self.pick(&mut state, catcher) {
            state.put(Place::Ready(catcher));
        }
        state
    }
}
