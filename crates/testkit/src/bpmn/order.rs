//! Whether a task with message flows both in and out receives first or sends first.
//!
//! This is found by experiment. At first every such task waits for its message, and one that gets
//! it before it has happened keeps that order. Of the others, a task is a requester if other pools
//! answer it when they all send first, and it gets no message when all but itself do. If there is
//! none, some may wait for each other: each is answered when it sends first, and also gets its
//! message when its partner does. They all become requesters. Once the requesters send, the
//! experiment is repeated for the rest. What remains in the end is open.

use super::diagram::{Diagram, Kind, NodeId};
use super::graph::{Edge, Graph};
use super::state::Place;
use super::structure::Structure;

/// What the experiment leaves to be said.
#[derive(Clone)]
pub(super) struct Order {
    /// The tasks for which it found no reason to prefer either order.
    pub(super) open: Vec<NodeId>,
    /// The tasks that send first because they would otherwise wait for each other.
    pub(super) mutual: Vec<NodeId>,
}

impl Structure<'_> {
    /// Marks the tasks that send first.
    pub(super) fn find_requesters(&mut self, limit: usize) -> Order {
        let mut mutual = Vec::new();
        let mut waiting = self.diagram.all(|node| node.kind == Kind::Task);
        waiting.retain(|&task| self[task].awaits_message && !self[task].sends_to.is_empty());
        while !waiting.is_empty() {
            let runs = self.runs_with(&[], limit);
            waiting.retain(|&task| !runs.serves_early(self.diagram, task));
            // After a search that was cut off, a message might yet come first.
            if waiting.is_empty() || !runs.is_whole() {
                break;
            }
            let mut requesters = self.sure_requesters(&waiting, limit);
            if requesters.is_empty() {
                requesters = self.mutual_requesters(&waiting, limit);
                mutual.extend(&requesters);
            }
            if requesters.is_empty() {
                break;
            }
            waiting.retain(|task| !requesters.contains(task));
            for task in requesters {
                self[task].awaits_reply = true;
            }
        }
        Order {
            open: waiting,
            mutual,
        }
    }

    fn sure_requesters(&self, waiting: &[NodeId], limit: usize) -> Vec<NodeId> {
        let all_send = self.runs_with(waiting, limit);
        let needs_to_ask = |&task: &NodeId| {
            let others = Vec::from_iter(waiting.iter().copied().filter(|&it| it != task));
            let runs = self.runs_with(&others, limit);
            runs.is_whole() && !runs.serves(task)
        };
        let answered = waiting
            .iter()
            .copied()
            .filter(|&task| all_send.answers(self.diagram, task));
        answered.filter(needs_to_ask).collect()
    }

    /// The tasks that are answered when they send, and serve in turn all those that can serve them.
    fn mutual_requesters(&self, waiting: &[NodeId], limit: usize) -> Vec<NodeId> {
        let mut trials = Vec::from_iter(
            waiting
                .iter()
                .map(|&task| (task, self.runs_with(&[task], limit))),
        );
        trials.retain(|(task, runs)| runs.answers(self.diagram, *task));
        let mutual = trials.iter().filter(|(task, own)| {
            let servers = Vec::from_iter(trials.iter().filter(|(_, runs)| runs.serves(*task)));
            servers.len() > 1 && servers.iter().all(|server| own.serves(server.0))
        });
        mutual.map(|trial| trial.0).collect()
    }

    /// The runs of the game if these tasks send first too.
    fn runs_with(&self, requesters: &[NodeId], limit: usize) -> Graph {
        let mut game = self.clone();
        for &task in requesters {
            game[task].awaits_reply = true;
        }
        Graph::explore(&game, game.first_state(), limit)
    }
}

impl Graph {
    /// Whether a task ever gets a message.
    fn serves(&self, task: NodeId) -> bool {
        self.has_message_for(task).contains(&true)
    }

    /// Whether it can get one before it or one of its boundary events has happened.
    fn serves_early(&self, diagram: &Diagram, task: NodeId) -> bool {
        let is_apart =
            |edge: &Edge| edge.node != task && diagram[edge.node].kind != Kind::Boundary(task);
        self.leads_to(&self.has_message_for(task), is_apart)[0]
    }

    /// Whether it can get one after a move of its own, with only other pools moving in between.
    fn answers(&self, diagram: &Diagram, task: NodeId) -> bool {
        let is_elsewhere = |edge: &Edge| diagram.pool(edge.node) != diagram.pool(task);
        let is_answered = self.leads_to(&self.has_message_for(task), is_elsewhere);
        (self.edges.iter().flatten()).any(|edge| edge.node == task && is_answered[edge.to])
    }

    fn has_message_for(&self, task: NodeId) -> Vec<bool> {
        let is_for_it = |place| matches!(place, Place::Message(inbox) if inbox.reader == task);
        self.states
            .iter()
            .map(|state| state.places().any(is_for_it))
            .collect()
    }
}
