//! Logs that are in memory already.

use wf2powl_log::{Lifecycle, ReadOptions, Table, Traces};

use crate::{show, warnings};

#[test]
fn a_table_asks_only_for_its_columns_and_names_a_bad_row() {
    let header = ["note", "activity", "case"].map(String::from);
    let mut table = Table::new(&header, &[], &ReadOptions::default()).unwrap();
    assert_eq!(table.columns_in_use(), [1, 2]);
    let error = table.push(5, |column| ["x", "a", ""][column]).unwrap_err();
    assert_eq!(
        error.to_string(),
        r#"row 5: the row has no case id in the column "case""#
    );
}

#[test]
fn traces_are_read_as_those_of_a_file() {
    let mut options = ReadOptions::default();
    options.lifecycle = Lifecycle::Complete;
    let mut traces = Traces::new(&options, &[]).unwrap();
    let keys: Vec<String> = traces.keys().map(str::to_owned).collect();
    let events = [
        ["b", "start", "2024-01-02"],
        ["b", "complete", "2024-01-03"],
        ["", "", "2024-01-01"],
    ];
    for (number, [label, phase, time]) in (1..).zip(events) {
        let value = |key: usize| match &*keys[key] {
            "concept:name" => label,
            "lifecycle:transition" => phase,
            "time:timestamp" => time,
            _ => "",
        };
        traces.push(number, value).unwrap();
    }
    traces.end_case(Some("x")).unwrap();
    traces.end_case(None).unwrap();
    let reading = traces.finish().unwrap();
    assert_eq!(show(&reading.log), "x: b (unnamed); 2: ");
    assert!(reading.log.has_starts());
    assert_eq!(
        warnings(&reading),
        [r#"row 3: the event names no activity, and counts as "(unnamed)""#]
    );
}
