//! Long traces, deep and wide models, and stopping.

use std::ops::ControlFlow;

use wf2powl_conform::{Conformance, Error, Options, check, check_with};
use wf2powl_log::Log;
use wf2powl_model::{MAX_DEPTH, Model, ModelBuilder, NodeId};

use crate::examples::{build, hybrid, leaves, sequence};

fn checked(model: &Model, trace: &[String], max_states: usize) -> Conformance {
    let options = Options::default().with_max_states(max_states);
    check(model, &Log::from_traces([trace]), &options).unwrap()
}

fn repeated(model: fn(&mut ModelBuilder) -> NodeId) -> Model {
    build(|b| {
        let body = model(b);
        b.make_repeatable(body);
        body
    })
}

#[test]
fn a_case_of_100_000_events_is_decided() {
    let parallel = repeated(|b| {
        let branches = [sequence(b, "ab"), sequence(b, "cd")];
        b.parallel(&branches).unwrap()
    });
    let net = repeated(|b| {
        hybrid(
            b,
            "i -_-> p q; p -a-> r; r -b-> s; q -c-> t; t -d-> u; s u -_-> o",
        )
    });
    // Of each ten events, one is foreign and one comes twice.
    let events = "acbdcxaddb".chars().map(String::from).cycle();
    let trace = Vec::from_iter(events.take(100_000));
    for model in [parallel, net] {
        let result = checked(&model, &trace, Options::default().max_states);
        assert_eq!((result.undecided_cases(), result.cost()), (0, 20_000));
        assert!(result.precision().is_some());
    }
}

#[test]
fn the_deepest_model_needs_no_stack() {
    let levels = MAX_DEPTH / 2 - 1;
    let model = build(|b| {
        let mut inner = b.activity("core");
        for level in 0..levels {
            let [before, beside] = ["a", "b"].map(|name| b.activity(&format!("{name}{level}")));
            let both = b.parallel(&[inner, beside]).unwrap();
            inner = b.sequence(&[before, both]).unwrap();
        }
        inner
    });
    let result = checked(&model, &["core".to_owned()], Options::default().max_states);
    assert_eq!(result.cost(), 2 * levels as u64);
}

#[test]
fn a_wide_block_is_not_multiplied_out() {
    let labels = Vec::from_iter((0..500).map(|number| number.to_string()));
    let model = build(|b| {
        let branches = Vec::from_iter(labels.iter().map(|label| b.activity(label)));
        b.parallel(&branches).unwrap()
    });
    let trace = Vec::from_iter(labels[3..].iter().rev().cloned());
    let result = checked(&model, &trace, 100_000);
    assert_eq!(result.cost(), 3);
    assert_eq!(result.precision(), Some(2.0 / 501.0));
}

/// Concurrent children that all share their labels, and a trace that suits none.
fn hard_problem() -> (Model, Log) {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut word = |length| String::from_iter((0..length).map(|_| rng.char('a'..='d')));
    let model = build(|b| {
        let branches = Vec::from_iter((0..12).map(|_| sequence(b, &word(8))));
        b.parallel(&branches).unwrap()
    });
    let traces = [word(100), word(1)];
    (
        model,
        Log::from_traces(traces.iter().map(|trace| trace.chars().map(String::from))),
    )
}

#[test]
fn a_case_past_the_budget_is_undecided_and_left_out() {
    let (model, log) = hard_problem();
    let result = check(&model, &log, &Options::default().with_max_states(5_000)).unwrap();
    assert_eq!((result.undecided_cases(), result.cost()), (1, 95));
    assert_eq!(result.fitness(), Some(1.0 - 95.0 / 97.0));
}

#[test]
fn a_watcher_stops_a_hard_case() {
    let (model, log) = hard_problem();
    for jobs in [1, 2] {
        let options = Options::default()
            .with_max_states(usize::MAX)
            .with_jobs(jobs);
        let mut calls = 0;
        let outcome = check_with(&model, &log, &options, &mut |_| {
            calls += 1;
            if calls < 3 {
                ControlFlow::Continue(())
            } else {
                ControlFlow::Break(())
            }
        });
        assert_eq!(outcome, Err(Error::Cancelled));
    }
}

#[test]
fn the_highest_costs_add_up() {
    let model = build(|b| {
        let steps = leaves(b, "ab");
        b.parallel(&steps).unwrap()
    });
    let mut options = Options::default();
    options.costs.set("a", u32::MAX, u32::MAX);
    let result = check(
        &model,
        &Log::from_traces([vec!["a"; 4], vec!["b"]]),
        &options,
    )
    .unwrap();
    assert_eq!(result.cost(), 4 * u64::from(u32::MAX) + 1);
}
