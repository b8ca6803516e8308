//! A guess at what splitting into cases would cost, without trying it.

use wf2powl_net::TransitionId;

use crate::fallback::problem::Problem;
use crate::fallback::term::Terms;

/// The activities of some steps, if each combination of their free choices becomes a partial
/// order of its own.
///
/// That is about right where all choices cross, as messages do, and too high where they do not.
/// It only serves to skip attempts that are far from paying.
pub(super) fn by_cases(terms: &Terms, problem: &Problem, steps: &[TransitionId]) -> f64 {
    let net = &problem.net;
    let is_step = |u: &&TransitionId| steps.binary_search(u).is_ok();
    let mut cases = 1.0;
    let mut activities_per_case = 0.0;
    for &t in steps {
        let inputs = net.inputs(t);
        let cost = terms.cost(problem.term(t)) as f64;
        if inputs == net.outputs(t) {
            activities_per_case += cost;
            continue;
        }
        let conflicting = net.consumers(problem.choice(t)).iter().filter(is_step);
        let conflicting = conflicting.filter(|&&u| net.inputs(u) != net.outputs(u));
        activities_per_case += cost / conflicting.clone().count() as f64;
        let mut free = conflicting.filter(|&&u| net.inputs(u) == inputs);
        if free.next() == Some(&t) {
            cases *= 1.0 + free.count() as f64;
        }
    }
    cases * activities_per_case
}
