//! The spellings of times.

use wf2powl_log::{Error, ErrorKind, Setting};

use crate::{assert_says, read, read_with, show};

/// The times of cells that are each a case of their own.
fn times(cells: &[&str], format: Option<&str>) -> Result<Vec<String>, Error> {
    let rows = cells.iter().enumerate();
    let rows: String = rows
        .map(|(case, cell)| format!("{case};a;{cell}\n"))
        .collect();
    let file = format!("case;activity;timestamp\n{rows}");
    let log = read_with(file, |o| o.time_format = format.map(str::to_owned))?.log;
    let ends = log
        .cases()
        .map(|case| case.event(0).end.unwrap().to_string());
    Ok(ends.collect())
}

#[test]
fn the_usual_spellings_give_one_moment() {
    let spellings = [
        "2010-12-30T14:32:00Z",
        "2010-12-30T15:32:00.000+01:00",
        "2010-12-30 09:02:00-0530",
        "2010-12-30 15:32:00+01",
        "2010-12-30 14:32:00 UTC",
        "2010/12/30 14:32:00.000",
        "20101230T143200",
        "30.12.2010 14:32",
        "30-12-2010:14.32",
        "30/12/10 14:32",
        "12/30/2010 2:32:00 PM",
        "30-Dec-2010 14:32",
        "December 30th, 2010 at 2:32 p.m.",
        "Thu, 30 Dec 2010 14:32:00 GMT",
        "Thu Dec 30 15:32:00 CET 2010",
        "2010年12月30日 14:32",
        "30. Dez. 2010 14:32 Uhr",
        "jeudi 30 décembre 2010 à 14:32",
        "30 grudnia 2010 14:32",
        "30 декабря 2010 г., 14:32",
        "30/12/2010 2:32:00 p. m.",
        "2010. 12. 30. 오후 2:32:00",
        "1293719520",
        "1293719520000",
        "20101230143200",
    ];
    for text in spellings {
        assert_eq!(
            times(&[text], None).unwrap(),
            ["2010-12-30T14:32:00Z"],
            "{text}"
        );
    }
    assert_eq!(
        times(&["40542,75"], None).unwrap(),
        ["2010-12-30T18:00:00Z"]
    );
    let clock = times(&["2010-12-30 12:05 AM", "2010-12-30 12:05 PM"], None).unwrap();
    assert_eq!(clock, ["2010-12-30T00:05:00Z", "2010-12-30T12:05:00Z"]);
}

#[test]
fn day_and_month_follow_from_the_whole_column_or_are_asked_for() {
    let first = |cells: &[&str], format| times(cells, format).unwrap().remove(0);
    assert_eq!(
        first(&["01/02/2024", "13/02/2024"], None),
        "2024-02-01T00:00:00Z"
    );
    assert_eq!(
        first(&["01/02/2024", "02/13/2024"], None),
        "2024-01-02T00:00:00Z"
    );
    assert_eq!(
        first(&["01/02/2024"], Some("day-first")),
        "2024-02-01T00:00:00Z"
    );
    assert_eq!(
        first(&["01/02/2024"], Some("month-first")),
        "2024-01-02T00:00:00Z"
    );

    let open = times(&["01/01/2024", "01/02/2024"], None).unwrap_err();
    assert_eq!(open.kind(), ErrorKind::Ambiguous);
    assert_eq!(
        (open.line(), open.setting()),
        (Some(3), Some(Setting::TimeFormat))
    );
    let both = times(&["13/02/2024", "02/13/2024"], None).unwrap_err();
    assert_says(both, "spelled in two ways");
    assert_says(times(&["2024-01-01", "17"], None).unwrap_err(), "line 3: ");
}

#[test]
fn patterns_are_taken_as_python_and_java_write_them() {
    for format in ["%d|%m|%Y %H:%M:%S.%f%z", "dd|MM|yyyy HH:mm:ss.SSSXXX"] {
        let read = times(&["01|02|2024 10:00:00.25+01:00"], Some(format));
        assert_eq!(read.unwrap(), ["2024-02-01T09:00:00.250Z"], "{format}");
        assert_says(
            times(&["2024-02-01"], Some(format)).unwrap_err(),
            "does not fit the format",
        );
    }
    assert_eq!(
        times(&["1"], Some("%Q")).unwrap_err().kind(),
        ErrorKind::Option
    );
}

#[test]
fn a_short_year_is_never_misread_in_silence() {
    let dates = ["24-Dec-31", "25-Jan-02"];
    assert_eq!(
        times(&dates, Some("year-first")).unwrap()[0],
        "2024-12-31T00:00:00Z"
    );
    assert_eq!(
        times(&dates, Some("day-first")).unwrap()[0],
        "2031-12-24T00:00:00Z"
    );
    // There is no 31st of February, so the column tells.
    assert_eq!(
        times(&["31-Feb-01"], None).unwrap(),
        ["2031-02-01T00:00:00Z"]
    );
    assert_says(
        &read("case,activity,time\n1,a,24-Dec-31\n").warnings[0],
        "the year last",
    );
    assert_says(
        times(&["13/01/24"], Some("dd/MM/yyyy")).unwrap_err(),
        "does not fit",
    );
}

#[test]
fn a_month_that_differs_between_languages_is_refused() {
    assert_says(
        times(&["13 listopad 2025"], None).unwrap_err(),
        "not a date",
    );
    assert_eq!(
        times(&["mar 13 2025", "mar, 14 ene 2025"], None).unwrap(),
        ["2025-03-13T00:00:00Z", "2025-01-14T00:00:00Z"]
    );
}

#[test]
fn a_fraction_may_follow_any_mark() {
    for (text, format) in [
        ("10:00:00,25", "%H:%M:%S,%f"),
        ("10:00:00:250000", "HH:mm:ss:SSSSSS"),
    ] {
        let date = if format.contains('%') {
            "%Y-%m-%d"
        } else {
            "yyyy-MM-dd"
        };
        let read = times(
            &[&format!("2024-02-01 {text}")],
            Some(&format!("{date} {format}")),
        );
        assert_eq!(read.unwrap(), ["2024-02-01T10:00:00.250Z"]);
    }
}

#[test]
fn a_date_and_its_time_of_day_are_joined() {
    let reading = read("case,activity,Date,Time\n1,b,2024-01-01,10:00\n1,a,2024-01-01,9:30\n");
    assert_eq!(show(&reading.log), "1: a b");
    assert_eq!(reading.columns.unwrap().time, ["Date", "Time"]);
}

#[test]
fn plain_numbers_and_nanoseconds_order_the_events() {
    let log = read("case,activity,time\n1,c,10\n1,b,9\n1,a,-1\n").log;
    assert_eq!((show(&log), log.has_times()), ("1: a b c".into(), false));
    let moment = "2024-01-01T00:00:00.00000000";
    let log = read(format!(
        "case,activity,time\n1,b,{moment}2\n1,a,{moment}1\n"
    ))
    .log;
    assert_eq!(show(&log), "1: a b");
}
