//! Generated nets against the oracle.

use std::collections::BTreeMap;

use wf2powl_complete::{ExtendedNet, Verdict};
use wf2powl_testkit::separable_net;

use crate::properties::{Class, MAX_STATES, hold_for};

#[test]
fn verdicts_and_complete_runs_agree_with_the_oracle() {
    let mut classes = BTreeMap::<Class, usize>::new();
    for seed in 0..1500 {
        let class = hold_for(seed).unwrap_or_else(|cause| panic!("seed {seed}: {cause}"));
        *classes.entry(class).or_default() += 1;
    }
    let too_large = classes.remove(&Class::TooLarge).unwrap_or(0);
    assert!(too_large < 50, "{too_large} of {classes:?}");
    let is_varied = classes.len() == 6 && classes.values().all(|&nets| nets >= 10);
    assert!(is_varied, "{classes:?}");
}

#[test]
fn a_sound_net_keeps_each_transition_once() {
    for seed in 0..300 {
        let net = separable_net(seed, 3 + seed as usize % 20);
        let extended = ExtendedNet::from(&net);
        assert_eq!(extended.check(MAX_STATES), Verdict::Sound, "seed {seed}");
        let runs = extended.complete_runs(MAX_STATES).unwrap();
        let origins = runs.origins.iter().flatten().copied();
        assert!(origins.eq(net.transitions()), "seed {seed}");
        assert!(runs.stuck_run.is_none() && runs.unused.is_empty());
    }
}
