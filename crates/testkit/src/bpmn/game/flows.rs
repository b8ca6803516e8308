//! How a node takes tokens from its flows, and puts them on others.

use super::Turn;
use crate::bpmn::diagram::{FlowId, Guard, Kind, NodeId};
use crate::bpmn::state::{Place, State};
use crate::bpmn::structure::{Structure, reach};

impl Structure<'_> {
    /// Where a token on a flow lies.
    pub(in crate::bpmn) fn place(&self, flow: FlowId) -> Place {
        let source = self.diagram[flow].from;
        match self.diagram[source].kind {
            Kind::EventBased => Place::Held(source),
            _ => Place::Flow(flow),
        }
    }

    /// The places from which a node takes a token.
    pub(in crate::bpmn) fn entrances(&self, node: NodeId) -> impl Iterator<Item = Place> {
        let flows = self[node].ways_in.iter().map(|&flow| self.place(flow));
        flows.chain([Place::Ready(node)])
    }

    /// Whether its source takes this flow whenever it takes any.
    pub(in crate::bpmn) fn is_always_taken(&self, flow: FlowId) -> bool {
        let exits = self.exits(self.diagram[flow].from);
        exits.iter().all(|exit| exit.contains(&flow))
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
    ///
    /// A boundary event that does not interrupt makes a new token beside that of its activity. So
    /// the test is made for the token alone, and again for the token with those that it may spawn.
    fn must_wait(&self, state: &State, join: NodeId) -> bool {
        let diagram = self.diagram;
        let is_awaited = |node: NodeId, may_spawn: bool| {
            let is_followed = |&next: &NodeId| {
                let is_boundary = matches!(diagram[next].kind, Kind::Boundary(_));
                may_spawn || !is_boundary || diagram[next].interrupts
            };
            let onwards = |node| {
                let next = self.successors(node).filter(is_followed);
                Vec::from_iter(next.filter(|_| node != join))
            };
            let mut reached = reach(vec![node], onwards);
            reached.remove(&join);
            let comes_to = |is_marked: bool| {
                (self[join].ways_in.iter()).any(|&way| {
                    reached.contains(&diagram[way].from) && state.has(self.place(way)) == is_marked
                })
            };
            comes_to(false) && !comes_to(true)
        };
        let mut positions = state.tokens().filter_map(|place| match place {
            Place::Flow(flow) => Some(diagram[flow].to),
            Place::Ready(node) | Place::Held(node) | Place::Repeating(node) => Some(node),
            Place::Done(node) | Place::Running(node) => Some(node),
            Place::Compensating(event) => self.waits_for_handlers(event).then_some(event),
            _ => None,
        });
        self.joins_wait && positions.any(|node| is_awaited(node, false) || is_awaited(node, true))
    }
}

impl Turn<'_> {
    /// The states after the node has taken the tokens that it needs, in each way that it can.
    pub(super) fn arrivals(&self, state: &State) -> Vec<State> {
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

    /// A move for each set of flows that the node may take.
    pub(super) fn leave(&mut self, happens: bool, state: &State) {
        for flows in self.game.exits(self.node) {
            let mut next = state.clone();
            flows.iter().for_each(|&flow| next.put(Place::Flow(flow)));
            let node = self.node;
            let kind = self.game.diagram[node].kind;
            if flows.is_empty() && !matches!(kind, Kind::End | Kind::Pool | Kind::EventSubprocess) {
                next.put(Place::Ending(node));
            }
            if let Some(scope) = self.game.diagram[node].scope
                && !self.game.joins_wait
                && flows.is_empty()
                && self.game.diagram[scope].kind == Kind::Subprocess
            {
                self.game.cut_short(&mut next, scope);
            }
            self.push(happens, flows, next);
        }
    }
}
