//! Which net has the traces of the complete runs, or why none has.

use std::collections::BTreeMap;
use std::sync::Arc;

use wf2powl_complete::ExtendedNet;
use wf2powl_net::{Caveat, PetriNet, TransitionId, WorkflowNet};

use crate::error::DiagnosedFault;

#[derive(Clone, Debug)]
pub(crate) enum Runs {
    Ordinary,
    Rewritten(Arc<Rewritten>),
    /// With what becomes of one run.
    NoneCompletes(DiagnosedFault),
    /// Tokens pile up without end on runs that complete, so no safe net has their traces.
    Unbounded(DiagnosedFault),
    OutOfBudget,
}

/// What a search for the complete runs finds.
pub(super) struct Search {
    pub(super) runs: Runs,
    pub(super) caveats: Vec<Caveat>,
    /// The activities that are in no complete run, as messages name them.
    pub(super) unused: Vec<String>,
}

/// A safe and sound net with the traces of the complete runs.
#[derive(Clone, Debug)]
pub(crate) struct Rewritten {
    pub(crate) net: WorkflowNet,
    /// For each of its transitions, the one of [`Resolved::net`](super::Resolved::net) that a model
    /// refers to instead.
    pub(crate) stands_for: Vec<Option<TransitionId>>,
    /// The game that it was made from, unless that is the process's own.
    pub(super) game: Option<ExtendedNet>,
}

impl Runs {
    pub(super) fn none_completes(fault: DiagnosedFault) -> Self {
        Self::NoneCompletes(headed("no run completes", fault))
    }

    pub(super) fn unbounded(fault: DiagnosedFault) -> Self {
        Self::Unbounded(headed(
            "tokens pile up without end on runs that complete",
            fault,
        ))
    }
}

fn headed(heading: &str, mut found: DiagnosedFault) -> DiagnosedFault {
    let message = format!("{heading}; {}", found.fault);
    found.fault = found.fault.with_message(message);
    found
}

/// For each transition of a net, the first one with the same `origin`, or itself if it has none.
pub(super) fn first_copies<K: Ord>(
    net: &PetriNet,
    origin: impl Fn(TransitionId) -> Option<K>,
) -> Vec<Option<TransitionId>> {
    let mut first = BTreeMap::new();
    let first_copy = |t| Some(origin(t).map_or(t, |origin| *first.entry(origin).or_insert(t)));
    net.transitions().map(first_copy).collect()
}
