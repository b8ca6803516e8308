//! CSV as people save it.

use wf2powl_log::{ErrorKind, Lifecycle, Setting};

use crate::{assert_says, read, read_with, refusal, show, warnings};

const PLAIN: &str = "\
case,activity,timestamp
7,Pay,2024-03-02 09:00
007,Prüfung,2024-03-01 08:00
7,Order,2024-03-01 17:30
NA,Order,2024-03-03 10:00
";
const CASES: &str = "7: Order Pay; 007: Prüfung; NA: Order";

#[test]
fn separators_line_ends_and_padding_change_nothing() {
    for separator in [",", ";", "\t", "|", ", "] {
        for line_end in ["\n", "\r\n", "\r", "\n\n", "\r\r\n"] {
            let file = PLAIN.replace(',', separator).replace('\n', line_end);
            for file in [&file, file.trim_end(), &format!("\u{feff}{file}")] {
                let reading = read(file);
                assert_eq!(show(&reading.log), CASES, "{file:?}");
                assert_eq!(warnings(&reading), [""; 0], "{file:?}");
            }
        }
    }
    let stated = format!("sep=~\n{}", PLAIN.replace(',', "~"));
    assert_eq!(show(&read(stated).log), CASES);
    assert_eq!(show(&read(format!("{PLAIN},,\n , ,\n")).log), CASES);
}

#[test]
fn encodings_are_recognised_or_stated() {
    let units = |mark: &str| format!("{mark}{PLAIN}").encode_utf16().collect::<Vec<_>>();
    for mark in ["", "\u{feff}"] {
        for to_bytes in [u16::to_le_bytes, u16::to_be_bytes] {
            let file: Vec<u8> = units(mark).into_iter().flat_map(to_bytes).collect();
            assert_eq!(show(&read(file).log), CASES);
        }
    }
    let latin: Vec<u8> = PLAIN.chars().map(|c| c as u8).collect();
    let guessed = read(&latin);
    assert_eq!(show(&guessed.log), CASES);
    assert_eq!(guessed.warnings[0].setting(), Some(Setting::Encoding));
    let stated = read_with(&latin, |o| o.encoding = Some("windows-1251".into())).unwrap();
    assert!(stated.log.find_activity("Prьfung").is_some());
    let wrong = read_with(&latin, |o| o.encoding = Some("utf-8".into())).unwrap_err();
    assert_eq!(wrong.to_string(), "line 3: these bytes are not valid UTF-8");
}

#[test]
fn an_encoding_goes_by_the_names_of_python_and_windows_too() {
    let names = [
        ("latin_1", 0xfc),
        ("ISO8859-15", 0xfc),
        ("cp1252", 0xfc),
        ("mac_roman", 0x9f),
        ("cp850", 0x81),
        ("IBM437", 0x81),
        ("852", 0x81),
    ];
    for (name, byte) in names {
        let file: Vec<u8> = PLAIN
            .chars()
            .map(|c| if c == 'ü' { byte } else { c as u8 })
            .collect();
        assert_eq!(
            show(
                &read_with(file, |o| o.encoding = Some(name.into()))
                    .unwrap()
                    .log
            ),
            CASES,
            "{name}"
        );
    }
    assert_eq!(
        show(
            &read_with(PLAIN, |o| o.encoding = Some("utf-8-sig".into()))
                .unwrap()
                .log
        ),
        CASES
    );
    assert_says(
        read_with(PLAIN, |o| o.encoding = Some("cp9".into())).unwrap_err(),
        "unknown",
    );
}

#[test]
fn the_spelling_of_a_label_does_not_depend_on_the_order_of_rows() {
    for [a, b] in [["Cafe\u{301}", "Café"], ["Café", "Cafe\u{301}"]] {
        assert_eq!(
            show(&read(format!("case,activity\n1,{a}\n2,{b}\n")).log),
            "1: Café; 2: Café"
        );
    }
}

#[test]
fn the_columns_of_each_tool_are_found() {
    let headers = [
        ["case:concept:name", "concept:name", "time:timestamp"],
        ["Case ID", "Activity", "Complete Timestamp"],
        ["_CASE_KEY", "ACTIVITY_EN", "EVENTTIME"],
        ["case id", "activity", "completion time"],
        ["case_id", "activity_id", "timestamp"],
        ["CASEID", "ACTIVITY", "when it happened"],
    ];
    for [case, activity, time] in headers {
        let file =
            format!("Resource,{time},{activity},{case}\nAnn,2024-01-02,b,1\nBob,2024-01-01,a,1\n");
        let reading = read(file);
        assert_eq!(show(&reading.log), "1: a b");
        let columns = reading.columns.unwrap();
        assert_eq!(columns.case, case);
        assert_eq!(
            (columns.activity, columns.time),
            (vec![activity.to_owned()], vec![time.to_owned()])
        );
    }
}

#[test]
fn a_doubtful_column_is_never_picked() {
    let doubts = [
        ("Case ID,case_id,activity\n1,2,a\n", Setting::Case),
        ("x,activity,time\n1,a,2024-01-01\n", Setting::Case),
        ("case,task,action\n1,a,b\n", Setting::Activity),
        (
            "case,activity,due,sent\n1,a,2024-01-01,2024-01-02\n",
            Setting::Time,
        ),
    ];
    for (file, setting) in doubts {
        let error = refusal(file);
        assert_eq!(
            (error.kind(), error.setting()),
            (ErrorKind::Ambiguous, Some(setting)),
            "{file}"
        );
    }
    let chosen = read_with(doubts[2].0, |o| o.activity = Some("Action".into()));
    assert_eq!(show(&chosen.unwrap().log), "1: b");
    let absent = read_with(PLAIN, |o| o.case = Some("order".into())).unwrap_err();
    assert_says(
        absent,
        r#"no column "order", only "case", "activity", "timestamp""#,
    );
}

#[test]
fn events_are_sorted_by_their_end_and_then_their_start() {
    let file = "\
case,activity,start time,end time
1,long,2024-01-01 08:00,2024-01-01 12:00
1,z,2024-01-01 09:30,2024-01-01 10:00
1,a,2024-01-01 09:00,2024-01-01 10:00
1,east,2024-01-01 11:00+02:00,2024-01-01 11:30+02:00
";
    assert_eq!(show(&read(file).log), "1: east a z long");
    let unsorted = read_with(file, |o| o.time = Some("none".into())).unwrap();
    assert_eq!(show(&unsorted.log), "1: long z a east");
    assert!(!unsorted.log.has_times());
}

#[test]
fn quotes_keep_separators_quotes_and_line_breaks() {
    let log = read("case,activity\n\"1,2\",\"say \"\"no\"\"\"\n\"1,2\",\"two\r\nlines\"\n").log;
    assert_eq!(show(&log), "1,2: say \"no\" two\nlines");
}

#[test]
fn a_bad_row_is_refused_with_its_line_and_cause() {
    let rows = [
        (",Pay,2024-03-04 10:00\n", "no case id"),
        ("8,,2024-03-04 10:00\n", "no activity"),
        ("8,Pay,soon\n", "\"soon\" is not a date"),
        ("8,Pay,2024-02-30 10:00\n", "is not a date"),
        (
            "8,Pay, twice,2024-03-04 10:00\n",
            "4 cells but the header has 3",
        ),
        ("8,Pay\n", "2 cells but the header has 3"),
        ("8,Pa", "cut off"),
        (
            "8,\"Pay,2024-03-04 10:00\n9,Pay,2024-03-04 11:00\n",
            "quote is never closed",
        ),
        (
            "8,\"Pay,2024-03-04 10:00\n9,\"Pay\",2024-03-04 11:00\n",
            "takes in the rows after it",
        ),
    ];
    for (row, cause) in rows {
        for line_end in ["\n", "\r\n", "\r"] {
            let error = refusal(format!("{PLAIN}\n{row}").replace('\n', line_end));
            assert_eq!(error.line(), Some(7), "{error}");
            assert_says(error, cause);
        }
    }
}

#[test]
fn each_row_that_is_no_event_is_announced() {
    let (header, _) = PLAIN.split_once('\n').unwrap();
    let reading = read(format!(
        "Orders of March\nExported by Ann, Sales\n\n{PLAIN}{header}\n"
    ));
    assert_eq!(show(&reading.log), CASES);
    let expected = [
        "line 1: this row stands above the header, and is skipped as a title (and 1 more like it)",
        "line 9: this row repeats the header, and is skipped",
    ];
    assert_eq!(warnings(&reading), expected);
}

#[test]
fn a_row_without_a_time_keeps_its_place() {
    let reading = read("case,activity,time\n1,b,2024-01-02\n1,c,\n1,a,2024-01-01\n");
    assert_eq!(show(&reading.log), "1: a b c");
    assert_eq!(reading.warnings[0].line(), Some(3));
}

#[test]
fn lifecycles_are_announced_filtered_or_made_part_of_the_label() {
    let file = "case,activity,status,time\n1,a,start,2024-01-01\n1,a,COMPLETE,2024-01-03\n";
    let all = read(file);
    assert_eq!(show(&all.log), "1: a a");
    assert_eq!(all.warnings[0].setting(), Some(Setting::Lifecycle));

    let complete = read_with(file, |o| o.lifecycle = Lifecycle::Complete).unwrap();
    assert_eq!((show(&complete.log), complete.left_out), ("1: a".into(), 1));
    let event = complete.log.cases().next().unwrap().event(0);
    assert_eq!(event.start.unwrap().to_string(), "2024-01-01T00:00:00Z");

    let joined = read_with(file, |o| o.classifier = Some("activity+status".into())).unwrap();
    assert_eq!(show(&joined.log), "1: a+start a+COMPLETE");
    assert!(joined.warnings.is_empty());
}

#[test]
fn damage_by_a_spreadsheet_and_near_twins_are_announced() {
    let reading = read("case,activity,time\n4.5E+11,Pay,2024-01-01\n2,pay,2024-01-01\n");
    let [rounded, twins] = &warnings(&reading)[..] else {
        panic!("{:?}", reading.warnings);
    };
    assert_says(
        rounded,
        "line 2: the case id looks like a number that a spreadsheet has rounded",
    );
    assert_says(twins, "differ only in letter case");
}

#[test]
fn the_limits_name_their_option() {
    let events = read_with(PLAIN, |o| o.max_events = 3).unwrap_err();
    assert_eq!(
        (events.setting(), events.line()),
        (Some(Setting::MaxEvents), Some(5))
    );
    let bytes = read_with(PLAIN, |o| o.max_bytes = 40).unwrap_err();
    assert_eq!(
        (bytes.kind(), bytes.setting()),
        (ErrorKind::Limit, Some(Setting::MaxBytes))
    );
    read_with(PLAIN, |o| {
        (o.max_events, o.max_bytes) = (4, PLAIN.len() as u64)
    })
    .unwrap();
}

#[test]
fn other_files_are_called_by_their_name() {
    let tar = [&b"log.csv"[..], &[0; 250], b"ustar  \0"].concat();
    let files: [(&[u8], &str); 6] = [
        (&tar, "a tar archive: unpack it"),
        (b" \n", "empty"),
        (b"[{\"case\": 1}]", "JSON"),
        (b"PAR1\0\0", "Parquet"),
        (b"<pnml/>", "a model, not an event log"),
        (b"one line of prose", "nor a table"),
    ];
    for (file, cause) in files {
        assert_says(refusal(file), cause);
    }
}
