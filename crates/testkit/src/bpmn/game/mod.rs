//! The moves of BPMN's token game.

mod compensation;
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
    /// The activity that the move adds to the trace.
    pub(super) activity: Option<NodeId>,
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
            if let Some(activity) = self[node].handles {
                turn.undo(state, activity);
            }
            if !self[node].undoes.is_empty() {
                turn.resume(state);
            }
            match self.diagram[node].kind {
                Kind::Boundary(_) if self.diagram[node].is_compensation() => {}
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

    /// The state after a node has read a message from each of its inboxes, if it has any.
    fn read(&self, state: &State, reader: NodeId) -> Option<State> {
        let (&first, others) = self[reader].inboxes.split_first()?;
        let rest = state.less(Place::Message(first))?;
        (others.iter()).try_fold(rest, |rest, &inbox| rest.less(Place::Message(inbox)))
    }
}

impl Turn<'_> {
    /// What becomes of these states when the node reads what it needs. One is dropped if that has
    /// not come, and one becomes two if the node may read or not.
    fn receive_in(&self, states: impl IntoIterator<Item = State>) -> Vec<State> {
        let mut after = Vec::new();
        for state in states {
            after.extend(self.game.read(&state, self.node));
            if !self.game[self.node].awaits_message {
                after.push(state);
            }
        }
        after
    }

    fn send(&self, state: &mut State) {
        for &inbox in &self.game[self.node].sends_to {
            state.put(Place::Message(inbox));
        }
    }

    fn scope(&self) -> NodeId {
        let scope = self.game.diagram[self.node].scope;
        scope.expect("only a pool lies in no scope")
    }

    /// A move that takes no flow.
    fn record(&mut self, happens: bool, next: State) {
        self.push(happens, Vec::new(), next);
    }

    fn push(&mut self, happens: bool, flows: Vec<FlowId>, next: State) {
        let (game, node) = (self.game, self.node);
        let activity = match game.diagram[node].kind {
            Kind::Task => Some(node),
            Kind::Start => game.diagram[node]
                .scope
                .filter(|&it| game.diagram[it].kind == Kind::EventSubprocess),
            _ => None,
        };
        let activity = activity.filter(|&it| happens && game[it].is_visible);
        self.moves.push(Move {
            node,
            happens,
            activity,
            flows,
            next,
        });
    }
}
