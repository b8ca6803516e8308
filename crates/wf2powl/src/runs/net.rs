//! The verdict and the complete runs of a net.

use wf2powl_complete::{self as complete, CompleteRuns, ExtendedNet, RunsError};
use wf2powl_decompose::Error as Decompose;
use wf2powl_net::{PetriNet, WorkflowNet};
use wf2powl_verify::{Budget, Fault, FaultKind};

use super::rewritten::{Flaw, Hopeless, Rewritten, first_copies};
use super::{LeftOut, PROBE_STATES};
use crate::{Cause, Error, Process};

/// A net with more transitions is not probed, so that refusing it stays fast.
const PROBE_TRANSITIONS: usize = 20_000;

impl Process {
    pub(super) fn judge_net(
        &self,
        net: &ExtendedNet,
        budget: Budget,
    ) -> Result<Option<Flaw>, Error> {
        match net.check(budget.max_states()) {
            complete::Verdict::Sound => Ok(None),
            complete::Verdict::Faulty(fault) => Ok(Some(in_words(net, fault))),
            complete::Verdict::Undecided => Err(self.error(Decompose::Undecided)),
        }
    }

    /// `None` if the budget ran out.
    pub(super) fn rewrite_net(
        &self,
        net: &ExtendedNet,
        budget: Budget,
    ) -> Result<Option<Result<Rewritten, Hopeless>>, Error> {
        Ok(Some(match net.complete_runs(budget.max_states()) {
            Ok(runs) => Ok(self.keep_runs(net, runs)),
            Err(RunsError::NoCompleteRun(fault)) => Err(Hopeless::new(false, in_words(net, fault))),
            Err(RunsError::Unbounded(fault)) => Err(Hopeless::new(true, in_words(net, fault))),
            Err(RunsError::OutOfBudget) => return Ok(None),
            Err(RunsError::Internal(cause)) => return Err(self.error(Cause::Internal(cause))),
            Err(other) => return Err(self.error(Cause::Internal(other.to_string()))),
        }))
    }

    fn keep_runs(&self, original: &PetriNet, runs: CompleteRuns) -> Rewritten {
        Rewritten {
            left_out: LeftOut::of_net(&self.name, original, &runs),
            stands_for: if self.has_own_game() {
                first_copies(&runs.net, |t| runs.origins[t.index()])
            } else {
                runs.origins
            },
            net: runs.net,
            game: None,
        }
    }
}

/// False if a short search shows that the complete runs have no model.
pub(crate) fn may_have_a_model(net: &ExtendedNet) -> bool {
    net.transition_count() > PROBE_TRANSITIONS
        || !matches!(
            net.complete_runs(PROBE_STATES),
            Err(RunsError::NoCompleteRun(_) | RunsError::Unbounded(_))
        )
}

pub(super) fn may_workflow_net_have_a_model(net: &WorkflowNet) -> bool {
    net.transition_count() > PROBE_TRANSITIONS || may_have_a_model(&net.into())
}

fn in_words(net: &PetriNet, fault: complete::Fault) -> Flaw {
    let kind = match fault.kind {
        complete::FaultKind::Unsafe => FaultKind::Unsafe,
        complete::FaultKind::Deadlock => FaultKind::Deadlock,
        complete::FaultKind::LeftoverTokens => FaultKind::LeftoverTokens,
        complete::FaultKind::DeadTransition => FaultKind::DeadTransition,
        complete::FaultKind::Unbounded => FaultKind::Unbounded,
        _ => FaultKind::Livelock,
    };
    Fault::new(net, kind, fault.run, fault.places, fault.transitions).into()
}
