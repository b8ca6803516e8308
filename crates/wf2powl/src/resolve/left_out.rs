//! What a model of the complete runs lacks, in words.

use std::fmt::{self, Display, Formatter};

use wf2powl_net::{Caveat, CaveatKind};

use crate::warning::Warning;

/// What a model of the complete runs lacks. Displays as one line that names the file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LeftOut {
    unused: Vec<String>,
    warning: Warning,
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

    /// `None` if there is no caveat.
    pub(super) fn new(file: &str, caveats: &[Caveat], unused: Vec<String>) -> Option<Self> {
        let parts = Vec::from_iter(caveats.iter().map(Caveat::message));
        let warning = Warning::new(file, parts.join("; "), None).with_caveats(caveats.to_vec());
        (!caveats.is_empty()).then_some(Self { unused, warning })
    }
}

impl Display for LeftOut {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        self.warning.fmt(f)
    }
}
