//! What must hold for every extended net, judged by an oracle that lists its markings. The soak test
//! runs this too.

use wf2powl_complete::{CompleteRuns, Fault, FaultKind, RunsError, Verdict};
use wf2powl_net::TransitionId;
use wf2powl_testkit::brute;
use wf2powl_testkit::general::{GeneralNet, Markings, Numbers};

/// Many times what the oracle lists, so that a net which it can judge is never undecided.
pub(crate) const MAX_STATES: usize = 30_000;

/// What kind of net the properties held for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Class {
    Sound,
    /// It is unsafe or has a dead transition, but each run can complete.
    AllRunsComplete,
    SomeRunsComplete,
    NoRunCompletes,
    /// Tokens pile up without end, on runs that complete.
    PilesUp,
    /// It has more markings than the oracle lists, and the two agree on the complete runs.
    FewRunsOfMany,
    /// Past the oracle, or the budget.
    TooLarge,
}

macro_rules! require {
    ($condition:expr, $($message:tt)+) => {
        if !$condition {
            return Err(format!($($message)+));
        }
    };
}

/// Checks the net of a seed, and says what is wrong.
pub(crate) fn hold_for(seed: u64) -> Result<Class, String> {
    let general = GeneralNet::random(seed);
    let (net, markings) = (
        general.to_extended(),
        general.markings_from(&general.initial),
    );
    let judged = judge_verdict(&general, &markings, &net.check(MAX_STATES))
        .and_then(|()| judge_runs(&general, &markings, net.complete_runs(MAX_STATES)));
    judged.map_err(|cause| format!("{cause}\n{general}"))
}

fn is_sound(markings: &Markings<'_>) -> bool {
    !markings.is_unsafe() && !markings.has_stuck_runs() && markings.dead().is_empty()
}

fn judge_verdict(
    net: &GeneralNet,
    markings: &Markings<'_>,
    verdict: &Verdict,
) -> Result<(), String> {
    match verdict {
        Verdict::Sound => {
            require!(!markings.is_unsafe(), "an unsafe net is called sound");
            require!(!markings.is_whole() || is_sound(markings), "called sound");
        }
        Verdict::Faulty(fault) => {
            judge_fault(net, fault)?;
            let comes_first = matches!(fault.kind, FaultKind::Unsafe | FaultKind::Unbounded);
            require!(
                comes_first || !markings.is_unsafe(),
                "missed a second token"
            );
        }
        Verdict::Undecided => require!(!markings.is_whole(), "no verdict on a small net"),
    }
    Ok(())
}

fn marking_after(net: &GeneralNet, run: &[TransitionId]) -> Result<Numbers, String> {
    (net.replay(run.iter().map(|t| t.index()))).ok_or_else(|| format!("{run:?} is no run"))
}

/// The run of a fault shows what the fault names.
fn judge_fault(net: &GeneralNet, fault: &Fault) -> Result<(), String> {
    let marking = marking_after(net, &fault.run)?;
    let is_shown = match fault.kind {
        FaultKind::Unsafe => net.is_unsafe(&marking),
        FaultKind::Deadlock | FaultKind::LeftoverTokens => {
            net.is_stuck(&marking) && !net.is_complete(&marking)
        }
        FaultKind::Livelock => {
            !net.is_stuck(&marking) && !net.markings_from(&marking).can_complete()
        }
        FaultKind::DeadTransition => {
            (net.markings_from(&marking).dead()).contains(&fault.transitions[0].index())
        }
        _ => {
            let pumped = pumped(net, fault)?;
            pumped.iter().sum::<u32>() > marking.iter().sum()
                && pumped.iter().zip(&marking).all(|(more, less)| more >= less)
        }
    };
    require!(is_shown, "the run does not show {fault:?}");
    Ok(())
}

/// The marking after three more rounds of the piece that piles up tokens.
fn pumped(net: &GeneralNet, fault: &Fault) -> Result<Numbers, String> {
    let round = &fault.run[fault.repeat_from.ok_or("nothing to repeat")?..];
    marking_after(net, &[&fault.run[..], &round.repeat(3)].concat())
}

fn judge_runs(
    net: &GeneralNet,
    markings: &Markings<'_>,
    found: Result<CompleteRuns, RunsError>,
) -> Result<Class, String> {
    match found {
        Ok(runs) => judge_net(net, markings, &runs),
        Err(RunsError::NoCompleteRun(fault)) => {
            judge_fault(net, &fault)?;
            require!(!markings.can_complete(), "a run completes");
            Ok(Class::NoRunCompletes)
        }
        Err(RunsError::Unbounded(fault)) => {
            judge_fault(net, &fault)?;
            let rest = net.markings_from(&pumped(net, &fault)?);
            if rest.can_complete() {
                return Ok(Class::PilesUp);
            }
            require!(!rest.is_whole(), "the pile cannot complete: {fault:?}");
            Ok(Class::TooLarge)
        }
        Err(RunsError::OutOfBudget) if !markings.is_whole() => Ok(Class::TooLarge),
        Err(error) => Err(error.to_string()),
    }
}

fn judge_net(
    net: &GeneralNet,
    markings: &Markings<'_>,
    runs: &CompleteRuns,
) -> Result<Class, String> {
    let verdict = brute::verdict(&runs.net, MAX_STATES);
    let is_faulty = verdict.is_some_and(|verdict| verdict != brute::Verdict::Sound);
    require!(!is_faulty, "the result is {verdict:?}");
    for (copy, origin) in runs.net.transitions().zip(&runs.origins) {
        let label = origin.and_then(|t| net.steps[t.index()].label.as_deref());
        require!(runs.net.label(copy) == label, "a copy has another label");
    }
    if let Some(run) = &runs.stuck_run {
        let rest = net.markings_from(&marking_after(net, run)?);
        require!(!rest.can_complete(), "the stuck run {run:?} can complete");
    }

    let Some(machine) = markings.state_machine() else {
        require!(!markings.is_whole(), "no run completes");
        return Ok(Class::TooLarge);
    };
    let Some(difference) = brute::difference(&machine, &runs.net) else {
        return Ok(Class::TooLarge);
    };
    if let Some(trace) = difference {
        // The oracle may not have got as far as a trace of the result.
        let is_past_oracle =
            !markings.is_whole() && brute::accepts(&machine, &trace) == Some(false);
        require!(is_past_oracle, "the languages differ in {trace:?}");
        return Ok(Class::TooLarge);
    }
    if !markings.is_whole() {
        return Ok(Class::FewRunsOfMany);
    }
    let unused = Vec::from_iter(runs.unused.iter().map(|t| t.index()));
    require!(unused == markings.unused(), "{unused:?} are called unused");
    let has_stuck_runs = markings.has_stuck_runs();
    require!(runs.stuck_run.is_some() == has_stuck_runs, "no stuck run");
    Ok(if is_sound(markings) {
        Class::Sound
    } else if has_stuck_runs {
        Class::SomeRunsComplete
    } else {
        Class::AllRunsComplete
    })
}
