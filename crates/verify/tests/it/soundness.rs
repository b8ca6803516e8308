use std::collections::BTreeMap;

use wf2powl_net::WorkflowNet;
use wf2powl_testkit::brute::{self, Verdict};
use wf2powl_testkit::notation;
use wf2powl_verify::{Budget, Fault, FaultKind, Soundness, soundness};

use crate::{any_net, seeds};

const LIMIT: usize = 3_000;

#[test]
fn verdicts_are_right_and_witnesses_show_their_faults() {
    let mut counts = BTreeMap::new();
    for seed in seeds(12_000) {
        let net = any_net(seed);
        let Some(expected) = brute::verdict(&net, LIMIT) else {
            continue;
        };
        let kind = match soundness(&net, Budget::default()) {
            Soundness::Faulty(fault) => {
                assert!(shows(&net, &fault), "{fault:?}\n{}", notation(&net));
                Some(fault.kind())
            }
            other => {
                assert_eq!(other, Soundness::Sound, "{}", notation(&net));
                None
            }
        };
        assert_eq!(
            kind.is_none(),
            expected == Verdict::Sound,
            "{}",
            notation(&net)
        );
        *counts
            .entry(format!("{kind:?} {}", net.is_free_choice()))
            .or_insert(0) += 1;
    }
    // Free-choice nets have neither livelocks nor dead transitions alone.
    assert_eq!(
        counts.values().filter(|&&count| count >= 10).count(),
        10,
        "{counts:?}"
    );
}

/// Whether the fault's run replays, and leads to what its kind says.
pub(crate) fn shows(net: &WorkflowNet, fault: &Fault) -> bool {
    let marking = net.replay(fault.run()).unwrap();
    let is_stuck = || net.transitions().all(|t| !net.is_enabled(&marking, t));
    let holds = |tokens| {
        !fault.places().is_empty() && fault.places().iter().all(|&p| marking.tokens(p) == tokens)
    };
    match fault.kind() {
        FaultKind::Unsafe => holds(2) && fault.places() != [net.sink()],
        FaultKind::Deadlock => holds(1) && is_stuck() && marking.tokens(net.sink()) == 0,
        FaultKind::LeftoverTokens => holds(1) && marking.tokens(net.sink()) == 1,
        FaultKind::Livelock => {
            holds(1) && !is_stuck() && brute::can_complete(net, &marking, LIMIT) != Some(true)
        }
        FaultKind::DeadTransition => brute::dead_transitions(net, LIMIT)
            .is_none_or(|dead| dead.contains(&fault.transitions()[0])),
        kind => panic!("{kind:?} is not tested"),
    }
}
