//! The words and the runs of diagnoses.

use wf2powl_bpmn::{Diagnosis, DiagnosisKind, NetError};

use crate::{MAX_STATES, collaboration, diagram, process};

#[track_caller]
pub(crate) fn diagnosis(file: &str) -> Diagnosis {
    match diagram(file).sound_net(MAX_STATES) {
        Err(NetError::Faulty(diagnosis)) => *diagnosis,
        other => panic!("no fault: {:?}", other.err()),
    }
}

#[test]
fn the_cause_comes_first_and_then_the_run() {
    let short = "<task id='p' name='Pack'/><task id='i' name='Insure'/><parallelGateway id='j'/>\
                 <exclusiveGateway id='x' name='Large amount?'/>\
                 <sequenceFlow id='no' name='no' sourceRef='x' targetRef='p'/>\nS>Order>x>i p>j i>j>E";
    let found = diagnosis(&process(&short.replace("Order", "order")));
    assert_eq!(
        found.to_string(),
        "deadlock: the parallel join after \"Pack\" waits for both branches of the choice \
         \"Large amount?\", which takes only one\n  \
         a run that shows it:\n    \
         1. \"order\"\n    \
         2. the choice \"Large amount?\" takes \"no\"\n    \
         3. \"Pack\""
    );
    assert_eq!(found.witness, ["S", "order", "x", "no", "p"]);
    assert_eq!(
        (found.culprits, found.awaited),
        (vec!["j".into(), "x".into()], vec!["i-j".into()])
    );
    assert_eq!(found.tokens, [("p-j".to_owned(), 1)]);
    let decision = &found.run[2];
    assert_eq!(
        (&decision.flows_in[..], &decision.flows_out[..]),
        (&["order-x".into()][..], &["no".into()][..])
    );
}

#[test]
fn each_kind_of_mistake_in_a_pool_has_its_sentence() {
    use DiagnosisKind::*;
    let timer = "<boundaryEvent id='x' name='late' attachedToRef='a'/>\n";
    let fails = "<subProcess id='s' name='s'>\n<endEvent id='x'><errorEventDefinition/></endEvent>\na>x\n</subProcess>\n";
    for (short, kind, words) in [
        (
            "S>P>a>P2>E P>X>P2 X>b",
            Deadlock,
            r#"but the choice "X" can take the flow to "b" instead"#,
        ),
        ("S>O>a>P O>b>P", Deadlock, "which need not take them all"),
        ("S>a>P S2>b>P", Deadlock, "only one start event happens"),
        ("S>P>a>X>E X>P", Deadlock, "which only comes after it"),
        ("S>P>P2>a>X>E P>X2>P2 X>X2", Deadlock, "the loop back to it"),
        (
            "S>P>P2>a>P3>b>P2 P>P3",
            Deadlock,
            "they wait for each other",
        ),
        (
            &format!("{timer}S>P>a>P2 P>b>P2 x>E"),
            Deadlock,
            r#"the boundary event "late" can interrupt"#,
        ),
        (
            "S>a>b>a",
            Livelock,
            r#"no flow leads out of the loop through "a" and "b""#,
        ),
        (
            "S>P>a>X>c P>b>X",
            SecondToken,
            r#"two branches of the parallel split "P" meet at the exclusive merge "X""#,
        ),
        (
            "S>a>b>d a>c>d",
            SecondToken,
            r#"two flows that leave "a" together meet at "d", which does not wait for both, so "d" runs twice"#,
        ),
        (
            "S>a>X>P>a P>b X>E",
            SecondToken,
            r#"the parallel split "P" can be passed again"#,
        ),
        (
            &format!("{fails}S>s>b"),
            DeadTask,
            r#""b" can never happen, because the subprocess "s" never passes"#,
        ),
    ] {
        let found = diagnosis(&process(short));
        assert!(
            found.kind == kind && found.cause.contains(words),
            "{short}: {found}"
        );
    }
}

#[test]
fn each_kind_of_mistake_between_pools_has_its_sentence() {
    use DiagnosisKind::*;
    let polls = "<eventBasedGateway id='g'/>\nS2>g>c>g g>d";
    for (pools, messages, kind, words) in [
        (
            ["S>X>a X>b", "c"],
            "a>c",
            Deadlock,
            r#""c" in pool "B" waits for a message from "a", but the choice "X" in pool "A""#,
        ),
        (
            ["a>b", "c>d"],
            "b>c d>a",
            Deadlock,
            "they wait for each other",
        ),
        (
            ["a", "S>b>X>b X>E"],
            "a>b",
            Deadlock,
            "has been read already",
        ),
        (
            ["S>X>a X>b", polls],
            "a>d",
            Livelock,
            r#""d" in pool "B" waits for a message from "a""#,
        ),
        (
            ["a>b", "<eventBasedGateway id='g'/>\ng>c g>d"],
            "d>a b>c",
            DeadTask,
            "in time",
        ),
        (
            ["S>a>X>a X>E", polls],
            "a>c",
            PilesUp,
            r#"a loop lets "a" send any number of messages"#,
        ),
    ] {
        let found = diagnosis(&collaboration(&pools, messages));
        assert!(
            found.kind == kind && found.cause.contains(words),
            "{pools:?}: {found}"
        );
    }
}

#[test]
fn a_long_run_is_abridged() {
    let chain = String::from_iter((0..100).map(|i| format!("t{i}>")));
    let found = diagnosis(&process(&format!("S>{chain}X>a>P X>b>P")));
    assert_eq!(
        (found.lines.len(), found.to_string().lines().count()),
        (102, 23)
    );
}
