//! All states of a diagram, and its verdict.

use std::collections::{BTreeSet, HashMap};

use super::diagram::{Diagram, Kind, NodeId, Unjudged};
use super::state::{Place, State};
use super::structure::Structure;
use crate::brute::Verdict;

/// More tokens than this in one place are taken to pile up without end.
const MAX_TOKENS: usize = 3;

/// The answers about one diagram. Each is `None` if the search was cut off before it was known.
pub struct Oracle<'a> {
    pub(super) game: Structure<'a>,
    pub(super) graph: Graph,
    pub(super) limit: usize,
}

/// The states that can be reached from the first, by their numbers.
pub(super) struct Graph {
    /// For each state, the task that happens, if any, and the state after it.
    pub(super) edges: Vec<Vec<(Option<NodeId>, usize)>>,
    pub(super) is_final: Vec<bool>,
    pub(super) can_complete: Vec<bool>,
    pub(super) is_unsafe: bool,
    /// Whether the moves of every state were followed.
    pub(super) is_whole: bool,
}

impl<'a> Oracle<'a> {
    /// Visits up to `limit` states.
    ///
    /// # Errors
    /// The diagram is malformed, or has something that the oracle does not play.
    pub fn new(diagram: &'a Diagram, limit: usize) -> Result<Self, Unjudged> {
        let game = Structure::of(diagram)?;
        let graph = Graph::explore(&game, game.first_state(), limit);
        Ok(Self { game, graph, limit })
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
        (completes || self.graph.is_whole).then_some(completes)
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
            .filter(|edge| graph.can_complete[edge.1]);
        let used = BTreeSet::from_iter(useful.filter_map(|edge| edge.0));
        let mut tasks = self
            .game
            .diagram
            .node_ids()
            .filter(|&it| self.game[it].is_visible && !self.game.serves_compensation(it));
        Some(graph.can_complete[0] && tasks.all(|task| used.contains(&task)))
    }

    pub(super) fn whole(&self) -> Option<&Graph> {
        self.graph.is_whole.then_some(&self.graph)
    }
}

impl Graph {
    pub(super) fn explore(game: &Structure<'_>, first: State, limit: usize) -> Self {
        let mut graph = Self {
            edges: Vec::new(),
            is_final: Vec::new(),
            can_complete: Vec::new(),
            is_unsafe: false,
            is_whole: true,
        };
        let mut numbers = HashMap::from([(first.clone(), 0)]);
        let mut states = vec![first];
        while let Some(state) = states.get(graph.edges.len()).cloned() {
            graph.is_unsafe |= state.is_unsafe();
            // Past a second token, only a whole graph could tell more.
            let is_moot = graph.is_unsafe && !graph.is_whole;
            let is_followed = !is_moot && states.len() <= limit && is_playable(game, &state);
            graph.is_whole &= is_followed;
            let mut edges = Vec::new();
            for mut step in if is_followed {
                game.moves(&state)
            } else {
                Default::default()
            } {
                // The token could start a second instance. It is taken to wait for the first.
                if game.reenters(&state, &step) {
                    graph.is_unsafe = true;
                    continue;
                }
                step.next.cap_messages();

                let number = *numbers.entry(step.next).or_insert_with_key(|next| {
                    states.push(next.clone());
                    states.len() - 1
                });
                edges.push((step.activity, number));
            }
            (graph.is_final).push(is_followed && edges.is_empty() && game.is_at_rest(&state));
            graph.edges.push(edges);
        }
        graph.can_complete = graph.leads_to_final();
        graph
    }

    fn leads_to_final(&self) -> Vec<bool> {
        let mut sources = vec![Vec::new(); self.edges.len()];
        for (state, edges) in self.edges.iter().enumerate() {
            edges.iter().for_each(|edge| sources[edge.1].push(state));
        }
        let mut leads = vec![false; self.edges.len()];
        let mut pending = Vec::from_iter((0..leads.len()).filter(|&state| self.is_final[state]));
        while let Some(state) = pending.pop() {
            if !std::mem::replace(&mut leads[state], true) {
                pending.extend(&sources[state]);
            }
        }
        leads
    }
}

fn is_playable(game: &Structure<'_>, state: &State) -> bool {
    !state.has_lost_count()
        && state.tokens().all(|place| state.count(place) <= MAX_TOKENS)
        && !has_two_instances(game, state)
}

/// A state has no room for two instances of one activity, if each has a life of its own: those of
/// a subprocess, of a throw with handlers, and of a task with a timer that does not interrupt.
pub(super) fn has_two_instances(game: &Structure<'_>, state: &State) -> bool {
    let diagram = game.diagram;
    let has_two_timers = |task: NodeId| {
        let inside = [Place::Repeating(task), Place::Done(task)];
        let places = game.entrances(task).chain(inside);
        (game[task].boundary_events.iter()).any(|&event| !diagram[event].interrupts)
            && diagram[task].kind == Kind::Task
            && places.map(|place| state.count(place)).sum::<usize>() > 1
    };
    let runs_twice = |place| {
        matches!(place, Place::Running(_) | Place::Compensating(_)) && state.count(place) > 1
    };
    state.tokens().any(runs_twice) || diagram.node_ids().any(has_two_timers)
}
