//! Whether a process is safe and sound, in words and as a picture.

use std::fmt::{self, Display, Formatter};

use wf2powl_decompose::{Check, MixedRegion};
use wf2powl_verify::{Budget, Fault, Soundness};

use crate::{Error, Process, Status};

/// What [`Process::check`] finds. Displays as one line.
#[derive(Clone, Debug)]
pub struct Verdict<'a> {
    #[cfg_attr(not(feature = "draw"), expect(dead_code, reason = "only drawn"))]
    process: &'a Process,
    check: Check,
}

impl Process {
    /// Decides whether the process is safe and sound. A fault is an answer, not an error.
    ///
    /// # Errors
    /// The net is nested deeper than a model may be.
    pub fn check(&self, budget: Budget) -> Result<Verdict<'_>, Error> {
        let check =
            wf2powl_decompose::check(self.net(), budget).map_err(|error| self.error(error))?;
        Ok(Verdict {
            process: self,
            check,
        })
    }
}

impl Verdict<'_> {
    /// `sound`, `unsound`, `unsafe` or `undecided`.
    pub fn name(&self) -> &'static str {
        self.failure().map_or("sound", Status::name)
    }

    /// `None` if the process is safe and sound.
    pub fn failure(&self) -> Option<Status> {
        match &self.check.soundness {
            Soundness::Sound => None,
            Soundness::Faulty(fault) => Some(Status::of(fault)),
            Soundness::Undecided => Some(Status::Undecided),
        }
    }

    /// What is wrong, with a run that shows it: see [`Process::witness`].
    pub fn fault(&self) -> Option<&Fault> {
        match &self.check.soundness {
            Soundness::Faulty(fault) => Some(fault),
            _ => None,
        }
    }

    /// Whether the process converts without a fallback.
    pub fn is_separable(&self) -> bool {
        self.check.is_separable()
    }

    /// Whether transitions that share an input place share all of them.
    pub fn is_free_choice(&self) -> bool {
        self.check.free_choice
    }

    /// The regions where choice and concurrency cross.
    pub fn regions(&self) -> &[MixedRegion] {
        &self.check.regions
    }

    /// The net as an SVG picture, with the fault and its run marked, or else the mixed regions.
    #[cfg(feature = "draw")]
    pub fn to_svg(&self) -> String {
        let net = self.process.net();
        let mut marks = wf2powl_draw::NetMarks::default();
        marks.caption = self.to_string().replacen(": ", "\n", 1);
        if let Some(fault) = self.fault() {
            marks.run = fault.run().to_vec();
            marks.faulty_places = fault.places().to_vec();
            marks.faulty_transitions = fault.transitions().to_vec();
        } else {
            marks.mixed_regions = self
                .regions()
                .iter()
                .map(|region| drawn(net, region))
                .collect();
        }
        wf2powl_draw::net_svg(net, &marks)
    }
}

/// A region with the places that lie between its transitions.
#[cfg(feature = "draw")]
fn drawn(net: &crate::WorkflowNet, region: &MixedRegion) -> wf2powl_draw::Region {
    let transitions = region.transitions.clone();
    let after: std::collections::BTreeSet<_> = transitions
        .iter()
        .flat_map(|&t| net.outputs(t))
        .copied()
        .collect();
    let is_inside = |t| transitions.binary_search(t).is_ok();
    let places = after
        .into_iter()
        .filter(|&p| net.consumers(p).iter().any(is_inside))
        .collect();
    wf2powl_draw::Region {
        transitions,
        places,
    }
}

impl Display for Verdict<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let not = if self.is_free_choice() { "" } else { "not " };
        let crossings = || MixedRegion::describe_crossings(self.regions());
        match (self.fault(), self.failure()) {
            (Some(fault), Some(Status::Unsafe)) => write!(f, "{fault}"),
            (Some(fault), _) => write!(f, "unsound, {fault}"),
            (_, Some(_)) => write!(f, "undecided within the state budget: {}", crossings()),
            _ if self.is_separable() => write!(f, "safe and sound, {not}free-choice, separable"),
            _ => write!(
                f,
                "safe and sound, {not}free-choice, not separable: {}",
                crossings()
            ),
        }
    }
}
