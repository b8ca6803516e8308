//! Whether a process is safe and sound, in words and as a picture.

use std::fmt::{self, Display, Formatter};

use wf2powl_decompose::MixedRegion;
use wf2powl_net::WorkflowNet;
use wf2powl_verify::{Budget, Fault, Soundness};

use crate::runs::Flaw;
use crate::{Error, Process, Status};

/// What [`Process::check`] finds. Displays as one line; for a diagram, the run follows on more.
#[derive(Clone, Debug)]
pub struct Verdict<'a> {
    #[cfg_attr(not(feature = "draw"), expect(dead_code, reason = "only drawn"))]
    pub(crate) process: &'a Process,
    finding: Finding,
    /// `None` where there is no workflow net to have regions.
    regions: Option<Vec<MixedRegion>>,
    is_free_choice: bool,
}

#[derive(Clone, Debug)]
enum Finding {
    Sound,
    Faulty(Flaw),
    Undecided,
}

impl Process {
    /// Decides whether the process is safe and sound. A fault is an answer, not an error.
    ///
    /// # Errors
    /// The net is nested deeper than a model may be.
    pub fn check(&self, budget: Budget) -> Result<Verdict<'_>, Error> {
        let verdict = match self.ordinary() {
            Some(net) => self.check_net(net, budget)?,
            None => self.undecided(),
        };
        if self.judged_net().is_some() || (verdict.failure().is_none() && self.accept_ordinary()) {
            return Ok(verdict);
        }
        // Of all that the ordinary net can show, only soundness carries over to the token game.
        if let Some(fault) = verdict.fault() {
            self.reject_ordinary(fault);
        }
        let finding = match self.flaw(budget) {
            Ok(Some(flaw)) => Finding::Faulty(flaw.clone()),
            Ok(None) => return self.check_rewritten(budget),
            Err(error) if error.status() == Status::Undecided => Finding::Undecided,
            Err(error) => return Err(error),
        };
        Ok(Verdict { finding, ..verdict })
    }

    /// The verdict on a sound token game. Its regions are those of the net that is made from it.
    fn check_rewritten(&self, budget: Budget) -> Result<Verdict<'_>, Error> {
        let mut verdict = match self.rewritten(budget) {
            Ok(rewritten) => self.check_net(&rewritten.net, budget)?,
            Err(error) if error.status() == Status::Undecided => return Ok(self.undecided()),
            Err(error) => return Err(error),
        };
        // The places of that net are not in the user's file.
        for region in verdict.regions.iter_mut().flatten() {
            region.crossings.clear();
        }
        match verdict.fault() {
            Some(fault) => Err(self.unsound_rewrite(fault)),
            None => Ok(Verdict {
                finding: Finding::Sound,
                ..verdict
            }),
        }
    }

    fn undecided(&self) -> Verdict<'_> {
        Verdict {
            process: self,
            finding: Finding::Undecided,
            regions: None,
            is_free_choice: self.own_net().is_free_choice(),
        }
    }

    fn check_net(&self, net: &WorkflowNet, budget: Budget) -> Result<Verdict<'_>, Error> {
        let check = wf2powl_decompose::check(net, budget).map_err(|error| self.error(error))?;
        Ok(Verdict {
            process: self,
            finding: match check.soundness {
                Soundness::Sound => Finding::Sound,
                Soundness::Faulty(fault) => Finding::Faulty(fault.into()),
                Soundness::Undecided => Finding::Undecided,
            },
            regions: Some(check.regions),
            is_free_choice: check.free_choice,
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
        match &self.finding {
            Finding::Sound => None,
            Finding::Faulty(flaw) => Some(Status::of(&flaw.fault)),
            Finding::Undecided => Some(Status::Undecided),
        }
    }

    /// What is wrong, with a run that shows it: see [`Process::witness`].
    pub fn fault(&self) -> Option<&Fault> {
        match &self.finding {
            Finding::Faulty(flaw) => Some(&flaw.fault),
            _ => None,
        }
    }

    /// The fault of a diagram in the diagram's own terms.
    #[cfg(feature = "bpmn")]
    pub fn diagnosis(&self) -> Option<&crate::Diagnosis> {
        match &self.finding {
            Finding::Faulty(flaw) => flaw.diagnosis.as_deref(),
            _ => None,
        }
    }

    /// Whether the process converts without a fallback.
    pub fn is_separable(&self) -> bool {
        self.regions.as_ref().is_some_and(Vec::is_empty)
    }

    /// Whether transitions that share an input place share all of them.
    pub fn is_free_choice(&self) -> bool {
        self.is_free_choice
    }

    /// The regions where choice and concurrency cross.
    pub fn regions(&self) -> &[MixedRegion] {
        self.regions.as_deref().unwrap_or_default()
    }
}

impl Display for Verdict<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let not = if self.is_free_choice() { "" } else { "not " };
        let crossings = || MixedRegion::describe_crossings(self.regions());
        match (self.fault(), self.failure()) {
            (Some(fault), Some(Status::Unsafe)) => write!(f, "{fault}"),
            (Some(fault), _) => write!(f, "unsound, {fault}"),
            (_, Some(_)) if self.regions().is_empty() => {
                f.write_str("undecided within the state budget")
            }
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
