//! Tests of the readers, the filters and the writers.

mod archives;
mod attributes;
mod csv;
mod filters;
mod generated;
mod layouts;
mod limits;
mod memory;
mod order;
mod times;
mod workbooks;
mod writing;
mod xml;

use wf2powl_log::{Error, Log, ReadOptions, Reading};

fn read_with(
    file: impl AsRef<[u8]>,
    change: impl FnOnce(&mut ReadOptions),
) -> Result<Reading, Error> {
    let mut options = ReadOptions::default();
    change(&mut options);
    wf2powl_log::read(file.as_ref(), &options)
}

#[track_caller]
fn read(file: impl AsRef<[u8]>) -> Reading {
    read_with(file, |_| {}).unwrap()
}

#[track_caller]
fn refusal(file: impl AsRef<[u8]>) -> Error {
    read_with(file, |_| {}).unwrap_err()
}

/// `1: a b; 2: c`.
fn show(log: &Log) -> String {
    let cases = log.cases().map(|case| {
        let labels: Vec<&str> = case.variant().labels().collect();
        format!("{}: {}", case.name(), labels.join(" "))
    });
    cases.collect::<Vec<_>>().join("; ")
}

fn warnings(reading: &Reading) -> Vec<String> {
    reading.warnings.iter().map(ToString::to_string).collect()
}

#[track_caller]
fn assert_says(message: impl ToString, part: &str) {
    let message = message.to_string();
    assert!(message.contains(part), "{message:?} lacks {part:?}");
}
