//! One automaton of a plan.

use std::ops::Range;

use wf2powl_model::NodeId;

use crate::id::id_type;
use crate::run::Mark;

/// The prices of some model moves, less the gains of some synchronous ones, as
/// [`Weights`](crate::alphabet::Weights) with the largest unit.
pub(crate) type Score = i64;

/// The most that the costs of a model, and those of a trace, may each add up to. Scores are
/// sums of a few such totals, so they stay clear of [`UNBOUNDED`].
pub(crate) const MAX_TOTAL: u64 = 1 << 27;
/// The gain that a cycle can bring.
pub(crate) const UNBOUNDED: Score = 1 << 61;

#[inline]
pub(crate) fn add_gains(one: Score, other: Score) -> Score {
    one.saturating_add(other).min(UNBOUNDED)
}

id_type!(
    /// A part. The root is the first, and the children of a block follow one another.
    PartId
);
id_type!(BlockId);
id_type!(
    /// An edge of one part.
    EdgeId
);
id_type!(
    /// A state of one part. Edges lead to higher states, except those that close a cycle.
    State
);

impl PartId {
    pub(crate) const ROOT: Self = Self(0);
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Action {
    Silent,
    Activity(NodeId),
    Block(BlockId),
    /// A silent step that the figures need to know of.
    Mark(Mark),
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Edge {
    pub(crate) from: State,
    pub(crate) to: State,
    pub(crate) action: Action,
    /// The least that it costs to pass without an event.
    pub(crate) price: Score,
    /// The most that events can gain on it.
    pub(crate) gain: Score,
}

/// Where in a part a leaf lies.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Owner {
    Edge(EdgeId),
    /// Somewhere inside this child of one of its blocks.
    Child(PartId),
}

/// An automaton in which every state lies on a path from the start to the end.
pub(crate) struct Part {
    pub(crate) end: State,
    /// Sorted by source.
    pub(crate) edges: Vec<Edge>,
    /// By state, and one more: its first edge.
    pub(super) first_edges: Vec<u32>,
    /// By state: the most that can be gained from there to the end.
    pub(crate) gains: Vec<Score>,
    /// The price of the cheapest path from the start to the end.
    pub(crate) price: Score,
    /// The block that it is a child of; meaningless for the root.
    pub(crate) block: BlockId,
    /// The most blocks that lie inside one another in it.
    pub(crate) height: u32,
    /// Activities are numbered depth first, so those inside it are a range.
    pub(super) leaves: Range<u32>,
    /// Each owner of activities, after the number of its first one. Sorted.
    pub(super) owners: Vec<(u32, Owner)>,
}

impl Part {
    pub(crate) const START: State = State(0);

    #[inline]
    pub(crate) fn state_count(&self) -> usize {
        self.first_edges.len() - 1
    }

    #[inline]
    pub(crate) fn edge(&self, edge: EdgeId) -> &Edge {
        &self.edges[edge.index()]
    }

    /// The score from which on a state other than the end is of no use: the most, over its edges,
    /// of the target's score plus the edge's gain. No edge can then improve on its target.
    #[inline]
    pub(crate) fn cap(&self, state: usize, scores: &[Score]) -> Score {
        let range = self.first_edges[state] as usize..self.first_edges[state + 1] as usize;
        let needed = (self.edges[range].iter()).map(|edge| scores[edge.to.index()] + edge.gain);
        needed.fold(Score::MIN, Score::max)
    }

    /// The edges that leave a state.
    #[inline]
    pub(crate) fn edges_from(&self, state: usize) -> impl Iterator<Item = (EdgeId, &Edge)> {
        let range = self.first_edges[state] as usize..self.first_edges[state + 1] as usize;
        range.clone().map(EdgeId::new).zip(&self.edges[range])
    }
}
