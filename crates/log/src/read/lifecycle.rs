//! Lifecycle values, and which start belongs to which completion.

use std::collections::{BTreeMap, VecDeque};

use super::collector::{Label, SourceEvent};
use crate::Timestamp;
use crate::texts::TextId;

/// What a lifecycle value says about the work on an activity.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Phase {
    Start,
    Complete,
    /// The work that began ends without a completion.
    Abort,
    /// In a model of states: the next `Start` only resumes the work.
    Suspended,
    Other,
}

impl Phase {
    /// The phase of a transition of the standard lifecycle model of XES, or of a state of its
    /// BPAF model, such as `Closed.Completed.Success`.
    pub(crate) fn of(value: &str) -> Option<Self> {
        let value = value.trim().to_ascii_lowercase();
        Some(match value.split('.').collect::<Vec<_>>()[..] {
            ["start" | "started"] | ["open", "running"] | ["open", "running", "inprogress"] => {
                Self::Start
            }
            ["complete" | "completed"] | ["closed", "completed", ..] => Self::Complete,
            ["ate_abort" | "pi_abort" | "abort_activity" | "abort_case"]
            | ["abort" | "aborted" | "cancelled" | "canceled"]
            | ["closed", "cancelled", ..] => Self::Abort,
            ["open", _, "suspended", ..] => Self::Suspended,
            ["schedule" | "assign" | "reassign" | "suspend" | "resume" | "withdraw"]
            | ["autoskip" | "manualskip" | "unknown"]
            | ["open", "notrunning", ..] => Self::Other,
            _ => return None,
        })
    }
}

/// The work that has begun in one case, and has not ended.
#[derive(Default)]
pub(super) struct OpenWork(BTreeMap<(Label, Option<TextId>), Open>);

#[derive(Default)]
struct Open {
    starts: VecDeque<Option<Timestamp>>,
    is_suspended: bool,
}

impl OpenWork {
    /// Takes the next event of the case. If it ends some work, returns when that began.
    pub(super) fn pass(&mut self, event: &SourceEvent) -> Option<Timestamp> {
        let key = (event.label, event.instance);
        match event.phase {
            Phase::Start => {
                let open = self.0.entry(key).or_default();
                if !std::mem::take(&mut open.is_suspended) {
                    open.starts.push_back(event.end);
                }
                None
            }
            Phase::Suspended => {
                self.0.get_mut(&key)?.is_suspended = true;
                None
            }
            Phase::Complete | Phase::Abort => {
                // Some logs name the instance only at the start, or only at the end.
                let key = match event.instance {
                    Some(_) if self.0.contains_key(&key) => key,
                    Some(_) => (event.label, None),
                    None => {
                        *self
                            .0
                            .range(key..)
                            .next()
                            .filter(|(k, _)| k.0 == event.label)?
                            .0
                    }
                };
                let open = self.0.get_mut(&key)?;
                let began = open.starts.pop_front().expect("open work has a start");
                open.is_suspended = false;
                if open.starts.is_empty() {
                    self.0.remove(&key);
                }
                began
            }
            Phase::Other => None,
        }
    }
}
