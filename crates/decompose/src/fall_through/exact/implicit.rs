//! Places that constrain nothing.

use super::Search;
use crate::fall_through::problem::Problem;
use crate::fall_through::space::{Interleavings, Space, enabled};
use crate::fall_through::term::Term;
use crate::piece::Step;
use wf2powl_net::{PlaceId, TransitionId, WorkflowNet};

/// The test needs all interleavings, and is not worth a large state space.
const MAX_STATES: usize = 2_000;

impl Search<'_, '_> {
    /// The problem's steps without its implicit places, if it has any.
    pub(super) fn without_implicit_places(&mut self, problem: &Problem) -> Option<Vec<Step<Term>>> {
        let (net, meter) = (&problem.net, &mut self.bench.meter);
        let space = Space::explore(
            net,
            Interleavings::All,
            self.max_states.min(MAX_STATES),
            meter,
        )?;
        let mut dropped = vec![false; net.place_count()];
        // Places with the most arcs first: they are the ones that cross the structure.
        let mut places: Vec<PlaceId> = net.places().collect();
        places.sort_by_key(|&p| std::cmp::Reverse(net.producers(p).len() + net.consumers(p).len()));
        for p in places {
            let mut neighbours = (net.consumers(p).iter().map(|&t| net.inputs(t)))
                .chain(net.producers(p).iter().map(|&t| net.outputs(t)));
            if neighbours.all(|set| set.iter().any(|&q| q != p && !dropped[q.index()])) {
                meter.spend(space.len() * net.consumers(p).len() * 4)?;
                dropped[p.index()] = true;
                let mut markings = (0..space.len() as u32).map(|state| space.marking(state));
                dropped[p.index()] =
                    p != net.sink() && markings.all(|m| is_idle(net, p, m, &dropped));
            }
        }
        let mut steps = dropped.contains(&true).then(|| problem.steps())?;
        for step in &mut steps {
            step.inputs.retain(|p| !dropped[p.index()]);
            step.outputs.retain(|p| !dropped[p.index()]);
        }
        Some(steps)
    }
}

/// Whether dropping `p` lets nothing more happen at this marking: no further transition, no two
/// rivals at once, and no end that a token in `p` would have spoilt.
fn is_idle(net: &WorkflowNet, p: PlaceId, marking: &[PlaceId], dropped: &[bool]) -> bool {
    let is_kept = |q: &&PlaceId| !dropped[q.index()];
    let needs = |t: TransitionId| net.inputs(t).iter().filter(is_kept);
    if marking.binary_search(&p).is_err() {
        let is_ready = |&t: &TransitionId| needs(t).all(|q| marking.binary_search(q).is_ok());
        return !net.consumers(p).iter().any(is_ready);
    }
    let rivals: Vec<_> = enabled(net, marking)
        .filter(|&t| net.inputs(t).contains(&p))
        .collect();
    let still_compete = |t, u| needs(t).any(|q| net.inputs(u).contains(q));
    !marking.iter().filter(is_kept).eq([&net.sink()])
        && (rivals.iter()).all(|&t| rivals.iter().all(|&u| still_compete(t, u)))
}
