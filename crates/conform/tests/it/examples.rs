//! Small problems whose results can be worked out on paper.

use wf2powl_conform::{Conformance, Error, Move, MoveKind, Options, check};
use wf2powl_log::Log;
use wf2powl_model::{Model, ModelBuilder, NodeId};
use wf2powl_testkit::conformance::Problem;
use wf2powl_testkit::net;

use wf2powl_properties::alignments::judge;

pub(crate) fn build(root: impl FnOnce(&mut ModelBuilder) -> NodeId) -> Model {
    let mut builder = ModelBuilder::new();
    let root = root(&mut builder);
    builder.finish(root).unwrap()
}

pub(crate) fn leaves(builder: &mut ModelBuilder, labels: &str) -> Vec<NodeId> {
    let labels = labels.chars().map(String::from);
    labels.map(|label| builder.activity(&label)).collect()
}

pub(crate) fn sequence(builder: &mut ModelBuilder, labels: &str) -> NodeId {
    let steps = leaves(builder, labels);
    builder.sequence(&steps).unwrap()
}

pub(crate) fn hybrid(builder: &mut ModelBuilder, text: &str) -> NodeId {
    let net = net(text);
    let children = net.transitions().map(|t| builder.transition(&net, t));
    let children = Vec::from_iter(children);
    builder.net(net, &children).unwrap()
}

fn traces(traces: &[&str]) -> Vec<Vec<String>> {
    let letters = |trace: &&str| trace.chars().map(String::from).collect();
    traces.iter().map(letters).collect()
}

fn judged(model: &Model, log: &[&str], costs: &[(&str, u32, u32)]) -> Conformance {
    let mut problem = Problem::new(model.clone(), traces(log)).unwrap();
    for &(label, log_move, model_move) in costs {
        problem
            .oracle
            .costs
            .insert(label.into(), (log_move, model_move));
    }
    judge(&problem, false).unwrap()
}

/// The moves of a trace: `+a` is a log move, and `-a` a model move.
fn moves(model: &Model, trace: &str, costs: &[(&str, u32, u32)]) -> String {
    let result = judged(model, &[trace], costs);
    let word = |&step: &Move| match step {
        Move::Sync { leaf, .. } => model.node(leaf).label().unwrap().to_owned(),
        Move::Log { event } => format!("+{}", &trace[event as usize..][..1]),
        Move::Model { leaf } => format!("-{}", model.node(leaf).label().unwrap()),
    };
    let moves = result.alignments()[0].as_ref().unwrap().moves();
    Vec::from_iter(moves.iter().map(word)).join(" ")
}

#[test]
fn empty_traces_and_foreign_activities() {
    let model = build(|b| sequence(b, "abc"));
    assert_eq!(moves(&model, "", &[]), "-a -b -c");
    assert_eq!(moves(&model, "axc", &[]), "a +x -b c");
    let silent = build(ModelBuilder::silent);
    assert_eq!(moves(&silent, "x", &[]), "+x");
    assert_eq!(judged(&silent, &[""], &[]).fitness(), Some(1.0));
}

#[test]
fn a_log_without_cases_has_no_measures() {
    let model = build(|b| sequence(b, "ab"));
    let result = check(&model, &Log::from_traces(traces(&[])), &Options::default()).unwrap();
    assert_eq!((result.fitness(), result.precision()), (None, None));
}

#[test]
fn costs_decide_which_of_two_swapped_events_deviates() {
    let model = build(|b| sequence(b, "ab"));
    assert_eq!(moves(&model, "ba", &[("a", 5, 5)]), "+b a -b");
    assert_eq!(moves(&model, "ba", &[("b", 1, 2)]), "-a b +a");
}

#[test]
fn an_event_that_fits_is_no_deviation_even_if_that_is_free() {
    let model = build(|b| sequence(b, "ab"));
    assert_eq!(moves(&model, "ab", &[("a", 0, 0), ("b", 0, 0)]), "a b");
}

#[test]
fn concurrent_children_do_not_both_take_one_event() {
    let model = build(|b| {
        let branches = [sequence(b, "ab"), sequence(b, "ac")];
        b.parallel(&branches).unwrap()
    });
    assert_eq!(judged(&model, &["abc"], &[]).cost(), 1);
    assert_eq!(judged(&model, &["acab", "aabc"], &[]).cost(), 0);
}

#[test]
fn a_rigid_order_is_kept() {
    let model = build(|b| {
        let steps = leaves(b, "abcd");
        b.partial_order(&steps, &[(0, 2), (1, 2), (1, 3)]).unwrap()
    });
    assert_eq!(judged(&model, &["bdac", "abcd"], &[]).cost(), 0);
    assert_eq!(judged(&model, &["bcad"], &[]).cost(), 2);
}

#[test]
fn a_net_remembers_a_choice() {
    let text = "i -a-> p x; i -b-> p y; p -c-> q; q x -d-> o; q y -e-> o";
    let model = build(|b| hybrid(b, text));
    assert_eq!(moves(&model, "ace", &[("a", 9, 9)]), "a c +e -d");
}

#[test]
fn a_net_that_cannot_end_is_an_error() {
    let model = build(|b| hybrid(b, "i -a-> p; i -b-> q; p q -c-> o"));
    let outcome = check(&model, &Log::from_traces([["a"]]), &Options::default());
    assert_eq!(outcome, Err(Error::NoRun));
}

/// The example of `docs/conformance.md`.
#[test]
fn the_measures_of_a_small_log() {
    let model = build(|b| {
        let (first, rest) = (b.activity("a"), leaves(b, "bc"));
        let rest = b.parallel(&rest).unwrap();
        b.sequence(&[first, rest]).unwrap()
    });
    let log = ["abc", "abc", "bcxx"];
    let result = judged(&model, &log, &[]);
    assert_eq!((result.fitting_cases(), result.cost()), (2, 3));
    assert_eq!(result.fitness(), Some(1.0 - 3.0 / 19.0));
    assert_eq!(result.precision(), Some(3.0 / 4.0));
    let deviations = result.deviations(&model, &Log::from_traces(traces(&log)));
    let found = deviations
        .iter()
        .map(|d| (d.kind, &*d.activity, d.cases, d.moves));
    assert!(found.eq([(MoveKind::Log, "x", 1, 2), (MoveKind::Model, "a", 1, 1)]));
}
