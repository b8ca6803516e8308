//! Each rule on its smallest net. The decomposition's property tests run them on generated nets.

use wf2powl_net::WorkflowNet;
use wf2powl_reduce::*;
use wf2powl_testkit::{brute, net};

const SEQUENCE: &str = "i -a-> p; p -b-> o";
const OVERLAP: &str = "i -a-> p q; p -b-> r; q -c-> s; p q -d-> r s; r s -e-> o";

/// The numbers of places and transitions that a rule adds.
fn growth(rule: fn(&WorkflowNet) -> Option<WorkflowNet>, text: &str) -> (isize, usize) {
    assert_eq!(rule(&net(SEQUENCE)), None);
    let (before, after) = (net(text), rule(&net(text)).unwrap());
    assert_eq!(brute::same_language(&before, &after), Some(true));
    assert!(
        before
            .transitions()
            .all(|t| before.transition_id(t) == after.transition_id(t))
    );
    let places = after.place_count() as isize - before.place_count() as isize;
    (places, after.transition_count() - before.transition_count())
}

#[test]
fn one_pass_rules() {
    assert_eq!(
        growth(drop_duplicate_places, "i -a-> p q r; p q r -b-> o"),
        (-2, 0)
    );
    assert_eq!(
        growth(
            join_shared_consumers,
            "i -a-> p q; p -b-> r; q r -c-> o; q r -d-> o"
        ),
        (1, 1)
    );
    assert_eq!(
        growth(
            split_shared_producers,
            "i -a-> p q; i -b-> p q; p -c-> r; q r -d-> o"
        ),
        (1, 1)
    );
    assert_eq!(
        growth(separate_joins_from_splits, "i -a-> p; p -b-> p; p -c-> o"),
        (1, 1)
    );
}

#[test]
fn overlap_rules() {
    let doubled = format!("{OVERLAP}; p q -f-> r s");
    assert_eq!(growth(choose_before_split, OVERLAP), (1, 1));
    assert_eq!(growth(merge_after_join, OVERLAP), (1, 1));
    assert_eq!(growth(route_common_consumers, &doubled), (1, 1));
    assert_eq!(growth(route_common_producers, &doubled), (1, 1));
}

#[test]
fn one_pass_leaves_nothing_to_do() {
    let net = net("i -a-> p q x; i -b-> p q x; p x -c-> r; q r -d-> o; q r -e-> o");
    let reduced = reduce(&net);
    assert_ne!(*reduced, net);
    assert!(matches!(reduce(&reduced), std::borrow::Cow::Borrowed(_)));
}
