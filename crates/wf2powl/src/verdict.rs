//! Whether a process is safe and sound, in words and as a picture.

use std::borrow::Cow;
use std::fmt::{self, Display, Formatter};

use wf2powl_decompose::{Check, MixedRegion};
use wf2powl_net::WorkflowNet;
use wf2powl_verify::{Budget, Fault, Soundness};

use crate::error::{Cause, Error, Status};
use crate::resolve::{Finding, Judgement, Resolved};
use crate::source::Source;
use crate::warning::Warning;

/// What [`Process::check`](crate::Process::check) finds. Displays as one line; for a diagram, the
/// run follows on more.
#[derive(Clone, Debug)]
pub struct Verdict<'a> {
    pub(crate) source: &'a Source,
    judgement: Cow<'a, Judgement>,
    /// What was found in [`net`](Self::net), if there is one.
    check: Option<Check>,
}

impl Resolved {
    /// Whether the process is safe and sound, as [`Process::check`](crate::Process::check) says.
    ///
    /// # Errors
    /// As there.
    pub fn check(&self) -> Result<Verdict<'_>, Error> {
        let judgement = match &self.judgement {
            Some(judgement) => Cow::Borrowed(judgement),
            None => Cow::Owned(Judgement::new(&self.source, self.budget)?),
        };
        Verdict::new(&self.source, judgement, self.budget)
    }
}

impl<'a> Verdict<'a> {
    pub(crate) fn new(
        source: &'a Source,
        judgement: Cow<'a, Judgement>,
        budget: Budget,
    ) -> Result<Self, Error> {
        let mut check = judgement.ordinary.clone();
        if let Some(rewritten) = &judgement.rewritten {
            let found = wf2powl_decompose::check(&rewritten.net, budget);
            let found = check.insert(found.map_err(|error| source.error(error))?);
            if let Soundness::Faulty(fault) = &found.soundness {
                return Err(source.error(Cause::unsound_rewrite(fault)));
            }
            // The places of that net are not in the user's file.
            found.regions.iter_mut().for_each(|it| it.crossings.clear());
        }
        Ok(Self {
            source,
            judgement,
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
        match &self.judgement.finding {
            Finding::Sound => None,
            Finding::Faulty(found) => Some(Status::of(&found.fault)),
            Finding::Undecided => Some(Status::Undecided),
        }
    }

    /// What is wrong, with a run that shows it: see [`Process::witness`](crate::Process::witness).
    pub fn fault(&self) -> Option<&Fault> {
        match &self.judgement.finding {
            Finding::Faulty(found) => Some(&found.fault),
            _ => None,
        }
    }

    /// The fault of a diagram in the diagram's own terms.
    #[cfg(feature = "bpmn")]
    pub fn diagnosis(&self) -> Option<&wf2powl_bpmn::Diagnosis> {
        match &self.judgement.finding {
            Finding::Faulty(found) => found.diagnosis.as_deref(),
            _ => None,
        }
    }

    /// Whether the process converts without a fallback.
    pub fn is_separable(&self) -> bool {
        self.check.as_ref().is_some_and(Check::is_separable)
    }

    /// Whether transitions that share an input place share all of them.
    pub fn is_free_choice(&self) -> bool {
        match &self.check {
            Some(check) => check.free_choice,
            None => self
                .source
                .own_net()
                .is_some_and(|net| net.is_free_choice()),
        }
    }

    /// The regions where choice and concurrency cross.
    pub fn regions(&self) -> &[MixedRegion] {
        self.check.as_ref().map_or(&[], |check| &check.regions)
    }

    /// The workflow net that its regions refer to, if there is one.
    pub fn net(&self) -> Option<&WorkflowNet> {
        let rewritten = self.judgement.rewritten.as_ref();
        rewritten
            .map(|it| &it.net)
            .or_else(|| self.source.ordinary())
    }

    /// What the verdict rests on: the reader's warnings, and one on instances that overlap.
    pub fn warnings(&self) -> Vec<Warning> {
        let found = self.judgement.verdict_caveat.clone();
        let found = found.map(|caveat| Warning::of(&self.source.name, caveat, None));
        self.source.warnings.iter().cloned().chain(found).collect()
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
