//! All states of a diagram, and its verdict.

use std::collections::BTreeSet;

use super::diagram::{Diagram, Kind, Unjudged};
use super::graph::Graph;
use super::order::Order;
use super::structure::Structure;
use crate::brute::Verdict;

/// The orders of at most this many tasks are tried in every combination.
const MAX_OPEN_TASKS: usize = 4;

/// The answers about one diagram. Each is `None` if the search was cut off before it was known.
pub struct Oracle<'a> {
    pub(super) game: Structure<'a>,
    pub(super) graph: Graph,
    pub(super) order: Order,
    pub(super) limit: usize,
}

impl<'a> Oracle<'a> {
    /// Visits up to `limit` states.
    ///
    /// # Errors
    /// The diagram is malformed, or has something that the oracle does not play.
    pub fn new(diagram: &'a Diagram, limit: usize) -> Result<Self, Unjudged> {
        let mut game = Structure::of(diagram)?;
        let order = game.find_requesters(limit);
        if order.open.len() > MAX_OPEN_TASKS {
            return Err(Unjudged::NotPlayed(
                "many tasks that may send or receive first",
            ));
        }
        Ok(Self::playing(game, order, limit))
    }

    pub(super) fn playing(game: Structure<'a>, order: Order, limit: usize) -> Self {
        let graph = Graph::explore(&game, game.first_state(), limit);
        Self {
            game,
            graph,
            order,
            limit,
        }
    }

    /// A task whose order is open receives first. These are the oracles in which some send first.
    pub fn other_readings(&self) -> impl Iterator<Item = Self> {
        (1..1 << self.order.open.len()).map(|subset: usize| {
            let mut game = self.game.clone();
            for (bit, &task) in self.order.open.iter().enumerate() {
                game[task].awaits_reply = subset >> bit & 1 == 1;
            }
            Self::playing(game, self.order.clone(), self.limit)
        })
    }

    /// Sound means that no place gets a second token, that every run can still complete, and that
    /// every task happens in some run.
    pub fn verdict(&self) -> Option<Verdict> {
        if self.graph.is_unsafe {
            Some(Verdict::Unsafe)
        } else if self.always_completes()? && self.uses_every_task()? {
            Some(Verdict::Sound)
        } else {
            Some(Verdict::Unsound)
        }
    }

    /// Whether some run completes.
    pub fn completes(&self) -> Option<bool> {
        let completes = self.graph.can_complete[0];
        (completes || self.graph.is_whole()).then_some(completes)
    }

    /// Whether every run can be continued to a complete one.
    pub fn always_completes(&self) -> Option<bool> {
        let graph = self.whole()?;
        Some(graph.can_complete.iter().all(|&can| can))
    }

    /// Whether only the messages are at fault, if anything is: each pool is sound alone, and every
    /// task happens in some complete run.
    pub fn pools_are_sound(&self) -> Option<bool> {
        let diagram = self.game.diagram;
        for pool in diagram.all(|node| node.kind == Kind::Pool) {
            let alone = diagram.without(|node| diagram.pool(node) != pool);
            if Oracle::new(&alone, self.limit).ok()?.verdict()? != Verdict::Sound {
                return Some(false);
            }
        }
        self.uses_every_task()
    }

    fn uses_every_task(&self) -> Option<bool> {
        let graph = self.whole()?;
        let useful = graph
            .edges
            .iter()
            .flatten()
            .filter(|edge| graph.can_complete[edge.to]);
        let used = BTreeSet::from_iter(useful.filter_map(|edge| edge.activity));
        let mut tasks = self
            .game
            .diagram
            .node_ids()
            .filter(|&it| self.game[it].is_visible && !self.game.serves_compensation(it));
        Some(graph.can_complete[0] && tasks.all(|task| used.contains(&task)))
    }

    pub(super) fn whole(&self) -> Option<&Graph> {
        self.graph.is_whole().then_some(&self.graph)
    }
}
