//! What a search of a token game finds: a fault, a net of the complete runs, or why there is none.

use std::collections::BTreeMap;

use wf2powl_complete::ExtendedNet;
use wf2powl_decompose::Decomposition;
use wf2powl_net::{PetriNet, TransitionId, WorkflowNet};
use wf2powl_verify::Fault;

use super::LeftOut;

/// A fault, with its cause in the terms of the diagram if there is one.
#[derive(Clone, Debug)]
pub(crate) struct Flaw {
    pub(crate) fault: Fault,
    #[cfg(feature = "bpmn")]
    pub(crate) diagnosis: Option<Box<wf2powl_bpmn::Diagnosis>>,
}

/// A safe and sound net with the traces of the complete runs.
#[derive(Clone, Debug)]
pub(crate) struct Rewritten {
    pub(crate) net: WorkflowNet,
    /// For each of its transitions, the one of the process's net that a model refers to instead.
    pub(super) stands_for: Vec<Option<TransitionId>>,
    pub(super) left_out: Option<LeftOut>,
    /// The game that it was made from, unless that is the process's own.
    pub(super) game: Option<ExtendedNet>,
}

/// Why the complete runs have no net, whatever the budget.
#[derive(Clone, Debug)]
pub(super) struct Hopeless {
    /// Whether tokens pile up on complete runs. If not, there is no such run.
    pub(super) has_runs: bool,
    pub(super) flaw: Box<Flaw>,
}

impl From<Fault> for Flaw {
    fn from(fault: Fault) -> Self {
        Self {
            fault,
            #[cfg(feature = "bpmn")]
            diagnosis: None,
        }
    }
}

impl Hopeless {
    pub(super) fn new(has_runs: bool, mut flaw: Flaw) -> Self {
        let heading = if has_runs {
            "tokens pile up without end on runs that complete"
        } else {
            "no run completes"
        };
        let message = format!("{heading}; {}", flaw.fault);
        flaw.fault = flaw.fault.with_message(message);
        Self {
            has_runs,
            flaw: Box::new(flaw),
        }
    }
}

impl Rewritten {
    /// Lets leaves and regions refer to [`Process::net`](crate::Process::net), and all copies of a transition to one.
    pub(super) fn trace_back(&self, result: &mut Decomposition) {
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
