//! The verdict and the complete runs of a net with a token game.

use std::sync::Arc;

use wf2powl_complete::{self as complete, ExtendedNet, RunsError, Verdict};
use wf2powl_net::{Caveat, CaveatKind, PetriNet};
use wf2powl_verify::{Budget, Fault};

use super::judgement::{Finding, Judgement};
use super::runs::{Rewritten, Runs, Search, first_copies};
use crate::error::{Cause, DiagnosedFault, Error};
use crate::source::Source;

/// Puts the verdict on the token game in place of that on the ordinary net.
pub(super) fn judge(
    source: &Source,
    net: &ExtendedNet,
    judgement: &mut Judgement,
    budget: Budget,
) -> Result<(), Error> {
    judgement.finding = match net.check(budget.max_states()) {
        Verdict::Faulty(fault) => Finding::Faulty(in_words(net, fault)),
        Verdict::Undecided => Finding::Undecided,
        Verdict::Sound => match complete_runs(source, net, budget)?.runs {
            Runs::Rewritten(rewritten) => {
                judgement.rewritten = Some(rewritten);
                Finding::Sound
            }
            Runs::OutOfBudget => Finding::Undecided,
            _ => return Err(source.error(Cause::Internal("a sound net has no model".to_owned()))),
        },
    };
    Ok(())
}

pub(super) fn complete_runs(
    source: &Source,
    net: &ExtendedNet,
    budget: Budget,
) -> Result<Search, Error> {
    let (mut caveats, mut unused) = (Vec::new(), Vec::new());
    let runs = match net.complete_runs(budget.max_states()) {
        Ok(runs) => {
            unused.extend(runs.unused.iter().map(|&t| net.describe(t)));
            caveats = runs.caveats;
            let stands_for = if source.has_token_game() {
                first_copies(&runs.net, |t| runs.origins[t.index()])
            } else {
                runs.origins
            };
            Runs::Rewritten(Arc::new(Rewritten {
                net: runs.net,
                stands_for,
                game: None,
            }))
        }
        Err(RunsError::NoCompleteRun(fault)) => {
            caveats.push(Caveat::new(CaveatKind::IncompleteRuns, "no run completes"));
            Runs::none_completes(in_words(net, fault))
        }
        Err(RunsError::Unbounded(fault)) => Runs::unbounded(in_words(net, fault)),
        Err(RunsError::OutOfBudget) => Runs::OutOfBudget,
        Err(RunsError::Internal(cause)) => return Err(source.error(Cause::Internal(cause))),
        Err(other) => return Err(source.error(Cause::Internal(other.to_string()))),
    };
    Ok(Search {
        runs,
        caveats,
        unused,
    })
}

fn in_words(net: &PetriNet, fault: complete::Fault) -> DiagnosedFault {
    Fault::new(net, fault.kind, fault.run, fault.places, fault.transitions).into()
}
