//! Inclusive joins with too many ways in for a step for each set of them, against the oracle.
#![cfg(feature = "bpmn")]

use std::fmt::Write;

use wf2powl::{Process, ReadOptions};
use wf2powl_properties::diagrams::audit;

const ORACLE_STATES: usize = 1_000;

/// Nodes and flows of a branch that begins at `a#`. `#` stands for its number.
const BRANCHES: [(&str, &str); 7] = [
    ("", "a#>join"),
    // A timer ends the branch, leads to the join too, or runs beside it.
    (TIMER, "a#>join t#>b#"),
    (TIMER, "a#>join t#>b# b#>join"),
    (REMINDER, "a#>join t#>b#"),
    (REMINDER, "t#>b# b#>join"),
    // It doubles its token, or can get stuck.
    ("<task id='b#' name='B#'/>", "a#>b# a#>b# b#>join"),
    (
        "<exclusiveGateway id='x#'/><parallelGateway id='y#'/>",
        "a#>x# x#>y# x#>y# y#>join",
    ),
];
const TIMER: &str = "<boundaryEvent id='t#' attachedToRef='a#'><timerEventDefinition/>\
    </boundaryEvent><task id='b#' name='B#'/>";
const REMINDER: &str = "<boundaryEvent id='t#' attachedToRef='a#' cancelActivity='false'>\
    <timerEventDefinition><timeDuration>PT1H</timeDuration></timerEventDefinition>\
    </boundaryEvent><task id='b#' name='B#'/>";

/// Two branches, and 14 empty ones that make the join wide.
fn diagram(split: &str, branches: [(&str, &str); 2], more_flows: &str) -> String {
    let mut nodes = format!(
        "<startEvent id='start'/><{split}Gateway id='split'/><inclusiveGateway id='join'/>\
         <task id='z' name='Z'/>"
    );
    let mut flows = format!("start>split join>z {more_flows} ");
    // An inclusive split has too many ways to take so many flows, so a choice takes them.
    let fan = if split == "inclusive" { "fan" } else { "split" };
    if fan != "split" {
        nodes += "<exclusiveGateway id='fan'/>";
        flows += "split>fan ";
    }
    for (number, (own_nodes, own_flows)) in ["0", "1"].into_iter().zip(branches) {
        nodes += &format!("<task id='a#' name='A#'/>{own_nodes}").replace('#', number);
        flows += &format!("split>a# {own_flows} ").replace('#', number);
        flows += &format!("{fan}>join ").repeat(7);
    }
    for (number, flow) in flows.split_whitespace().enumerate() {
        let (from, to) = flow.split_once('>').unwrap();
        let ends = format!("sourceRef='{from}' targetRef='{to}'");
        write!(nodes, "<sequenceFlow id='f{number}' {ends}/>").unwrap();
    }
    format!("<definitions><process id='p'>{nodes}</process></definitions>")
}

#[test]
fn they_agree_with_the_oracle() {
    let (mut all, mut in_full) = (0, 0);
    for split in ["parallel", "exclusive", "inclusive"] {
        for (nth, first) in BRANCHES.into_iter().enumerate() {
            for second in BRANCHES.into_iter().skip(nth % 2).step_by(2) {
                let file = diagram(split, [first, second], "");
                let judgement = audit(&file, ORACLE_STATES);
                let judgement = judgement.unwrap_or_else(|cause| panic!("{cause}\n{file}"));
                all += 1;
                in_full += usize::from(judgement.excuses.is_empty());
            }
        }
    }
    assert!(in_full * 5 >= all * 4, "{in_full} of {all}");
}

#[test]
fn one_whose_split_runs_again_is_refused() {
    let file = diagram("parallel", [BRANCHES[1]; 2], "z>split");
    let error = Process::from_bytes(file.as_bytes(), "", &ReadOptions::default()).unwrap_err();
    assert!(error.to_string().contains("more than 14 flows"), "{error}");
}
