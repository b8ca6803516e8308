//! No answer of a process depends on what it was asked before.

use wf2powl::{Budget, Options, Process};
use wf2powl_testkit::bpmn::Trace;

use super::answers::read;

/// The small budget has up to this many states, so that it runs out at many different steps.
const FEW_STATES: u64 = 60;
const LISTED_TRACES: usize = 3;

#[derive(Clone, Copy, Debug)]
enum Call {
    Check,
    Convert,
    Accepts,
    Traces,
    Compare,
}

/// Makes each call with a small and with a full budget, once on a new process and once on one that
/// has had the calls before it. The seed draws the order.
pub(super) fn check(
    file: &str,
    traces: &[Trace],
    options: &Options,
    seed: u64,
) -> Result<(), String> {
    use Call::*;
    let new = || read(file, seed % 3 == 1);
    let small = Budget::states(1 + (seed % FEW_STATES) as usize);
    let with = |budget| [Check, Convert, Accepts, Traces, Compare].map(|call| (call, budget));
    let mut calls = [with(small), with(options.budget)].concat();
    let shift = (seed / 2) as usize % calls.len();
    calls.rotate_left(shift);
    if seed.is_multiple_of(2) {
        calls.reverse();
    }
    let used = new()?;
    for (number, &(call, budget)) in calls.iter().enumerate() {
        let options = options.clone().with_budget(budget);
        let partner = new()?;
        let [first, later] =
            [&new()?, &used].map(|it| answer(it, call, traces, &partner, &options));
        if first != later {
            let before = &calls[..number];
            return Err(format!(
                "history: {call:?} with {budget:?} gives {first}, but after {before:?} {later}"
            ));
        }
    }
    Ok(())
}

fn answer(
    process: &Process,
    call: Call,
    traces: &[Trace],
    partner: &Process,
    options: &Options,
) -> String {
    let budget = options.budget;
    let answers = match call {
        Call::Check => vec![process.check(budget).map(|it| it.to_string())],
        Call::Convert => vec![process.convert(options).map(|it| it.model.to_string())],
        Call::Accepts => Vec::from_iter(traces.iter().map(|trace| {
            let trace = Vec::from_iter(trace.iter().map(String::as_str));
            process.accepts(&trace, budget).map(|it| it.to_string())
        })),
        Call::Traces => {
            let listed = process.traces(budget).take(LISTED_TRACES);
            Vec::from_iter(listed.map(|trace| trace.map(|it| it.join(" "))))
        }
        Call::Compare => vec![Ok(format!("{:?}", process.compare(partner, budget)))],
    };
    let texts = answers
        .into_iter()
        .map(|it| it.unwrap_or_else(|error| error.to_string()));
    format!("{:?}", Vec::from_iter(texts))
}
