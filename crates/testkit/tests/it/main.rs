//! The generators make what they promise, and the oracles tell nets apart.

mod bpmn;

use wf2powl_testkit::brute::{self, Verdict};
use wf2powl_testkit::{
    damaged, mutant, net, notation, protocol_net, random_model, separable_net, shrink,
};

#[test]
fn verdicts_follow_the_definitions() {
    for (text, expected) in [
        ("i -a-> p q; p q -_-> o", Verdict::Sound),
        ("i -a-> p; i -b-> q; p q -c-> o", Verdict::Unsound),
        ("i -a-> p; p -b-> o; i p -c-> o", Verdict::Unsound),
        ("i -a-> p q; p -b-> o; q -c-> o", Verdict::Unsafe),
    ] {
        assert_eq!(brute::verdict(&net(text), 100), Some(expected), "{text}");
    }
    assert_eq!(brute::verdict(&net("i -a-> p; p -b-> o"), 2), None);
}

#[test]
fn languages_are_those_of_complete_runs() {
    let parallel = net("i -_-> p q; p -a-> r; q -b-> s; r s -_-> o; i -c-> r");
    let traces = brute::traces(&parallel, 9).into_iter().map(|t| t.concat());
    assert_eq!(traces.collect::<Vec<_>>(), ["ab", "ba"]);
    let choice = net("i -a-> p; p -b-> o; i -b-> q; q -a-> o");
    assert_eq!(brute::same_language(&parallel, &choice), Some(true));
    let difference = brute::difference(&parallel, &net("i -a-> p; p -b-> o"));
    assert_eq!(difference.flatten().unwrap(), ["b", "a"]);
}

#[test]
fn separable_nets_are_sound_and_their_mutants_vary() {
    let mut verdicts = Vec::new();
    for seed in 0..600 {
        let size = 1 + seed as usize % 16;
        let net = separable_net(seed, size);
        assert_eq!(net.transition_count(), size);
        assert_eq!(brute::verdict(&net, 10_000), Some(Verdict::Sound));
        verdicts.extend(mutant(&net, seed).and_then(|net| brute::verdict(&net, 10_000)));
    }
    for verdict in [Verdict::Sound, Verdict::Unsafe, Verdict::Unsound] {
        assert!(verdicts.iter().filter(|&&v| v == verdict).count() > 30);
    }
}

#[test]
fn protocols_are_sound() {
    for seed in 0..300 {
        let net = protocol_net(seed, seed as usize % 6);
        let verdict = brute::verdict(&net, 10_000);
        assert_eq!(verdict, Some(Verdict::Sound), "{}", notation(&net));
    }
}

#[test]
fn damage_mostly_changes_the_language() {
    let differs = |&seed: &u64| {
        let model = random_model(seed, 6);
        brute::same_language(&model.to_net(), &damaged(&model, seed).to_net()) == Some(false)
    };
    assert!((0..100).filter(differs).count() > 60);
}

#[test]
fn shrinking_keeps_the_failure() {
    let large = net("i -a-> p q; p -b-> r; q -c-> r; r -d-> s; s -e-> r; s -f-> o");
    let small = shrink(large, |n| brute::verdict(n, 99) == Some(Verdict::Unsafe));
    assert_eq!(notation(&small), "i -_-> p1 o; p1 -_-> o");
}
