//! Where the tokens and the messages are.

use std::iter::successors;

use super::diagram::{Diagram, FlowId, NodeId};
use super::messages::Inbox;

/// How many messages of one reader are counted exactly.
const COUNTED_MESSAGES: usize = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Place {
    Flow(FlowId),
    /// The node may happen without a flow: it starts with its scope, ends a link or has caught
    /// a throw.
    Ready(NodeId),
    /// An event-based gateway keeps its token.
    Held(NodeId),
    /// A task with a loop marker may happen again, or stop.
    Repeating(NodeId),
    /// A task has happened, and has not yet been left.
    Done(NodeId),
    /// A token has left a node that has no way out, as if on a flow to an end event.
    Ending(NodeId),
    /// A pool or subprocess has begun, and has not ended.
    Running(NodeId),
    /// A pool or subprocess waits for one of its start events.
    Starting(NodeId),
    /// A throw or a cancel boundary event has handlers that have not ended.
    Compensating(NodeId),
    /// No token: an event has picked this handler, which has not begun.
    Due {
        event: NodeId,
        handler: NodeId,
    },
    /// No token: the handler has begun, and has not ended.
    Undoing {
        event: NodeId,
        handler: NodeId,
    },
    /// No token: an activity has completed, and has not been compensated. It is noted at most twice.
    Completed(NodeId),
    /// No token: an event subprocess has interrupted this scope, so that it does not complete.
    Interrupted(NodeId),
    /// No token: the scope is cut short, so that no event subprocess starts in it any more.
    Closed(NodeId),
    /// No token: a timer on a boundary, or of this event subprocess, has fired.
    Fired(NodeId),
    /// No token: an event that does not interrupt has caught a throw in this instance of its pool.
    Caught(NodeId),
    /// No token: an unread message.
    Message(Inbox),
    /// No token: there are more messages than are counted.
    Flooded(Inbox),
}

/// A multiset of places.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct State(Vec<Place>);

impl Place {
    pub(super) fn is_token(self) -> bool {
        match self {
            Self::Flow(_)
            | Self::Ready(_)
            | Self::Held(_)
            | Self::Repeating(_)
            | Self::Done(_)
            | Self::Ending(_)
            | Self::Running(_)
            | Self::Starting(_)
            | Self::Compensating(_) => true,
            Self::Due { .. }
            | Self::Undoing { .. }
            | Self::Completed(_)
            | Self::Interrupted(_)
            | Self::Closed(_)
            | Self::Fired(_)
            | Self::Caught(_)
            | Self::Message(_)
            | Self::Flooded(_) => false,
        }
    }
}

impl State {
    pub(super) fn has(&self, place: Place) -> bool {
        self.0.contains(&place)
    }

    pub(super) fn count(&self, place: Place) -> usize {
        self.0.iter().filter(|&&other| other == place).count()
    }

    pub(super) fn places(&self) -> impl Iterator<Item = Place> {
        self.0.iter().copied()
    }

    pub(super) fn tokens(&self) -> impl Iterator<Item = Place> {
        self.places().filter(|place| place.is_token())
    }

    /// The number of its tokens, messages and notes.
    pub(super) fn size(&self) -> usize {
        self.0.len()
    }

    pub(super) fn is_unsafe(&self) -> bool {
        (self.0.windows(2)).any(|pair| {
            pair[0] == pair[1] && pair[0].is_token() && !matches!(pair[0], Place::Compensating(_))
        })
    }

    /// Whether an event that does not interrupt has caught two throws.
    pub(super) fn has_repeated_event(&self) -> bool {
        (self.0.windows(2)).any(|pair| pair[0] == pair[1] && matches!(pair[0], Place::Caught(_)))
    }

    /// Whether a reader has used up the messages that were counted, and may have more.
    pub(super) fn has_lost_count(&self) -> bool {
        self.0.iter().any(|&place| match place {
            Place::Flooded(inbox) => !self.has(Place::Message(inbox)),
            _ => false,
        })
    }

    pub(super) fn put(&mut self, place: Place) {
        let position = self.0.partition_point(|&other| other < place);
        self.0.insert(position, place);
    }

    /// Puts it there unless it is there.
    pub(super) fn set(&mut self, place: Place) {
        if !self.has(place) {
            self.put(place);
        }
    }

    pub(super) fn with(&self, place: Place) -> Self {
        let mut next = self.clone();
        next.put(place);
        next
    }

    /// The state with one fewer, if it has one.
    pub(super) fn less(&self, place: Place) -> Option<Self> {
        let position = self.0.binary_search(&place).ok()?;
        let mut next = self.clone();
        next.0.remove(position);
        Some(next)
    }

    pub(super) fn unset(&mut self, place: Place) {
        self.0.retain(|&other| other != place);
    }

    /// Keeps a search finite: of the messages past those that are counted, it only notes that
    /// there are some.
    pub(super) fn cap_messages(&mut self) {
        let has_too_many = |place: &&Place| {
            matches!(place, Place::Message(_)) && self.count(**place) > COUNTED_MESSAGES
        };
        if let Some(&Place::Message(inbox)) = self.0.iter().find(has_too_many) {
            self.unset(Place::Message(inbox));
            (0..COUNTED_MESSAGES).for_each(|_| self.put(Place::Message(inbox)));
            self.set(Place::Flooded(inbox));
            self.cap_messages();
        }
    }

    /// The pool or subprocess whose end a place holds up. Messages and completions lie in none.
    pub(super) fn scope(&self, diagram: &Diagram, place: Place) -> Option<NodeId> {
        match place {
            Place::Flow(flow) => diagram[diagram[flow].to].scope,
            Place::Running(node) => self.around(diagram, node),
            Place::Ready(node)
            | Place::Held(node)
            | Place::Repeating(node)
            | Place::Done(node)
            | Place::Ending(node)
            | Place::Compensating(node)
            | Place::Fired(node) => diagram[node].scope,
            Place::Due { event, .. } | Place::Undoing { event, .. } => diagram[event].scope,
            Place::Starting(scope) | Place::Closed(scope) | Place::Interrupted(scope) => {
                Some(scope)
            }
            Place::Caught(event) => Some(diagram.pool(event)),
            Place::Completed(_) | Place::Message(_) | Place::Flooded(_) => None,
        }
    }

    /// The scope in which a subprocess runs. A handler runs in that of the event that picked it.
    fn around(&self, diagram: &Diagram, subprocess: NodeId) -> Option<NodeId> {
        diagram[self.event_behind(subprocess).unwrap_or(subprocess)].scope
    }

    /// The event for which a handler is running.
    pub(super) fn event_behind(&self, running: NodeId) -> Option<NodeId> {
        self.places().find_map(|place| match place {
            Place::Undoing { event, handler } if handler == running => Some(event),
            _ => None,
        })
    }

    /// Removes all that runs inside a pool or subprocess, at any depth.
    pub(super) fn clear(&mut self, diagram: &Diagram, scope: NodeId) {
        let is_kept = |&place: &Place| {
            let mut scopes = successors(self.scope(diagram, place), |&it| self.around(diagram, it));
            scopes.all(|outer| outer != scope)
        };
        self.0 = self.places().filter(is_kept).collect();
    }

    /// Forgets what has completed inside a pool or subprocess, at any depth.
    pub(super) fn forget(&mut self, diagram: &Diagram, scope: NodeId) {
        self.0.retain(|&place| match place {
            Place::Completed(activity) => diagram.ancestry(activity).skip(1).all(|it| it != scope),
            _ => true,
        });
    }
}
