//! The model side of an alignment, as a method finds it and as it is kept for the figures.

use wf2powl_model::NodeId;

use crate::alignment::Move;

/// Where the run of an alignment may stop.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Ending {
    /// At the end of the model.
    Complete,
    /// Wherever the end can still be reached.
    Prefix,
}

/// The cost of an alignment and its number of log moves, both without the foreign events.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Optimum {
    pub(crate) cost: u64,
    pub(crate) log_moves: u64,
}

impl Optimum {
    /// Takes a sum of [`Weights`](crate::alphabet::Weights) apart.
    pub(crate) fn of_weight(weight: u64, unit: u64) -> Self {
        Self {
            cost: weight / unit,
            log_moves: weight % unit,
        }
    }
}

/// What a method says of the [`Run`] that it has written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Solution {
    pub(crate) optimum: Optimum,
    pub(crate) ending: Ending,
    /// Whether a prefix alignment costs nothing, while a complete one does.
    pub(crate) is_unfinished: Option<bool>,
}

/// A silent step that the activities of a run do not give away: see [`wf2powl_model::Role`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "lowercase"))]
pub(crate) enum Mark {
    /// A run of a net or a concurrent node begins. In a repeated `a+ ∥ b`, this tells whether the
    /// second `a` of `a b a` belongs to the first run.
    Begins(NodeId),
    /// A child of a net takes its tokens.
    Takes(NodeId),
    /// A child of a net gives its tokens.
    Gives(NodeId),
    /// A silent leaf of a net does both.
    Passes(NodeId),
}

/// A position among the synchronous and model moves of an alignment.
pub(crate) type Position = u32;

/// What an alignment keeps of its run beside the activities.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "lowercase"))]
pub(crate) enum Route {
    /// Through a model: the marks in order, each with the position of the move after it.
    Model(Box<[(Position, Mark)]>),
    /// Through a token game: each move, in order, with each earlier one whose tokens it took,
    /// directly or by way of silent steps.
    Game(Box<[(Position, Position)]>),
    /// It was stored by a release that did not keep it.
    Unknown,
}

/// A run while it is written.
#[derive(Default)]
pub(crate) struct Run {
    /// The synchronous and model moves.
    pub(crate) moves: Vec<Move>,
    /// As in [`Route::Model`].
    pub(crate) marks: Vec<(Position, Mark)>,
    /// As in [`Route::Game`].
    pub(crate) causes: Vec<(Position, Position)>,
}

impl Run {
    pub(crate) fn clear(&mut self) {
        self.moves.clear();
        self.marks.clear();
        self.causes.clear();
    }

    pub(crate) fn next_position(&self) -> Position {
        self.moves.len() as Position
    }

    #[inline]
    pub(crate) fn mark(&mut self, mark: Mark) {
        self.marks.push((self.next_position(), mark));
    }

    /// Turns a run round that was written from its end.
    pub(crate) fn reverse(&mut self) {
        let length = self.next_position();
        self.moves.reverse();
        self.marks.reverse();
        for (position, _) in &mut self.marks {
            *position = length - *position;
        }
    }

    /// Drops what follows the last synchronous move. In a prefix alignment that costs nothing, and
    /// would only report activities as skipped that are still to come.
    pub(crate) fn stop_at_last_event(&mut self) {
        let last = self.moves.iter().rposition(|step| step.event().is_some());
        self.moves.truncate(last.map_or(0, |last| last + 1));
        let length = self.next_position();
        self.marks.retain(|&(position, _)| position < length);
        self.causes.retain(|&(position, _)| position < length);
    }
}
