//! A run of the net played again, to see which nodes it passes and where each token comes from.

use std::collections::{BTreeMap, VecDeque};

use wf2powl_net::{PlaceId, TransitionId};

use super::report::Phase;
use crate::read::graph::Graph;
use crate::read::index::{EdgeId, Key, MessageId, NodeId, Table};
use crate::semantics::step::{Act, Place, Step};
use crate::semantics::{Game, Tokens};

/// The position of a step of the net in the run.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct FiringId(usize);

impl Key for FiringId {
    fn new(position: usize) -> Self {
        Self(position)
    }

    fn position(self) -> usize {
        self.0
    }
}

pub(super) struct Firing<'a> {
    pub(super) step: &'a Step,
    /// Those that made the tokens which it took or read, messages aside.
    pub(super) causes: Vec<FiringId>,
}

/// A node happens or ends. Several steps of the net may belong to it.
pub(super) struct Visit {
    pub(super) node: NodeId,
    pub(super) phase: Phase,
    pub(super) arrival: Arrival,
    pub(super) flows_out: Vec<EdgeId>,
    pub(super) sent: Vec<MessageId>,
    /// It removed other tokens.
    pub(super) cuts_off: bool,
}

/// What a token has brought into a node.
#[derive(Clone, Default)]
pub(super) struct Arrival {
    pub(super) flows: Vec<EdgeId>,
    pub(super) messages: Vec<MessageId>,
}

#[derive(Clone, Default)]
pub(super) struct Token {
    pub(super) maker: Option<FiringId>,
    /// The position of the visit that it comes from.
    visit: Option<usize>,
    /// Empty once the node has happened.
    pub(super) arrival: Arrival,
}

pub(super) struct Replay<'a> {
    graph: &'a Graph,
    game: &'a Game,
    marking: Tokens,
    /// The oldest first.
    tokens: BTreeMap<PlaceId, VecDeque<Token>>,
    pub(super) firings: Table<FiringId, Firing<'a>>,
    pub(super) visits: Vec<Visit>,
    /// The ids of nodes and chosen flows, each with the position of the visit that it belongs to.
    witness: Vec<(usize, String)>,
}

impl<'a> Replay<'a> {
    pub(super) fn new(graph: &'a Graph, game: &'a Game, run: &[TransitionId]) -> Self {
        let marking = game.net.initial_marking();
        let first = |(p, _)| (p, VecDeque::from([Token::default()]));
        let mut replay = Self {
            graph,
            game,
            tokens: marking.iter().map(first).collect(),
            marking,
            firings: Table::default(),
            visits: Vec::new(),
            witness: Vec::new(),
        };
        run.iter().for_each(|&t| replay.fire(t));
        replay
    }

    /// The tokens of the diagram, and its unread messages.
    pub(super) fn tokens(&self) -> impl Iterator<Item = (Place, &VecDeque<Token>)> {
        let all = self.tokens.iter();
        all.filter_map(|(&p, tokens)| Some((self.place(p)?, tokens)))
    }

    /// The nodes of the run, each followed by the flows that it chose. The net chooses those one by
    /// one, with other steps in between, but in the diagram a node chooses as it happens.
    pub(super) fn witness(&self) -> Vec<String> {
        let mut entries = self.witness.clone();
        entries.sort_by_key(|&(visit, _)| visit);
        entries.into_iter().map(|(_, id)| id).collect()
    }

    pub(super) fn holds(&self, place: Place) -> bool {
        self.tokens().any(|(held, _)| held == place)
    }

    /// Fires a step that takes a token from the place, if there is one.
    pub(super) fn go_on_from(&mut self, p: PlaceId) {
        let net = &self.game.net;
        let mut steps = net.consumers(p).iter().copied();
        if let Some(t) = steps.find(|&t| net.is_enabled(&self.marking, t)) {
            self.fire(t);
        }
    }

    /// Lets the nodes that have happened give their tokens, which the diagram does in one step. Each
    /// chooses as it last did in `run`, so that an end of the run that can be repeated still can.
    pub(super) fn finish_steps(&mut self, run: &[TransitionId]) {
        let net = &self.game.net;
        loop {
            let is_in_mid_step = |&&p: &&PlaceId| {
                self.place(p)
                    .is_some_and(|place| place.is_mid_step(self.graph))
            };
            let mut begun = self.tokens.keys().filter(is_in_mid_step).peekable();
            if begun.peek().is_none() {
                return;
            }
            let way = begun.find_map(|&p| {
                let ways_on = net.consumers(p);
                let taken = run.iter().rev().filter(|t| ways_on.contains(t));
                taken
                    .chain(ways_on)
                    .find(|&&t| net.is_enabled(&self.marking, t))
            });
            self.fire(*way.expect("one of the steps that have begun can be finished"));
        }
    }

    fn place(&self, p: PlaceId) -> Option<Place> {
        self.game.places.get(p.index()).copied()
    }

    fn fire(&mut self, t: TransitionId) {
        let step = &self.game.steps[t.index()];
        let next = self.game.net.fire(&self.marking, t);
        self.marking = next.expect("a witness is a run of the net");
        let mut token = self.take(t, step);
        let (Act::Happen(v) | Act::Finish(v)) = step.act else {
            if let Act::Choose(edge) = step.act {
                self.witness_flow(edge, token.visit);
            }
            self.give(t, step, &token);
            self.drop_cleared();
            return;
        };
        let mut phase = Phase::Ends;
        if step.act == Act::Happen(v) {
            phase = Phase::Happens;
            self.witness
                .push((self.visits.len(), self.graph.nodes[v].id.clone()));
        }
        token.visit = Some(self.visits.len());
        self.visits.push(Visit {
            node: v,
            phase,
            arrival: std::mem::take(&mut token.arrival),
            flows_out: Vec::new(),
            sent: Vec::new(),
            cuts_off: false,
        });
        self.give(t, step, &token);
        let cuts_off = self.drop_cleared() && step.clears.is_some();
        self.visits.last_mut().expect("just pushed").cuts_off = cuts_off;
    }

    /// Takes the inputs of a step, and returns the token that they become.
    fn take(&mut self, t: TransitionId, step: &'a Step) -> Token {
        let mut made = Token::default();
        let mut causes = Vec::new();
        for &p in self.game.net.inputs(t) {
            let place = self.game.places[p.index()];
            let lying = self.tokens.get_mut(&p).expect("the step is enabled");
            if step.outputs.contains(&place)
                && step.enters
                && place.node(self.graph) != step.act.node(self.graph)
            {
                causes.extend(lying[0].maker);
                continue;
            }
            let token = lying.pop_front().expect("the step is enabled");
            made.arrival.messages.extend(token.arrival.messages);
            if place.is_memory() {
                continue;
            }
            causes.extend(token.maker);
            made.arrival.flows.extend(token.arrival.flows);
            if let Place::Flow(edge) = place {
                made.arrival.flows.push(edge);
            }
            made.visit = made.visit.or(token.visit);
        }
        if let (Some(edge), Some(gateway)) = (step.via, made.visit) {
            self.visits[gateway].flows_out.push(edge);
            made.arrival.flows.push(edge);
            self.witness_flow(edge, None);
        }
        if step.enters {
            made.visit = None;
        }
        made.maker = Some(self.firings.add(Firing { step, causes }));
        made
    }

    fn give(&mut self, t: TransitionId, step: &Step, token: &Token) {
        let node = step.act.node(self.graph);
        for &p in self.game.net.outputs(t) {
            let Some(place) = self.place(p) else {
                continue;
            };
            let is_own = place.node(self.graph) == node;
            if step.inputs.contains(&place) && step.enters && !is_own {
                continue;
            }
            let mut token = token.clone();
            if !is_own || matches!(place, Place::Flow(_)) {
                token.arrival = Arrival::default();
            }
            // A loop that runs zero times is passed without a visit.
            let mut visit = token.visit.map(|visit| &mut self.visits[visit]);
            let lying = self.tokens.entry(p).or_default();
            if let Place::Inbox(reader, only) = place {
                let messages = self
                    .graph
                    .messages
                    .entries()
                    .filter(|&(i, _)| only.is_none_or(|only| only == i));
                for (i, _) in messages.filter(|(_, m)| Some(m.source) == node && m.target == reader)
                {
                    token.arrival.messages = vec![i];
                    lying.push_back(token.clone());
                    visit.iter_mut().for_each(|visit| visit.sent.push(i));
                }
                continue;
            }
            if let (Place::Flow(edge), Some(visit), true) = (place, visit, is_own) {
                visit.flows_out.push(edge);
            }
            lying.push_back(token);
        }
    }

    /// Forgets the tokens that the marking no longer has. Returns whether one was on a flow or in a
    /// node.
    fn drop_cleared(&mut self) -> bool {
        let mut has_cut_off = false;
        self.tokens.retain(|&p, lying| {
            let excess = lying.len().saturating_sub(self.marking.tokens(p) as usize);
            let place = self.game.places[p.index()];
            has_cut_off |= excess > 0 && !place.is_memory() && place.node(self.graph).is_some();
            lying.drain(..excess);
            !lying.is_empty()
        });
        has_cut_off
    }

    /// Without a `visit` of its own, the flow follows the latest.
    fn witness_flow(&mut self, edge: EdgeId, visit: Option<usize>) {
        let id = &self.graph.edges[edge].id;
        let visit = visit.unwrap_or(self.visits.len().saturating_sub(1));
        self.witness
            .extend((!id.is_empty()).then(|| (visit, id.clone())));
    }
}
