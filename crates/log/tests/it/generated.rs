//! Random logs, written by plain code in every format, read back as they were. The large ones put
//! line ends, characters and tags across the borders of the reader's chunks.

use std::fmt::Write;

use fastrand::Rng;

use crate::archives::gzip;
use crate::{read, refusal};

const LABELS: [&str; 9] = [
    "a",
    "b c",
    "x,y",
    "x;y",
    "\"q\"",
    "<&>",
    "größe",
    "検査😀",
    "two\nlines",
];

/// A case's name, and the label and the second of each event.
type Case = (String, Vec<(&'static str, i64)>);

fn random_log(rng: &mut Rng, cases: usize) -> Vec<Case> {
    let case = |number: usize| {
        let mut second = 0;
        let events = (0..rng.usize(1..8)).map(|_| {
            second += rng.i64(1..400);
            (LABELS[rng.usize(..LABELS.len())], second)
        });
        (format!("{number:03}"), events.collect())
    };
    (0..cases).map(case).collect()
}

/// That many seconds after the start of 1970, in a random zone.
fn time(rng: &mut Rng, second: i64) -> String {
    let zone = rng.usize(..12);
    format!(
        "1970-01-01T{zone:02}:{:02}:{:02}+{zone:02}:00",
        second / 60,
        second % 60
    )
}

fn escaped(label: &str) -> String {
    let escape = |c: char| match c {
        '"' | '<' | '&' | '>' | '\n' => format!("&#{};", c as u32),
        _ => c.to_string(),
    };
    label.chars().map(escape).collect()
}

fn csv(rng: &mut Rng, log: &[Case]) -> String {
    let s = rng.choice([',', ';', '\t']).unwrap();
    let mut rows = Vec::new();
    for (name, events) in log {
        for &(label, second) in events {
            let label = label.replace('"', "\"\"");
            rows.push(format!("\"{label}\"{s}{name}{s}{}\n", time(rng, second)));
        }
    }
    rng.shuffle(&mut rows);
    format!("Activity{s}Case ID{s}Timestamp\n{}", rows.concat())
}

fn xes(rng: &mut Rng, log: &[Case]) -> String {
    let mut text = "<log>\n".to_owned();
    for (name, events) in log {
        writeln!(
            text,
            r#"<trace><string key="concept:name" value="{name}"/>"#
        )
        .unwrap();
        for &(label, second) in events {
            let mut attributes = [
                format!(r#"<string key="concept:name" value="{}"/>"#, escaped(label)),
                format!(
                    r#"<date value='{}' key = "time:timestamp" ></date>"#,
                    time(rng, second)
                ),
                r#"<int key="a>b" value="/>"/>"#.to_owned(),
            ];
            rng.shuffle(&mut attributes);
            writeln!(text, "\t<event>{}</event>", attributes.join("\n  ")).unwrap();
        }
        text += "</trace>\n";
    }
    text + "</log>\n"
}

fn mxml(rng: &mut Rng, log: &[Case]) -> String {
    let mut text = "<WorkflowLog><Process>\n".to_owned();
    for (name, events) in log {
        writeln!(text, r#"<ProcessInstance id="{name}">"#).unwrap();
        for &(label, second) in events {
            let (label, time) = (escaped(label), time(rng, second));
            text += "<AuditTrailEntry>\n";
            writeln!(text, "<WorkflowModelElement>{label}</WorkflowModelElement>").unwrap();
            writeln!(text, "<Timestamp>{time}</Timestamp></AuditTrailEntry>").unwrap();
        }
        text += "</ProcessInstance>\n";
    }
    text + "</Process></WorkflowLog>\n"
}

fn saved(rng: &mut Rng, text: &str) -> Vec<u8> {
    let text = text.replace('\n', rng.choice(["\n", "\r\n", "\r"]).unwrap());
    match rng.usize(..4) {
        0 => gzip(text),
        1 => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        _ => text.into_bytes(),
    }
}

#[test]
fn what_is_written_is_read() {
    for seed in 0..120 {
        let rng = &mut Rng::with_seed(seed);
        let size = if seed % 12 == 0 {
            2000
        } else {
            rng.usize(1..20)
        };
        let written = random_log(rng, size);
        for write in [csv, xes, mxml] {
            let text = write(rng, &written);
            let log = read(saved(rng, &text)).log;
            assert_eq!(log.case_count(), written.len(), "seed {seed}");
            for case in log.cases() {
                let (name, events) = &written[case.name().parse::<usize>().unwrap()];
                let found = case.events().map(|event| {
                    (
                        log.label(event.activity),
                        event.end.unwrap().micros() / 1_000_000,
                    )
                });
                assert_eq!(
                    (case.name(), &Vec::from_iter(found)),
                    (&**name, events),
                    "seed {seed}"
                );
            }
        }
    }
}

#[test]
fn lines_are_counted_through_a_large_file() {
    for seed in 0..6 {
        let rng = &mut Rng::with_seed(seed);
        let written = random_log(rng, 2000);
        for write in [csv, xes, mxml] {
            let text = write(rng, &written);
            let line = text.matches('\n').count() as u64 + 1;
            let error = refusal(saved(rng, &(text + "<stray/>")));
            assert_eq!(error.line(), Some(line), "seed {seed}: {error}");
        }
    }
}
