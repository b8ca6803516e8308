//! A part of a state space, laid out for passing sets along its edges.

use wf2powl_graph::{Rows, flow_order};
use wf2powl_net::Meter;

use crate::fallback::space::{Edge, Space};
use crate::state_machine::State;

/// A set of up to 128 things: cuts, entries, exits or cases.
pub(super) type Bits = u128;

pub(super) fn ones(mut bits: Bits) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lowest = (bits != 0).then(|| bits.trailing_zeros() as usize);
        bits &= bits.wrapping_sub(1);
        lowest
    })
}

/// The edges of a space that lie between some entries and some exits.
///
/// Its states have numbers of their own, in an order in which only the edges that close a cycle
/// lead backwards.
pub(super) struct Stretch {
    /// What each state is in the space.
    pub(super) states: Vec<State>,
    /// Sorted by the state that they leave.
    pub(super) edges: Vec<Edge>,
    pub(super) entries: Vec<State>,
    pub(super) exits: Vec<State>,
}

impl Stretch {
    pub(super) fn whole(space: &Space) -> Self {
        let leaving = space.edges.iter().map(|e| (e.from.vertex(), e.to.vertex()));
        let leaving = Rows::new(space.len(), leaving);
        let order = flow_order(&leaving, [Space::FIRST.vertex()]);
        let states: Vec<State> = order.into_iter().map(State::from_vertex).collect();
        let number = numbers(&states, space.len());
        // The space's edges are sorted as its rows are, so a row's span is that of its edges.
        let edges = states
            .iter()
            .flat_map(|s| &space.edges[leaving.span(s.vertex())]);
        Self {
            edges: edges.map(|edge| renumbered(edge, &number)).collect(),
            entries: vec![number[Space::FIRST]],
            exits: vec![number[space.last]],
            states,
        }
    }

    /// A stretch of some of the edges, which must be in order.
    pub(super) fn part(&self, edges: &[Edge], entries: &[State], exits: &[State]) -> Self {
        let mut is_used = vec![false; self.states.len()];
        let ends = edges.iter().flat_map(|edge| [&edge.from, &edge.to]);
        for &state in ends.chain(entries).chain(exits) {
            is_used[state] = true;
        }
        let used = State::below(self.states.len()).filter(|&state| is_used[state]);
        let used: Vec<State> = used.collect();
        let number = numbers(&used, self.states.len());
        Self {
            states: used.iter().map(|&state| self.states[state]).collect(),
            edges: edges.iter().map(|edge| renumbered(edge, &number)).collect(),
            entries: entries.iter().map(|&state| number[state]).collect(),
            exits: exits.iter().map(|&state| number[state]).collect(),
        }
    }
}

/// For each of `count` states, its position in `states` if it is there.
fn numbers(states: &[State], count: usize) -> Vec<State> {
    let mut numbers = vec![State::new(0); count];
    for (number, &state) in State::below(states.len()).zip(states) {
        numbers[state] = number;
    }
    numbers
}

fn renumbered(edge: &Edge, number: &[State]) -> Edge {
    Edge {
        from: number[edge.from],
        child: edge.child,
        to: number[edge.to],
    }
}

/// Adds to the set of each edge's target what `passed` makes of that of its source, until nothing
/// changes. Without cycles that takes one pass.
pub(super) fn spread_forwards(
    edges: &[Edge],
    sets: &mut [Bits],
    meter: &mut Meter,
    passed: impl Fn(&Edge, Bits) -> Bits,
) {
    let mut is_stable = false;
    while !is_stable {
        is_stable = true;
        meter.charge(edges.len());
        for edge in edges {
            let new = passed(edge, sets[edge.from]) & !sets[edge.to];
            sets[edge.to] |= new;
            is_stable &= new == 0 || edge.from < edge.to;
        }
    }
}

/// The mirror image of [`spread_forwards`].
pub(super) fn spread_backwards(
    edges: &[Edge],
    sets: &mut [Bits],
    meter: &mut Meter,
    passed: impl Fn(&Edge, Bits) -> Bits,
) {
    let has_cycles = edges.iter().any(|edge| edge.to < edge.from);
    let mut is_stable = false;
    while !is_stable {
        is_stable = true;
        meter.charge(edges.len());
        for edge in edges.iter().rev() {
            let new = passed(edge, sets[edge.to]) & !sets[edge.from];
            sets[edge.from] |= new;
            is_stable &= new == 0 || !has_cycles && edge.from != edge.to;
        }
    }
}
