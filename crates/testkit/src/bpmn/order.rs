//! Whether a task with message flows both in and out receives first or sends first.
//!
//! This is found by experiment. At first every such task waits for its message, and one that gets
//! it keeps that order. Each of the others is then let send first, alone, to see whom that serves.
//! A task that serves itself is a requester, unless the message that it waits for could have come
//! from another one's request. Once the requesters send, the experiment is repeated for the rest.

use std::collections::{BTreeMap, BTreeSet};

use super::diagram::{Kind, NodeId};
use super::graph::Graph;
use super::state::Place;
use super::structure::Structure;

/// What the experiment leaves to be said.
#[derive(Clone, Default)]
pub(super) struct Order {
    /// The tasks for which it found no reason to prefer either order.
    pub(super) open: Vec<NodeId>,
    /// The tasks that send first because they would otherwise wait for each other.
    pub(super) mutual: Vec<NodeId>,
}

impl Structure<'_> {
    /// Marks the tasks that send first.
    pub(super) fn find_requesters(&mut self, limit: usize) -> Order {
        let mut order = Order::default();
        let mut waiting = self.diagram.all(|node| node.kind == Kind::Task);
        waiting.retain(|&task| self[task].awaits_message && !self[task].sends_to.is_empty());
        while !waiting.is_empty() {
            let (served, is_whole) = self.served(None, limit);
            waiting.retain(|task| !served.contains(task));
            // After a search that was cut off, a message might yet come first.
            if !is_whole {
                break;
            }
            let trials = waiting
                .iter()
                .map(|&task| (task, self.served(Some(task), limit).0));
            let mut serves = BTreeMap::from_iter(trials);
            serves.retain(|task, served| served.contains(task));
            let mut has_found = false;
            for (&task, served) in &serves {
                let mut servers = serves
                    .keys()
                    .filter(|&&it| it != task && serves[&it].contains(&task))
                    .peekable();
                let is_mutual = servers.peek().is_some();
                if servers.all(|server| served.contains(server)) {
                    self[task].awaits_reply = true;
                    order.mutual.extend(is_mutual.then_some(task));
                    has_found = true;
                }
            }
            waiting.retain(|&task| !self[task].awaits_reply);
            if !has_found {
                break;
            }
        }
        Order {
            open: waiting,
            ..order
        }
    }

    /// The nodes that get a message in some run if `requester` sends first too, and whether those
    /// are all.
    fn served(&self, requester: Option<NodeId>, limit: usize) -> (BTreeSet<NodeId>, bool) {
        let mut game = self.clone();
        if let Some(task) = requester {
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
