//! A part under construction, and how it is made small.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use wf2powl_graph::{Rows, flow_order};

use super::part::{Action, BlockId, Edge, EdgeId, Owner, Part, Score, State};
use super::part::{UNBOUNDED, add_gains};

/// An automaton with as many silent edges as its translation found convenient.
pub(super) struct Sketch {
    state_count: usize,
    pub(super) edges: Vec<Edge>,
    pub(super) block: BlockId,
    pub(super) leaves: Range<u32>,
    pub(super) owners: Vec<(u32, Owner)>,
}

impl Sketch {
    pub(super) const START: State = State(0);
    pub(super) const END: State = State(1);

    pub(super) fn new(block: BlockId) -> Self {
        Self {
            state_count: 2,
            edges: Vec::new(),
            block,
            leaves: 0..0,
            owners: Vec::new(),
        }
    }

    pub(super) fn state(&mut self) -> State {
        self.state_count += 1;
        State::new(self.state_count - 1)
    }

    /// Adds an edge that has no weights yet.
    pub(super) fn edge(&mut self, from: State, to: State, action: Action) -> EdgeId {
        self.edges.push(Edge {
            from,
            to,
            action,
            price: 0,
            gain: 0,
        });
        EdgeId::new(self.edges.len() - 1)
    }

    /// The part with the same paths. The edges must have their weights.
    pub(super) fn finish(mut self, height: u32) -> Part {
        let merged = self.contract();
        for edge in &mut self.edges {
            edge.from = merged[edge.from.index()];
            edge.to = merged[edge.to.index()];
        }
        let arcs = self.edges.iter().map(|edge| (edge.from.0, edge.to.0));
        let order = flow_order(&Rows::new(self.state_count, arcs), [merged[0].0]);
        let mut ranks = vec![Part::START; self.state_count];
        for (rank, &state) in order.iter().enumerate() {
            ranks[state as usize] = State::new(rank);
        }

        // Silent edges go first, so that they win a tie with a model move that costs nothing.
        let is_needed = |edge: &Edge| edge.action != Action::Silent || edge.from != edge.to;
        let mut kept: Vec<usize> = (0..self.edges.len()).collect();
        kept.retain(|&old| is_needed(&self.edges[old]));
        kept.sort_by_key(|&old| {
            let edge = &self.edges[old];
            (
                ranks[edge.from.index()],
                matches!(edge.action, Action::Activity(_) | Action::Block(_)),
            )
        });
        let mut new_ids = vec![EdgeId(0); self.edges.len()];
        let mut edges = Vec::with_capacity(kept.len());
        let mut first_edges = vec![0; order.len() + 1];
        for old in kept {
            let edge = self.edges[old];
            let (from, to) = (ranks[edge.from.index()], ranks[edge.to.index()]);
            new_ids[old] = EdgeId::new(edges.len());
            edges.push(Edge { from, to, ..edge });
            first_edges[from.index() + 1] += 1;
        }
        for state in 0..order.len() {
            first_edges[state + 1] += first_edges[state];
        }
        for (_, owner) in &mut self.owners {
            if let Owner::Edge(edge) = owner {
                *edge = new_ids[edge.index()];
            }
        }

        let mut part = Part {
            end: ranks[merged[Self::END.index()].index()],
            gains: gains(&edges, order.len()),
            edges,
            first_edges,
            price: 0,
            block: self.block,
            height,
            leaves: self.leaves,
            owners: self.owners,
        };
        part.price = price(&part);
        part
    }

    /// The state that each is merged into. The ends of a silent edge are merged if it is the only
    /// way out of one or the only way into the other, since that opens no new path.
    fn contract(&self) -> Vec<State> {
        let mut leaders: Vec<State> = (0..self.state_count).map(State::new).collect();
        let mut ways_in = vec![0_u32; self.state_count];
        let mut ways_out = ways_in.clone();
        ways_in[Self::START.index()] = 1;
        ways_out[Self::END.index()] = 1;
        for edge in &self.edges {
            ways_out[edge.from.index()] += 1;
            ways_in[edge.to.index()] += 1;
        }
        for edge in &self.edges {
            if edge.action != Action::Silent {
                continue;
            }
            let from = leader(&mut leaders, edge.from).index();
            let to = leader(&mut leaders, edge.to).index();
            if from == to {
                ways_in[from] -= 1;
                ways_out[from] -= 1;
            } else if ways_out[from] == 1 || ways_in[to] == 1 {
                leaders[to] = State::new(from);
                ways_in[from] += ways_in[to] - 1;
                ways_out[from] += ways_out[to] - 1;
            }
        }
        let states = (0..self.state_count).map(State::new);
        states.map(|state| leader(&mut leaders, state)).collect()
    }
}

/// Union-find with path halving.
fn leader(leaders: &mut [State], mut state: State) -> State {
    while leaders[state.index()] != state {
        leaders[state.index()] = leaders[leaders[state.index()].index()];
        state = leaders[state.index()];
    }
    state
}

/// The longest paths to the end. Any cycle counts as unbounded, even a silent one.
fn gains(edges: &[Edge], state_count: usize) -> Vec<Score> {
    let mut gains = vec![0; state_count];
    for edge in edges.iter().rev() {
        let mut gain = UNBOUNDED;
        if edge.to > edge.from {
            gain = add_gains(edge.gain, gains[edge.to.index()]);
        }
        gains[edge.from.index()] = gain.max(gains[edge.from.index()]);
    }
    gains
}

/// The shortest path to the end, by Dijkstra's algorithm.
fn price(part: &Part) -> Score {
    let mut is_reached = vec![false; part.state_count()];
    let mut queue = BinaryHeap::from([Reverse((0, Part::START))]);
    while let Some(Reverse((price, state))) = queue.pop() {
        if state == part.end {
            return price;
        }
        if !std::mem::replace(&mut is_reached[state.index()], true) {
            let edges = part.edges_from(state.index());
            queue.extend(edges.map(|(_, edge)| Reverse((price + edge.price, edge.to))));
        }
    }
    unreachable!("each child of a valid model lies on a path to the end")
}
