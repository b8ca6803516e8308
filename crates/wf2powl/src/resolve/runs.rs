//! Which net has the traces of the complete runs, or why none has.

use std::collections::BTreeMap;
use std::sync::Arc;

use wf2powl_complete::ExtendedNet;
use wf2powl_decompose::Decomposition;
use wf2powl_net::{PetriNet, TransitionId, WorkflowNet};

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

/// A safe and sound net with the traces of the complete runs.
#[derive(Clone, Debug)]
pub(crate) struct Rewritten {
    pub(crate) net: WorkflowNet,
    /// For each of its transitions, the one of the process's net that a model refers to instead.
    pub(super) stands_for: Vec<Option<TransitionId>>,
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

impl Rewritten {
    /// Lets leaves and regions refer to [`Resolved::net`](super::Resolved::net), and all copies of a transition to one.
    pub(crate) fn trace_back(&self, result: &mut Decomposition) {
        let stands_for = |copy: TransitionId| self.stands_for[copy.index()];
        result.model.trace_back(stands_for);
        for region in &mut result.regions {
            let mut transitions: Vec<_> = (region.transitions.iter())
                .filter_map(|&copy| Some((stands_for(copy)?, self.net.label(copy))))
                .collect();
            transitions.sort_unstable();
            transitions.dedup();
            // A place of the rewritten net is none of the process's own.
            region.crossing_places.clear();
            let copies = region.activities.len();
            let labels = transitions.iter().filter_map(|&(_, label)| label);
            region.activities = labels.map(str::to_owned).collect();
            region.transitions = transitions.iter().map(|&(t, _)| t).collect();
            region.growth += copies.saturating_sub(region.activities.len());
        }
    }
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
