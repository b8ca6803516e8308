//! The token game of a diagram as a list of steps between places, before it becomes a net.

use crate::read::graph::Graph;
use crate::read::index::{EdgeId, MessageId, NodeId, ScopeId};
use crate::read::process::Kind;
use crate::read::words::Words;

/// Where a token can lie. Those of one node are listed in the order in which it passes them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Place {
    Flow(EdgeId),
    /// A conditional flow that may yet be taken, beside those that are.
    Undecided(EdgeId),

    /// Stands in for the incoming flow of a node that has none.
    Entry(NodeId),
    /// An exception on its way to the event that interrupts the scope which it came from.
    Thrown(NodeId),
    /// An escalation on its way to an event that does not interrupt.
    Raised(NodeId),
    /// Before a boundary event whose task has given up waiting for a message.
    TimedOut(NodeId),
    /// In a [wide join](super::wide_join) that has dealt with so many of its branches.
    Joining(NodeId, usize),
    /// Where several ways in merge, and a token waits for its message.
    Waiting(NodeId),
    /// An activity that has begun, and that repeats or can start a branch beside it.
    Ready(NodeId),
    /// Marked while a subprocess runs.
    Running(NodeId),
    /// After one round of an activity that repeats.
    Looped(NodeId),
    /// A task that has sent its request.
    Awaiting(NodeId),
    /// An event that compensates, as it looks whether the second node has completed.
    Checking(NodeId, NodeId),
    /// That event, when it has looked at all the activities.
    Compensating(NodeId),
    /// Beside that event's token: the handler of the second node is to run.
    Due(NodeId, NodeId),
    /// The same, while that handler runs.
    Calling(NodeId, NodeId),
    /// After a task, where its boundary events may take the token.
    Over(NodeId),
    /// After an activity, before its flags are set and cleared.
    Settled(NodeId),
    /// Before the decision which flows to take.
    Done(NodeId),
    /// Stands in for the outgoing flow of a node that has none, and is no end event.
    Exit(NodeId),

    /// The unread messages for a node; those of one flow, if it needs one from each.
    Inbox(NodeId, Option<MessageId>),
    /// A flag: this timer has not fired yet.
    Armed(NodeId),
    /// A flag: this activity has completed, and has not been compensated.
    Completed(NodeId),
    /// A flag: an event subprocess has interrupted this subprocess, which ends without completing.
    Failed(NodeId),
    /// A flag: this compensation handler has run.
    Handled(NodeId),

    Start(ScopeId),
    /// Marked while event subprocesses and ad hoc activities may start.
    Listening(ScopeId),
    /// Some token of a subprocess has ended.
    Ended(ScopeId),

    /// Only in the net that looks for [overlaps](super::overlap): an instance is kept waiting.
    Overlap,
    /// In that net, the only marked place once that has happened.
    AfterOverlap,
}

/// What a step is in the diagram.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Act {
    /// A task, gateway or event happens, or a subprocess begins.
    Happen(NodeId),
    /// A subprocess ends, or a task gets its reply.
    Finish(NodeId),
    /// A flow is chosen.
    Choose(EdgeId),
    /// A token moves inside a node.
    Route(NodeId),
    /// A scope hands out its tokens, or stops listening.
    Manage(ScopeId),
}

/// Places that must hold no token.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Empty {
    Place(Place),
    /// All in a scope.
    Scope(ScopeId),
    /// All in a pool and in its subprocesses, so that no instance of it runs.
    Instance(ScopeId),
    /// All in which an event of this pool looks at what has completed.
    Checking(ScopeId),
    /// Those, and all in which an activity of this pool is about to record its completion.
    Recording(ScopeId),
    /// All of the branch that a node starts, so that it runs once at a time.
    Branch(NodeId),
    /// All from which an inclusive join can be reached, but none of the ways in with these bits.
    Upstream(NodeId, u32),
    /// All in this branch of a [wide join](super::wide_join), and all that are about to enter it.
    JoinedBranch(NodeId, usize),
}

#[derive(Clone, Debug)]
pub(crate) struct Step {
    pub(crate) act: Act,
    pub(crate) scope: ScopeId,
    pub(crate) inputs: Vec<Place>,
    pub(crate) outputs: Vec<Place>,
    pub(crate) empty: Vec<Empty>,
    pub(crate) resets: Vec<Place>,
    /// Removes every token from this scope, and from those in it.
    pub(crate) clears: Option<ScopeId>,
    /// Forgets what has completed in this scope, and in those in it.
    pub(crate) forgets: Option<ScopeId>,
    /// A token of this scope ends here.
    pub(crate) ends: Option<ScopeId>,
    /// Brings a token into the node of its act.
    pub(crate) enters: bool,
    /// The flow over which it takes the token of an event-based gateway.
    pub(crate) via: Option<EdgeId>,
}

impl Step {
    pub(crate) fn new(act: Act, scope: ScopeId, inputs: &[Place]) -> Self {
        Self {
            act,
            scope,
            inputs: inputs.to_vec(),
            outputs: Vec::new(),
            empty: Vec::new(),
            resets: Vec::new(),
            clears: None,
            forgets: None,
            ends: None,
            enters: false,
            via: None,
        }
    }

    pub(crate) fn taking(mut self, inputs: impl IntoIterator<Item = Place>) -> Self {
        self.inputs.extend(inputs);
        self
    }

    pub(crate) fn giving(mut self, outputs: impl IntoIterator<Item = Place>) -> Self {
        self.outputs.extend(outputs);
        self
    }

    /// Needs a token there, and leaves it.
    pub(crate) fn reading(self, place: Place) -> Self {
        self.taking([place]).giving([place])
    }

    pub(crate) fn unless(mut self, empty: impl IntoIterator<Item = Empty>) -> Self {
        self.empty.extend(empty);
        self
    }

    pub(crate) fn doing(mut self, act: Act) -> Self {
        self.act = act;
        self
    }
}

impl Act {
    /// The node that it belongs to.
    pub(crate) fn node(self, graph: &Graph) -> Option<NodeId> {
        match self {
            Self::Happen(v) | Self::Finish(v) | Self::Route(v) => Some(v),
            Self::Choose(edge) => Some(graph.edges[edge].source),
            Self::Manage(_) => None,
        }
    }
}

impl Place {
    /// The node that it belongs to. A flow belongs to its source.
    pub(crate) fn node(self, graph: &Graph) -> Option<NodeId> {
        use Place::*;
        match self {
            Flow(edge) | Undecided(edge) => Some(graph.edges[edge].source),
            Entry(v)
            | Thrown(v)
            | Raised(v)
            | TimedOut(v)
            | Joining(v, _)
            | Waiting(v)
            | Ready(v)
            | Running(v)
            | Looped(v)
            | Awaiting(v)
            | Compensating(v)
            | Checking(v, _)
            | Due(v, _)
            | Calling(v, _)
            | Over(v)
            | Settled(v)
            | Done(v)
            | Exit(v)
            | Inbox(v, _)
            | Armed(v)
            | Completed(v)
            | Failed(v)
            | Handled(v) => Some(v),
            Start(_) | Listening(_) | Ended(_) | Overlap | AfterOverlap => None,
        }
    }

    /// The scope with which it is cleared. Messages and what has completed outlive every scope.
    pub(crate) fn scope(self, graph: &Graph) -> Option<ScopeId> {
        match self {
            Self::Start(scope) | Self::Listening(scope) | Self::Ended(scope) => Some(scope),
            Self::Inbox(..) | Self::Completed(_) | Self::Handled(_) => None,
            Self::Thrown(v) if graph.nodes[v].kind == Kind::Boundary => {
                graph.content(graph.host(v))
            }
            _ => self.node(graph).map(|v| graph.nodes[v].scope),
        }
    }

    /// Whether it only remembers something, and holds no token of the diagram.
    pub(crate) fn is_memory(self) -> bool {
        matches!(
            self,
            Self::Inbox(..)
                | Self::Armed(_)
                | Self::Completed(_)
                | Self::Failed(_)
                | Self::Handled(_)
        )
    }

    /// Whether it lies on a token's way through a node, and is no state that the diagram shows.
    pub(crate) fn is_passing(self) -> bool {
        use Place::*;
        matches!(
            self,
            Undecided(_)
                | TimedOut(_)
                | Waiting(_)
                | Ready(_)
                | Looped(_)
                | Compensating(_)
                | Checking(..)
                | Over(_)
                | Settled(_)
                | Done(_)
        )
    }

    /// Whether its token is in a node, and may go on along the node's flows. That of a handler never
    /// goes on along the flows of the event that called it.
    pub(crate) fn moves_on(self) -> bool {
        !matches!(
            self,
            Self::Flow(_) | Self::Running(_) | Self::Due(..) | Self::Calling(..)
        )
    }

    /// Whether its node has happened, and is about to give its tokens. Nothing can hold that up.
    pub(crate) fn is_mid_step(self, graph: &Graph) -> bool {
        match self {
            Self::Done(v) => graph.nodes[v].kind != Kind::EventBased,
            Self::Settled(_) | Self::Undecided(_) | Self::Checking(..) => true,
            _ => false,
        }
    }

    /// The id of its place.
    pub(crate) fn id(self, graph: &Graph) -> &str {
        match self {
            Self::Flow(edge) => &graph.edges[edge].id,
            Self::Start(_) => "start",
            _ => "",
        }
    }

    pub(crate) fn describe(self, graph: &Graph, words: &Words<'_>) -> String {
        use Place::*;
        let what = match self {
            Flow(edge) => return words.describe_edge(edge),
            Undecided(edge) => return format!("the condition of {}", words.describe_edge(edge)),
            Start(scope) => return format!("the start of {}", words.describe_scope(scope)),
            Listening(scope) => return format!("the triggers of {}", words.describe_scope(scope)),
            Ended(scope) => return format!("the end of {}", words.describe_scope(scope)),
            Overlap | AfterOverlap => return "an instance that waits".to_owned(),
            Entry(_) | TimedOut(_) | Joining(..) | Waiting(_) | Ready(_) => "the way into",
            Thrown(_) | Raised(_) => "the trigger of",
            Running(_) | Checking(..) | Compensating(_) | Due(..) | Calling(..) => "the inside of",
            Looped(_) => "the loop of",
            Awaiting(_) => "the wait for the reply to",
            Over(_) | Settled(_) | Done(_) | Exit(_) => "the way out of",
            Inbox(..) => "the messages for",
            Armed(_) => "the timer of",
            Completed(_) | Failed(_) | Handled(_) => "the completion of",
        };
        let node = self.node(graph).map(|v| words.describe(v));
        format!("{what} {}", node.unwrap_or_default())
    }
}
