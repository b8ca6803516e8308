//! The crate through its public interface.

mod generated;

use wf2powl_conform::{Conformance, Options, check};
use wf2powl_log::Log;
use wf2powl_testkit::conformance::{Claim, Problem};

/// Checks a problem, and has the oracle judge the result.
fn judged(problem: &Problem) -> Conformance {
    let log = Log::from_traces(&problem.traces);
    let mut options = Options::default().with_jobs(1);
    for (label, &(log_move, model_move)) in &problem.costs {
        options.costs.set(label, log_move, model_move);
    }
    let result = check(&problem.model, &log, &options).unwrap();
    let claims = log.cases().map(|case| {
        let alignment = result.alignment(case.variant().id()).expect("decided");
        Claim {
            moves: alignment
                .moves()
                .iter()
                .map(|m| (m.event(), m.leaf()))
                .collect(),
            cost: alignment.cost(),
            fitness: alignment.fitness(),
        }
    });
    let claims: Vec<Claim> = claims.collect();
    if let Err(fault) = problem.judge(&claims, result.precision().expect("decided")) {
        panic!("{fault}\ncosts {:?}\n{}", problem.costs, problem.model);
    }
    assert_eq!(result.cost(), claims.iter().map(|claim| claim.cost).sum());
    result
}
