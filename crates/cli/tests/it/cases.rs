//! The outputs and messages for the nets of `testdata/cases`.

use crate::{Desk, json_lines};

const SEPARABLE: [&str; 6] = [
    "order",
    "self-loop",
    "self-loop-in-parallel",
    "n-order-in-loop",
    "silent-cycle",
    "needs-preprocessing",
];
const NOT_SEPARABLE: [&str; 5] = [
    "long-term-dependency",
    "two-exits",
    "loop-into-branch",
    "shared-join",
    "mutex",
];
const BROKEN: [&str; 5] = [
    "deadlock",
    "circular-wait",
    "half-fed-join",
    "unsafe",
    "leftover-token",
];

fn snapshot(cases: &[&str], commands: &[&str]) {
    let desk = Desk::new();
    for case in cases {
        let file = format!("{case}.pnml");
        let lines: Vec<_> = commands.iter().map(|c| c.replace("NET", &file)).collect();
        desk.snapshot(case, &lines);
    }
}

#[test]
fn separable_nets() {
    let commands = [
        "convert NET --verify",
        "convert NET --strategy paper --verify",
        "check NET",
    ];
    snapshot(&SEPARABLE, &commands);
}

#[test]
fn nets_that_need_a_fallback() {
    let commands = [
        "convert NET --verify",
        "convert NET --fallback fail",
        "convert NET --fallback hybrid --verify",
        "convert NET --fallback approximate --verify",
        "check NET",
    ];
    snapshot(&NOT_SEPARABLE, &commands);
}

#[test]
fn broken_nets() {
    snapshot(&BROKEN, &["convert NET", "check NET --json"]);
}

#[test]
fn no_option_gets_a_model_from_a_broken_net() {
    let desk = Desk::new();
    let files = BROKEN.map(|case| format!("{case}.pnml")).join(" ");
    for fallback in ["exact", "fail", "hybrid", "approximate"] {
        for more in ["", " --strategy paper", " --no-preprocess --no-simplify"] {
            let line = format!("convert {files} -o out --report - --fallback {fallback}{more}");
            let run = desk.run(&line);
            let statuses: Vec<_> = (json_lines(&run.out).iter())
                .map(|record| record["status"].clone())
                .collect();
            assert_eq!(
                statuses,
                ["unsound", "unsound", "unsound", "unsafe", "unsound"]
            );
            assert_eq!(run.code, 1);
            assert!(!desk.path("out").exists());
        }
    }
}

#[test]
fn the_order_example_as_powl() {
    Desk::new().snapshot("order-powl", &["convert order.pnml --to powl"]);
}

#[test]
fn limits_and_misfits() {
    let lines = [
        "convert mutex.pnml --max-growth 1",
        "convert mutex.pnml --max-states 2",
        "convert order.pnml --to ptml",
        "convert needs-preprocessing.pnml --no-preprocess --fallback fail",
    ];
    Desk::new().snapshot("limits", &lines);
}
