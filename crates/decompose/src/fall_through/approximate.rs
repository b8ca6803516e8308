//! A region as its directly-follows graph: each activity once, and no trace lost.

use fixedbitset::FixedBitSet;
use wf2powl_graph::{Rows, strong_components};
use wf2powl_model::{Operator, Vertex};
use wf2powl_net::{PlaceId, TransitionId, WorkflowNet};

use super::opening::{Workbench, overlapping};
use super::problem::Problem;
use super::space::{Interleavings, Meter, Space};
use super::term::{SILENT, Shape, Term};

/// Past this many markings, the graph is read off the structure, which may add some edges.
const MAX_STATES: usize = 50_000;
/// The structure takes cubic time. Past this many nodes, any activity may follow any other.
const MAX_STRUCTURE: usize = 4_000;

pub(super) fn solve(bench: &mut Workbench<'_>, problem: Problem) -> Option<Term> {
    let problem = problem.fused();
    let overlaps = match explore(&problem.net) {
        Some(space) => overlapping(&problem, &space),
        None => vec![true; problem.terms.len()],
    };
    let problem = bench.open(&problem, &overlaps)?;
    let net = &problem.net;
    let visible: Vec<TransitionId> = net
        .transitions()
        .filter(|&t| problem.term(t) != SILENT)
        .collect();

    let moves = |space: &Space| {
        space
            .edges
            .iter()
            .map(|e| (e.from, e.transition, e.to))
            .collect::<Vec<_>>()
    };
    let follows = if net.place_count() + net.transition_count() > MAX_STRUCTURE {
        None
    } else if let Some(space) = explore(net) {
        Some(directly_follows(
            &problem,
            space.len(),
            (0, space.last),
            &moves(&space),
        ))
    } else {
        Some(by_structure(&problem))
    };
    let children: Vec<Term> = visible.iter().map(|&t| problem.term(t)).collect();
    let Some(follows) = follows else {
        let any = bench.terms.operator(Operator::Choice, children);
        return Some(bench.terms.marked(any, true, true));
    };
    let ends = [(net.transition_count(), Vertex::Start)];
    let position = |t: usize| match visible.binary_search(&TransitionId::new(t)) {
        Ok(position) => Vertex::Child(position),
        Err(_) => Vertex::End,
    };
    let sources = visible
        .iter()
        .map(|t| (t.index(), position(t.index())))
        .chain(ends);
    let edges = sources.flat_map(|(t, from)| follows[t].ones().map(move |u| (from, u)));
    let edges = edges.map(|(from, u)| (from, position(u))).collect();
    Some(bench.terms.composite(Shape::Graph(edges), children))
}

fn explore(net: &WorkflowNet) -> Option<Space> {
    Space::explore(
        net,
        Interleavings::All,
        MAX_STATES,
        &mut Meter(MAX_STATES * 1000),
    )
}

/// For each transition, the visible ones that can come next on the paths of a machine. One more
/// index stands for the start, and in the sets for the end.
fn directly_follows(
    problem: &Problem,
    states: usize,
    (entry, exit): (u32, u32),
    moves: &[(u32, TransitionId, u32)],
) -> Vec<FixedBitSet> {
    let n = problem.terms.len();
    let silent = moves.iter().filter(|m| problem.term(m.1) == SILENT);
    let (count, component) = strong_components(
        &Rows::new(states, silent.map(|m| (m.0, m.2))),
        0..states as u32,
    );
    let component = |state: u32| component[state as usize] as usize;
    let mut next = vec![FixedBitSet::with_capacity(n + 1); count];
    next[component(exit)].insert(n);
    let mut sorted = moves.to_vec();
    sorted.sort_by_key(|m| std::cmp::Reverse(component(m.0)));
    for (from, t, to) in sorted {
        if problem.term(t) != SILENT {
            next[component(from)].insert(t.index());
        } else if let Ok([here, there]) = next.get_disjoint_mut([component(from), component(to)]) {
            here.union_with(there);
        }
    }
    let mut follows = vec![FixedBitSet::with_capacity(n + 1); n + 1];
    follows[n].union_with(&next[component(entry)]);
    for &(_, t, to) in moves {
        follows[t.index()].union_with(&next[component(to)]);
    }
    follows
}

/// A step directly follows another only if a silent path leads to it, or the two are concurrent.
fn by_structure(problem: &Problem) -> Vec<FixedBitSet> {
    let (net, state) = (&problem.net, |p: &PlaceId| p.index() as u32);
    let mut moves = Vec::new();
    for t in net.transitions() {
        for from in net.inputs(t) {
            moves.extend(net.outputs(t).iter().map(|to| (state(from), t, state(to))));
        }
    }
    let ends = (state(&net.source()), state(&net.sink()));
    let mut follows = directly_follows(problem, net.place_count(), ends, &moves);
    let beside = concurrent_places(net);
    for t in net.transitions() {
        let beside = beside_all(&beside, net.inputs(t));
        let is_concurrent = |&u: &TransitionId| {
            problem.term(u) != SILENT && net.inputs(u).iter().all(|p| beside.contains(p.index()))
        };
        follows[t.index()].extend(
            net.transitions()
                .filter(is_concurrent)
                .map(TransitionId::index),
        );
    }
    follows
}

/// For each place, at least those that can be marked with it (Kovalyov and Esparza): the outputs of
/// a transition are, and so is each of them with whatever can be marked with all its inputs.
fn concurrent_places(net: &WorkflowNet) -> Vec<FixedBitSet> {
    let mut beside = vec![FixedBitSet::with_capacity(net.place_count()); net.place_count()];
    let mut waiting: std::collections::BTreeSet<TransitionId> = net.transitions().collect();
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

fn beside_all(beside: &[FixedBitSet], places: &[PlaceId]) -> FixedBitSet {
    let mut common = beside[places[0].index()].clone();
    places
        .iter()
        .for_each(|p| common.intersect_with(&beside[p.index()]));
    common
}
