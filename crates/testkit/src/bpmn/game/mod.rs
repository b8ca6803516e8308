//! The moves of BPMN's token game.

mod events;
mod flows;
mod scopes;
mod tasks;

use super::diagram::{FlowId, Kind, NodeId};
use super::state::{Place, State};
use super::structure::Structure;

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
}

impl Turn<'_> {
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
