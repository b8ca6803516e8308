//! Which alignment `conform` picks, and what it aligns with.

use std::fmt::Write;
use std::fs;

use serde_json::{Value, json};

use crate::{Desk, json_lines, root};

fn desk() -> Desk {
    let desk = Desk::new();
    for name in [
        "fines.bpmn",
        "exports/mined-net.pnml",
        "exports/mined-net.csv",
        "exports/eight-tasks-with-timers.bpmn",
        "exports/eight-tasks-with-timers.csv",
    ] {
        let file = root().join("testdata/logs").join(name);
        fs::copy(&file, desk.0.path().join(file.file_name().unwrap())).unwrap();
    }
    desk
}

fn write_log(desk: &Desk, traces: &[&str]) {
    let mut rows = "case,activity\n".to_owned();
    for (case, trace) in traces.iter().enumerate() {
        for activity in trace.split(',') {
            writeln!(rows, "{case},{activity}").unwrap();
        }
    }
    fs::write(desk.path("log.csv"), rows).unwrap();
}

fn summary(desk: &Desk, arguments: &str) -> Value {
    let run = desk.run(&format!("conform {arguments} --json"));
    assert_eq!(run.code, 0, "{}", run.err);
    serde_json::from_str(&run.out).unwrap()
}

#[test]
fn an_unfinished_case_keeps_its_events_and_fits_as_a_prefix() {
    let desk = desk();
    write_log(
        &desk,
        &["Create Fine,Send Fine", "Create Fine,Payment", "Send Fine"],
    );
    for method in ["model", "game"] {
        let rows = |flag| {
            let line = format!("conform fines.bpmn log.csv --cases - --method {method} {flag}");
            let rows = json_lines(&desk.run(&line).out).into_iter();
            Value::from_iter(rows.map(|it| json!([it["cost"], it["log_moves"], it["unfinished"]])))
        };
        // To insert "Send Fine" and skip the payment would cost 2 as well.
        assert_eq!(
            rows(""),
            json!([[2, 0, true], [0, 0, false], [3, 0, false]])
        );
        assert_eq!(
            rows("--prefix"),
            json!([[0, 0, true], [0, 0, false], [1, 0, false]])
        );
        let whole = summary(&desk, &format!("fines.bpmn log.csv --method {method}"));
        assert_eq!(
            (&whole["unfinished_cases"], &whole["method"]),
            (&json!(1), &json!(method))
        );
    }
}

#[test]
fn a_process_without_a_model_is_aligned_on_its_token_game() {
    let desk = desk();
    for (arguments, cost) in [
        ("mined-net.pnml mined-net.csv --complete-runs", 19),
        (
            "eight-tasks-with-timers.bpmn eight-tasks-with-timers.csv",
            0,
        ),
    ] {
        let found = summary(&desk, arguments);
        assert_eq!(
            (&found["cost"], &found["method"]),
            (&json!(cost), &json!("game"))
        );
        assert!(found["precision"].is_f64() && found["cases_without_figures"] == 0);
        assert!(!found["caveats"].to_string().contains("approximation"));
    }
    let refused = desk.run("conform mined-net.pnml mined-net.csv");
    assert!(
        refused.code != 0 && refused.err.contains("--complete-runs"),
        "{}",
        refused.err
    );
}

#[test]
fn on_a_token_game_a_task_waits_for_those_whose_tokens_it_takes() {
    let desk = desk();
    let mut rows = "case,activity,time\n".to_owned();
    for (minute, task) in (10..).zip("a0 a1 a2 h0 a3 a4 a5 a6 a7 z".split(' ')) {
        writeln!(rows, "1,{task},2024-01-01 09:{minute}:00").unwrap();
    }
    fs::write(desk.path("log.csv"), rows).unwrap();
    let found = summary(&desk, "eight-tasks-with-timers.bpmn log.csv");
    let waiting = |task: &str| {
        let mut nodes = found["nodes"].as_array().unwrap().iter();
        nodes.find(|it| it["activity"] == task).unwrap()["waiting"]["total"].as_f64()
    };
    assert_eq!(
        ["a1", "h0", "z"].map(waiting),
        [None, Some(180.0), Some(60.0)]
    );
}
