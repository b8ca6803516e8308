//! The concurrency of a phase that its arcs show, without a look at its markings.

use wf2powl_model::Operator;
use wf2powl_net::{PetriNet, PlaceId, TransitionId};

use crate::fallback::problem::Problem;
use crate::fallback::space::Phase;
use crate::fallback::term::{Frequency, Shape, Term, Terms};

/// The parts of a phase that share no place. They run concurrently.
pub(super) fn threads(net: &PetriNet, phase: &Phase) -> Vec<Phase> {
    let mut is_seen = vec![false; phase.steps.len()];
    let mut threads = Vec::new();
    for first in 0..phase.steps.len() {
        if std::mem::replace(&mut is_seen[first], true) {
            continue;
        }
        let mut steps = vec![phase.steps[first]];
        let mut next = 0;
        while let Some(&t) = steps.get(next) {
            next += 1;
            for &p in net.inputs(t).iter().chain(net.outputs(t)) {
                for u in net.consumers(p).iter().chain(net.producers(p)) {
                    if let Ok(position) = phase.steps.binary_search(u)
                        && !std::mem::replace(&mut is_seen[position], true)
                    {
                        steps.push(*u);
                    }
                }
            }
        }
        steps.sort_unstable();
        threads.push(Phase::between(net, &phase.start, steps, &phase.end));
    }
    threads
}

/// The partial order of a phase in which each place is marked once and emptied once, apart from
/// self-loops. Every run then fires each other step exactly once, and the self-loops of a place
/// any number of times while it is marked.
pub(super) fn partial_order(terms: &mut Terms, problem: &Problem, phase: &Phase) -> Option<Term> {
    let net = &problem.net;
    let is_self_loop =
        |&t: &TransitionId| net.inputs(t).len() == 1 && net.inputs(t) == net.outputs(t);
    let (mut loops, steps): (Vec<_>, Vec<_>) = phase.steps.iter().copied().partition(is_self_loop);
    let consumers = |p: PlaceId| positions(&steps, net.consumers(p));
    let producers = |p: PlaceId| positions(&steps, net.producers(p));

    let mut edges = Vec::new();
    for (position, &t) in steps.iter().enumerate() {
        for &p in net.inputs(t) {
            if consumers(p).nth(1).is_some() || phase.end.contains(&p) {
                return None;
            }
        }
        for &p in net.outputs(t) {
            if producers(p).nth(1).is_some() || phase.start.contains(&p) {
                return None;
            }
            edges.extend(consumers(p).map(|later| (position, later)));
        }
    }
    let mut children: Vec<Term> = steps.iter().map(|&t| problem.term(t)).collect();
    loops.sort_by_key(|&t| net.inputs(t));
    for on_one_place in loops.chunk_by(|&t, &u| net.inputs(t) == net.inputs(u)) {
        let p = net.inputs(on_one_place[0])[0];
        let position = children.len();
        edges.extend(producers(p).map(|earlier| (earlier, position)));
        edges.extend(consumers(p).map(|later| (position, later)));
        let alternatives = on_one_place.iter().map(|&t| problem.term(t)).collect();
        let any = terms.operator(Operator::Choice, alternatives);
        children.push(terms.with_frequency(any, Frequency::ANY));
    }
    Some(terms.composite(Shape::Order(edges), children))
}

/// Where those of `wanted` that are among the sorted `steps` stand there.
fn positions(steps: &[TransitionId], wanted: &[TransitionId]) -> impl Iterator<Item = usize> {
    wanted.iter().filter_map(|t| steps.binary_search(t).ok())
}
