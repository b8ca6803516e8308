//! Why parts do not make a model.

use crate::MAX_DEPTH;

/// Why a [`ModelBuilder`](crate::ModelBuilder) refuses. Children are given by position.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ModelError {
    /// A node is unknown to this builder, or is the child of two parents.
    #[error("a node is used twice, or belongs to another model")]
    NodeNotAvailable,
    /// An edge names a position past the last child.
    #[error("an edge refers to child {0}, which does not exist")]
    NoSuchChild(usize),
    /// The edges of a partial order form this cycle.
    #[error("the edges of a partial order form a cycle through the children {0:?}")]
    Cycle(Vec<usize>),
    /// An edge of a choice graph enters the start or leaves the end.
    #[error("an edge of a choice graph enters its start or leaves its end")]
    Backwards,
    /// This child of a choice graph is on no path from the start to the end.
    #[error("child {0} of a choice graph is on no path from its start to its end")]
    OffPath(usize),
    /// A choice has nothing to choose from.
    #[error("a choice graph has no path from its start to its end")]
    NoPath,
    /// A net does not get one child for each transition, or a rebuilt node not as many as it had.
    #[error("a node has the wrong number of children")]
    ChildCount,
    /// The model is nested deeper than [`MAX_DEPTH`].
    #[error("the model is nested more than {MAX_DEPTH} levels deep")]
    TooDeep,
    /// The model does not fit 32-bit ids.
    #[error("the model has more than 2^31 nodes and edges, or more than 4 GiB of labels")]
    TooLarge,
}
