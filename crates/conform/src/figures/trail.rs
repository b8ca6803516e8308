//! The model side of an alignment in full: each run of each node, and what it had to wait for.

use std::ops::Range;

use wf2powl_model::NodeId;

use crate::alignment::Move;
use crate::run::Position;

#[derive(Default)]
pub(super) struct Trail {
    /// In the order in which they open.
    pub(super) executions: Vec<Execution>,
    /// Each execution opens after its parent has opened and all that it follows has closed, and
    /// closes before its parent does.
    pub(super) brackets: Vec<Bracket>,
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
pub(super) enum Bracket {
    Open(ExecutionId),
    Close(ExecutionId),
}

impl Trail {
    pub(super) fn clear(&mut self) {
        self.executions.clear();
        self.brackets.clear();
        self.followed.clear();
        self.edges.clear();
    }

    /// Becomes the trail of a run of a token game, whose activities all lie right below `root`.
    pub(super) fn follow_game(
        &mut self,
        root: NodeId,
        moves: &[Move],
        causes: &[(Position, Position)],
    ) {
        const WHOLE: ExecutionId = ExecutionId(0);
        let of_position = |position: Position| ExecutionId(position as usize + 1);
        self.clear();
        let activities = moves.iter().filter_map(|it| Some((it.leaf()?, it.event())));
        let mut causes = causes.iter().peekable();
        for (node, event) in std::iter::once((root, None)).chain(activities) {
            let (id, first) = (ExecutionId(self.executions.len()), self.followed.len());
            while let Some(&(_, cause)) = causes.next_if(|it| of_position(it.0) == id) {
                self.followed.push(of_position(cause));
            }
            self.executions.push(Execution {
                node,
                parent: (id != WHOLE).then_some(WHOLE),
                follows: first..self.followed.len(),
                is_bypass: false,
                event,
            });
            self.brackets.push(Bracket::Open(id));
            self.brackets
                .extend((id != WHOLE).then_some(Bracket::Close(id)));
        }
        self.brackets.push(Bracket::Close(WHOLE));
    }
}

/// The leaves of an alignment are no run of this node. The aligner promises that they are.
pub(super) struct NoRun(pub(super) NodeId);
