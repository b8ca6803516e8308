//! Seeded nets against brute force.

use std::collections::BTreeMap;

use wf2powl_decompose::{Fallback, Options, decompose, paper};
use wf2powl_testkit::{brute, damaged, notation, separable_net, shrink};

use wf2powl_properties::nets::{Class, hold_for, sample};

#[test]
fn five_thousand_separable_nets_convert_with_both_strategies() {
    let mut options = Options::default();
    options.fallback = Fallback::Fail;
    let (mut asked, mut decided) = (0, 0);
    for seed in 0..5000 {
        let net = separable_net(seed, 1 + (seed % 40) as usize);
        let visible = net
            .transitions()
            .filter(|&t| net.label(t).is_some())
            .count();
        let by_regions = decompose(&net, &options).ok().map(|result| result.model);
        for model in [by_regions, paper::convert(&net).unwrap()] {
            let model = model.unwrap_or_else(|| panic!("no model for {}", notation(&net)));
            assert_eq!(model.activity_count(), visible, "{}", notation(&net));
            if net.transition_count() <= 12 {
                let same = brute::same_language(&net, &model.to_net());
                assert_ne!(same, Some(false), "{}\n{model}", notation(&net));
                asked += 1;
                decided += usize::from(same.is_some());
            }
        }
    }
    assert!(
        asked >= 1000 && 100 * decided >= 99 * asked,
        "{decided} of {asked}"
    );
}

#[test]
fn the_properties_hold_for_mutants() {
    let mut seen: BTreeMap<Class, usize> = BTreeMap::new();
    for seed in 0..1500 {
        let net = sample(seed);
        let class = hold_for(&net).unwrap_or_else(|_| {
            let small = shrink(net.clone(), |net| hold_for(net).is_err());
            panic!(
                "seed {seed}: {}\n{}",
                notation(&small),
                hold_for(&small).unwrap_err()
            )
        });
        *seen.entry(class).or_default() += 1;
    }
    for class in [
        Class::Separable,
        Class::NotSeparable,
        Class::Unsound,
        Class::Unsafe,
    ] {
        assert!(seen[&class] >= 50, "{seen:?}");
    }
    assert!(
        seen.get(&Class::TooLarge).is_none_or(|&nets| nets <= 15),
        "{seen:?}"
    );
}

#[test]
fn the_oracle_catches_damaged_results() {
    let is_caught = |&seed: &u64| {
        let net = separable_net(seed, 8);
        let model = decompose(&net, &Options::default()).unwrap().model;
        brute::same_language(&net, &damaged(&model, seed).to_net()) == Some(false)
    };
    assert!((0..200).filter(is_caught).count() >= 120);
}
