//! Whether a task with message flows both in and out receives first or sends first.
//!
//! This is found by experiment. At first every such task waits for its message, and one that gets
//! it before it has happened keeps that order. Of the others, a task is a requester if other pools
//! answer it when they all send first, and it gets no message when all but itself do. If there is
//! none, some may wait for each other: each is answered when it sends first, and also gets its
//! message when its partner does. They all become requesters. Once the requesters send, the
//! experiment is repeated for the rest. What remains in the end is open.

use std::collections::BTreeSet;

use super::diagram::{Diagram, Kind, NodeId};
use super::graph::{Edge, Graph};
use super::state::Place;
use super::structure::{Structure, reach};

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
        let mut doubtful = Vec::new();
        let mut stuck = Vec::new();
        let mut waiting = self.diagram.all(|node| node.kind == Kind::Task);
        waiting.retain(|&task| self[task].awaits_message && !self[task].sends_to.is_empty());
        let mut first_count = None;
        while !waiting.is_empty() {
            let runs = self.runs_with(&[], limit);
            let early = Vec::from_iter(
                waiting
                    .iter()
                    .copied()
                    .filter(|&task| runs.serves_early(self.diagram, task, &waiting)),
            );
            waiting.retain(|task| !early.contains(task));
            // Such a task was stuck until another sent first, and might as well have asked itself.
            doubtful.extend(
                early
                    .iter()
                    .filter(|&&it| stuck.contains(&it) && self.is_on_a_round_trip(it)),
            );
            stuck.extend(
                waiting
                    .iter()
                    .filter(|&&task| runs.has_token_for(self, task)),
            );
            // After a search that was cut off, a message might yet come first.
            if waiting.is_empty() || !runs.is_whole() {
                break;
            }
            let stuck_at_first = *first_count.get_or_insert(waiting.len());
            let mut requesters = self.sure_requesters(&waiting, limit);
            if requesters.is_empty() {
                requesters = self.mutual_requesters(&waiting, limit);
                // Among more tasks than these, it is a matter of taste which ones wait for each other.
                // So it is if one of them can time out.
                let are_all = requesters.len() == stuck_at_first
                    && requesters
                        .iter()
                        .all(|&it| self[it].boundary_events.is_empty());
                if are_all { &mut mutual } else { &mut doubtful }.extend(&requesters);
            }
            if requesters.is_empty() {
                break;
            }
            doubtful.extend(self.unforced(&requesters, &waiting, limit));
            waiting.retain(|task| !requesters.contains(task));
            for task in requesters {
                self[task].awaits_reply = true;
            }
        }
        doubtful.sort_unstable();
        doubtful.dedup();
        mutual.retain(|task| !doubtful.contains(task));
        Order {
            open: [waiting, doubtful].concat(),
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

    /// The requesters that lack an early message for another reason than that they have not asked:
    /// a join or a subprocess waits for its other tokens, a node on the way never happens, or
    /// another sender makes the same request, and only a choice keeps the reply from coming.
    fn unforced(&self, requesters: &[NodeId], waiting: &[NodeId], limit: usize) -> Vec<NodeId> {
        let hasty = Structure {
            joins_wait: false,
            ..self.clone()
        };
        let hasty = hasty.runs_with(&[], limit);
        let all_send = self.runs_with(waiting, limit);
        let moving = BTreeSet::from_iter(all_send.edges.iter().flatten().map(|edge| edge.node));
        let is_dead = |&node: &NodeId| match self.diagram[node].kind {
            Kind::Pool => false,
            // It sends when it ends, which it may never do though it begins.
            Kind::Subprocess if !self[node].sends_to.is_empty() => !all_send.sends(node),
            _ => !moving.contains(&node),
        };
        let dead = self.diagram.node_ids().filter(is_dead);
        let after_dead = self.reached_from(dead.flat_map(|it| self.arrows_out(it)).collect());
        let is_asked_anyway =
            |task: NodeId| (self[task].sends_to.iter()).any(|inbox| hasty.serves(inbox.reader));
        let is_unforced = |&task: &NodeId| {
            hasty.serves(task) || after_dead.contains(&task) || is_asked_anyway(task)
        };
        requesters.iter().copied().filter(is_unforced).collect()
    }

    /// Whether any arrows at all lead from what a task sends back to the task.
    fn is_on_a_round_trip(&self, task: NodeId) -> bool {
        let readers = self[task].sends_to.iter().map(|inbox| inbox.reader);
        self.reached_from(readers.collect()).contains(&task)
    }

    fn reached_from(&self, nodes: Vec<NodeId>) -> BTreeSet<NodeId> {
        let next = |node: NodeId| {
            let is_start = self.diagram[node].kind == Kind::Start || self.instantiates(node);
            let scope = (self.diagram[node].scope)
                .filter(|&it| is_start || self.diagram[it].kind != Kind::Pool);
            self.arrows_out(node).into_iter().chain(scope).collect()
        };
        reach(nodes, next)
    }

    fn arrows_out(&self, node: NodeId) -> Vec<NodeId> {
        let readers = self[node].sends_to.iter().map(|inbox| inbox.reader);
        let next = self.caused_by(node).into_iter().chain(readers);
        next.chain(self[node].catchers.iter().copied()).collect()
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

    /// Whether it can get one before any waiting task has timed out, or set off a timer.
    fn serves_early(&self, diagram: &Diagram, task: NodeId, waiting: &[NodeId]) -> bool {
        let is_apart = |edge: &Edge| {
            !waiting
                .iter()
                .any(|&it| diagram[edge.node].kind == Kind::Boundary(it))
        };
        self.leads_to(&self.has_message_for(task), is_apart)[0]
    }

    fn has_token_for(&self, game: &Structure<'_>, task: NodeId) -> bool {
        (self.states.iter()).any(|state| game.entrances(task).any(|place| state.has(place)))
    }

    /// Whether some move of a node leaves more messages than there were.
    fn sends(&self, node: NodeId) -> bool {
        let is_message = |place: &Place| matches!(place, Place::Message(_));
        let messages = |state: usize| self.states[state].places().filter(is_message).count();
        self.edges.iter().enumerate().any(|(from, edges)| {
            edges
                .iter()
                .any(|it| it.node == node && messages(it.to) > messages(from))
        })
    }

    /// Whether it can get one after its first move, while the rest of its pool stands still.
    fn answers(&self, diagram: &Diagram, task: NodeId) -> bool {
        let may_move =
            |edge: &Edge| edge.node == task || diagram.pool(edge.node) != diagram.pool(task);
        let is_answered = self.leads_to(&self.has_message_for(task), may_move);
        let asks = |edges: &Vec<Edge>| edges.iter().any(|it| it.node == task && is_answered[it.to]);
        let can_ask = Vec::from_iter(self.edges.iter().map(asks));
        self.leads_to(&can_ask, |edge| edge.node != task)[0]
    }

    fn has_message_for(&self, task: NodeId) -> Vec<bool> {
        let is_for_it = |place| matches!(place, Place::Message(inbox) if inbox.reader == task);
        self.states
            .iter()
            .map(|state| state.places().any(is_for_it))
            .collect()
    }
}
