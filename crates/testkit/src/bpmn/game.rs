//! The moves of BPMN's token game.

use super::diagram::{Exception, FlowId, Guard, Kind, NodeId, Repeat, Trigger};
use super::state::{Place, State};
use super::structure::{Structure, reach};

pub(super) struct Move {
    pub(super) node: NodeId,
    /// Whether the node happens, or a subprocess begins. Any other move only takes it further.
    pub(super) happens: bool,
    /// The flows that get a token.
    pub(super) flows: Vec<FlowId>,
    pub(super) next: State,
}

/// The moves of one node, as they are collected.
struct Turn<'a> {
    game: &'a Structure<'a>,
    node: NodeId,
    moves: &'a mut Vec<Move>,
}

impl Structure<'_> {
    pub(super) fn first_state(&self) -> State {
        let mut state = State::default();
        for pool in self.diagram.all(|node| node.kind == Kind::Pool) {
            let starts = &self[pool].starts;
            if starts.is_empty() || starts.iter().any(|&start| !self[start].awaits_message) {
                state.put(Place::Running(pool));
            }
            self.open(&mut state, pool);
        }
        state
    }

    /// Whether no pool runs. A run is complete if no message starts one either.
    pub(super) fn is_at_rest(&self, state: &State) -> bool {
        state
            .tokens()
            .all(|place| matches!(place, Place::Starting(_)))
    }

    pub(super) fn moves(&self, state: &State) -> Vec<Move> {
        let mut moves = Vec::new();
        for node in self.diagram.node_ids() {
            let moves = &mut moves;
            let mut turn = Turn {
                game: self,
                node,
                moves,
            };
            if let Some(ended) = state.less(Place::Ending(node)) {
                turn.record(false, ended);
            }
            match self.diagram[node].kind {
                Kind::Pool | Kind::EventSubprocess => turn.end_scope(state),
                Kind::Subprocess => turn.subprocess(state),
                Kind::Task => turn.task(state),
                Kind::Start => turn.start(state),
                Kind::Boundary(host) => turn.boundary(state, host),
                _ => turn.pass(state),
            }
        }
        moves
    }

    /// Where a token on a flow lies.
    pub(super) fn place(&self, flow: FlowId) -> Place {
        let source = self.diagram[flow].from;
        match self.diagram[source].kind {
            Kind::EventBased => Place::Held(source),
            _ => Place::Flow(flow),
        }
    }

    /// The places from which a node takes a token.
    pub(super) fn entrances(&self, node: NodeId) -> impl Iterator<Item = Place> {
        let flows = self[node].ways_in.iter().map(|&flow| self.place(flow));
        flows.chain([Place::Ready(node)])
    }

    /// Whether its source takes this flow whenever it takes any.
    pub(super) fn is_always_taken(&self, flow: FlowId) -> bool {
        let exits = self.exits(self.diagram[flow].from);
        exits.iter().all(|exit| exit.contains(&flow))
    }

    /// Gives a scope its first tokens.
    fn open(&self, state: &mut State, scope: NodeId) {
        if self[scope].starts.is_empty() {
            self.wake_sources(state, scope);
        } else {
            state.put(Place::Starting(scope));
        }
    }

    fn wake_sources(&self, state: &mut State, scope: NodeId) {
        for &source in &self[scope].sources {
            state.put(Place::Ready(source));
        }
    }

    fn cut_short(&self, state: &mut State, scope: NodeId) {
        state.clear(self.diagram, scope);
        state.put(Place::Closed(scope));
    }

    /// Winds up an activity that is left, in whichever way.
    fn wind_up(&self, state: &mut State, activity: NodeId) {
        if self.diagram[activity].kind != Kind::Task {
            state.clear(self.diagram, activity);
            state.unset(Place::Running(activity));
        }
        for &event in &self[activity].boundary_events {
            state.unset(Place::Fired(event));
        }
    }

    /// What setting off a boundary event of a subprocess, or an event subprocess, does before the
    /// event itself happens. `None` if the scope takes no such event any more.
    fn set_off(&self, state: &State, event: NodeId) -> Option<State> {
        let mut next = state.clone();
        let node = &self.diagram[event];
        if let Some(handler) = self.handler(event) {
            let scope = self.diagram[handler].scope?;
            let is_listening =
                !state.has(Place::Starting(scope)) && !state.has(Place::Closed(scope));
            if !state.has(Place::Running(scope)) || !is_listening {
                return None;
            }
            if node.interrupts {
                self.cut_short(&mut next, scope);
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

    /// The sets of flows that a node may put tokens on.
    fn exits(&self, node: NodeId) -> Vec<Vec<FlowId>> {
        let flows = &self[node].ways_out;
        let with = |guard| {
            Vec::from_iter((flows.iter().copied()).filter(|&it| self.diagram[it].guard == guard))
        };
        let [mut always, mut optional, default] =
            [Guard::Always, Guard::Condition, Guard::Default].map(with);
        match self.diagram[node].kind {
            _ if flows.len() <= 1 => return vec![flows.clone()],
            Kind::Parallel => return vec![flows.clone()],
            Kind::Exclusive => return flows.iter().map(|&flow| vec![flow]).collect(),
            Kind::Inclusive => optional.append(&mut always),
            // A default flow makes sense only if the others have conditions.
            _ if optional.is_empty() && !default.is_empty() => optional.append(&mut always),
            _ => {}
        }
        let mut exits = vec![Vec::new()];
        for flow in optional {
            let longer = Vec::from_iter(exits.iter().map(|exit| [&exit[..], &[flow]].concat()));
            exits.extend(longer);
        }
        exits[0] = default;
        for exit in &mut exits {
            exit.extend(&always);
        }
        exits.retain(|exit| !exit.is_empty());
        exits
    }

    /// Whether an inclusive join must wait: some token can come to an empty way in, and to no
    /// marked one.
    fn must_wait(&self, state: &State, join: NodeId) -> bool {
        let diagram = self.diagram;
        let is_ahead = |place| {
            let node = match place {
                Place::Flow(flow) => diagram[flow].to,
                Place::Ready(node) | Place::Held(node) | Place::Repeating(node) => node,
                Place::Done(node) | Place::Running(node) => node,
                _ => return false,
            };
            let comes_to = |is_marked: bool| {
                // A branch that starts beside the token can fill a way, but is not that token.
                let is_beside = |next: NodeId| {
                    matches!(diagram[next].kind, Kind::Boundary(_)) && !diagram[next].interrupts
                };
                let is_followed = |&next: &NodeId| !(is_marked && is_beside(next));
                let onwards = |node| {
                    Vec::from_iter(
                        self.successors(node)
                            .filter(is_followed)
                            .filter(|_| node != join),
                    )
                };
                let mut reached = reach(vec![node], onwards);
                reached.remove(&join);
                (self[join].ways_in.iter()).any(|&way| {
                    reached.contains(&diagram[way].from) && state.has(self.place(way)) == is_marked
                })
            };
            comes_to(false) && !comes_to(true)
        };
        state.tokens().any(is_ahead)
    }
}

impl Turn<'_> {
    /// A gateway, or an event that lies on the flows.
    fn pass(&mut self, state: &State) {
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
        for arrived in self.arrivals(state) {
            let Some(mut next) = self.receive(&arrived) else {
                continue;
            };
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
            let caught = caught.with(Place::Ready(catcher));
            if game.diagram[catcher].interrupts {
                self.record(true, caught);
            } else {
                self.leave(true, &caught);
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

    fn start(&mut self, state: &State) {
        let (game, scope) = (self.game, self.scope());
        let started = match game.handler(self.node) {
            Some(handler) => self.catches(state, handler),
            None => {
                let waiting = state.less(Place::Starting(scope));
                Vec::from_iter(waiting.and_then(|state| self.receive(&state)))
            }
        };
        for mut next in started {
            next.set(Place::Running(scope));
            game.wake_sources(&mut next, scope);
            self.send(&mut next);
            self.leave(true, &next);
        }
    }

    fn boundary(&mut self, state: &State, host: NodeId) {
        let (game, event) = (self.game, self.node);
        let caught = if game.diagram[host].kind == Kind::Subprocess {
            self.catches(state, event)
        } else if game.diagram[event].interrupts {
            let left = state.less(Place::Done(host));
            let mut left = Vec::from_iter(left.and_then(|it| self.receive(&it)));
            left.iter_mut().for_each(|next| game.wind_up(next, host));
            left.extend(state.less(Place::Ready(event)));
            left
        } else {
            let due = self
                .while_active(state, host)
                .into_iter()
                .filter(|it| !it.has(Place::Fired(event)));
            Vec::from_iter(due.filter_map(|it| self.receive(&it.with(Place::Fired(event)))))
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
        let can_take = state.has(Place::Message(task));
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
        if !game[event].needs_throw
            && !state.has(Place::Fired(once))
            && let Some(mut next) = game.set_off(state, event).and_then(|it| self.receive(&it))
        {
            if !game.diagram[event].interrupts {
                next.put(Place::Fired(once));
            }
            states.push(next);
        }
        states
    }

    fn task(&mut self, state: &State) {
        let (game, task) = (self.game, self.node);
        let repeat = game.diagram[task].repeat;
        for arrived in self.arrivals(state) {
            let mut begun = Some(arrived.clone());
            if game[task].awaits_message && !game[task].awaits_reply {
                begun = self.receive(&arrived);
                // A token that an event-based gateway keeps does not wait at the task.
                let held = |it: &State| {
                    it.tokens()
                        .filter(|place| matches!(place, Place::Held(_)))
                        .count()
                };
                if held(&arrived) == held(state) {
                    self.give_up_waiting(&arrived);
                }
            }
            let Some(begun) = begun else { continue };
            if repeat != Repeat::Once {
                self.record(true, begun.with(Place::Repeating(task)));
            }
            if repeat != Repeat::OnceOrMore {
                self.finish_task(repeat == Repeat::Once, begun);
            }
        }
        if let Some(stopped) = state.less(Place::Repeating(task)) {
            self.record(true, state.clone());
            self.finish_task(false, stopped);
        }
        let mut done = state.less(Place::Done(task));
        if game[task].awaits_reply {
            done = done.and_then(|done| self.receive(&done));
        }
        if let Some(mut next) = done {
            game.wind_up(&mut next, task);
            self.leave(false, &next);
        }
    }

    /// A task that waits for a message happens without it, and is left by a boundary event.
    fn give_up_waiting(&mut self, arrived: &State) {
        let game = self.game;
        for &event in &game[self.node].boundary_events {
            let mut next = Some(arrived.with(Place::Ready(event)));
            if game[event].awaits_message {
                next = next.and_then(|next| next.less(Place::Message(event)));
            }
            if let Some(mut next) = next.filter(|_| game.diagram[event].interrupts) {
                game.wind_up(&mut next, self.node);
                self.record(true, next);
            }
        }
    }

    fn finish_task(&mut self, happens: bool, mut state: State) {
        let (game, task) = (self.game, self.node);
        self.send(&mut state);
        let mut events = game[task].boundary_events.iter();
        if game[task].awaits_reply || events.any(|&event| game.diagram[event].interrupts) {
            self.record(happens, state.with(Place::Done(task)));
        } else {
            game.wind_up(&mut state, task);
            self.leave(happens, &state);
        }
    }

    fn subprocess(&mut self, state: &State) {
        let (game, node) = (self.game, self.node);
        for arrived in self.arrivals(state) {
            let Some(mut next) = self.receive(&arrived) else {
                continue;
            };
            next.put(Place::Running(node));
            if game.diagram[node].repeat == Repeat::ZeroOrMore {
                self.record(true, next.with(Place::Closed(node)));
            }
            game.open(&mut next, node);
            self.record(true, next);
        }
        self.end_scope(state);
    }

    fn end_scope(&mut self, state: &State) {
        let (game, scope) = (self.game, self.node);
        if !state.has(Place::Running(scope))
            || (state.tokens()).any(|place| place.scope(game.diagram) == Some(scope))
        {
            return;
        }
        let mut next = state.clone();
        if game.diagram[scope].repeat != Repeat::Once {
            let mut again = state.clone();
            again.clear(game.diagram, scope);
            game.open(&mut again, scope);
            self.record(false, again);
        }
        game.wind_up(&mut next, scope);
        self.send(&mut next);
        self.leave(false, &next);
    }

    /// The states after the node has taken the tokens that it needs, in each way that it can.
    fn arrivals(&self, state: &State) -> Vec<State> {
        let (game, node) = (self.game, self.node);
        let mut ways = game[node].ways_in.iter().map(|&flow| game.place(flow));
        let joined = match game.diagram[node].kind {
            _ if !game.entrances(node).any(|place| state.has(place)) => None,
            Kind::Parallel if ways.len() > 1 => {
                ways.try_fold(state.clone(), |it, way| it.less(way))
            }
            Kind::Inclusive if ways.len() > 1 => (!game.must_wait(state, node))
                .then(|| ways.fold(state.clone(), |it, way| it.less(way).unwrap_or(it))),
            _ => return (game.entrances(node).filter_map(|way| state.less(way))).collect(),
        };
        Vec::from_iter(joined)
    }

    fn receive(&self, state: &State) -> Option<State> {
        if self.game[self.node].awaits_message {
            state.less(Place::Message(self.node))
        } else {
            Some(state.clone())
        }
    }

    fn send(&self, state: &mut State) {
        for &reader in &self.game[self.node].readers {
            state.put(Place::Message(reader));
        }
    }

    fn scope(&self) -> NodeId {
        let scope = self.game.diagram[self.node].scope;
        scope.expect("only a pool lies in no scope")
    }

    /// A move for each set of flows that the node may take.
    fn leave(&mut self, happens: bool, state: &State) {
        for flows in self.game.exits(self.node) {
            let mut next = state.clone();
            flows.iter().for_each(|&flow| next.put(Place::Flow(flow)));
            let node = self.node;
            let kind = self.game.diagram[node].kind;
            if flows.is_empty() && !matches!(kind, Kind::End | Kind::Pool | Kind::EventSubprocess) {
                next.put(Place::Ending(node));
            }
            self.moves.push(Move {
                node,
                happens,
                flows,
                next,
            });
        }
    }

    /// A move that takes no flow.
    fn record(&mut self, happens: bool, next: State) {
        let (node, flows) = (self.node, Vec::new());
        self.moves.push(Move {
            node,
            happens,
            flows,
            next,
        });
    }
}
