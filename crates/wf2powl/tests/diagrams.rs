//! Diagrams against answers that were worked out from the standard, against an oracle that plays
//! the token game by itself, and against laws.
#![cfg(feature = "bpmn")]

use wf2powl::{Budget, Options, Process, ReadOptions, Status};
use wf2powl_properties::diagrams::{Tally, audit, check, hold_for};
use wf2powl_testkit::bpmn::{Case, Construct, Language, Trace};
use wf2powl_testkit::brute::Verdict;

const TESTDATA: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../../testdata");
const DIAGRAMS: u64 = 400;
const RARE_STATES: usize = 3_000;

#[test]
fn generated_diagrams_agree_with_the_oracle_and_keep_the_laws() {
    let mut tally = Tally::default();
    for seed in 0..DIAGRAMS {
        tally.add(&hold_for(seed).unwrap_or_else(|cause| panic!("seed {seed}: {cause}")));
    }
    tally.check().unwrap();
    assert_eq!(tally.constructs.len(), Construct::ALL.len(), "{tally:?}");
    assert!(
        tally.in_loops.len() >= Construct::ALL.len() * 2 / 3,
        "{tally:?}"
    );
}

#[test]
fn seeds_that_a_soak_found_agree() {
    for seed in [21_286, 23_415, 24_957, 27_342, 31_271, 40_143, 49_117] {
        hold_for(seed).unwrap_or_else(|cause| panic!("seed {seed}: {cause}"));
    }
}

#[test]
fn rare_kinds_of_diagram_agree_too() {
    let mut tally = Tally::default();
    for entry in std::fs::read_dir(format!("{TESTDATA}/generated")).unwrap() {
        let path = entry.unwrap().path();
        if path.extension().is_some_and(|it| it == "bpmn") {
            let judgement = audit(&std::fs::read_to_string(&path).unwrap(), RARE_STATES);
            tally.add(&judgement.unwrap_or_else(|cause| panic!("{}: {cause}", path.display())));
        }
    }
    assert!(
        tally.sound_in_full + tally.faulty_in_full >= 10,
        "{tally:?}"
    );
}

#[test]
fn the_cases_from_the_standard_get_their_verdicts_and_traces() {
    let cases = Case::all_in(format!("{TESTDATA}/standard"));
    assert!(cases.len() >= 60);
    let faults = (0..).zip(&cases).filter_map(|(seed, case)| {
        let outcome = answers(case).and_then(|()| check(&case.file, seed));
        outcome
            .err()
            .map(|fault| format!("{}: {fault}", case.title))
    });
    let faults = Vec::from_iter(faults);
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

/// Holds the verdict, the traces and the model to those of the case.
fn answers(case: &Case) -> Result<(), String> {
    let budget = Budget::default();
    let mut options = ReadOptions::default();
    options.complete_runs = true;
    let process = Process::from_bytes(case.file.as_bytes(), "", &options).expect(&case.title);

    let verdict = process.check(budget).expect(&case.title);
    match (verdict.failure(), case.verdict) {
        // The unsafe cases that also deadlock may be called either.
        (None, Verdict::Sound)
        | (Some(Status::Unsafe), Verdict::Unsafe)
        | (Some(Status::Unsound), Verdict::Unsound) => {}
        (Some(Status::Unsound), Verdict::Unsafe) if case.traces().next().is_none() => {}
        _ => return Err(format!("the verdict is {verdict}")),
    }
    let owned = |trace: Vec<&str>| Trace::from_iter(trace.into_iter().map(str::to_owned));
    case.check_traces(process.traces(budget).map_while(Result::ok).map(owned))?;
    let model = match process.convert(&Options::default()) {
        Ok(result) => Language::of_net(&result.model.to_net()).expect(&case.title),
        Err(_) => Language::empty(),
    };
    case.check_traces(model.traces())
        .map_err(|it| format!("in the model, {it}"))?;

    let says = |trace: &Trace| {
        process
            .accepts(&Vec::from_iter(trace.iter().map(String::as_str)), budget)
            .ok()
    };
    let unaccepted = case.traces().find(|trace| says(trace) != Some(true));
    let rejected = case
        .overlapping
        .iter()
        .find(|trace| says(trace) == Some(false));
    unaccepted.or(rejected).map_or(Ok(()), |trace| {
        Err(format!("{trace:?} gets {:?}", says(trace)))
    })
}
