//! The attributes of cases and events.

use wf2powl_log::{Keep, Kind, Lifecycle, Log, Scope};

use crate::{assert_says, read, read_with, warnings};

/// Each attribute as `key scope type: values`, with a `|` between cases.
pub(crate) fn attributes(log: &Log) -> Vec<String> {
    let show = |attribute| {
        let of_case = |case: wf2powl_log::Case<'_>| {
            Vec::from_iter(case.values(attribute).map(|v| v.to_string())).join(" ")
        };
        let values = Vec::from_iter(log.cases().map(of_case)).join("|");
        format!(
            "{} {} {}: {values}",
            attribute.key(),
            attribute.scope().name(),
            attribute.kind().name()
        )
    };
    log.attributes().iter().map(show).collect()
}

#[test]
fn a_column_has_the_type_that_all_its_values_fit() {
    let columns = [
        (["7", "NA", "-3"], "int: 7 -3"),
        (["7", "0.5", "1e-7"], "float: 7.0 0.5 1e-7"),
        (["1,5", "2", "1,250"], "float: 1.5 2.0 1.25"),
        (["1,250.5", "2", "3'000"], "float: 1250.5 2.0 3000.0"),
        (["1.250,5", "-1\u{a0}000", ""], "float: 1250.5 -1000.0"),
        (["TRUE", "false", ""], "boolean: true false"),
        (
            ["01/02/2025", "13/02/2025", ""],
            "date: 2025-02-01T00:00:00Z 2025-02-13T00:00:00Z",
        ),
        // These could be read in two ways, or would lose something as numbers.
        (["1,250", "2", ""], "text: 1,250 2"),
        (["01/02/2025", "", ""], "text: 01/02/2025"),
        (["192.168.100.200", "", ""], "text: 192.168.100.200"),
        (["1.1", "1.10", "1.2"], "text: 1.1 1.10 1.2"),
        (["1,1", "1,10", ""], "text: 1,1 1,10"),
        (["7", "007", ""], "text: 7 007"),
        (["12E3", "", ""], "text: 12E3"),
        (
            ["12345678901234567890", "", ""],
            "text: 12345678901234567890",
        ),
        (["DE", "NA", "7"], "text: DE NA 7"),
    ];
    for (cells, expected) in columns {
        let rows = cells
            .map(|cell| format!("1;a;2025-01-01;{cell}\n"))
            .concat();
        let reading = read_with(format!("case;activity;time:timestamp;x\n{rows}"), |o| {
            o.attributes = Keep::All
        });
        assert_eq!(
            attributes(&reading.unwrap().log),
            [format!("x event {expected}")]
        );
    }
}

#[test]
fn values_move_with_their_rows_and_only_those_asked_for_are_kept() {
    let file = "case,activity,time,who,case:size,(case) mood,lifecycle\n\
                2,b,2025-01-03,Bob,,bad,complete\n1,a,2025-01-01,,5,,complete\n\
                2,a,2025-01-02,Ann,9,good,complete\n2,a,2025-01-01,Eve,9,good,start\n";
    assert_eq!(
        (read(file).log.attributes().len(), read(file).keys.len()),
        (0, 0)
    );
    let keep = Keep::Only(["WHO", "size", "mood"].map(String::from).into());
    let reading = read_with(file, |o| {
        (o.attributes, o.lifecycle) = (keep, Lifecycle::Complete)
    })
    .unwrap();
    let expected = [
        "who event text: Ann Bob|",
        "size case int: 9|5",
        "(case) mood event text: good bad|",
    ];
    assert_eq!(attributes(&reading.log), expected);
    assert_says(&warnings(&reading)[0], "varies within a case");
    let last = reading.keys.last().unwrap();
    assert_eq!(
        (&*last.name, last.scope, last.kind),
        ("lifecycle", Scope::Event, Kind::Text)
    );
    assert_eq!(
        (last.examples.join(" "), last.has_more),
        ("complete start".into(), false)
    );
}

#[test]
fn xes_and_mxml_have_attributes_of_both_scopes() {
    let xes = r#"<log><trace><event><string key="concept:name" value="a"/><int key="n" value="1"/><string key="id" value="7"/>
        <list key="items"><values><int key="n" value="9"/></values></list></event>
        <event><string key="concept:name" value="b"/><float key="n" value="2.5"/><float key="id" value="nan"/></event>
        <boolean key="urgent" value="1"/></trace><trace/></log>"#;
    let reading = read_with(xes, |o| o.attributes = Keep::All).unwrap();
    assert_eq!(
        attributes(&reading.log),
        [
            "urgent case boolean: true|",
            "n event float: 1.0 2.5|",
            "id event text: 7|"
        ]
    );
    assert_eq!(
        warnings(&reading),
        ["line 2: this attribute has others inside it, which are not kept"]
    );

    let mxml = read_with(crate::xml::MXML, |o| o.attributes = Keep::All).unwrap();
    let expected = [
        "a case int: 1|",
        "centre event text: north|",
        "lifecycle:transition event text: start complete|",
    ];
    assert_eq!(attributes(&mxml.log), expected);
}
