//! How pools and subprocesses begin and end.

use super::{Move, Turn};
use crate::bpmn::diagram::{Kind, NodeId, Repeat};
use crate::bpmn::state::{Place, State};
use crate::bpmn::structure::Structure;

impl Structure<'_> {
    /// A pool that can start without a message has begun, and so must start.
    pub(in crate::bpmn) fn first_state(&self) -> State {
        let mut state = State::default();
        for pool in (self.diagram).all(|node| node.kind == Kind::Pool && node.twin_of.is_none()) {
            let needs_no_message = |&start: &NodeId| match self.diagram[start].kind {
                Kind::Start => !self[start].awaits_message,
                _ => self[start].inboxes.is_empty(),
            };
            let starts = &self[pool].starts;
            if starts.is_empty() || starts.iter().any(needs_no_message) {
                state.put(Place::Running(pool));
                self.open(&mut state, pool);
            }
        }
        state
    }

    /// Whether no pool runs. A run is complete if no message starts one either.
    pub(in crate::bpmn) fn is_at_rest(&self, state: &State) -> bool {
        state.tokens().next().is_none()
    }

    /// Whether a move lets a token into a subprocess that is running.
    pub(in crate::bpmn) fn reenters(&self, state: &State, step: &Move) -> bool {
        let running = Place::Running(step.node);
        self.diagram[step.node].kind == Kind::Subprocess
            && state.has(running)
            && step.next.count(running) > state.count(running)
    }

    /// Gives a scope its first tokens.
    pub(super) fn open(&self, state: &mut State, scope: NodeId) {
        state.forget(self.diagram, scope);
        // Without a handler of its own, a subprocess is undone through what has just been forgotten.
        if self[scope].handler.is_none() {
            state.unset(Place::Completed(scope));
        }
        if self[scope].starts.is_empty() {
            self.wake_sources(state, scope);
        } else {
            state.put(Place::Starting(scope));
        }
    }

    pub(super) fn wake_sources(&self, state: &mut State, scope: NodeId) {
        for &source in &self[scope].sources {
            state.put(Place::Ready(source));
        }
    }

    pub(super) fn cut_short(&self, state: &mut State, scope: NodeId) {
        state.clear(self.diagram, scope);
        state.put(Place::Closed(scope));
    }

    /// Winds up an activity that is left, in whichever way.
    pub(super) fn wind_up(&self, state: &mut State, activity: NodeId) {
        if self.diagram[activity].kind != Kind::Task {
            state.clear(self.diagram, activity);
            state.unset(Place::Running(activity));
        }
        for &event in &self[activity].boundary_events {
            state.unset(Place::Fired(event));
        }
    }
}

impl Turn<'_> {
    /// The state in which a message for this node has begun an instance of its pool. It waits
    /// until the instance before has ended.
    pub(super) fn new_instance(&self, state: &State) -> Option<State> {
        let (game, pool) = (self.game, self.scope());
        if !game.starts_pool(self.node) || state.has(Place::Running(pool)) {
            return None;
        }
        Some(game.read(state, self.node)?.with(Place::Running(pool)))
    }

    /// The state in which a receive task has started its pool. It must happen in the same move.
    pub(super) fn instantiated(&self, state: &State) -> Option<State> {
        let (game, task, pool) = (self.game, self.node, self.scope());
        if !game.instantiates(task) {
            return None;
        }
        let mut first = state.less(Place::Starting(pool));
        if game.starts_pool(task) {
            first = first.and_then(|it| game.read(&it, task));
        }
        let mut next = first.or_else(|| self.new_instance(state))?;
        game.wake_sources(&mut next, pool);
        Some(next)
    }

    pub(super) fn subprocess(&mut self, state: &State) {
        let (game, node) = (self.game, self.node);
        for mut next in self.receive_in(self.arrivals(state)) {
            next.put(Place::Running(node));
            if game.diagram[node].repeat == Repeat::ZeroOrMore {
                self.record(true, next.with(Place::Closed(node)));
            }
            self.begin_round(true, next);
        }
        self.end_scope(state);
    }

    /// Opens a subprocess. If it is visible, this is the moment at which it occurs.
    fn begin_round(&mut self, happens: bool, mut next: State) {
        let (game, node) = (self.game, self.node);
        game.open(&mut next, node);
        let (activity, flows) = (game[node].is_visible.then_some(node), Vec::new());
        self.moves.push(Move {
            node,
            happens,
            activity,
            flows,
            next,
        });
    }

    pub(super) fn end_scope(&mut self, state: &State) {
        let (game, scope) = (self.game, self.node);
        if !state.has(Place::Running(scope))
            || (state.tokens()).any(|place| state.scope(game.diagram, place) == Some(scope))
        {
            return;
        }
        let mut next = state.clone();
        if game.diagram[scope].repeat != Repeat::Once {
            let mut again = state.clone();
            again.clear(game.diagram, scope);
            self.begin_round(false, again);
        }
        game.wind_up(&mut next, scope);
        self.send(&mut next);
        if let Some(event) = state.event_behind(scope) {
            next.unset(Place::Undoing {
                event,
                handler: scope,
            });
            return self.record(false, next);
        }
        if game.diagram[scope].kind == Kind::Pool {
            next.forget(game.diagram, scope);
        } else if !state.has(Place::Interrupted(scope)) {
            game.complete(&mut next, scope);
        }
        self.leave(false, &next);
    }
}
