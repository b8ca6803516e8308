//! The states that the token game can reach.

use std::collections::{BTreeSet, HashMap};

use super::diagram::{Kind, NodeId};
use super::excuse::Excuse;
use super::state::{Place, State};
use super::structure::Structure;

/// More tokens than this in one place are taken to pile up without end.
const MAX_TOKENS: usize = 3;
/// A search that has found a second token and cannot be whole has little left to tell. It stops at
/// its limit divided by this.
const EARLY_STOP: usize = 4;

/// The states that can be reached from the first, by their numbers.
pub(super) struct Graph {
    pub(super) states: Vec<State>,
    pub(super) edges: Vec<Vec<Edge>>,
    pub(super) is_final: Vec<bool>,
    pub(super) can_complete: Vec<bool>,
    pub(super) is_unsafe: bool,
    pub(super) has_deadlock: bool,
    /// The subprocesses that a second token can come to while they run.
    pub(super) reentered: BTreeSet<NodeId>,
    /// Why the moves of some states were not followed.
    pub(super) gaps: BTreeSet<Excuse>,
}

#[derive(Clone, Copy)]
pub(super) struct Edge {
    pub(super) node: NodeId,
    pub(super) activity: Option<NodeId>,
    pub(super) to: usize,
}

impl Graph {
    pub(super) fn explore(game: &Structure<'_>, first: State, limit: usize) -> Self {
        let mut numbers = HashMap::from([(first.clone(), 0)]);
        let mut graph = Self {
            states: vec![first],
            edges: Vec::new(),
            is_final: Vec::new(),
            can_complete: Vec::new(),
            is_unsafe: false,
            has_deadlock: false,
            reentered: BTreeSet::new(),
            gaps: BTreeSet::new(),
        };
        while let Some(state) = graph.states.get(graph.edges.len()).cloned() {
            graph.is_unsafe |= state.is_unsafe() && !state.has_repeated_event();
            let is_moot = graph.is_unsafe && !graph.is_whole();
            let room = if is_moot { limit / EARLY_STOP } else { limit };
            let gap = gap_at(game, &state);
            let is_followed = gap.is_none() && graph.states.len() <= room;
            if !is_followed && (gap.is_some() || graph.is_whole()) {
                graph.gaps.insert(gap.unwrap_or(Excuse::TooManyStates));
            }
            let mut edges = Vec::new();
            let moves = is_followed.then(|| game.moves(&state));
            for mut step in moves.unwrap_or_default() {
                // The token could start a second instance. It is taken to wait for the first.
                if game.reenters(&state, &step) {
                    graph.is_unsafe = true;
                    graph.reentered.insert(step.node);
                    continue;
                }
                step.next.cap_messages();
                let to = *numbers.entry(step.next).or_insert_with_key(|next| {
                    graph.states.push(next.clone());
                    graph.states.len() - 1
                });
                let (node, activity) = (step.node, step.activity);
                edges.push(Edge { node, activity, to });
            }
            let is_last = is_followed && edges.is_empty();
            graph.has_deadlock |= is_last && !game.is_at_rest(&state);
            graph.is_final.push(is_last && game.is_at_rest(&state));
            graph.edges.push(edges);
        }
        graph.can_complete = graph.leads_to(&graph.is_final, |_| true);
        graph
    }

    /// Whether the moves of every state were followed.
    pub(super) fn is_whole(&self) -> bool {
        self.gaps.is_empty()
    }

    /// Every place that some state has, as often as it occurs.
    pub(super) fn places(&self) -> impl Iterator<Item = Place> {
        self.states.iter().flat_map(State::places)
    }

    /// For each state, whether the edges that pass the test lead from it to a goal.
    pub(super) fn leads_to(&self, is_goal: &[bool], test: impl Fn(&Edge) -> bool) -> Vec<bool> {
        let arcs = self.edges.iter().enumerate().flat_map(|(from, edges)| {
            let passing = edges.iter().filter(|edge| test(edge));
            passing.map(move |edge| (from, edge.to))
        });
        reaching(is_goal, arcs)
    }
}

/// For each number, whether the arcs lead from it to a goal.
pub(super) fn reaching(is_goal: &[bool], arcs: impl Iterator<Item = (usize, usize)>) -> Vec<bool> {
    let mut sources = vec![Vec::new(); is_goal.len()];
    arcs.for_each(|(from, to)| sources[to].push(from));
    let mut reaches = vec![false; is_goal.len()];
    let mut pending = Vec::from_iter((0..is_goal.len()).filter(|&it| is_goal[it]));
    while let Some(number) = pending.pop() {
        if !std::mem::replace(&mut reaches[number], true) {
            pending.extend(&sources[number]);
        }
    }
    reaches
}

/// Why the moves of a state cannot be followed, if they cannot.
fn gap_at(game: &Structure<'_>, state: &State) -> Option<Excuse> {
    if state.has_lost_count() {
        Some(Excuse::MessagesPileUp)
    } else if state.tokens().any(|place| state.count(place) > MAX_TOKENS) {
        Some(Excuse::TokensPileUp)
    } else {
        has_two_instances(game, state).then_some(Excuse::TwoInstances)
    }
}

/// A state has no room for two instances of one activity, if each has a life of its own: those of
/// a subprocess, of a throw with handlers, and of a task with a timer that does not interrupt.
/// The branch of an event that fires twice is not played either.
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
    let throws_again = |place| matches!(place, Place::Compensating(throw) if game.entrances(throw).any(|it| state.has(it)));
    state
        .tokens()
        .any(|place| runs_twice(place) || throws_again(place))
        || state.has_repeated_event()
        || diagram.node_ids().any(has_two_timers)
}
