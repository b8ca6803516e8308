use wf2powl_testkit::net;
use wf2powl_verify::{Budget, Comparison, Soundness, compare, soundness};

const MUTEX: &str = "i -s-> p q m; p m -a-> r; r -b-> u m; q m -c-> v; v -d-> w m; u w m -e-> o";

#[test]
fn each_fault_is_named_with_its_run() {
    for (text, message) in [
        (
            "i -a-> p; i -b-> q; p q -c-> o",
            "deadlock: after \"a\" (t0), nothing can fire: \"c\" (t2) cannot go on with a token in \
             place p alone",
        ),
        (
            "i q -a-> p; p -b-> q r; r -c-> o",
            "deadlock: at the start, nothing can fire: \"a\" (t0) cannot go on with a token in \
             place i alone",
        ),
        (
            "i -a-> p q; p -b-> r; q -c-> r; r -d-> o",
            "unsafe: after \"a\" (t0), \"c\" (t2), \"b\" (t1), there is a second token in place r",
        ),
        (
            "i -a-> p; p -b-> o q; p -c-> o; q -d-> o",
            "tokens left at the end: after \"a\" (t0), \"b\" (t1), the end is reached with a token \
             still in place q",
        ),
        (
            "i -a-> p; i -b-> p q; p -c-> r; r -d-> p; p q -e-> o",
            "livelock: after \"a\" (t0), with a token in place p, \"c\" (t2) can still fire, but \
             the end can never be reached",
        ),
        (
            "i -a-> p; p -b-> q; q -c-> o; p q -d-> o",
            "dead transition: no run fires \"d\" (t3), which needs tokens in place p, place q",
        ),
    ] {
        let Soundness::Faulty(fault) = soundness(&net(text), Budget::default()) else {
            panic!("{text} has a fault");
        };
        assert_eq!(fault.to_string(), message);
    }
}

#[test]
fn a_sound_net_can_be_unsafe() {
    let twice = net("i -a-> p q s; p -b-> r; q -c-> r; r s -d-> u; r u -e-> o");
    let verdict = soundness(&twice, Budget::default());
    assert!(matches!(verdict, Soundness::Faulty(f) if f.to_string().starts_with("unsafe")));
}

#[test]
fn a_search_stops_at_its_budget() {
    let mutex = net("i -s-> p q m; p m -a-> u m; q m -c-> w m; u w m -e-> o");
    assert_eq!(soundness(&mutex, Budget::default()), Soundness::Sound);
    assert_eq!(soundness(&mutex, Budget::states(2)), Soundness::Undecided);

    let orders = net(
        "i -s-> p; p -a-> q; q -b-> r; r -c-> u; u -d-> z; p -c-> v; v -d-> w; \
                      w -a-> x; x -b-> z; z -e-> o",
    );
    assert_eq!(
        compare(&net(MUTEX), &orders, Budget::default()),
        Comparison::Equal
    );
    let sampled = compare(&net(MUTEX), &orders, Budget::states(2));
    assert!(
        matches!(sampled, Comparison::Sampled { traces: 2, .. }),
        "{sampled:?}"
    );
}

#[test]
fn a_shared_block_is_not_taken_for_one_step() {
    let x = |from, via, to| format!("{from} -a-> {via}; {via} -b-> {to}; {from} -d-> {to}");
    let parallel = net(&format!(
        "i -_-> p q; {}; q -c-> s; r s -_-> o",
        x("p", "m", "r")
    ));
    let either = format!(
        "{}; p -c-> o; i -c-> q; {}",
        x("i", "m", "p"),
        x("q", "n", "o")
    );
    let Comparison::Different { trace, .. } = compare(&parallel, &net(&either), Budget::default())
    else {
        panic!("only one lets c come between a and b");
    };
    assert_eq!(trace, ["a", "c", "b"]);
}
