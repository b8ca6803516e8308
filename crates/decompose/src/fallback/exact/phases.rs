//! Cutting a problem at the steps that are ordered against all others.
//!
//! Every interleaving of a run passes such a step at the same marking. So the steps are moves of a
//! machine, and so are the concurrent phases between them, each a smaller net. This needs only one
//! interleaving of each run, and works inside loops too.

use rustc_hash::FxHashSet;
use wf2powl_graph::Rows;
use wf2powl_net::{PlaceId, WorkflowNet, tokens};

use super::search::Search;
use crate::fallback::problem::Problem;
use crate::fallback::space::{Edge, Phase, Space, occurring};
use crate::fallback::stop::{Attempt, Stop};
use crate::fallback::term::{SILENT, Term};
use crate::fallback::work;
use crate::piece::{FreshPlaces, Step};
use crate::state_machine::{Machine, State};

impl Search<'_, '_> {
    pub(super) fn by_phases(&mut self, problem: &Problem, space: &Space) -> Attempt<Term> {
        let net = &problem.net;
        let mut machine = Machine::new(space.len(), Space::FIRST, space.last);
        let mut concurrent: Vec<Edge> = Vec::new();
        // A phase starts after an ordered step, and ends before one. The first step and the last
        // are ordered, as they are alone in the net.
        let mut is_start = vec![false; space.len()];
        let mut is_end = vec![false; space.len()];
        let mut rest = Vec::new();
        for edge in &space.edges {
            space.bystanders(net, edge, &mut rest);
            if is_at_rest(net, &rest) {
                machine.add(edge.from, problem.term(edge.child), edge.to);
                is_end[edge.from] = true;
                is_start[edge.to] = true;
            } else {
                concurrent.push(*edge);
            }
        }

        let leaving = concurrent.iter().map(|&edge| (edge.from.vertex(), edge));
        let leaving = Rows::new(space.len(), leaving);
        let entering = concurrent.iter().map(|&edge| (edge.to.vertex(), edge));
        let entering = Rows::new(space.len(), entering);
        let whole_size = size(&problem.steps());
        let mut phases = Vec::new();
        for start in State::below(space.len()).filter(|&state| is_start[state]) {
            let (reached, ahead) = follow(&leaving, start, |edge| Some(edge.to));
            self.meter.spend(ahead.len() * work::PER_SORTED_EDGE)?;
            let mut ends: Vec<State> = ahead.iter().map(|edge| edge.to).collect();
            ends.retain(|&state| is_end[state]);
            ends.sort_unstable();
            ends.dedup();
            for end in ends {
                let inside = |edge: &Edge| reached.contains(&edge.from).then_some(edge.from);
                let (_, edges) = follow(&entering, end, inside);
                self.meter
                    .spend(edges.len() * work::PER_SORTED_EDGE + net.arc_count())?;
                let (first, last) = (space.marking(start), space.marking(end));
                let steps = steps(
                    problem,
                    &Phase::between(net, first, occurring(&edges), last),
                );
                if size(&steps) >= whole_size {
                    return Err(Stop::DoesNotApply);
                }
                phases.push((start, steps, end));
            }
        }
        for (start, steps, end) in phases {
            machine.add(start, self.decompose(&Problem::new(steps)?)?, end);
        }
        self.smallest(&machine)
    }
}

/// Whether the tokens that a step leaves alone can neither fire a transition nor come from one
/// that has just fired. Then all earlier steps precede it, and all later ones follow it.
fn is_at_rest(net: &WorkflowNet, rest: &[PlaceId]) -> bool {
    let mut producers = rest.iter().flat_map(|&p| net.producers(p));
    tokens::enabled(net, rest).next().is_none()
        && !producers.any(|&t| tokens::covers(rest, net.outputs(t)))
}

/// The states that are met from `start`, and the edges on the way for which `next` gives one.
fn follow(
    edges: &Rows<Edge>,
    start: State,
    next: impl Fn(&Edge) -> Option<State>,
) -> (FxHashSet<State>, Vec<Edge>) {
    let mut seen = FxHashSet::from_iter([start]);
    let mut stack = vec![start];
    let mut taken = Vec::new();
    while let Some(state) = stack.pop() {
        for edge in edges.row(state.vertex()) {
            if let Some(next) = next(edge) {
                taken.push(*edge);
                if seen.insert(next) {
                    stack.push(next);
                }
            }
        }
    }
    (seen, taken)
}

/// The workflow net of a phase: its own steps, one that marks its start and one that takes its end.
fn steps(problem: &Problem, phase: &Phase) -> Vec<Step<Term>> {
    let mut fresh = FreshPlaces::after(&problem.net);
    let mut steps = problem.steps_of(&phase.steps);
    steps.push(Step::new(&[fresh.take()], SILENT, &phase.start));
    steps.push(Step::new(&phase.end, SILENT, &[fresh.take()]));
    steps
}

/// A phase must be smaller by this measure, or the search would go round in circles.
fn size(steps: &[Step<Term>]) -> (usize, usize) {
    let visible = steps.iter().filter(|step| step.child != SILENT);
    (visible.count(), steps.len())
}
