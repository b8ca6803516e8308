use wf2powl_net::WorkflowNet;
use wf2powl_testkit::{brute, damaged, mutant, notation, random_model};
use wf2powl_verify::{Budget, Comparison, Side, compare};

use crate::{any_net, seeds, sound_net};

/// Checks the answers under an ample and a tiny budget, and returns whether the nets are equal.
fn agrees(a: &WorkflowNet, b: &WorkflowNet) -> Option<bool> {
    let small = |net| brute::can_complete(net, &WorkflowNet::initial_marking(net), 400);
    small(a).and(small(b))?;
    let expected = brute::difference(a, b)?;
    let context = || format!("\n{}\n{}", notation(a), notation(b));
    for budget in [Budget::default(), Budget::states(12)] {
        let ample = budget == Budget::default();
        match compare(a, b, budget) {
            Comparison::Equal => assert_eq!(expected, None, "{}", context()),
            Comparison::Different { trace, accepted_by } => {
                let accepted = [a, b].map(|net| brute::accepts(net, &trace).unwrap());
                let claimed = [accepted_by == Side::A, accepted_by == Side::B];
                assert_eq!(accepted, claimed, "{trace:?}{}", context());
                assert!(!ample || Some(trace) == expected, "{}", context());
            }
            Comparison::Sampled { .. } => assert!(!ample, "{}", context()),
        }
    }
    Some(expected.is_none())
}

/// How many pairs were equal, and how many were different.
fn tally(pairs: impl Iterator<Item = (WorkflowNet, WorkflowNet)>) -> (usize, usize) {
    let verdicts: Vec<bool> = pairs.filter_map(|(a, b)| agrees(&a, &b)).collect();
    let equal = verdicts.iter().filter(|&&equal| equal).count();
    (equal, verdicts.len() - equal)
}

#[test]
fn mutants_are_told_from_their_nets() {
    let pair = |seed| {
        let net = [sound_net, any_net][seed as usize % 2](seed);
        Some((mutant(&net, seed + 1)?, net))
    };
    let (equal, different) = tally(seeds(1_200).filter_map(pair));
    assert!(equal > 50 && different > 200, "{equal} {different}");
}

#[test]
fn damage_to_a_model_is_found() {
    let pair = |seed| {
        let model = random_model(seed, 2 + seed as usize % 6);
        (model.to_net(), damaged(&model.simplify(), seed).to_net())
    };
    let (equal, different) = tally(seeds(600).map(pair));
    assert!(equal > 30 && different > 300, "{equal} {different}");
}

#[test]
fn sampling_finds_most_damage_to_large_models() {
    let differs = |seed: u64, budget| {
        let model = random_model(seed, 40);
        compare(
            &model.to_net(),
            &damaged(&model, seed).to_net(),
            Budget::states(budget),
        )
    };
    let found = |&seed: &u64| matches!(differs(seed, 0), Comparison::Different { .. });
    assert!((0..20).filter(found).count() >= 14);
}
