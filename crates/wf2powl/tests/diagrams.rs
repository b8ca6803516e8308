//! Random diagrams against an oracle that plays the token game by itself.
#![cfg(feature = "bpmn")]

use std::collections::BTreeMap;

use wf2powl_properties::diagrams::{Class, hold_for, sample};
use wf2powl_testkit::bpmn::{Construct, Oracle};

const DIAGRAMS: u64 = 400;

#[test]
fn verdicts_witnesses_and_languages_are_the_oracles() {
    let mut classes = BTreeMap::<Class, u64>::new();
    let mut covered = BTreeMap::<Construct, bool>::new();
    for seed in 0..DIAGRAMS {
        let class = hold_for(seed).unwrap_or_else(|cause| panic!("seed {seed}: {cause}"));
        *classes.entry(class).or_default() += 1;
        if matches!(class, Class::Sound | Class::Faulty) {
            for (construct, is_in_loop) in Oracle::new(&sample(seed), 0).unwrap().constructs() {
                *covered.entry(construct).or_default() |= is_in_loop;
            }
        }
    }
    let (sound, faulty) = (classes[&Class::Sound], classes[&Class::Faulty]);
    assert!(sound.min(faulty) >= DIAGRAMS / 5, "{classes:?}");
    assert!(sound + faulty >= DIAGRAMS * 4 / 5, "{classes:?}");
    let in_loops = covered.values().filter(|&&is_in_loop| is_in_loop).count();
    assert_eq!(covered.len(), Construct::COUNT, "{covered:?}");
    assert!(in_loops >= Construct::COUNT - 3, "{covered:?}");
}

/// Each of these once showed a wrong verdict, witness or language.
#[test]
fn rare_kinds_of_diagram_agree_too() {
    for seed in [
        39, 95, 135, 278, 305, 969, 1749, 2927, 3373, 4841, 11_375, 21_893,
    ] {
        hold_for(seed).unwrap_or_else(|cause| panic!("seed {seed}: {cause}"));
    }
}
