//! The diagrams that users have reported, with the traces and exit codes that are right for them.

use std::collections::BTreeSet;

use wf2powl_bpmn::{ReadOptions, read};
use wf2powl_testkit::brute;

use crate::diagnoses::diagnosis;
use crate::diagram;

fn file(name: &str) -> String {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/../../testdata/reported");
    std::fs::read_to_string(format!("{folder}/{name}")).unwrap()
}

#[test]
fn each_has_its_traces() {
    let table = file("expected.tsv");
    let rows = table.lines().map(|line| Vec::from_iter(line.split('\t')));
    let rows = Vec::from_iter(rows.filter(|row| row[0].ends_with(".bpmn") && row[1] == "0"));
    assert_eq!(rows.len(), 17);
    for row in rows {
        let net = read(file(row[0]).as_bytes(), &ReadOptions::default())
            .unwrap()
            .net;
        let found = BTreeSet::from_iter(brute::traces(&net, 3).iter().map(|t| t.join(",")));
        assert_eq!(
            found,
            row[2].split(" | ").map(str::to_owned).collect(),
            "{}",
            row[0]
        );
    }
}

#[test]
fn assumptions_are_warned_of() {
    for (name, words) in [
        ("task-without-incoming", "starting with its process"),
        ("multi-instance-subprocess", "once or more"),
        ("signal", "signals are ignored"),
        ("events-only", "no activity"),
    ] {
        let diagram = diagram(&file(&format!("{name}.bpmn")));
        assert!(
            matches!(diagram.warnings(), [only] if only.message().contains(words)),
            "{name}"
        );
    }
}

#[test]
fn refusals_name_their_cause() {
    let refusal = |name| read(file(name).as_bytes(), &ReadOptions::default()).unwrap_err();
    let message = refusal("end-flows-into-start.bpmn").message().to_owned();
    assert!(message.contains("leaves an end event") && message.contains("enters a start event"));
    let error = refusal("duplicate-process-id.bpmn");
    assert_eq!(error.message(), r#"two processes have the id "p""#);
}

#[test]
fn witnesses_show_their_faults() {
    let count = |name: &str, id: &str| {
        let witness = diagnosis(&file(name)).witness;
        witness.iter().filter(|step| *step == id).count()
    };
    assert_eq!(
        ["B", "C", "e"].map(|id| count("or-split-xor-merge.bpmn", id)),
        [1, 1, 2]
    );
    assert_eq!(
        ["f", "n"].map(|id| count("loop-spawns-notify.bpmn", id)),
        [2, 2]
    );
    assert_eq!(
        diagnosis(&file("conditional-into-and-join.bpmn")).cause,
        r#"the parallel join after "B" waits for both flows out of "A", though they have conditions"#
    );
}
