//! On any model and any log: a naive count from the alignments, and what every run conserves.

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;
use wf2powl_conform::figures::{Figures, paths};
use wf2powl_conform::{Conformance, Move};
use wf2powl_log::Log;
use wf2powl_model::{Kind, Model, ModelBuilder, Node, NodeId, Vertex};
use wf2powl_testkit::{net, random_model, separable_net};

use crate::{MIXED_NETS, aligned};

/// `FIGURES_SEEDS=100000` makes a soak test of this.
fn seeds() -> u64 {
    std::env::var("FIGURES_SEEDS").map_or(600, |seeds| seeds.parse().unwrap())
}

#[test]
fn figures_agree_with_a_naive_count() {
    let mut deviating = 0;
    let mut repeated_orders = 0;
    for seed in 0..seeds() {
        let model = match seed % 4 {
            0 => hybrid(seed),
            1 => random_model(seed, 1 + seed as usize % 11).simplify(),
            _ => random_model(seed, 1 + seed as usize % 11),
        };
        let log = noisy_log(&model, seed);
        let (conformance, figures) = aligned(&model, &log);
        for node in model.nodes() {
            check_counts(&model, &log, &conformance, &figures, node);
            check_conservation(&figures, node);
            let found = figures.node(node.id());
            repeated_orders +=
                usize::from(node.kind() == Kind::PartialOrder && found.runs > found.cases);
        }
        check_paths(&model, &log, &conformance, &figures);
        deviating += figures.node(model.root().id()).deviating_cases;
    }
    assert!(
        deviating > 1000 && repeated_orders > 100,
        "{deviating} {repeated_orders}"
    );
}

/// A net whose children are small models, and which may itself repeat or be skipped.
fn hybrid(seed: u64) -> Model {
    let mut rng = Rng::with_seed(seed);
    let net = match MIXED_NETS.get(rng.usize(..4)) {
        Some(mixed) => net(mixed),
        None => separable_net(seed, rng.usize(1..7)),
    };
    let mut builder = ModelBuilder::new();
    let mut child = |_| builder.graft(random_model(rng.u64(..), rng.usize(1..3)).root());
    let children: Vec<_> = net.transitions().map(&mut child).collect();
    let inner = builder.net(net, &children).unwrap();
    let other = builder.graft(random_model(seed, 1).root());
    if rng.bool() {
        builder.make_repeatable(inner);
    }
    let root = match rng.u8(..3) {
        0 => builder.do_redo(inner, other).unwrap(),
        1 => builder.parallel(&[inner, other]).unwrap(),
        _ => inner,
    };
    builder.finish(root).unwrap()
}

/// Random walks through the model's net, some of them twice, with events lost, added and swapped.
fn noisy_log(model: &Model, seed: u64) -> Log {
    let mut rng = Rng::with_seed(seed);
    let net = model.to_net();
    let mut traces: Vec<Vec<&str>> = vec![Vec::new(), vec!["foreign"]];
    for _ in 0..8 {
        let mut marking = net.initial_marking();
        let mut trace = Vec::new();
        for _ in 0..80 {
            let is_enabled = |&t: &_| net.inputs(t).iter().all(|&p| marking.tokens(p) > 0);
            let Some(t) = rng.choice(Vec::from_iter(net.transitions().filter(is_enabled))) else {
                break;
            };
            net.fire(&mut marking, t).unwrap();
            trace.extend(net.label(t).filter(|_| rng.u8(..12) > 0));
        }
        if !trace.is_empty() && rng.bool() {
            let [a, b, c] = [(); 3].map(|()| rng.usize(..trace.len()));
            trace.swap(a, b);
            trace.insert(c, if rng.bool() { "foreign" } else { trace[a] });
        }
        traces.extend(vec![trace; rng.usize(1..3)]);
    }
    Log::from_traces(traces)
}

fn check_counts(
    model: &Model,
    log: &Log,
    conformance: &Conformance,
    figures: &Figures,
    node: Node<'_>,
) {
    let inside: BTreeSet<NodeId> = node.descendants().map(Node::id).collect();
    let [mut matched, mut skipped, mut inserted] = [0; 3];
    let [mut visiting, mut skipping, mut deviating] = [(); 3].map(|()| BTreeSet::new());
    let mut insertions: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for case in log.cases() {
        let moves = conformance.alignment(case.variant().id()).unwrap().moves();
        for (at, &step) in moves.iter().enumerate() {
            let synchronous = |step: &Move| match *step {
                Move::Sync { leaf, .. } => Some(leaf),
                _ => None,
            };
            let before = moves[..at].iter().rev().find_map(synchronous);
            let after = moves[at..].iter().find_map(synchronous);
            let place = step
                .leaf()
                .or(before)
                .or(after)
                .unwrap_or(model.root().id());
            if !inside.contains(&place) {
                continue;
            }
            match step {
                Move::Sync { .. } => {
                    matched += 1;
                    visiting.insert(case.id());
                }
                Move::Model { .. } => {
                    skipped += 1;
                    for cases in [&mut visiting, &mut skipping, &mut deviating] {
                        cases.insert(case.id());
                    }
                }
                Move::Log { event } => {
                    inserted += 1;
                    deviating.insert(case.id());
                    if place == node.id() {
                        let key = (case.trace()[event as usize], before.is_none());
                        insertions.entry(key).or_default().push(case.id());
                    }
                }
            }
        }
    }
    let found = figures.node(node.id());
    assert_eq!(
        [
            found.matched,
            found.skipped,
            found.inserted,
            found.skipped_cases,
            found.deviating_cases
        ],
        [
            matched,
            skipped,
            inserted,
            skipping.len() as u64,
            deviating.len() as u64
        ],
        "{node:?} in\n{model}"
    );
    if node.kind() == Kind::Activity {
        assert_eq!(
            [found.runs, found.cases],
            [matched + skipped, visiting.len() as u64]
        );
    }
    assert!(visiting.len() as u64 <= found.cases && found.cases <= found.runs);
    let expected = insertions.into_iter().map(|(key, cases)| {
        (
            key,
            [cases.len() as u64, BTreeSet::from_iter(cases).len() as u64],
        )
    });
    let listed = found
        .insertions
        .iter()
        .map(|i| ((i.activity, i.is_before), [i.events, i.cases]));
    assert_eq!(BTreeMap::from_iter(listed), BTreeMap::from_iter(expected));
    assert!(found.insertions.is_sorted_by(|a, b| a.events >= b.events));
    assert_eq!([found.waiting, found.duration, found.elapsed], [None; 3]);
}

/// Each run of a composite gives each child of a partial order one turn, is one path through a
/// choice graph, and leaves no token in a net.
fn check_conservation(figures: &Figures, node: Node<'_>) {
    let whole = figures.node(node.id());
    let check_turns = |child: Node<'_>, turns: u64| {
        let found = figures.node(child.id());
        assert!(child.is_skippable() || found.bypassed == 0);
        if child.is_repeatable() && turns > 0 {
            assert!(found.runs + found.bypassed >= turns);
        } else {
            assert_eq!(found.runs + found.bypassed, turns);
        }
    };
    let taken = |is_counted: &dyn Fn((Vertex, Vertex)) -> bool| -> u64 {
        let edges = node.edges().zip(&whole.edges);
        edges
            .filter(|(edge, _)| is_counted(*edge))
            .map(|(_, count)| count)
            .sum()
    };
    match node.kind() {
        Kind::PartialOrder => node
            .children()
            .for_each(|child| check_turns(child, whole.runs)),
        Kind::ChoiceGraph => {
            assert_eq!(taken(&|(from, _)| from == Vertex::Start), whole.runs);
            for (position, child) in node.children().enumerate() {
                let entering = taken(&|(_, to)| to == Vertex::Child(position));
                assert_eq!(
                    taken(&|(from, _)| from == Vertex::Child(position)),
                    entering
                );
                check_turns(child, entering);
            }
        }
        Kind::Net => {
            let net = node.net().unwrap();
            let fired = |transitions: &[wf2powl_net::TransitionId]| -> Option<u64> {
                let children = transitions.iter().map(|t| node.child(t.index()));
                let turns = |child: Node<'_>| {
                    let found = figures.node(child.id());
                    (!child.is_repeatable()).then_some(found.runs + found.bypassed)
                };
                children.map(turns).sum()
            };
            for p in net.places() {
                if let (Some(given), Some(taken)) =
                    (fired(net.producers(p)), fired(net.consumers(p)))
                {
                    let at = |end| whole.runs * u64::from(p == end);
                    assert_eq!(given + at(net.source()), taken + at(net.sink()));
                }
            }
        }
        Kind::Activity | Kind::Silent => {}
    }
}

/// The paths of the variants together are what the figures count.
fn check_paths(model: &Model, log: &Log, conformance: &Conformance, figures: &Figures) {
    let alignments: Vec<_> = conformance.alignments().iter().flatten().collect();
    let paths: Vec<_> = paths(model, &alignments)
        .unwrap()
        .into_iter()
        .flatten()
        .collect();
    assert_eq!(paths.len(), log.variant_count());
    for node in model.nodes() {
        let found = figures.node(node.id());
        let through = log.cases().filter(|case| {
            paths[case.variant().id().index()]
                .nodes
                .contains(&node.id())
        });
        assert_eq!(through.count() as u64, found.cases);
        for (edge, &count) in found.edges.iter().enumerate() {
            assert_eq!(
                paths
                    .iter()
                    .any(|path| path.edges.contains(&(node.id(), edge))),
                count > 0
            );
        }
    }
}
