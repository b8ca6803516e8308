//! Nets whose complete runs are plain to see.

use wf2powl_complete::{CompleteRuns, ExtendedNet, FaultKind, RunsError};
use wf2powl_testkit::{brute, net};

fn complete_runs(text: &str, max_states: usize) -> Result<CompleteRuns, RunsError> {
    ExtendedNet::from(&net(text)).complete_runs(max_states)
}

fn traces(runs: &CompleteRuns) -> Vec<String> {
    let traces = brute::traces(&runs.net, 9).into_iter();
    traces.map(|trace| trace.concat()).collect()
}

#[test]
fn two_choices_that_must_agree() {
    let text = "i -_-> p q; p -a-> r; p -b-> s; q -c-> t; q -d-> u; r t -_-> o; s u -_-> o";
    let runs = complete_runs(text, 100).unwrap();
    assert_eq!(traces(&runs), ["ac", "bd", "ca", "db"]);
    assert_eq!(runs.stuck_run.map(|run| run.len()), Some(3));
    assert_eq!(runs.unused, []);
}

#[test]
fn only_the_faulty_region_is_rewritten() {
    // Two tokens pass "d", beside 40 branches that have 2^40 markings together.
    let (before, after) = (names("x", 40), names("y", 40));
    let mut text = format!("i -_-> f {before}; l {after} -_-> o;");
    text += "f -a-> p q; p -b-> r; q -c-> r; r -d-> s; s -_-> u; s u -e-> l;";
    text.extend((0..40).map(|n| format!("x{n} -z{n}-> y{n};")));
    let original = net(&text);
    let runs = ExtendedNet::from(&original).complete_runs(100_000);
    let runs = runs.unwrap();
    for t in original.transitions() {
        let copies = runs.origins.iter().filter(|&&origin| origin == Some(t));
        match original.label(t) {
            Some("d") => assert!(copies.count() > 1),
            Some(label) if label.starts_with('z') => assert_eq!(copies.count(), 1),
            _ => {}
        }
    }
}

fn names(stem: &str, count: usize) -> String {
    (0..count).map(|n| format!("{stem}{n} ")).collect()
}

#[test]
fn tokens_may_pile_up_on_runs_that_cannot_complete() {
    // Only one token in q is ever taken.
    let runs = complete_runs("i -a-> p; p -b-> p q; p q -c-> o", 100).unwrap();
    assert_eq!(traces(&runs), ["abc"]);
    assert!(runs.stuck_run.is_some());
}

#[test]
fn tokens_that_pile_up_on_complete_runs_have_no_net() {
    let text = "i -a-> p; p -b-> p q; p -_-> r; r q -c-> r; r -_-> o";
    let Err(RunsError::Unbounded(fault)) = complete_runs(text, 1000) else {
        panic!("b^n c^n is not regular");
    };
    assert_eq!((fault.run.len(), fault.repeat_from), (2, Some(1)));
}

#[test]
fn a_net_without_a_complete_run_shows_where_one_ends() {
    let Err(RunsError::NoCompleteRun(fault)) = complete_runs("i -a-> p; i -b-> q; p q -c-> o", 100)
    else {
        panic!("c never fires");
    };
    assert_eq!((fault.kind, fault.run.len()), (FaultKind::Deadlock, 1));
}

#[test]
fn a_small_budget_is_no_verdict() {
    let text = "i -_-> p q; p -a-> r; p -b-> s; q -c-> t; q -d-> u; r t -_-> o; s u -_-> o";
    assert_eq!(complete_runs(text, 3).err(), Some(RunsError::OutOfBudget));
}
