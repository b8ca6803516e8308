//! The searches on a process. Each is run until it has an answer, and then never again.

use std::sync::OnceLock;

use wf2powl_net::WorkflowNet;
use wf2powl_verify::{Budget, Fault, Soundness};

use super::WITHOUT_RUNS;
use super::rewritten::{Flaw, Hopeless, Rewritten};
use crate::process::Content;
use crate::{Error, Process};

/// What has been found out about a process. No budget changes an answer once it is there.
#[derive(Clone, Debug, Default)]
pub(crate) struct Known {
    /// Whether the ordinary net serves as it is. It may also be passed over for being undecided.
    uses_ordinary: OnceLock<bool>,
    /// The fault of the ordinary net, once one has been found.
    ordinary_fault: OnceLock<Fault>,
    /// The verdict of its own token game.
    flaw: OnceLock<Option<Flaw>>,
    pub(super) rewritten: OnceLock<Result<Rewritten, Hopeless>>,
    /// Set once [`Process::net`] has searched with the default budget.
    was_searched: OnceLock<()>,
    /// The token game of a diagram; `None` if it is too large.
    #[cfg(feature = "bpmn")]
    pub(super) game: OnceLock<Option<wf2powl_complete::ExtendedNet>>,
}

impl Process {
    /// [`Process::net`] where the verdict is that of a token game.
    pub(crate) fn net_of_game(&self) -> &WorkflowNet {
        let known = &self.known;
        known.was_searched.get_or_init(|| {
            // A failure is for `convert` to report; here it only means that there is no such net.
            drop(self.rewritten_if_needed(Budget::default()));
        });
        let is_refused = !self.complete_runs && matches!(known.flaw.get(), Some(Some(_)));
        match (self.ordinary(), known.rewritten.get()) {
            (Some(net), _) if is_refused || known.uses_ordinary.get() == Some(&true) => net,
            (_, Some(Ok(rewritten))) => &rewritten.net,
            (ordinary, _) => ordinary.unwrap_or(&WITHOUT_RUNS),
        }
    }

    /// Notes that the ordinary net is safe and sound. False if it has been passed over before.
    pub(crate) fn accept_ordinary(&self) -> bool {
        *self.known.uses_ordinary.get_or_init(|| true)
    }

    /// Notes that the ordinary net has a fault, so that only the token game can go on.
    pub(crate) fn reject_ordinary(&self, fault: &Fault) {
        self.known.uses_ordinary.get_or_init(|| false);
        self.known.ordinary_fault.get_or_init(|| fault.clone());
    }

    /// The ordinary net, unless it has been passed over.
    pub(super) fn promising_ordinary(&self) -> Option<&WorkflowNet> {
        let is_passed_over = self.known.uses_ordinary.get() == Some(&false);
        (self.ordinary()).filter(|_| self.is_taken_as_it_is() || !is_passed_over)
    }

    /// Whether the ordinary net is known, or can be shown, to be safe and sound.
    pub(super) fn uses_ordinary(&self, budget: Budget) -> Result<bool, Error> {
        if let (Some(net), None) = (self.ordinary(), self.known.uses_ordinary.get()) {
            let check = wf2powl_decompose::check(net, budget).map_err(|error| self.error(error))?;
            match check.soundness {
                Soundness::Sound => return Ok(self.accept_ordinary()),
                Soundness::Faulty(fault) => self.reject_ordinary(&fault),
                Soundness::Undecided => {}
            }
        }
        Ok(self.known.uses_ordinary.get() == Some(&true))
    }

    /// The verdict of its own token game.
    pub(crate) fn flaw(&self, budget: Budget) -> Result<Option<&Flaw>, Error> {
        if let Some(flaw) = self.known.flaw.get() {
            return Ok(flaw.as_ref());
        }
        let ordinary_fault = self.known.ordinary_fault.get();
        let flaw = match &self.content {
            Content::Extended(extended) => self.judge_net(&extended.net, budget)?,
            #[cfg(feature = "bpmn")]
            Content::Diagram(diagram) => self.judge_diagram(diagram, budget, ordinary_fault)?,
            Content::Net(_) | Content::Model(..) => ordinary_fault.cloned().map(Flaw::from),
        };
        Ok(self.known.flaw.get_or_init(|| flaw).as_ref())
    }

    /// The net of the complete runs, or the error that says why there is none.
    pub(crate) fn rewritten(&self, budget: Budget) -> Result<&Rewritten, Error> {
        match self.search_runs(budget)? {
            Some(Ok(rewritten)) => Ok(rewritten),
            Some(Err(hopeless)) => Err(Error::of_flaw(&self.name, Flaw::clone(&hopeless.flaw))),
            None => Err(self.error(crate::OutOfBudget::from(budget))),
        }
    }

    pub(crate) fn is_rewritten(&self) -> bool {
        matches!(self.known.rewritten.get(), Some(Ok(_)))
    }

    /// `None` if a model is made from the ordinary net, or is there already.
    pub(super) fn rewritten_if_needed(&self, budget: Budget) -> Result<Option<&Rewritten>, Error> {
        let is_plain_model = self.model().is_some_and(|model| !model.is_hybrid());
        if is_plain_model || self.is_taken_as_it_is() || self.uses_ordinary(budget)? {
            return Ok(None);
        }
        self.rewritten(budget).map(Some)
    }

    /// `None` if the budget ran out.
    pub(super) fn search_runs(
        &self,
        budget: Budget,
    ) -> Result<Option<&Result<Rewritten, Hopeless>>, Error> {
        if let Some(found) = self.known.rewritten.get() {
            return Ok(Some(found));
        }
        let found = match &self.content {
            Content::Extended(extended) => self.rewrite_net(&extended.net, budget)?,
            #[cfg(feature = "bpmn")]
            Content::Diagram(diagram) => self.rewrite_diagram(diagram, budget)?,
            _ => self.rewrite_net(&self.net().into(), budget)?,
        };
        Ok(found.map(|found| self.remember(found)))
    }

    pub(super) fn remember(
        &self,
        found: Result<Rewritten, Hopeless>,
    ) -> &Result<Rewritten, Hopeless> {
        // Models will refer to the rewritten net, so a larger budget must not bring back the other.
        self.known.uses_ordinary.get_or_init(|| false);
        self.known.rewritten.get_or_init(|| found)
    }
}
