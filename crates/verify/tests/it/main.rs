//! The crate against brute force, on chosen nets, and on nets too large for any state space.

mod cases;
mod compare;
mod flatten;
mod language;
mod large;
mod model;
mod shared_places;
mod soundness;
#[cfg(feature = "serde")]
mod stored;

use wf2powl_net::WorkflowNet;
use wf2powl_testkit::{mutant, random_model, separable_net};

/// The seeds of a property test. `WF2POWL_SEEDS` multiplies their number.
fn seeds(count: u64) -> std::ops::Range<u64> {
    let factor = std::env::var("WF2POWL_SEEDS").map_or(1, |text| text.parse().unwrap());
    0..count * factor
}

/// A small net: separable, or that of a model.
fn sound_net(seed: u64) -> WorkflowNet {
    match seed % 3 {
        0 => random_model(seed, 1 + (seed % 7) as usize).to_net(),
        _ => separable_net(seed, 1 + (seed % 17) as usize),
    }
}

/// A small net after a few changes, which may have made it unsound or unbounded.
fn any_net(seed: u64) -> WorkflowNet {
    let mut net = sound_net(seed);
    for round in 0..=seed % 4 {
        net = mutant(&net, seed * 4 + round).unwrap_or(net);
    }
    net
}
