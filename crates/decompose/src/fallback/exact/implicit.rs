//! Implicit places: those that constrain nothing.

use std::cmp::Reverse;

use wf2powl_net::{PlaceId, TransitionId, WorkflowNet, tokens};

use super::search::Search;
use crate::fallback::problem::Problem;
use crate::fallback::space::Interleavings;
use crate::fallback::stop::{Attempt, Stop};
use crate::fallback::term::Term;
use crate::fallback::work;
use crate::state_machine::State;

/// The test needs all interleavings, and is not worth a large state space.
const MAX_MARKINGS: usize = 2_000;

impl Search<'_, '_> {
    pub(super) fn without_implicit_places(&mut self, problem: &Problem) -> Attempt<Term> {
        let net = &problem.net;
        let space = self.explore(problem, Interleavings::All, MAX_MARKINGS)?;
        let mut dropped = vec![false; net.place_count()];
        // Places with the most arcs first: they are the ones that cross the structure.
        let mut places: Vec<PlaceId> = net.places().filter(|&p| p != net.sink()).collect();
        places.sort_by_key(|&p| Reverse(net.producers(p).len() + net.consumers(p).len()));
        for p in places {
            // Each transition must keep an input and an output.
            let inputs = net.consumers(p).iter().map(|&t| net.inputs(t));
            let outputs = net.producers(p).iter().map(|&t| net.outputs(t));
            let has_another = |set: &[PlaceId]| set.iter().any(|&q| q != p && !dropped[q.index()]);
            if inputs.chain(outputs).all(has_another) {
                let tests = space.len() * net.consumers(p).len();
                self.meter.spend(tests * work::PER_ENABLING_TEST)?;
                dropped[p.index()] = true;
                let mut markings = State::below(space.len()).map(|state| space.marking(state));
                dropped[p.index()] = markings.all(|marking| is_idle(net, p, marking, &dropped));
            }
        }
        if !dropped.contains(&true) {
            return Err(Stop::DoesNotApply);
        }
        let mut steps = problem.steps();
        for step in &mut steps {
            step.inputs.retain(|p| !dropped[p.index()]);
            step.outputs.retain(|p| !dropped[p.index()]);
        }
        self.decompose(&Problem::new(steps)?)
    }
}

/// Whether dropping `p` lets nothing more happen at this marking: no further transition, no two
/// at once that were in conflict, and no end that a token in `p` would have spoilt.
fn is_idle(net: &WorkflowNet, p: PlaceId, marking: &[PlaceId], dropped: &[bool]) -> bool {
    let is_kept = |q: &&PlaceId| !dropped[q.index()];
    let needs = |t: TransitionId| net.inputs(t).iter().filter(is_kept);
    if !tokens::covers(marking, &[p]) {
        let is_ready = |&t: &TransitionId| needs(t).all(|&q| tokens::covers(marking, &[q]));
        return !net.consumers(p).iter().any(is_ready);
    }
    let is_enabled = |&t: &TransitionId| tokens::covers(marking, net.inputs(t));
    let enabled = net.consumers(p).iter().copied().filter(is_enabled);
    let stay_in_conflict = |t, u| needs(t).any(|q| net.inputs(u).contains(q));
    let looks_final = marking.iter().filter(is_kept).eq([&net.sink()]);
    !looks_final
        && enabled
            .clone()
            .all(|t| enabled.clone().all(|u| stay_in_conflict(t, u)))
}
