//! All that a reading assumes or leaves out, as it is told to the user.

use wf2powl_net::{Caveat, CaveatKind};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Note(CaveatKind, &'static str);

pub(crate) const NAMELESS: Note = Note(
    CaveatKind::Labels,
    "a task without a name is labelled with its id",
);
pub(crate) const NO_ACTIVITY: Note = Note(
    CaveatKind::Labels,
    "the diagram has no task, so its model has no activity",
);
pub(crate) const ONLY_EVENTS: Note = Note(
    CaveatKind::Labels,
    "the diagram has no task, so its model has no activity; \
     the option `events` makes activities of its named events",
);
pub(crate) const BOUND: Note = Note(
    CaveatKind::LoopBound,
    "the bound of a loop marker is ignored, so the activity may repeat without limit",
);
pub(crate) const INSTANCES: Note = Note(
    CaveatKind::MultiInstance,
    "a multi-instance activity is read as running once or more, one instance after another",
);
pub(crate) const AD_HOC: Note = Note(
    CaveatKind::AdHoc,
    "the activities of an ad hoc subprocess are read as running any number of times, in any order \
     that its flows allow",
);
pub(crate) const CALLS_UNREAD: Note = Note(
    CaveatKind::CalledProcess,
    "a call activity is read as one activity, without the process of this file that it calls",
);
pub(crate) const CALLS_POOL: Note = Note(
    CaveatKind::CalledProcess,
    "a call activity is read as one activity, and the pool that it calls as a pool like any other",
);
pub(crate) const NO_ENDS: Note = Note(
    CaveatKind::IgnoredFlow,
    "an arrow that is attached at neither end is ignored",
);
pub(crate) const LOOSE_MESSAGE: Note = Note(
    CaveatKind::IgnoredFlow,
    "a message flow that is not attached at both ends is ignored",
);
pub(crate) const INNER_MESSAGE: Note = Note(
    CaveatKind::IgnoredFlow,
    "a message flow within one pool is ignored",
);
pub(crate) const FOREIGN_MESSAGE: Note = Note(
    CaveatKind::IgnoredFlow,
    "message flows are ignored where their other pool is not read",
);
pub(crate) const IMPLIED_CONDITION: Note = Note(
    CaveatKind::ImpliedCondition,
    "flows beside a default flow are read as conditional, though they have no condition",
);
pub(crate) const UNCAUGHT: Note = Note(
    CaveatKind::UncaughtError,
    "an error or cancel event that nothing catches is read as ending its pool",
);
pub(crate) const COMPENSATION: Note = Note(
    CaveatKind::Compensation,
    "compensation is read as running the handlers of the activities that have completed, once \
     each, in the reverse order of their flows within one round",
);
pub(crate) const NEVER_COMPENSATED: Note = Note(
    CaveatKind::UnusedActivities,
    "a compensation handler that no event calls never runs, and is left out",
);
pub(crate) const SIGNAL: Note = Note(
    CaveatKind::Signal,
    "signals are ignored: a catching event does not wait for a throwing one",
);
pub(crate) const UNCONNECTED: Note = Note(
    CaveatKind::ImplicitStart,
    "an activity without an incoming flow is read as starting with its process",
);
pub(crate) const STARTING_GATEWAY: Note = Note(
    CaveatKind::ImplicitStart,
    "an event-based gateway that starts its pool is read as starting it exactly once, however \
     many messages come",
);
pub(crate) const ANY_NUMBER: Note = Note(
    CaveatKind::RepeatedEvent,
    "an event that does not interrupt is read as starting its branch any number of times, one \
     after another",
);
pub(crate) const SENDS_ONCE: Note = Note(
    CaveatKind::RepeatedMessage,
    "an activity that repeats is read as sending and receiving its messages once, not in each round",
);
pub(crate) const PARTLY_SHADOWED: Note = Note(
    CaveatKind::ImplicitThrow,
    "an error or escalation that no event throws is read as coming at any moment, also while only \
     tasks run that have a nearer event to catch it",
);
pub(crate) const RECEIVES_FIRST: Note = Note(
    CaveatKind::MessageOrder,
    "a task that both sends and receives is read as receiving first, though its message may also \
     be the reply to what it sends",
);
pub(crate) const ALL_SEND_FIRST: Note = Note(
    CaveatKind::MessageOrder,
    "tasks that wait for each other's messages are read as all sending first, so they can happen \
     in any order",
);

/// The notes on one file, each once, in the order in which they first came up.
#[derive(Clone, Debug, Default)]
pub(crate) struct Notes(Vec<Entry>);

#[derive(Clone, Debug)]
struct Entry {
    note: Note,
    /// The offset of its first element in the file.
    at: usize,
    ids: Vec<String>,
}

impl Notes {
    /// Notes something about the element with this offset and id.
    pub(crate) fn add(&mut self, note: Note, at: usize, id: &str) {
        let id = id.to_owned();
        match self.0.iter_mut().find(|entry| entry.note == note) {
            Some(entry) => entry.ids.push(id),
            None => self.0.push(Entry {
                note,
                at,
                ids: vec![id],
            }),
        }
    }

    pub(crate) fn append(&mut self, other: Self) {
        for Entry { note, at, ids } in other.0 {
            ids.iter().for_each(|id| self.add(note, at, id));
        }
    }

    /// Each note with the offset of its first element.
    pub(crate) fn into_caveats(self) -> impl Iterator<Item = (Caveat, usize)> {
        self.0.into_iter().map(|entry| {
            let Note(kind, message) = entry.note;
            (Caveat::new(kind, message).about(entry.ids), entry.at)
        })
    }
}
