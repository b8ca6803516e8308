//! Instances of one pool or subprocess that could run at the same time.
//!
//! The game lets them follow each other. To play two at once, the diagram gets a twin of the pool
//! or subprocess, with the same labels, that may take any of its tokens and messages.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::diagram::{Diagram, Guard, Kind, NodeId};
use super::graph::Edge;
use super::language::{Language, Trace};
use super::oracle::Oracle;
use super::state::{Place, State};
use super::structure::Structure;

impl Oracle<'_> {
    /// Whether the start of an instance can be held up by the one before, in a way that may matter.
    pub fn overlaps(&self) -> bool {
        self.pools_overlap() || !self.graph.reentered.is_empty()
    }

    /// Whether that is so for a pool.
    pub fn pools_overlap(&self) -> bool {
        !self.overlapping_pools().is_empty()
    }

    /// A trace that two instances at once have and `known` has not, if a search finds one.
    pub fn overlapping_trace(&self, known: &Language) -> Option<Trace> {
        let mut scopes = self.overlapping_pools();
        scopes.extend(&self.graph.reentered);
        scopes.into_iter().find_map(|scope| {
            let diagram = self.game.diagram.with_twin(scope);
            let both = Oracle::playing(self.game_on(&diagram)?, self.order.clone(), self.limit);
            both.language_so_far()?.trace_outside(known)
        })
    }

    /// Plays a trace with room for two instances of each subprocess that gets a second token.
    pub(super) fn play_with_twins(&self, trace: &[impl AsRef<str>]) -> Option<bool> {
        let mut diagram = self.game.diagram.clone();
        // Inner ones first, so that the twin of an outer one has their twins too.
        let mut subprocesses = Vec::from_iter(&self.graph.reentered);
        subprocesses.sort_by_key(|&&it| Reverse(diagram.ancestry(it).count()));
        for &subprocess in subprocesses {
            diagram = diagram.with_twin(subprocess);
        }
        self.game_on(&diagram)?.play(trace, self.limit)
    }

    /// The game of a diagram with twins, in which the same tasks send first.
    fn game_on<'b>(&self, diagram: &'b Diagram) -> Option<Structure<'b>> {
        let mut game = Structure::of(diagram).ok()?;
        for task in diagram.all(|node| node.kind == Kind::Task) {
            game[task].awaits_reply = match diagram[task].twin_of {
                Some(original) => game[original].awaits_reply,
                None => self.game[task].awaits_reply,
            };
        }
        Some(game)
    }

    fn overlapping_pools(&self) -> Vec<NodeId> {
        let mut pools = self.game.diagram.all(|node| node.kind == Kind::Pool);
        pools.retain(|&pool| self.keeps_a_start_waiting(pool));
        pools
    }

    /// Whether a message can wait to start a pool whose instance has yet to do something that can
    /// be seen from outside: an activity, or sending or reading.
    fn keeps_a_start_waiting(&self, pool: NodeId) -> bool {
        let (game, graph) = (&self.game, &self.graph);
        let starts = game[pool].starts.iter().filter(|&&it| game.starts_pool(it));
        let inboxes = Vec::from_iter(starts.flat_map(|&it| &game[it].inboxes));
        if inboxes.is_empty() {
            return false;
        }
        let messages = |state: &State| {
            Vec::from_iter(state.places().filter(|it| matches!(it, Place::Message(_))))
        };
        let acts = Vec::from_iter(graph.edges.iter().zip(&graph.states).map(|(edges, state)| {
            let is_seen = |edge: &Edge| {
                // Whether a node reads a message that it can do without, nothing else can tell.
                let around = &game[edge.node];
                let needs_messages = around.awaits_message
                    || around
                        .sends_to
                        .iter()
                        .any(|it| game[it.reader].awaits_message || game.starts_pool(it.reader));
                edge.activity.is_some()
                    || (needs_messages && messages(state) != messages(&graph.states[edge.to]))
            };
            let mut own = edges.iter().filter(|it| game.diagram.pool(it.node) == pool);
            state.has(Place::Running(pool)) && own.any(is_seen)
        }));
        // The one move of a pool itself is the end of its instance.
        let will_act = graph.leads_to(&acts, |edge| edge.node != pool);
        graph.states.iter().zip(will_act).any(|(state, will_act)| {
            let has_begun = state.has(Place::Running(pool)) && !state.has(Place::Starting(pool));
            will_act && has_begun && inboxes.iter().any(|&&it| state.has(Place::Message(it)))
        })
    }
}

impl Diagram {
    /// With a copy of a pool, or of a subprocess and its boundary events.
    fn with_twin(&self, scope: NodeId) -> Self {
        let mut both = self.clone();
        let is_inside = |node| self.ancestry(node).any(|outer| outer == scope);
        let copied = self
            .node_ids()
            .filter(|&it| is_inside(it) || self[it].kind == Kind::Boundary(scope));
        let twins = BTreeMap::from_iter(copied.zip((self.nodes.len()..).map(NodeId)));
        let twin = |node: NodeId| twins.get(&node).copied().unwrap_or(node);
        for &original in twins.keys() {
            let mut node = self[original].clone();
            node.twin_of = Some(original);
            node.scope = node.scope.map(twin);
            if let Kind::Boundary(host) = &mut node.kind {
                *host = twin(*host);
            }
            both.nodes.push(node);
        }
        for id in self.flow_ids() {
            let (from, to, guard) = (self[id].from, self[id].to, self[id].guard);
            if self[from].scope != self[scope].scope {
                if is_inside(from) {
                    both.connect(twin(from), twin(to), guard);
                }
                continue;
            }
            // Beside the subprocess, gateways let either of the two use the flow.
            let mut onwards = id;
            if twin(from) != from {
                let merge;
                (merge, onwards) = both.insert(id, Kind::Exclusive);
                both.connect(twin(from), merge, guard);
            }
            if to == scope {
                let (choice, _) = both.insert(onwards, Kind::Exclusive);
                both.connect(choice, twin(scope), Guard::Always);
            }
        }
        for &(from, to) in &self.messages {
            if twin(from) != from && self.pool(from) != self.pool(to) {
                both.messages.push((twin(from), to));
            }
        }
        let ties = self.associations.iter().filter(|tie| twin(tie.0) != tie.0);
        both.associations
            .extend(ties.map(|tie| (twin(tie.0), twin(tie.1))));
        both
    }
}
