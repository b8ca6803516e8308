//! The feature `serde`. Later releases must read the texts here.

use std::fmt::Debug;

use serde::Serialize;
use serde::de::DeserializeOwned;
use wf2powl_testkit::net;
use wf2powl_verify::{Budget, Comparison, FaultKind, Soundness, compare, soundness};

#[track_caller]
fn check<T: Serialize + DeserializeOwned + PartialEq + Debug>(value: &T, text: &str) {
    assert_eq!(serde_json::to_string(value).unwrap(), text);
    assert_eq!(&serde_json::from_str::<T>(text).unwrap(), value);
}

#[test]
fn a_verdict_comes_back_with_its_fault() {
    check(&Soundness::Sound, r#"{"version":1,"verdict":"sound"}"#);
    let stuck = net("i -a-> p; i -b-> q; p q -c-> o");
    let Soundness::Faulty(fault) = soundness(&stuck, Budget::default()) else {
        panic!("it has a deadlock");
    };
    let fault = fault.with_message("stuck".to_owned());
    let fields = r#"{"kind":"deadlock","run":[0],"places":[1],"transitions":[2],"message":"stuck","witness":null}"#;
    check(&fault, &format!(r#"{{"version":1,"fault":{fields}}}"#));
    let text = format!(r#"{{"version":1,"verdict":{{"faulty":{fields}}}}}"#);
    check(&Soundness::Faulty(fault), &text);
}

#[test]
fn a_comparison_comes_back_with_its_trace() {
    let (one, two) = (net("i -a-> o"), net("i -a-> o; i -b-> o"));
    check(
        &compare(&one, &two, Budget::default()),
        r#"{"version":1,"verdict":{"different":{"trace":["b"],"accepted_by":"b"}}}"#,
    );
    let sampled = r#"{"version":1,"verdict":{"sampled":{"traces":0}}}"#;
    check(&Comparison::UNDECIDED, sampled);
    check(&Budget::states(7), "7");
}

#[test]
fn kinds_have_the_names_that_reports_use() {
    use FaultKind::{DeadTransition, Deadlock, LeftoverTokens, Livelock, Unbounded, Unsafe};
    for kind in [
        Deadlock,
        Livelock,
        Unsafe,
        LeftoverTokens,
        DeadTransition,
        Unbounded,
    ] {
        check(&kind, &format!("\"{}\"", kind.name()));
    }
}

#[test]
fn a_later_version_is_refused_as_such() {
    let error = serde_json::from_str::<Soundness>(r#"{"version":2,"verdict":"new"}"#).unwrap_err();
    assert!(error.to_string().contains("has version 2"), "{error}");
}
