//! Random problems, against the oracle.

use std::collections::BTreeMap;

use wf2powl_conform::{Options, check};
use wf2powl_log::Log;
use wf2powl_testkit::conformance::Problem;

use wf2powl_properties::alignments::{Class, hold_for, hold_for_game};

#[test]
fn alignments_are_optimal_runs_and_precision_follows_its_definition() {
    let mut judged = BTreeMap::new();
    for seed in 0..1_500 {
        let class = hold_for(seed).unwrap_or_else(|fault| panic!("seed {seed}: {fault}"));
        *judged.entry(class).or_insert(0) += 1;
    }
    for (class, least) in [
        (Class::Plain, 500),
        (Class::Ordered, 300),
        (Class::Hybrid, 150),
        (Class::Long, 12),
        (Class::Large, 90),
    ] {
        assert!(judged[&class] >= least, "{judged:?}");
    }
}

#[test]
fn so_they_are_on_token_games() {
    let mut judged = BTreeMap::new();
    for seed in 0..1_000 {
        let class = hold_for_game(seed).unwrap_or_else(|fault| panic!("seed {seed}: {fault}"));
        *judged.entry(class).or_insert(0) += 1;
    }
    for (class, least) in [
        (Class::Game, 500),
        (Class::UnboundedGame, 80),
        (Class::GameWithoutRuns, 30),
    ] {
        assert!(judged[&class] >= least, "{judged:?}");
    }
}

/// Budgets this small are used up by a few cases, so memories are emptied and engines give up.
#[test]
fn neither_the_jobs_nor_the_other_cases_change_an_outcome() {
    let (mut decided, mut undecided) = (0, 0);
    for (problem, seed) in (0..400).filter_map(Problem::random).zip(0..) {
        let options = Options::default().with_max_states(seed % 5 * 20);
        let run = |traces: &[Vec<String>], jobs| {
            let options = options.clone().with_jobs(jobs);
            check(&problem.model, &Log::from_traces(traces), &options).unwrap()
        };
        let together = run(&problem.traces, 1);
        assert_eq!(together, run(&problem.traces, 3));
        for case in Log::from_traces(&problem.traces).cases() {
            let trace = &problem.traces[case.id().index()];
            let alignment = &together.alignments()[case.variant().id().index()];
            assert_eq!(
                alignment,
                &run(std::slice::from_ref(trace), 1).alignments()[0]
            );
            match alignment {
                Some(_) => decided += 1,
                None => undecided += 1,
            }
        }
    }
    assert!(
        decided >= 1_000 && undecided >= 50,
        "{decided}, {undecided}"
    );
}
