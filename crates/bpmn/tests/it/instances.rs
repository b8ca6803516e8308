//! Pools that messages start, and instances that could overlap.

use crate::{MAX_STATES, check_file, collaboration, diagram, process};

/// The elements at which an instance may have to wait.
fn overlapping(file: &str) -> Vec<String> {
    let overlap = diagram(file).overlap(false, MAX_STATES).unwrap();
    overlap.map_or(Vec::new(), |found| found.caveat.elements().to_vec())
}

#[track_caller]
fn check(pools: &[&str], messages: &str, traces: &str, overlaps: &[&str]) {
    let file = collaboration(pools, messages);
    assert_eq!(check_file(&file, traces), [""; 0]);
    assert_eq!(overlapping(&file), overlaps);
}

#[test]
fn each_message_starts_an_instance() {
    check(&["S>X>a X>b", "S2>c"], "a>S2", "ac|b", &[]);
    check(&["S>X>a X>b", "S2>c S3>d"], "a>S2 b>S3", "ac|bd", &[]);
    check(&["a>b", "S>c"], "a>S b>S", "abcc|acbc", &["S"]);
    // The first instance may also come from a start event that needs no message.
    check(&["a", "S>c S2>d"], "a>S", "ac|adc|dac", &["S"]);
}

#[test]
fn a_client_that_waits_for_the_reply_causes_no_overlap() {
    let client = "S>X>a>X2>E X2>X";
    check(&[client, "S2>b>E2"], "a>S2 b>a", "ab|abab", &[]);
    // Here the service still has work to do after it has replied.
    check(&[client, "S2>b>c>E2"], "a>S2 b>a", "abc", &["S2"]);
}

#[test]
fn requests_that_nothing_holds_back_pile_up() {
    let file = collaboration(&["S>X>a>X2>E X2>X", "S2>b"], "a>S2");
    let fault = diagram(&file).find_fault(MAX_STATES).unwrap_err();
    assert!(fault.to_string().starts_with("unbounded"), "{fault}");
    assert_eq!(overlapping(&file), ["S2"]);
}

#[test]
fn a_join_takes_no_tokens_of_two_instances() {
    let twice = process("<subProcess id='s'>\nS2>X2>a>O X2>O\n</subProcess>\nS>P>X>s>b P>X");
    let runs = diagram(&twice).complete_runs(MAX_STATES).unwrap();
    assert_eq!(crate::traces(&runs.net), "aabb|abab|abb|bab|bb");
    assert_eq!(overlapping(&twice), ["s"]);
}

#[test]
fn only_a_subprocess_that_gets_two_tokens_overlaps() {
    let sub = "<subProcess id='s'>\nS2>P2>a P2>b\n</subProcess>\n";
    assert_eq!(overlapping(&process(&format!("{sub}S>P>X>s P>X"))), ["s"]);
    // The second token is elsewhere.
    assert_eq!(
        overlapping(&process(&format!("{sub}S>s>P>X>c P>X"))),
        [""; 0]
    );
}
