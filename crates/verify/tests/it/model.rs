//! A model's own semantics against that of its net: the two readings share no code.

use wf2powl_model::{Model, ModelBuilder, NodeId};
use wf2powl_testkit::brute::{self, Verdict};
use wf2powl_testkit::{damaged, random_model};
use wf2powl_verify::{Budget, accepts, traces};

use crate::{any_net, seeds};

const STATES: usize = 100_000;

/// A net with small models in place of its transitions, in parallel with another model.
fn hybrid(seed: u64) -> Option<Model> {
    let net = any_net(seed);
    (brute::verdict(&net, 100)? == Verdict::Sound).then_some(())?;
    let mut builder = ModelBuilder::new();
    let mut part = |n: u64| builder.graft(random_model(seed + n, 1 + (n % 3 / 2) as usize).root());
    let children: Vec<NodeId> = (0..=net.transition_count() as u64).map(&mut part).collect();
    let inner = builder.net(net, &children[1..]).unwrap();
    let root = builder.parallel(&[children[0], inner]).unwrap();
    builder.finish(root).ok()
}

#[test]
fn a_model_has_the_language_of_its_net() {
    let (mut hybrids, mut answers) = (0, [0, 0]);
    for seed in seeds(600) {
        let hybrid = hybrid(seed).filter(|_| seed % 2 == 0);
        hybrids += usize::from(hybrid.is_some());
        let model = hybrid.unwrap_or_else(|| random_model(seed, 1 + seed as usize % 12));
        let net = model.to_net();
        let first: Vec<_> = model.traces(STATES).take(40).map(Result::unwrap).collect();
        let expected = traces(&net, Budget::default()).take(40).map(Result::unwrap);
        assert_eq!(first, Vec::from_iter(expected), "{model}");
        let other = damaged(&model, seed);
        for trace in other.traces(STATES).take(40).step_by(3).map(Result::unwrap) {
            let answer = model.accepts(&trace, STATES).unwrap();
            assert_eq!(
                Ok(answer),
                accepts(&net, &trace, Budget::default()),
                "{trace:?}\n{model}"
            );
            answers[usize::from(answer)] += 1;
        }
    }
    assert!(
        hybrids > 50 && answers[0] > 300 && answers[1] > 300,
        "{hybrids} {answers:?}"
    );
}

fn parallel(branches: usize, branch: impl Fn(&mut ModelBuilder, usize) -> NodeId) -> Model {
    let mut builder = ModelBuilder::new();
    let children: Vec<NodeId> = (0..branches).map(|n| branch(&mut builder, n)).collect();
    let root = builder.parallel(&children).unwrap();
    builder.finish(root).unwrap()
}

#[test]
fn wide_blocks_need_few_states() {
    let same = parallel(300, |builder, _| builder.activity("a"));
    assert_eq!(Vec::from_iter(same.traces(1_000)), [Ok(vec!["a"; 300])]);
    assert_eq!(same.accepts(&["a"; 301], 1_000), Ok(false));

    let optional = parallel(300, |builder, n| {
        let activity = builder.activity(&format!("a{n}"));
        builder.make_skippable(activity);
        activity
    });
    assert_eq!(optional.accepts(&["a299", "a7"], 1_000), Ok(true));
    assert_eq!(optional.accepts(&["a7", "a299", "a7"], 1_000), Ok(false));
    assert_eq!(optional.traces(1_000).nth(1), Some(Ok(vec!["a0"])));
}

#[test]
fn a_search_that_explodes_is_undecided() {
    let model = parallel(40, |builder, n| {
        let steps = [builder.activity("a"), builder.activity(&format!("b{n}"))];
        builder.sequence(&steps).unwrap()
    });
    assert!(model.accepts(&["a"; 80], 1_000).is_err());
    let mut traces = model.traces(1_000);
    assert!(traces.next().unwrap().is_err() && traces.next().is_none());
}

#[test]
fn deep_models_need_no_stack() {
    let mut builder = ModelBuilder::new();
    let mut inner = builder.activity("x");
    for level in 1..wf2powl_model::MAX_DEPTH {
        let leaf = builder.activity(["a", "b"][level % 2]);
        inner = match level % 2 {
            0 => builder.sequence(&[leaf, inner]).unwrap(),
            _ => builder.choice(&[inner, leaf]).unwrap(),
        };
    }
    let model = builder.finish(inner).unwrap();
    let mut longest = vec!["a"; wf2powl_model::MAX_DEPTH / 2 - 1];
    longest.push("x");
    assert_eq!(model.accepts(&longest, STATES), Ok(true));
    assert_eq!(model.traces(STATES).nth(2), Some(Ok(vec!["a", "a", "b"])));
}
