//! All states of a diagram, and its verdict.

use std::cell::OnceCell;
use std::collections::BTreeSet;

use super::diagram::{Diagram, Kind, Unjudged};
use super::excuse::Excuse;
use super::graph::Graph;
use super::language::Language;
use super::order::Order;
use super::state::Place;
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
    /// That of the graph, once it is needed.
    pub(super) language: OnceCell<Option<Language>>,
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
            language: OnceCell::new(),
        }
    }

    /// The oracles in which some of the tasks whose order is open have the other order.
    pub fn other_readings(&self) -> impl Iterator<Item = Self> {
        (1..1 << self.order.open.len()).map(|subset: usize| {
            let mut game = self.game.clone();
            for (bit, &task) in self.order.open.iter().enumerate() {
                game[task].awaits_reply ^= subset >> bit & 1 == 1;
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

    /// The number of its states, if they are all known.
    pub fn size(&self) -> Option<usize> {
        self.whole().map(|graph| graph.states.len())
    }

    /// What the diagram and its states keep the oracle from judging.
    pub fn excuses(&self) -> BTreeSet<Excuse> {
        let reasons = [
            (Excuse::Overlap, self.overlaps()),
            (Excuse::CompletedTwice, self.compensates_once_for_twice()),
            (Excuse::OpenOrder, !self.order.open.is_empty()),
            (Excuse::LargeLanguage, self.language_so_far().is_none()),
        ];
        let found = reasons.into_iter().filter(|it| it.1).map(|it| it.0);
        found.chain(self.graph.gaps.iter().copied()).collect()
    }

    /// Whether some tasks send first only because they would otherwise wait for each other.
    pub fn has_mutual_requests(&self) -> bool {
        !self.order.mutual.is_empty()
    }

    /// Whether some move picks an activity that has completed twice.
    pub fn compensates_once_for_twice(&self) -> bool {
        let graph = &self.graph;
        let is_due = |place: &Place| matches!(place, Place::Due { .. });
        let due = |state: usize| graph.states[state].places().filter(is_due).count();
        graph.states.iter().enumerate().any(|(number, state)| {
            let mut twice = state
                .places()
                .filter(|&it| matches!(it, Place::Completed(_)) && state.count(it) > 1);
            twice.any(|place| {
                (graph.edges[number].iter())
                    .any(|edge| due(edge.to) > due(number) && !graph.states[edge.to].has(place))
            })
        })
    }

    /// Whether every run can be continued to a complete one.
    fn always_completes(&self) -> Option<bool> {
        let graph = self.whole()?;
        Some(graph.can_complete.iter().all(|&can| can))
    }

    /// Whether only the messages are at fault, if anything is: each pool is sound alone, and every
    /// task happens in some complete run.
    pub(super) fn pools_are_sound(&self) -> Option<bool> {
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
