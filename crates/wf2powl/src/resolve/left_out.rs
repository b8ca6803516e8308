//! What a model of the complete runs lacks, in words.

use std::collections::BTreeSet;
use std::fmt::{self, Display, Formatter};

use wf2powl_net::{Caveat, CaveatKind, PetriNet, TransitionId, list_some};

use crate::warning::Warning;

/// How many steps of a run are named.
const SHOWN_STEPS: usize = 5;

/// What a model of the complete runs lacks. Displays as one line that names the file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LeftOut {
    unused: Vec<String>,
    warning: Warning,
}

/// The parts of a [`LeftOut`], as the searches find them.
#[derive(Default)]
pub(super) struct Missing {
    caveats: Vec<Caveat>,
    pub(super) unused: Vec<String>,
}

impl LeftOut {
    /// Whether the process has runs that cannot complete.
    pub fn has_stuck_runs(&self) -> bool {
        self.has(CaveatKind::IncompleteRuns)
    }

    /// Whether the model may also lack complete runs: those in which two instances of a pool or
    /// an activity overlap.
    pub fn may_lack_traces(&self) -> bool {
        self.has(CaveatKind::OverlappingInstances)
    }

    /// The transitions or tasks that are in no complete run, as messages name them.
    pub fn unused(&self) -> &[String] {
        &self.unused
    }

    /// The same line, to list among other warnings.
    pub fn warning(&self) -> &Warning {
        &self.warning
    }

    fn has(&self, kind: CaveatKind) -> bool {
        self.warning.caveats().iter().any(|it| it.kind() == kind)
    }
}

impl Missing {
    /// `run` is one that cannot complete, if there is any.
    pub(super) fn of_run(net: &PetriNet, run: Option<&[TransitionId]>) -> Self {
        run.map_or_else(Self::default, |run| {
            let last = run.iter().rfind(|&&t| !net.is_auxiliary(t));
            Self::stuck(
                &format!(", such as {}", example(net, run)),
                last.map(|&t| net.transition_id(t)),
            )
        })
    }

    #[cfg(feature = "bpmn")]
    pub(super) fn of_diagnosis(gets_stuck: bool, found: Option<&wf2powl_bpmn::Diagnosis>) -> Self {
        match (gets_stuck, found) {
            (false, _) => Self::default(),
            (true, None) => Self::stuck("", None),
            (true, Some(found)) => Self::stuck(
                &format!(" ({})", found.cause),
                found.culprits.iter().map(|id| &**id),
            ),
        }
    }

    fn stuck<'a>(details: &str, ids: impl IntoIterator<Item = &'a str>) -> Self {
        let message = format!("runs that cannot complete are left out{details}");
        Self {
            caveats: vec![Caveat::new(CaveatKind::IncompleteRuns, message).about(ids)],
            unused: Vec::new(),
        }
    }

    /// Adds the transitions that are in no complete run, as their net describes them.
    pub(super) fn with_unused(mut self, net: &PetriNet, unused: Vec<String>) -> Self {
        if !unused.is_empty() {
            let names = list_some(&unused, String::clone);
            let message = format!("in no complete run, so not in the model: {names}");
            let described: BTreeSet<&String> = unused.iter().collect();
            let listed = net
                .transitions()
                .filter(|&t| described.contains(&net.describe(t)));
            let ids = listed.map(|t| net.transition_id(t));
            self.caveats
                .push(Caveat::new(CaveatKind::UnusedActivities, message).about(ids));
        }
        Self { unused, ..self }
    }

    /// `None` if nothing is missing.
    pub(super) fn finish(mut self, file: &str, overlap: Option<&Caveat>) -> Option<LeftOut> {
        self.caveats.extend(overlap.cloned());
        let parts = Vec::from_iter(self.caveats.iter().map(Caveat::message));
        let warning = Warning::new(file, parts.join("; "), None);
        (!parts.is_empty()).then(|| LeftOut {
            unused: self.unused,
            warning: warning.with_caveats(self.caveats.clone()),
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
