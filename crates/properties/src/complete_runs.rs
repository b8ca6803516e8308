//! What must hold for every PNML file under `complete_runs`, judged by an oracle that lists its
//! markings.

use wf2powl::{Budget, Error, Options, Process, ReadOptions, Remedy, Status, WorkflowNet};
use wf2powl_testkit::brute;
use wf2powl_testkit::general::{GeneralNet, Markings};

/// Many times what the oracle lists.
const MAX_STATES: usize = 30_000;

/// What became of a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Class {
    /// It converts without the option too.
    Converted,
    /// It converts only with the option.
    Rewritten,
    /// It is refused even with the option.
    NoRunCompletes,
    /// Past the oracle or the budget, or no net that PNML can hold.
    Unjudged,
}

/// Checks the file of a seed, and says what is wrong.
pub fn hold_for(seed: u64) -> Result<Class, String> {
    let net = GeneralNet::random(seed);
    let markings = net.markings_from(&net.initial);
    match net.to_pnml().filter(|_| markings.is_whole()) {
        Some(file) => judge(&file, &markings).map_err(|cause| format!("{cause}\n{net}")),
        None => Ok(Class::Unjudged),
    }
}

fn require(holds: bool, fault: &str) -> Result<(), String> {
    holds.then_some(()).ok_or_else(|| fault.to_owned())
}

fn judge(file: &str, markings: &Markings<'_>) -> Result<Class, String> {
    let text = |error: Error| error.to_string();
    let read = |complete_runs| {
        let mut options = ReadOptions::default();
        options.complete_runs = complete_runs;
        Process::from_bytes(file.as_bytes(), "", &options)
    };
    let mut options = Options::default();
    options.budget = Budget::states(MAX_STATES);
    let process = read(true).map_err(text)?;
    let converted = process.convert(&options);
    let plain = read(false).and_then(|process| process.convert(&options));

    let verdict = process.check(options.budget).map_err(text)?;
    let is_sound =
        !markings.is_unsafe() && !markings.has_stuck_runs() && markings.dead().is_empty();
    require(verdict.failure().is_none() == is_sound, "a wrong verdict")?;
    require(is_sound || plain.is_err(), "a fault passes unasked")?;

    let Some(machine) = markings.state_machine() else {
        let error = converted.err().ok_or("a model of no run")?;
        require(
            error.to_string().starts_with("no run completes"),
            "another reason",
        )?;
        require(
            plain.is_err_and(|error| error.remedy().is_none()),
            "a useless hint",
        )?;
        return Ok(Class::NoRunCompletes);
    };
    let result = match converted {
        Err(error) if error.status() == Status::Undecided => return Ok(Class::Unjudged),
        converted => converted.map_err(text)?,
    };
    let left_out = process.left_out(options.budget).map_err(text)?;
    let found = left_out.map_or((false, 0), |left| {
        (left.has_stuck_runs(), left.unused().len())
    });
    let expected = (markings.has_stuck_runs(), markings.unused().len());
    require(found == expected, "something else is said to be left out")?;
    process.verify(&result, options.budget).map_err(text)?;
    if !is_judged_equal(&machine, &result.model.to_net())? {
        return Ok(Class::Unjudged);
    }
    match plain {
        Ok(plain) => is_judged_equal(&machine, &plain.model.to_net()).map(|_| Class::Converted),
        Err(error) => {
            require(error.remedy() == Some(Remedy::CompleteRuns), "no hint")?;
            Ok(Class::Rewritten)
        }
    }
}

/// False if the oracle cannot tell.
fn is_judged_equal(expected: &WorkflowNet, found: &WorkflowNet) -> Result<bool, String> {
    match brute::difference(expected, found) {
        Some(Some(trace)) => Err(format!("the languages differ in {trace:?}")),
        answer => Ok(answer.is_some()),
    }
}
