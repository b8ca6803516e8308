//! The alignment of one trace.

use wf2powl_model::NodeId;

use crate::run::Route;

/// A cheapest pairing of a trace with a complete run of the model, or with the start of one under
/// [`Options::prefix`](crate::Options::prefix). Of the cheapest, it has the most synchronous moves.
#[derive(Clone, Debug)]
pub struct Alignment {
    pub(crate) moves: Box<[Move]>,
    pub(crate) cost: u64,
    pub(crate) worst_cost: u64,
    pub(crate) is_complete: bool,
    pub(crate) is_unfinished: Option<bool>,
    pub(crate) route: Route,
}

/// Two are equal if their moves and costs are.
impl PartialEq for Alignment {
    fn eq(&self, other: &Self) -> bool {
        (&self.moves, self.cost, self.worst_cost) == (&other.moves, other.cost, other.worst_cost)
    }
}

impl Eq for Alignment {}

impl Alignment {
    /// Its moves. Their events are the trace, and their leaves are the activities of the
    /// run, both in order. Silent steps are left out. Between two synchronous moves, the log moves
    /// come before the model moves.
    pub fn moves(&self) -> &[Move] {
        &self.moves
    }

    /// The sum of the costs of its log moves and model moves. The trace *fits* if that is 0.
    pub fn cost(&self) -> u64 {
        self.cost
    }

    /// The cost of making every event a log move, plus that of the model's cheapest run. For a
    /// prefix alignment, that run is empty.
    pub fn worst_cost(&self) -> u64 {
        self.worst_cost
    }

    /// Whether the trace is *unfinished*: it fits the start of a complete run, but no whole one.
    /// `None` if the budget did not suffice to tell, or it was stored by a release that did not.
    pub fn is_unfinished(&self) -> Option<bool> {
        self.is_unfinished
    }

    /// 1 − [`cost`](Self::cost) / [`worst_cost`](Self::worst_cost), or 1 if both are 0.
    pub fn fitness(&self) -> f64 {
        fitness(self.cost, self.worst_cost)
    }
}

pub(crate) fn fitness(cost: u64, worst_cost: u64) -> f64 {
    if worst_cost == 0 {
        return 1.0;
    }
    1.0 - cost as f64 / worst_cost as f64
}

/// One step of an [`Alignment`].
///
/// An `event` is a position in the trace, from 0. A `leaf` is an activity of the model:
/// [`Node::origin`](wf2powl_model::Node::origin) gives the id of its transition or task in the
/// user's file, which all copies of a transition share.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(
    feature = "serde",
    serde(rename_all = "lowercase", deny_unknown_fields)
)]
pub enum Move {
    /// The log and the model take the same step.
    Sync {
        /// The position of the event.
        event: u32,
        /// The activity of the model.
        leaf: NodeId,
    },
    /// An event that the run has no step for: it was inserted.
    Log {
        /// The position of the event.
        event: u32,
    },
    /// A step of the run that has no event: it was skipped.
    Model {
        /// The activity of the model.
        leaf: NodeId,
    },
}

impl Move {
    /// Which sides take a step.
    #[inline]
    pub fn kind(self) -> MoveKind {
        match self {
            Self::Sync { .. } => MoveKind::Sync,
            Self::Log { .. } => MoveKind::Log,
            Self::Model { .. } => MoveKind::Model,
        }
    }

    /// The position of its event in the trace; `None` for a model move.
    #[inline]
    pub fn event(self) -> Option<usize> {
        match self {
            Self::Sync { event, .. } | Self::Log { event } => Some(event as usize),
            Self::Model { .. } => None,
        }
    }

    /// Its activity in the model; `None` for a log move.
    #[inline]
    pub fn leaf(self) -> Option<NodeId> {
        match self {
            Self::Sync { leaf, .. } | Self::Model { leaf } => Some(leaf),
            Self::Log { .. } => None,
        }
    }
}

/// Which sides take a step in a [`Move`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "lowercase"))]
pub enum MoveKind {
    /// Both.
    Sync,
    /// Only the log: an activity was inserted.
    Log,
    /// Only the model: an activity was skipped.
    Model,
}

impl MoveKind {
    /// `sync`, `log` or `model`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Sync => "sync",
            Self::Log => "log",
            Self::Model => "model",
        }
    }
}
