//! Cutting a problem at the steps that are ordered against all others.
//!
//! Every interleaving of a run passes such a step at the same marking. So the steps are moves of a
//! machine, and so are the concurrent *phases* between them, each a smaller net. Tokens that only
//! remember a choice are no part of a phase, so one phase can serve several states.

use wf2powl_graph::Rows;
use wf2powl_net::{PlaceId, WorkflowNet};

use super::Search;
use super::machine::Machine;
use crate::fall_through::problem::Problem;
use crate::fall_through::space::{Edge, Space, covers, enabled, occurring, without};
use crate::fall_through::term::{SILENT, Term};
use crate::piece::{FreshPlaces, Step};

impl Search<'_, '_> {
    pub(super) fn by_phases(&mut self, problem: &Problem, space: &Space) -> Option<Term> {
        let net = &problem.net;
        let (ordered, concurrent): (Vec<Edge>, Vec<Edge>) =
            (space.edges.iter()).partition(|edge| is_ordered(net, space, edge));
        let mut machine = Machine::new(space.len(), 0, space.last);
        let (mut starts, mut ends) = (vec![false; space.len()], vec![false; space.len()]);
        for edge in &ordered {
            machine.add(edge.from, problem.term(edge.transition), edge.to);
            (ends[edge.from as usize], starts[edge.to as usize]) = (true, true);
        }

        let leaving = Rows::new(
            space.len(),
            concurrent.iter().map(|&edge| (edge.from, edge)),
        );
        let entering = Rows::new(space.len(), concurrent.iter().map(|&edge| (edge.to, edge)));
        let mut phases = Vec::new();
        for start in (0..space.len() as u32).filter(|&state| starts[state as usize]) {
            let (reached, ahead) = search(&leaving, start, |edge| Some(edge.to));
            self.bench.meter.spend(ahead.len() * 8)?;
            let mut targets: Vec<u32> = ahead.iter().map(|edge| edge.to).collect();
            targets.retain(|&state| ends[state as usize]);
            targets.sort_unstable();
            targets.dedup();
            for end in targets {
                let inside = |edge: &Edge| reached.contains(&edge.from).then_some(edge.from);
                let (_, edges) = search(&entering, end, inside);
                self.bench.meter.spend(edges.len() * 8 + net.arc_count())?;
                let steps = problem.steps_in(&occurring(net, &edges));
                let phase = between(net, space.marking(start), steps, space.marking(end));
                if size(&phase) >= size(&problem.steps()) {
                    return None;
                }
                phases.push((start, phase, end));
            }
        }
        for (start, phase, end) in phases {
            machine.add(start, self.decompose_steps(phase)?, end);
        }
        self.smallest_form(&machine)
    }
}

/// Whether the tokens that a step leaves alone can neither fire a transition nor come from one
/// that has just fired. Then all earlier steps precede it, and all later ones follow it.
fn is_ordered(net: &WorkflowNet, space: &Space, edge: &Edge) -> bool {
    let rest = without(space.marking(edge.from), net.inputs(edge.transition));
    let mut producers = rest.iter().flat_map(|&p| net.producers(p));
    enabled(net, &rest).next().is_none() && !producers.any(|&t| covers(&rest, net.outputs(t)))
}

/// The states that are met from `start`, and the edges that `follow` accepts on the way.
fn search(
    edges: &Rows<Edge>,
    start: u32,
    follow: impl Fn(&Edge) -> Option<u32>,
) -> (rustc_hash::FxHashSet<u32>, Vec<Edge>) {
    let mut seen = rustc_hash::FxHashSet::from_iter([start]);
    let (mut stack, mut taken) = (vec![start], Vec::new());
    while let Some(state) = stack.pop() {
        for edge in edges.row(state) {
            if let Some(next) = follow(edge) {
                taken.push(*edge);
                stack.extend(seen.insert(next).then_some(next));
            }
        }
    }
    (seen, taken)
}

/// The net that leads from one marking to another by `steps`, without the places that stay idle.
fn between(
    net: &WorkflowNet,
    from: &[PlaceId],
    mut steps: Vec<Step<Term>>,
    to: &[PlaceId],
) -> Vec<Step<Term>> {
    let mut used = vec![false; net.place_count()];
    for step in &steps {
        (step.inputs.iter().chain(&step.outputs)).for_each(|p| used[p.index()] = true);
    }
    let active = |marking: &[PlaceId]| {
        marking
            .iter()
            .copied()
            .filter(|p| used[p.index()])
            .collect::<Vec<_>>()
    };
    let mut fresh = FreshPlaces::after(net);
    steps.push(Step::new(&[fresh.take()], SILENT, &active(from)));
    steps.push(Step::new(&active(to), SILENT, &[fresh.take()]));
    steps
}

/// A phase must be smaller by this measure, or the search would go round in circles.
fn size(steps: &[Step<Term>]) -> (usize, usize) {
    (
        steps.iter().filter(|step| step.child != SILENT).count(),
        steps.len(),
    )
}
