//! What is written reads back as it was, or the writer says what is lost.

use fastrand::Rng;
use wf2powl_log::{Format, Keep, Log, Reading, WriteOptions, write};

use crate::attributes::attributes;
use crate::{assert_says, read, read_with, show};

fn written(reading: &Reading, name: &str) -> (Vec<u8>, Vec<String>) {
    let mut file = Vec::new();
    let losses = write(reading, WriteOptions::of_path(name).unwrap(), &mut file).unwrap();
    (file, losses.iter().map(ToString::to_string).collect())
}

fn random_xes(rng: &mut Rng) -> String {
    let texts = [
        "a",
        "=1+1",
        "'=x",
        "-",
        "b, c",
        "&lt;&amp;&quot;",
        "two&#10;lines",
        "検査",
    ];
    let attribute = |rng: &mut Rng, kind: usize| match kind {
        0 => format!(
            r#"<string key="=t" value="x{}"/>"#,
            rng.choice(texts).unwrap()
        ),
        1 => format!(r#"<int key="n" value="{}"/>"#, rng.i64(..)),
        2 => format!(
            r#"<float key="x" value="{}"/>"#,
            rng.f64() * 10_f64.powi(rng.i32(-20..20))
        ),
        3 => format!(r#"<boolean key="b" value="{}"/>"#, rng.bool()),
        _ => format!(
            r#"<date key="d" value="2025-03-01T10:00:00.{:06}+02:00"/>"#,
            rng.u32(..1_000_000)
        ),
    };
    let some = |rng: &mut Rng| {
        let kinds = Vec::from_iter((0..5).filter(|_| rng.bool()));
        String::from_iter(kinds.into_iter().map(|kind| attribute(rng, kind)))
    };
    let mut text = "<log>".to_owned();
    for case in 0..rng.usize(1..6) {
        text += &format!(
            r#"<trace><string key="concept:name" value="-{case}"/>{}"#,
            some(rng)
        );
        for day in 1..rng.usize(2..6) {
            text += &format!(
                r#"<event><string key="concept:name" value="{}"/>"#,
                rng.choice(texts).unwrap()
            );
            for (key, hour) in [("start_timestamp", 10), ("time:timestamp", 11)]
                .into_iter()
                .filter(|_| rng.u8(..4) > 0)
            {
                text += &format!(r#"<date key="{key}" value="2025-01-0{day}T{hour}:00:00Z"/>"#);
            }
            text += &(some(rng) + "</event>");
        }
        text += "</trace>";
    }
    text + "</log>"
}

#[test]
fn a_log_reads_back_with_its_times_and_attributes() {
    let all = |file: &[u8]| read_with(file, |o| o.attributes = Keep::All).unwrap();
    let content = |log: &Log| {
        let times = Vec::from_iter(
            log.cases()
                .flat_map(|case| case.events())
                .map(|event| (event.start, event.end)),
        );
        let mut attributes = attributes(log);
        attributes.sort();
        (show(log), times, attributes)
    };
    for seed in 0..300 {
        let source = all(random_xes(&mut Rng::with_seed(seed)).as_bytes());
        // A table without times would take a column of other dates for them.
        for name in ["a.xes", "a.XES.gz", "a.csv", "a.csv.gz"]
            .iter()
            .take(if source.log.has_times() { 4 } else { 2 })
        {
            let (file, losses) = written(&source, name);
            assert_eq!(
                content(&all(&file).log),
                content(&source.log),
                "seed {seed}, {name}"
            );
            assert_eq!(
                (losses.len(), file.starts_with(b"\x1f\x8b")),
                (0, name.ends_with("gz"))
            );
        }
    }
}

#[test]
fn no_text_becomes_a_formula() {
    let source = read_with("case,activity,@x,n\n=1,+a,-b,-2\n", |o| {
        o.attributes = Keep::All
    })
    .unwrap();
    let expected = "case:concept:name,concept:name,\"'@x\",\"n\"\n\"'=1\",\"'+a\",\"'-b\",-2\n";
    assert_eq!(
        String::from_utf8(written(&source, "a.csv").0).unwrap(),
        expected
    );
}

#[test]
fn what_a_format_cannot_hold_is_announced_or_refused() {
    let losses = written(&read(crate::xml::XES), "a.csv").1;
    assert_says(&losses[0], "a case without events has no row");
    assert_says(&losses[1], "not in the order of their times");
    assert_says(
        &written(&Log::from_traces([["a\u{1}"]]).into(), "a.xes").1[0],
        "control characters",
    );
    let twins = read(
        r#"<log><trace><string key="concept:name" value="2"/><event/></trace><trace><event/></trace></log>"#,
    );
    assert_says(
        write(&twins, WriteOptions::new(Format::Csv), Vec::new()).unwrap_err(),
        r#"called "2": write XES"#,
    );
}
