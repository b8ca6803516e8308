//! Which columns order the events of a table.

use wf2powl_log::{ErrorKind, Keep, Lifecycle, ReadOptions, Reading, Setting};

use crate::{assert_says, read, read_with, refusal, show, warnings};

/// One case with the rows `c`, `a` and `b`, each with those further cells.
fn table(header: &str, [c, a, b]: [&str; 3]) -> String {
    format!("case;activity;{header}\n1;c;{c}\n1;a;{a}\n1;b;{b}\n")
}

fn ends(reading: &Reading) -> Vec<String> {
    let events = reading.log.cases().flat_map(|case| case.events());
    events.map(|event| event.end.unwrap().to_string()).collect()
}

#[test]
fn a_column_of_clock_times_belongs_to_its_date() {
    let layouts = [
        ("Date;Timestamp", "2025-01-13", ["11:00", "9:05", "10:00"]),
        (
            "Posted on;At",
            "13.01.2025",
            ["11:00 AM", "9:05 AM", "10:00 AM"],
        ),
        (
            "date;time",
            "2025-01-13T00:00:00Z",
            ["11:00:00Z", "10:05:00+01:00", "10:00:00Z"],
        ),
        ("ERDAT;ERZET", "20250113", ["110000", "90500", "100000"]),
        ("Date;Uhrzeit", "2025-01-13", ["110000", "090500", "100000"]),
        (
            "Date;Time of day",
            "2025-01-13",
            ["1 PM", "9:05 AM", "10 AM"],
        ),
        ("Date;Hora", "2025-01-13", ["11h00", "09h05", "10h"]),
        ("Date;x", "2025-01-13", ["1:00 PM", "9:05 AM", "10:00 AM"]),
        ("Datum;Uhrzeit", "13.01.2025", ["11.00", "9.05", "10.00"]),
        (
            "Date;Time",
            "45670",
            ["0,458333333", "0,378472222", "0,416666667"],
        ),
        (
            "Date;Duration;Time",
            "2025-01-13;00:10:00",
            ["1100", "905", "1000"],
        ),
    ];
    for (header, date, clocks) in layouts {
        let rows = clocks.map(|clock| format!("{date};{clock}"));
        let reading = read(table(header, rows.each_ref().map(String::as_str)));
        assert_eq!(show(&reading.log), "1: a b c", "{header}");
        assert_eq!(ends(&reading)[0], "2025-01-13T09:05:00Z", "{header}");
    }
}

#[test]
fn a_doubtful_time_of_day_is_announced() {
    for (header, cells) in [
        ("Date;Time", "2025-01-13;15"),
        ("Date;x", "2025-01-13;9:15 AM"),
    ] {
        assert_says(
            warnings(&read(table(header, [cells; 3]))).concat(),
            "is taken as the time of day",
        );
    }
}

/// The rows `c`, `a` and `b` on one day, each with a further cell.
fn one_day(header: &str, cells: [&str; 3]) -> String {
    let rows = cells.map(|cell| format!("2025-01-13;{cell}"));
    table(header, rows.each_ref().map(String::as_str))
}

#[test]
fn what_may_be_no_time_of_day_is_left_out_with_a_warning() {
    let layouts = [
        ("Date;Effort", ["2:30", "0:45", "1:00"]),
        ("Date;Effort", ["25:00", "0:45", "1:00"]),
        ("Date;Effort", ["2:30", "0:45", "tbd"]),
        (
            "Date;Hours worked;Break",
            ["2:30;0:10", "0:45;0:05", "1:00;0:00"],
        ),
        ("Date;Processing Time", ["11:00:00", "09:00:00", "10:00:00"]),
        ("BUDAT;CPUTM", ["110000", "090000", "100000"]),
        ("Date;Hour", ["11", "9", "10"]),
        ("Date;Event Hour", ["11.00", "09.00", "10.00"]),
        ("Date;Uhrzeit", ["1100 hrs", "0900 hrs", "1000 hrs"]),
        // A guess that a bad cell proves wrong.
        ("Date;x", ["11:00 AM", "9:00 AM", "tbd"]),
    ];
    for (header, cells) in layouts {
        let (date, others) = header.split_once(';').unwrap();
        for time in [None, Some(date.to_owned())] {
            let reading = read_with(one_day(header, cells), |o| o.time = time).unwrap();
            assert_eq!(show(&reading.log), "1: c a b", "{header}");
            assert_eq!(ends(&reading), ["2025-01-13T00:00:00Z"; 3], "{header}");
            for other in others.split(';') {
                assert_says(
                    warnings(&reading).concat(),
                    &format!("{other:?} is not used"),
                );
            }
        }
    }
    let agreeing = ["2025-01-12;3:00", "2025-01-13;1:00", "2025-01-13;2:00"];
    assert_eq!(warnings(&read(table("Date;Effort", agreeing))).concat(), "");
}

#[test]
fn a_named_date_brings_only_a_certain_time_of_day_along() {
    for (header, order) in [("Date;x", "1: c a b"), ("Date;Time", "1: a b c")] {
        let file = one_day(header, ["1:00 PM", "9:00 AM", "10:00 AM"]);
        let reading = read_with(file, |o| o.time = Some("Date".into())).unwrap();
        assert_eq!(show(&reading.log), order);
    }
}

#[test]
fn am_and_pm_in_a_column_of_their_own_are_announced() {
    let warned = |cells| warnings(&read(one_day("Date;Time;Half", cells))).concat();
    assert_says(
        warned(["01:00;PM", "09:00;AM", "11:00;AM"]),
        r#""Half" tells morning from afternoon"#,
    );
    assert_eq!(warned(["13:00;PM", "09:00;AM", "11:00;AM"]), "");
}

#[test]
fn an_unknown_name_does_not_beat_a_clear_one_by_varying() {
    for name in ["Date", "Timestamp", "End time"] {
        let header = format!("{name};Due");
        let reading = read(one_day(&header, ["2025-03-01", "2025-02-01", "2025-01-15"]));
        assert_eq!(show(&reading.log), "1: c a b", "{name}");
        assert_says(warnings(&reading).concat(), r#"but "Due" would give"#);
        let once = read(one_day(&header, ["2025-03-01", "", ""]));
        assert_eq!(once.columns.unwrap().time, [name]);
    }
    let once = ["2025-03-01;2025-01-03", ";2025-01-01", ";2025-01-02"];
    assert_eq!(
        show(&read(table("End date;happened", once)).log),
        "1: a b c"
    );
}

#[test]
fn events_may_share_their_end_or_their_start() {
    let varying = ["2025-01-13 11:00", "2025-01-13 09:00", "2025-01-13 10:00"];
    let rare = ["2025-01-14 08:00", "", ""];
    for (header, shared) in [
        ("Start time;End time", "2025-01-14"),
        ("End time;Start time", "2025-01-12"),
    ] {
        let rows = varying.map(|time| format!("{time};{shared} 08:00"));
        let reading = read(table(header, rows.each_ref().map(String::as_str)));
        assert_eq!(
            (show(&reading.log), warnings(&reading)),
            ("1: a b c".into(), vec![])
        );
        let columns = reading.columns.unwrap();
        assert_eq!(
            [columns.time, columns.start],
            [["End time"], ["Start time"]]
        );
    }
    let rows = [0, 1, 2].map(|row| format!("{};{}", varying[row], rare[row]));
    let reading = read(table(
        "Timestamp;Start",
        rows.each_ref().map(String::as_str),
    ));
    assert_eq!(reading.columns.unwrap().start, ["Start"]);
}

#[test]
fn a_sequence_breaks_ties_only_if_it_rises_with_the_times() {
    let cases = [
        (
            ["2025-01-01;2", "2025-01-01;1", "2025-01-02;3"],
            "1: a c b",
            "puts this row before",
        ),
        (
            ["2025-01-01;3", "2025-01-01;2", "2025-01-02;1"],
            "1: c a b",
            "is not used",
        ),
        (
            ["2025-01-01;3", "2025-01-01;1", "2025-01-01;2"],
            "1: c a b",
            "is not used",
        ),
    ];
    for (rows, order, warning) in cases {
        let reading = read(table("timestamp;Sequence", rows));
        assert_eq!(show(&reading.log), order);
        assert_says(warnings(&reading).concat(), warning);
    }
    let bad_cell = read(one_day("timestamp;sorting", ["20", "10", "x"]));
    assert_eq!(show(&bad_cell.log), "1: c a b");
    assert_says(
        warnings(&bad_cell).concat(),
        r#""sorting" holds more than numbers"#,
    );
}

#[test]
fn the_user_can_join_any_two_columns() {
    let file = table(
        "day;x;y",
        [
            "2025-01-13;1:00;3:00",
            "2025-01-13;3:00;1:00",
            "2025-01-13;2:00;2:00",
        ],
    );
    assert_says(warnings(&read(&file)).concat(), r#""y" is not used"#);
    for (time, order) in [
        ("day+x", "1: c b a"),
        ("Day + Y", "1: a b c"),
        ("y", "1: a b c"),
    ] {
        assert_eq!(
            show(
                &read_with(&file, |o| o.time = Some(time.into()))
                    .unwrap()
                    .log
            ),
            order
        );
    }
    let hours = read_with(one_day("Date;Hour", ["11", "9", "10"]), |o| {
        o.time = Some("Date+Hour".into())
    });
    assert_eq!(ends(&hours.unwrap())[0], "2025-01-13T09:00:00Z");
    let twice = table("day;x", ["2025-01-13 10:00;1:00"; 3]);
    assert_says(
        read_with(twice, |o| o.time = Some("day+x".into())).unwrap_err(),
        "line 2: both of",
    );
}

#[test]
fn a_pattern_may_be_that_of_the_date_or_of_both_columns() {
    let file = table(
        "Date;Time",
        ["01/02/25;11:00", "01/02/25;09:00", "01/02/25;10:00"],
    );
    for format in ["%d/%m/%y", "%d/%m/%y %H:%M", "dd/MM/yy HH:mm", "day-first"] {
        let reading = read_with(&file, |o| o.time_format = Some(format.into())).unwrap();
        assert_eq!(ends(&reading)[0], "2025-02-01T09:00:00Z", "{format}");
    }
}

#[test]
fn ties_in_an_export_with_the_newest_row_first_are_announced() {
    let falling = read(table("date", ["2025-01-02", "2025-01-01", "2025-01-01"]));
    assert_says(
        &warnings(&falling)[0],
        "line 4: the rows run from the newest",
    );
    assert!(
        read(table("date", ["2025-01-01", "2025-01-01", "2025-01-02"]))
            .warnings
            .is_empty()
    );
}

#[test]
fn a_start_and_an_end_can_share_their_date() {
    let rows = [
        "2025-01-13;23:00;01:00",
        "2025-01-13;9:00;9:30",
        "2025-01-13;10:00;11:00",
    ];
    let reading = read(table("Date;Start;End", rows));
    assert_eq!(show(&reading.log), "1: a b c");
    assert_eq!(ends(&reading)[2], "2025-01-14T01:00:00Z");
    assert_says(
        &warnings(&reading)[0],
        "line 2: the event ends before it starts",
    );
}

#[test]
fn a_date_of_the_case_is_no_event_time_however_far_apart_its_rows_are() {
    let mut file = "case,activity,end date,happened\n".to_owned();
    for (label, day) in [("b", 2), ("a", 1)] {
        file.extend((0..3000).map(|case| format!("{case},{label},2025-12-31,2025-01-0{day}\n")));
    }
    let reading = read(file);
    assert_eq!(reading.log.variant_count(), 1);
    assert!(show(&reading.log).starts_with("0: a b;"));
    assert_says(
        &warnings(&reading)[0],
        r#"never varies within a case: "end date""#,
    );
}

#[test]
fn a_column_that_would_give_another_order_is_named() {
    let warned = |header: &str, rows| warnings(&read(table(header, rows))).concat();
    let reversed = [
        "2025-01-03;2025-02-01",
        "2025-01-01;2025-02-03",
        "2025-01-02;2025-02-02",
    ];
    let tied = [
        "2025-01-02;2025-01-02 11:00",
        "2025-01-01;2025-01-01 09:00",
        "2025-01-02;2025-01-02 10:00",
    ];
    let agreeing = [
        "2025-01-03;2025-02-03",
        "2025-01-01;2025-02-01",
        "2025-01-02;2025-02-02",
    ];
    assert_says(
        warned("date;posted", reversed),
        r#"ordered by "date", but "posted" would give"#,
    );
    assert_says(warned("timestamp;date", reversed), "another order");
    assert_says(warned("timestamp;created", tied), "line 4: ");
    // The name decides, or there is nothing to decide.
    assert_eq!(warned("timestamp;due", reversed), "");
    assert_eq!(warned("time:timestamp;date", reversed), "");
    assert_eq!(warned("date;posted", agreeing), "");
}

#[test]
fn a_bad_cell_counts_only_in_the_column_that_is_chosen() {
    let rows = [
        "2025-01-03;2025-02-01",
        "2025-01-01;soon",
        "2025-01-02;2025-02-02",
    ];
    assert_eq!(show(&read(table("timestamp;due", rows)).log), "1: a b c");
    assert_says(
        refusal(table("due;timestamp", rows)),
        r#"line 3: the time "soon""#,
    );
}

#[test]
fn a_sorting_column_breaks_ties_and_no_more() {
    let rows = ["2025-01-02;1", "2025-01-01;9", "2025-01-01;10"];
    let reading = read(table("time;_SORTING", rows));
    assert_eq!(
        (show(&reading.log), warnings(&reading)),
        ("1: a b c".into(), vec![])
    );
    assert_eq!(show(&read(table("seq", ["3", "1", "2"])).log), "1: a b c");
    assert_says(
        &warnings(&read(table("date", ["2025-01-01"; 3])))[0],
        "keeps the order of its rows",
    );
}

#[test]
fn an_option_that_can_have_no_effect_is_refused() {
    let changes: [fn(&mut ReadOptions); 7] = [
        |o| {
            (o.time, o.time_format) = (Some("none".into()), Some("day-first".into()));
            o.attributes = Keep::All;
        },
        |o| o.lifecycle = Lifecycle::Complete,
        |o| o.lifecycle_column = Some("state".into()),
        |o| o.sheet = Some("Events".into()),
        |o| (o.time, o.start) = (Some("none".into()), Some("x".into())),
        |o| (o.time, o.time_format) = (Some("none".into()), Some("day-first".into())),
        |o| (o.activity, o.classifier) = (Some("x".into()), Some("y".into())),
    ];
    let xes = r#"<log><trace><event><string key="x" value="a"/><string key="y" value="b"/></event></trace></log>"#;
    for file in ["case,activity,x,y\n1,a,b,c\n", xes] {
        read(file);
        for change in changes {
            assert_eq!(
                read_with(file, change).unwrap_err().kind(),
                ErrorKind::Option,
                "{file}"
            );
        }
    }
    let untimed = read_with("case,activity\n1,a\n", |o| {
        o.time_format = Some("day-first".into())
    });
    assert_eq!(untimed.unwrap_err().setting(), Some(Setting::Time));
}

#[test]
fn a_completion_takes_the_start_of_its_own_instance() {
    let first_start = |rows: &str| {
        let file = format!("case,activity,step,activity_instance,time\n{rows}");
        let reading = read_with(file, |o| {
            (o.lifecycle, o.lifecycle_column) = (Lifecycle::Complete, Some("step".into()))
        });
        let log = reading.unwrap().log;
        Vec::from_iter(
            log.cases()
                .flat_map(|case| case.events())
                .map(|e| e.start.map(|t| t.to_string()[9..10].to_owned())),
        )
    };
    let days =
        |days: &[Option<&str>]| Vec::from_iter(days.iter().map(|day| day.map(str::to_owned)));
    let overlapping = "1,a,start,x,2025-01-01\n1,a,start,y,2025-01-02\n1,a,complete,y,2025-01-03\n1,a,complete,,2025-01-04\n";
    assert_eq!(first_start(overlapping), days(&[Some("2"), Some("1")]));
    let resumed = "1,a,Open.Running,,2025-01-01\n1,a,Open.Running.Suspended,,2025-01-02\n1,a,Open.Running,,2025-01-03\n\
                   1,a,Closed.Completed,,2025-01-04\n1,a,Closed.Completed.Success,,2025-01-05\n";
    assert_eq!(first_start(resumed), days(&[Some("1"), None]));
}
