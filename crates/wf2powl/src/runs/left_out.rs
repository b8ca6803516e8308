//! What a model of the complete runs lacks, in words.

use std::fmt::{self, Display, Formatter};

use wf2powl_complete::CompleteRuns;
use wf2powl_net::{PetriNet, TransitionId, list_some};

use crate::Warning;

/// How many steps of a run are named.
const SHOWN_STEPS: usize = 5;

/// What a model of the complete runs lacks. Displays as one line that names the file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LeftOut {
    has_stuck_runs: bool,
    may_lack_traces: bool,
    unused: Vec<String>,
    warning: Warning,
}

impl LeftOut {
    /// Whether the process has runs that cannot complete.
    pub fn has_stuck_runs(&self) -> bool {
        self.has_stuck_runs
    }

    /// Whether the model may also lack complete runs: those in which two instances of a subprocess
    /// overlap.
    pub fn may_lack_traces(&self) -> bool {
        self.may_lack_traces
    }

    /// The transitions or tasks that are in no complete run, as messages name them.
    pub fn unused(&self) -> &[String] {
        &self.unused
    }

    /// The same line, to list among other warnings.
    pub fn warning(&self) -> &Warning {
        &self.warning
    }

    pub(super) fn of_net(file: &str, net: &PetriNet, runs: &CompleteRuns) -> Option<Self> {
        let stuck = (runs.stuck_run.as_ref()).map(|run| format!(", such as {}", example(net, run)));
        let unused = runs.unused.iter().map(|&t| net.describe(t)).collect();
        Self::new(file, stuck, unused, None)
    }

    #[cfg(feature = "bpmn")]
    pub(super) fn of_diagram(
        file: &str,
        runs: &wf2powl_bpmn::CompleteRuns,
        diagnosis: Option<&wf2powl_bpmn::Diagnosis>,
    ) -> Option<Self> {
        const QUEUED: &str = "a subprocess that is started while it runs is taken to wait, so the \
                              model may lack traces in which two of its instances overlap";
        let cause = diagnosis.map_or(String::new(), |found| format!(" ({})", found.cause));
        let stuck = runs.is_partial.then_some(cause);
        let caveat = runs.queues_instances.then_some(QUEUED);
        Self::new(file, stuck, runs.unused.clone(), caveat)
    }

    /// `stuck` is what there is to say about the runs that cannot complete, if there are any.
    fn new(
        file: &str,
        stuck: Option<String>,
        unused: Vec<String>,
        caveat: Option<&str>,
    ) -> Option<Self> {
        let mut parts = Vec::new();
        if let Some(more) = &stuck {
            parts.push(format!("runs that cannot complete are left out{more}"));
        }
        if !unused.is_empty() {
            let names = list_some(&unused, String::clone);
            parts.push(format!("in no complete run, so not in the model: {names}"));
        }
        parts.extend(caveat.map(str::to_owned));
        (!parts.is_empty()).then(|| Self {
            has_stuck_runs: stuck.is_some(),
            may_lack_traces: caveat.is_some(),
            unused,
            warning: Warning::new(file, parts.join("; "), None),
        })
    }
}

/// A run by its last activities, and by its last step even if that is a silent one.
fn example(net: &PetriNet, run: &[TransitionId]) -> String {
    let mut steps: Vec<TransitionId> = run.to_vec();
    steps.retain(|&t| !net.is_auxiliary(t));
    let last = steps.pop();
    steps.retain(|&t| net.label(t).is_some());
    steps.extend(last);
    let earlier = steps.len().saturating_sub(SHOWN_STEPS);
    let names: Vec<String> = steps[earlier..].iter().map(|&t| net.describe(t)).collect();
    match (steps.len(), earlier) {
        (0, _) => "one that fires no transition of the file".to_owned(),
        (_, 0) => format!("one through {}", names.join(", ")),
        _ => format!("one that ends with {}", names.join(", ")),
    }
}

impl Display for LeftOut {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        self.warning.fmt(f)
    }
}
