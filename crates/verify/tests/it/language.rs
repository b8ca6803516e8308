use wf2powl_testkit::{brute, net, notation};
use wf2powl_verify::{Budget, accepts, traces};

use crate::{any_net, seeds};

#[test]
fn traces_and_acceptance_agree_with_brute_force() {
    let (mut accepted, mut rejected) = (0, 0);
    for seed in seeds(1_000) {
        let net = any_net(seed);
        if brute::can_complete(&net, &net.initial_marking(), 300).is_none() {
            continue;
        }
        let mut expected = Vec::from_iter(brute::traces(&net, 5));
        expected.sort_by_key(Vec::len);
        let all = traces(&net, Budget::default()).map(Result::unwrap);
        let found: Vec<_> = all.take_while(|trace| trace.len() <= 5).collect();
        assert_eq!(found, expected, "{}", notation(&net));
        for trace in found.iter().take(5) {
            let reversed = Vec::from_iter(trace.iter().rev().copied());
            for trace in [trace, &trace[trace.len() / 2..], &reversed] {
                let answer = accepts(&net, trace, Budget::default()).unwrap();
                assert_eq!(
                    Some(answer),
                    brute::accepts(&net, trace),
                    "{}",
                    notation(&net)
                );
                *[&mut rejected, &mut accepted][usize::from(answer)] += 1;
            }
        }
    }
    assert!(accepted > 500 && rejected > 500, "{accepted} {rejected}");
}

#[test]
fn a_finite_language_ends_despite_a_livelock() {
    let net = net("i -a-> o; i -b-> p; p -c-> p; i -d-> q; p q -e-> o");
    assert_eq!(
        Vec::from_iter(traces(&net, Budget::default())),
        [Ok(vec!["a"])]
    );
}

#[test]
fn an_unbounded_net_gets_no_wrong_answer() {
    let budget = Budget::states(5_000);
    let counting = net("i -_-> p; p -a-> p q; p -_-> r; q r -b-> r; r -_-> o");
    let found: Vec<_> = traces(&counting, budget)
        .take(3)
        .map(|t| t.unwrap().concat())
        .collect();
    assert_eq!(found, ["", "ab", "aabb"]);
    assert_eq!(accepts(&counting, &["a", "a", "b"], budget), Ok(false));

    let silent = net("i -a-> p; p -_-> p q; q p -b-> p; p -c-> o");
    assert_eq!(accepts(&silent, &["a", "b", "b", "c"], budget), Ok(true));
    assert_ne!(accepts(&silent, &["a", "b"], budget), Ok(true));
}
