use wf2powl_net::WorkflowNet;
use wf2powl_testkit::{brute, damaged, mutant, notation, random_model};
use wf2powl_verify::{Budget, Comparison, Side, compare};

use crate::flatten::flattened;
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
        (model.to_net(), damaged(&flattened(&model), seed).to_net())
    };
    let (equal, different) = tally(seeds(600).map(pair));
    assert!(equal > 30 && different > 300, "{equal} {different}");
}

/// Blocks are cancelled only between sound nets, which few mutants are.
#[test]
fn sound_mutants_are_told_from_their_nets() {
    let is_sound = |net: &WorkflowNet| brute::verdict(net, 200) == Some(brute::Verdict::Sound);
    let pair = |seed: u64| {
        let next = |net: &WorkflowNet, round: u64| {
            let mut attempts = (0..12).filter_map(|n| mutant(net, 100 * seed + 20 * round + n));
            attempts.find(is_sound)
        };
        let mut net = sound_net(seed);
        for round in 1..=seed % 4 {
            net = next(&net, round)?;
        }
        Some((next(&net, 0)?, net))
    };
    let (equal, different) = tally(seeds(600).filter_map(pair));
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
