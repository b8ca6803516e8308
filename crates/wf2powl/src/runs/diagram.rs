//! The verdict and the complete runs of a BPMN diagram.

use wf2powl_bpmn::{Diagnosis, DiagnosisKind, Diagram, NetError};
use wf2powl_decompose::Error as Decompose;
use wf2powl_net::WorkflowNet;
use wf2powl_verify::{Budget, Fault, FaultKind};

use super::rewritten::{Flaw, Hopeless, Rewritten, first_copies};
use super::{LeftOut, PROBE_STATES, WITHOUT_RUNS};
use crate::{Cause, Error, Process, Status};

impl Process {
    /// The search that shows a diagram sound also makes its net, which is remembered.
    pub(super) fn judge_diagram(
        &self,
        diagram: &Diagram,
        budget: Budget,
        ordinary_fault: Option<&Fault>,
    ) -> Result<Option<Flaw>, Error> {
        match diagram.sound_net(budget.max_states()) {
            Ok(net) => {
                self.remember(Ok(rewritten(net)));
                Ok(None)
            }
            Err(NetError::Faulty(diagnosis)) => Ok(Some(flaw(diagram, diagnosis, ordinary_fault))),
            Err(NetError::OutOfBudget) => Err(self.error(Decompose::Undecided)),
            Err(other) => Err(self.error(Cause::Internal(other.to_string()))),
        }
    }

    /// `None` if the budget ran out.
    pub(super) fn rewrite_diagram(
        &self,
        diagram: &Diagram,
        budget: Budget,
    ) -> Result<Option<Result<Rewritten, Hopeless>>, Error> {
        // The net of a sound diagram is made with short cuts, and gives a smaller model.
        let diagnosis = match self.flaw(budget) {
            Ok(None) => return Ok(self.known.rewritten.get().cloned()),
            Ok(Some(flaw)) => flaw.diagnosis.as_deref(),
            Err(error) if error.status() == Status::Undecided => None,
            Err(error) => return Err(error),
        };
        let hopeless = |has_runs, found| Hopeless::new(has_runs, flaw(diagram, found, None));
        Ok(Some(match diagram.complete_runs(budget.max_states()) {
            Ok(runs) => Ok(Rewritten {
                left_out: LeftOut::of_diagram(&self.name, &runs, diagnosis),
                game: Some(runs.game),
                ..rewritten(runs.net)
            }),
            Err(NetError::NoCompleteRun(found)) => Err(hopeless(false, found)),
            Err(NetError::Unbounded(found)) => Err(hopeless(true, found)),
            Err(NetError::OutOfBudget) => return Ok(None),
            Err(other) => return Err(self.error(Cause::Internal(other.to_string()))),
        }))
    }

    /// Whether each pool is safe and sound alone, and each task is in some complete run. People draw
    /// one decision in two pools, and a run gets stuck only because conditions are not evaluated.
    pub(super) fn has_only_disagreeing_pools(
        &self,
        diagram: &Diagram,
        budget: Budget,
    ) -> Result<bool, Error> {
        if !diagram.has_sound_pools(budget.max_states()) {
            return Ok(false);
        }
        let Some(Ok(rewritten)) = self.search_runs(budget)? else {
            return Ok(false);
        };
        Ok((rewritten.left_out.as_ref()).is_none_or(|left_out| left_out.unused().is_empty()))
    }
}

/// False if a short search shows that the complete runs have no model.
pub(super) fn may_have_a_model(diagram: &Diagram) -> bool {
    !matches!(
        diagram.complete_runs(PROBE_STATES),
        Err(NetError::NoCompleteRun(_) | NetError::Unbounded(_))
    )
}

fn rewritten(net: WorkflowNet) -> Rewritten {
    Rewritten {
        stands_for: first_copies(&net, |t| net.label(t).map(|_| net.transition_id(t))),
        net,
        left_out: None,
        game: None,
    }
}

/// A diagnosis as a fault. It has the nodes of the ordinary net's fault, if that is of its kind.
fn flaw(diagram: &Diagram, diagnosis: Box<Diagnosis>, ordinary_fault: Option<&Fault>) -> Flaw {
    let kind = match diagnosis.kind {
        DiagnosisKind::Deadlock => FaultKind::Deadlock,
        DiagnosisKind::SecondToken => FaultKind::Unsafe,
        DiagnosisKind::DeadTask => FaultKind::DeadTransition,
        DiagnosisKind::PilesUp => FaultKind::Unbounded,
        _ => FaultKind::Livelock,
    };
    let fault = match ordinary_fault {
        Some(fault) if fault.kind() == kind => fault.clone(),
        _ => {
            let net = diagram.ordinary_net().unwrap_or(&WITHOUT_RUNS);
            Fault::new(net, kind, Vec::new(), Vec::new(), Vec::new())
        }
    };
    Flaw {
        fault: (fault.with_message(diagnosis.to_string())).with_witness(diagnosis.witness.clone()),
        diagnosis: Some(diagnosis),
    }
}
