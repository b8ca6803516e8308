//! Whether a task with message flows both in and out receives first or sends first.
//!
//! This is found by experiment. At first every such task waits for its message, and one that gets
//! it keeps that order. Of the others, a task is a requester if it gets its message when they all
//! send first, and not when all but itself do. If there is none, some may wait for each other: each
//! gets its message when it sends first, and also when its partner does. They all become
//! requesters. Once the requesters send, the experiment is repeated for the rest.

use std::collections::{BTreeMap, BTreeSet};

use super::diagram::{Kind, NodeId};
use super::graph::Graph;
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
            let (served, is_whole) = self.served(&[], limit);
            waiting.retain(|task| !served.contains(task));
            // After a search that was cut off, a message might yet come first.
            if waiting.is_empty() || !is_whole {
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
        let (served, _) = self.served(waiting, limit);
        let needs_to_ask = |&task: &NodeId| {
            let others = Vec::from_iter(waiting.iter().copied().filter(|&it| it != task));
            let (served, is_whole) = self.served(&others, limit);
            is_whole && !served.contains(&task)
        };
        let answered = waiting.iter().copied().filter(|task| served.contains(task));
        answered.filter(needs_to_ask).collect()
    }

    /// The tasks that serve themselves by sending, and serve in turn all those that can serve them.
    fn mutual_requesters(&self, waiting: &[NodeId], limit: usize) -> Vec<NodeId> {
        let trials = waiting
            .iter()
            .map(|&task| (task, self.served(&[task], limit).0));
        let mut serves = BTreeMap::from_iter(trials);
        serves.retain(|task, served| served.contains(task));
        let is_mutual = |task: &NodeId| {
            let servers = Vec::from_iter(serves.keys().filter(|it| serves[it].contains(task)));
            servers.len() > 1 && servers.iter().all(|server| serves[task].contains(server))
        };
        serves.keys().copied().filter(is_mutual).collect()
    }

    /// The nodes that get a message in some run if these tasks send first too, and whether those
    /// are all.
    fn served(&self, requesters: &[NodeId], limit: usize) -> (BTreeSet<NodeId>, bool) {
        let mut game = self.clone();
        for &task in requesters {
            game[task].awaits_reply = true;
        }
        let graph = Graph::explore(&game, game.first_state(), limit);
        let readers = graph.places().filter_map(|place| match place {
            Place::Message(inbox) => Some(inbox.reader),
            _ => None,
        });
        (readers.collect(), graph.is_whole())
    }
}
