//! The files of `testdata/reported` end as `expected.tsv` says.

use std::collections::BTreeSet;
use std::fs;

use crate::{Desk, json_lines, root};

/// The table lists every trace up to this length.
const LONGEST: usize = 3;

#[test]
fn each_file_has_its_exit_code_and_its_short_traces() {
    let folder = root().join("testdata/reported");
    let table = fs::read_to_string(folder.join("expected.tsv")).unwrap();
    let desk = Desk::new();
    let mut wrong = Vec::new();
    for row in table.lines().skip(1) {
        let [file, code, traces] = row.split('\t').collect::<Vec<_>>()[..] else {
            panic!("{row}");
        };
        fs::copy(folder.join(file), desk.path(file)).unwrap();
        let run = desk.run(&format!("convert {file} -o model.powl --verify"));
        if run.code.to_string() != code {
            wrong.push(format!("{file}: exit {}: {}", run.code, run.err));
        } else if traces != "-" {
            let found = short_traces(&desk);
            if found != traces.split(" | ").map(str::to_owned).collect() {
                wrong.push(format!("{file}: {found:?}"));
            }
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
    assert_eq!(table.lines().count(), fs::read_dir(folder).unwrap().count());
}

fn short_traces(desk: &Desk) -> BTreeSet<String> {
    let traces = json_lines(&desk.run("traces model.powl").out).into_iter();
    let traces = traces.map(|trace| serde_json::from_value::<Vec<String>>(trace).unwrap());
    traces
        .filter(|trace| trace.len() <= LONGEST)
        .map(|trace| trace.join(","))
        .collect()
}

#[test]
fn declared_entities_and_defaults_reach_the_labels() {
    let file = fs::read_to_string(root().join("testdata/reported/entities.ptml")).unwrap();
    let traces = Desk::new().pipe(&file, "traces -").out;
    assert_eq!(traces.trim(), r#"["a&b", "x y", "p q r\ns", "dflt"]"#);
}

#[test]
fn an_apostrophe_is_written_as_it_is() {
    let file = fs::read_to_string(root().join("testdata/reported/apostrophe.powl")).unwrap();
    for format in ["pnml", "ptml", "bpmn"] {
        let written = Desk::new()
            .pipe(&file, &format!("convert - --to {format}"))
            .out;
        assert!(written.contains("Check customer's order"), "{written}");
    }
}
