//! The model side of an alignment in full: each run of each node, and what it had to wait for.

use std::ops::Range;

use wf2powl_model::NodeId;
use wf2powl_net::OutOfWork;

#[derive(Default)]
pub(super) struct Run {
    /// In the order in which they open.
    pub(super) executions: Vec<Execution>,
    /// Each execution opens after its parent has opened and all that it follows has closed, and
    /// closes before its parent does.
    pub(super) marks: Vec<Mark>,
    /// What [`Execution::follows`] points into.
    pub(super) followed: Vec<ExecutionId>,
    /// Each passage of an edge: the choice graph, and the position among its edges.
    pub(super) edges: Vec<(NodeId, usize)>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct ExecutionId(pub(super) usize);

/// One run of a node, or one time that it is left out.
pub(super) struct Execution {
    pub(super) node: NodeId,
    pub(super) parent: Option<ExecutionId>,
    /// The executions of its siblings, or of itself, that the model puts right before it.
    pub(super) follows: Range<usize>,
    /// Whether the node is left out, as its being skippable allows.
    pub(super) is_bypass: bool,
    /// The position in the trace of the event that matches an activity.
    pub(super) event: Option<usize>,
}

#[derive(Clone, Copy)]
pub(super) enum Mark {
    Open(ExecutionId),
    Close(ExecutionId),
}

/// Why an alignment gives no [`Run`].
pub(super) enum Failure {
    OutOfWork,
    /// Its leaves are no run of this node. The aligner promises that they are.
    NoRun(NodeId),
}

impl From<OutOfWork> for Failure {
    fn from(_: OutOfWork) -> Self {
        Self::OutOfWork
    }
}
