//! A region as its directly-follows graph: each activity once, and no trace lost.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use fixedbitset::FixedBitSet;
use wf2powl_graph::{Rows, strong_components};
use wf2powl_model::{Model, Operator, Vertex};
use wf2powl_net::{Meter, PlaceId, TransitionId, WorkflowNet};
use wf2powl_verify::Budget;

use super::opening;
use super::problem::Problem;
use super::space::{Interleavings, Limits, Space};
use super::stop::{Attempt, outcome};
use super::term::{Frequency, SILENT, Shape, Term, Terms};
use super::work;
use super::workbench::Workbench;
use crate::Error;
use crate::state_machine::{Machine, State};

/// Past this many markings, the graph is read off the structure, which may add some edges.
const MAX_MARKINGS: usize = 50_000;
const WORK_PER_MARKING: usize = 1_000;
/// The structure takes cubic time. Past this many nodes, any activity may follow any other.
const MAX_STRUCTURE: usize = 4_000;

/// The work that all regions share for opening their children. Opening nested regions again and
/// again would take quadratic time, so each node may be opened only some times, beyond what the
/// state budget pays for.
pub(super) fn shared_work(hybrid: &Model, budget: Budget) -> Meter {
    const OPENINGS_PER_NODE: usize = 10;
    const OPENINGS_PER_STATE: usize = 2;
    const MIN_OPENINGS: usize = 100_000;
    let paid = budget.max_states().saturating_mul(OPENINGS_PER_STATE);
    let openings = paid
        .max(MIN_OPENINGS)
        .saturating_add(OPENINGS_PER_NODE * hybrid.node_count());
    Meter::new(openings.saturating_mul(work::PER_OPENED_ACTIVITY))
}

pub(super) fn solve(
    bench: &mut Workbench<'_>,
    problem: &Problem,
    shared: &mut Meter,
) -> Attempt<Term> {
    let overlapping = match explore(&bench.terms, problem)? {
        Some(space) => opening::overlapping(&bench.terms, problem, &space),
        None => vec![true; problem.terms.len()],
    };
    let problem = opening::open(bench, problem, &overlapping, shared)?;
    let net = &problem.net;
    let visible = net.transitions().filter(|&t| problem.term(t) != SILENT);
    let visible: Vec<TransitionId> = visible.collect();
    let children: Vec<Term> = visible.iter().map(|&t| problem.term(t)).collect();

    if net.graph().vertex_count() > MAX_STRUCTURE {
        tracing::debug!("the limit of {MAX_STRUCTURE} nodes is hit: activities come in any order");
        let any = bench.terms.operator(Operator::Choice, children);
        return Ok(bench.terms.with_frequency(any, Frequency::ANY));
    }
    let follows = if let Some(space) = explore(&bench.terms, &problem)? {
        let mut machine = Machine::new(space.len(), Space::FIRST, space.last);
        machine.moves = space.edges;
        directly_follows(&problem, &machine)
    } else {
        tracing::debug!("the limit of {MAX_MARKINGS} markings is hit: the structure is used");
        by_structure(&problem)
    };

    // Beside visible transitions, the sets hold only the index of the end.
    let target = |t: usize| {
        let position = visible.binary_search(&TransitionId::new(t));
        position.map_or(Vertex::End, Vertex::Child)
    };
    let mut edges = Vec::new();
    for (position, t) in visible.iter().enumerate() {
        edges.extend(
            follows[t.index()]
                .ones()
                .map(|u| (Vertex::Child(position), target(u))),
        );
    }
    edges.extend(
        follows[net.transition_count()]
            .ones()
            .map(|u| (Vertex::Start, target(u))),
    );
    Ok(bench.terms.composite(Shape::Graph(edges), children))
}

fn explore(terms: &Terms, problem: &Problem) -> Result<Option<Space>, Error> {
    let limits = Limits::markings(MAX_MARKINGS);
    let meter = &mut Meter::new(MAX_MARKINGS * WORK_PER_MARKING);
    outcome(Space::explore(
        terms,
        problem,
        Interleavings::PerTrace,
        limits,
        meter,
    ))
}

/// For each transition, the visible ones that can come next on the paths of a machine. One more
/// index stands for the start, and in the sets for the end.
fn directly_follows(problem: &Problem, machine: &Machine<TransitionId>) -> Vec<FixedBitSet> {
    let n = problem.terms.len();
    let silent = machine
        .moves
        .iter()
        .filter(|m| problem.term(m.child) == SILENT);
    let silent = Rows::new(
        machine.states,
        silent.map(|m| (m.from.vertex(), m.to.vertex())),
    );
    let (count, component) =
        strong_components(&silent, State::below(machine.states).map(State::vertex));
    let component = |state: State| component[state] as usize;

    // What can come first from each component. Silent moves lead to later ones, which go first.
    let mut first = vec![FixedBitSet::with_capacity(n + 1); count];
    first[component(machine.exit)].insert(n);
    let mut moves = machine.moves.clone();
    moves.sort_by_key(|step| Reverse(component(step.from)));
    for step in &moves {
        let ends = [component(step.from), component(step.to)];
        if problem.term(step.child) != SILENT {
            first[ends[0]].insert(step.child.index());
        } else if let Ok([here, there]) = first.get_disjoint_mut(ends) {
            here.union_with(there);
        }
    }
    let mut follows = vec![FixedBitSet::with_capacity(n + 1); n + 1];
    follows[n].union_with(&first[component(machine.entry)]);
    for step in &moves {
        follows[step.child.index()].union_with(&first[component(step.to)]);
    }
    follows
}

/// A step directly follows another only if a silent path leads to it, or the two are concurrent.
fn by_structure(problem: &Problem) -> Vec<FixedBitSet> {
    let net = &problem.net;
    let state = |p: PlaceId| State::new(p.index());
    let mut paths = Machine::new(net.place_count(), state(net.source()), state(net.sink()));
    for t in net.transitions() {
        for &from in net.inputs(t) {
            for &to in net.outputs(t) {
                paths.add(state(from), t, state(to));
            }
        }
    }
    let mut follows = directly_follows(problem, &paths);
    let beside = concurrent_places(net);
    for t in net.transitions() {
        let beside = beside_all(&beside, net.inputs(t));
        let is_concurrent = |&u: &TransitionId| {
            problem.term(u) != SILENT && net.inputs(u).iter().all(|p| beside.contains(p.index()))
        };
        let concurrent = net.transitions().filter(is_concurrent);
        follows[t.index()].extend(concurrent.map(TransitionId::index));
    }
    follows
}

/// For each place, at least those that can be marked with it (Kovalyov and Esparza): the outputs of
/// a transition are, and so is each of them with whatever can be marked with all its inputs.
fn concurrent_places(net: &WorkflowNet) -> Vec<FixedBitSet> {
    let mut beside = vec![FixedBitSet::with_capacity(net.place_count()); net.place_count()];
    let mut waiting: BTreeSet<TransitionId> = net.transitions().collect();
    while let Some(t) = waiting.pop_first() {
        let mut with = beside_all(&beside, net.inputs(t));
        with.extend(net.outputs(t).iter().map(|p| p.index()));
        for &p in net.outputs(t) {
            let new: Vec<usize> = with
                .difference(&beside[p.index()])
                .filter(|&q| q != p.index())
                .collect();
            for q in new {
                beside[p.index()].insert(q);
                beside[q].insert(p.index());
                waiting.extend(
                    net.consumers(p)
                        .iter()
                        .chain(net.consumers(PlaceId::new(q))),
                );
            }
        }
    }
    beside
}

/// The places that can be marked with each of `places`.
fn beside_all(beside: &[FixedBitSet], places: &[PlaceId]) -> FixedBitSet {
    let mut common = beside[places[0].index()].clone();
    places
        .iter()
        .for_each(|p| common.intersect_with(&beside[p.index()]));
    common
}
