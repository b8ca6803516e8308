//! The verdict and the complete runs of a BPMN diagram.

use std::sync::Arc;

use wf2powl_bpmn::{Diagnosis, Diagram, NetError};
use wf2powl_complete::ExtendedNet;
use wf2powl_net::{Caveat, CaveatKind, WorkflowNet};
use wf2powl_verify::{Budget, Fault, FaultKind};

use super::judgement::{Finding, Judgement, Overlap};
use super::runs::{Rewritten, Runs, Search, first_copies};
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
            judgement.rewritten = Some(rewritten(net, None));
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
    if !matches!(judgement.finding, Finding::Undecided) {
        judgement.overlap = overlap(source, diagram, true, budget)?;
        judgement.verdict_caveat = judgement.overlap.as_ref().map(|it| it.caveat.clone());
    }
    Ok(())
}

/// Also adds to the judgement which activities overlap.
pub(super) fn complete_runs(
    source: &Source,
    diagram: &Diagram,
    judgement: &mut Judgement,
    budget: Budget,
) -> Result<Search, Error> {
    let diagnosis = match &judgement.finding {
        Finding::Faulty(found) => found.diagnosis.as_deref(),
        _ => None,
    };
    // A deadlock or a dead task is reported only where there is no second token.
    let kind = diagnosis.map(|diagnosis| diagnosis.kind.fault_kind());
    let search = diagram.complete_runs(budget.max_states());
    let may_overlap = search.as_ref().map_or(true, |runs| runs.queues_instances);
    if may_overlap && matches!(kind, None | Some(FaultKind::Unsafe | FaultKind::Unbounded)) {
        judgement.overlap = overlap(source, diagram, false, budget)?;
    }
    let mut gets_stuck = matches!(kind, Some(FaultKind::Deadlock | FaultKind::Livelock));
    let (mut caveats, mut unused) = (Vec::new(), Vec::new());
    let runs = match search {
        Ok(runs) => {
            (gets_stuck, unused) = (runs.is_partial, runs.unused);
            caveats.extend(runs.unused_caveat);
            Runs::Rewritten(rewritten(runs.net, Some(runs.game)))
        }
        Err(NetError::NoCompleteRun(found)) => {
            gets_stuck = true;
            Runs::none_completes(fault(found))
        }
        Err(NetError::Unbounded(found)) => Runs::unbounded(fault(found)),
        Err(NetError::OutOfBudget) => Runs::OutOfBudget,
        Err(other) => return Err(failure(source, other, budget)),
    };
    if gets_stuck {
        let cause = diagnosis.map_or(String::new(), |found| format!(" ({})", found.cause));
        let message = format!("runs that cannot complete are left out{cause}");
        let culprits = diagnosis.iter().flat_map(|found| &found.culprits);
        caveats.insert(
            0,
            Caveat::new(CaveatKind::IncompleteRuns, message).about(culprits),
        );
    }
    Ok(Search {
        runs,
        caveats,
        unused,
    })
}

fn overlap(
    source: &Source,
    diagram: &Diagram,
    is_safe: bool,
    budget: Budget,
) -> Result<Option<Overlap>, Error> {
    let found = diagram.overlap(is_safe, budget.max_states());
    let found = found.map_err(|error| failure(source, error, budget))?;
    Ok(found.map(|it| Overlap {
        caveat: it.caveat,
        game: it.game,
        doubtful: it.doubtful,
    }))
}

fn rewritten(net: WorkflowNet, game: Option<ExtendedNet>) -> Arc<Rewritten> {
    let stands_for = first_copies(&net, |t| net.label(t).map(|_| net.transition_id(t)));
    Arc::new(Rewritten {
        net,
        stands_for,
        game,
    })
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
