//! Ordinary exports that are easily put in the wrong order, from `testdata/logs/exports`.

use std::fs;

use serde_json::Value;

use crate::{Desk, json_lines, root};

fn desk() -> Desk {
    let desk = Desk::new();
    for entry in fs::read_dir(root().join("testdata/logs/exports")).unwrap() {
        let entry = entry.unwrap();
        fs::copy(entry.path(), desk.0.path().join(entry.file_name())).unwrap();
    }
    desk
}

#[test]
fn each_has_its_events_in_their_true_order() {
    let desk = desk();
    let exports = [
        ("tie-by-start.csv", "A,B,C"),
        ("clock-column.csv", "A,B,C"),
        ("midnight-date.csv", "A,B,C"),
        ("sorting-column.csv", "A,B,C"),
        ("case-dates.csv", "A,B,C"),
        ("sap-date-and-time.csv", "A,B,C"),
        ("sap-date-and-time.csv --time ERDAT+ERZET", "A,B,C"),
        ("spanish-clock.csv", "A,B,C"),
        ("german-months.csv", "A,B,C"),
        ("workbook.xlsx", "A,B,C"),
        (
            "year-first-month-name.csv --time-format year-first",
            "A,B,C",
        ),
        (
            "fraction-pattern.csv --time-format '%Y-%m-%d %H:%M:%S,%f'",
            "A",
        ),
        ("lifecycle-nan.xes --lifecycle complete", "A,B,C"),
        ("lifecycle-not-found.csv --lifecycle complete", "A"),
        ("bpaf.xes --lifecycle complete", "A"),
        ("global-default.xes --classifier both", "A+start,A+complete"),
        (
            "unknown-type.mxml --classifier 'MXML Legacy Classifier'",
            "A+approve,A+reject",
        ),
        ("encoding-name.csv --encoding latin-1", "Ä"),
        ("encoding-declared.xes", "Ä"),
        ("dos-code-page.csv --encoding cp850", "Prüfung"),
        ("padded.csv.gz", "A"),
    ];
    for (arguments, order) in exports {
        let run = desk.run(&format!("conform abc.bpmn {arguments} --cases -"));
        assert_eq!(run.code, 0, "{arguments}: {}", run.err);
        let moves = json_lines(&run.out)[0]["moves"].as_array().unwrap().clone();
        let events = moves.iter().filter(|step| step["kind"] != "model");
        let labels = Vec::from_iter(events.map(|step| step["activity"].as_str().unwrap()));
        assert_eq!(labels.join(","), order, "{arguments}");
    }
}

#[test]
fn the_others_have_their_figure_their_warning_or_their_refusal() {
    let desk = desk();
    let record = |line: &str| -> Value { json_lines(&desk.run(line).out).remove(0) };
    assert_eq!(
        record("log instance.xes --lifecycle complete --json")["durations"]["max"],
        3600.0
    );
    assert_eq!(
        record("conform accent.pnml accent-decomposed.csv --json")["cost"],
        0
    );
    assert!(
        record("log stray-quotes.csv --json")["warnings"][0]
            .as_str()
            .unwrap()
            .contains("quotes are stray")
    );
    let short_year = desk.run("log short-year.csv --time-format %d/%m/%Y");
    assert!(short_year.code == 2 && short_year.err.contains("does not fit the format"));
}

#[test]
fn a_file_in_the_place_of_a_model_is_named_for_what_it_is() {
    let desk = desk();
    desk.write("a.parquet", "PAR1");
    desk.write(
        "a.tar",
        &format!("{}ustar\0", "a\0".repeat(200).split_at(257).0),
    );
    let logs = [
        "bpaf.xes",
        "unknown-type.mxml",
        "padded.csv.gz",
        "workbook.xlsx",
        "case-dates.csv",
    ];
    let others = [("a.parquet", "a Parquet file"), ("a.tar", "a tar archive")];
    for (file, what) in logs
        .map(|log| (log, "an event log, not a model"))
        .into_iter()
        .chain(others)
    {
        let run = desk.run(&format!("convert {file}"));
        assert!(
            run.code == 2 && run.err.contains(what) && run.err.contains("hint: "),
            "{}",
            run.err
        );
    }
}
