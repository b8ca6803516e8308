//! The verdict and the complete runs of a BPMN diagram.

use std::sync::Arc;

use wf2powl_bpmn::{Diagnosis, Diagram, NetError};
use wf2powl_net::WorkflowNet;
use wf2powl_verify::{Budget, Fault, FaultKind};

use super::PROBE_STATES;
use super::judgement::{Finding, Judgement};
use super::left_out::Missing;
use super::runs::{Rewritten, Runs, first_copies};
use crate::error::{Cause, DiagnosedFault, Error};
use crate::source::Source;

/// Puts the verdict on the token game in place of that on the ordinary net.
pub(super) fn judge(
    source: &Source,
    diagram: &Diagram,
    judgement: &mut Judgement,
    budget: Budget,
) -> Result<(), Error> {
    judgement.finding = match diagram.sound_net(budget.max_states()) {
        Ok(net) => {
            judgement.rewritten = Some(Arc::new(rewritten(net)));
            Finding::Sound
        }
        Err(NetError::Faulty(diagnosis)) => {
            // It has the nodes of the ordinary net's fault, if that is of its kind.
            Finding::Faulty(match &judgement.finding {
                Finding::Faulty(ordinary)
                    if ordinary.fault.kind() == diagnosis.kind.fault_kind() =>
                {
                    in_words(ordinary.fault.clone(), diagnosis)
                }
                _ => fault(diagnosis),
            })
        }
        Err(NetError::OutOfBudget) => Finding::Undecided,
        Err(other) => return Err(failure(source, other, budget)),
    };
    // An activity that is started twice is a fault either way, so only pools bear on the verdict.
    judgement.overlap = match diagram.overlap(true, budget.max_states()) {
        Err(NetError::OutOfBudget) if matches!(judgement.finding, Finding::Undecided) => None,
        found => found.map_err(|e| failure(source, e, budget))?.map(Box::new),
    };
    judgement.verdict_caveat = judgement.overlap_caveat().cloned();
    Ok(())
}

/// Also adds to the judgement which activities overlap.
pub(super) fn complete_runs(
    source: &Source,
    diagram: &Diagram,
    judgement: &mut Judgement,
    budget: Budget,
) -> Result<(Runs, Missing), Error> {
    let diagnosis = match &judgement.finding {
        Finding::Faulty(found) => found.diagnosis.as_deref(),
        _ => None,
    };
    // A deadlock or a dead task is reported only where there is no second token.
    let kind = diagnosis.map(|diagnosis| diagnosis.kind.fault_kind());
    if let None | Some(FaultKind::Unsafe | FaultKind::Unbounded) = kind {
        let overlap = diagram.overlap(false, budget.max_states());
        judgement.overlap = overlap
            .map_err(|e| failure(source, e, budget))?
            .map(Box::new);
    }
    let gets_stuck = matches!(kind, Some(FaultKind::Deadlock | FaultKind::Livelock));
    let stuck = |is_so: bool| Missing::of_diagnosis(is_so, diagnosis);
    Ok(match diagram.complete_runs(budget.max_states()) {
        Ok(runs) => {
            let missing = stuck(runs.is_partial).with_unused(&runs.game, runs.unused);
            let rewritten = Rewritten {
                game: Some(runs.game),
                ..rewritten(runs.net)
            };
            (Runs::Rewritten(Arc::new(rewritten)), missing)
        }
        Err(NetError::NoCompleteRun(found)) => (Runs::none_completes(fault(found)), stuck(true)),
        Err(NetError::Unbounded(found)) => (Runs::unbounded(fault(found)), stuck(gets_stuck)),
        Err(NetError::OutOfBudget) => (Runs::OutOfBudget, stuck(gets_stuck)),
        Err(other) => return Err(failure(source, other, budget)),
    })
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
        game: None,
    }
}

/// A diagnosis as a fault that names no node of any net.
fn fault(diagnosis: Box<Diagnosis>) -> DiagnosedFault {
    in_words(Fault::of_kind(diagnosis.kind.fault_kind()), diagnosis)
}

fn in_words(fault: Fault, diagnosis: Box<Diagnosis>) -> DiagnosedFault {
    DiagnosedFault {
        fault: (fault.with_message(diagnosis.to_string())).with_witness(diagnosis.witness.clone()),
        diagnosis: Some(diagnosis),
    }
}

fn failure(source: &Source, error: NetError, budget: Budget) -> Error {
    match error {
        NetError::OutOfBudget => source.error(wf2powl_verify::OutOfBudget::from(budget)),
        other => source.error(Cause::Internal(other.to_string())),
    }
}
