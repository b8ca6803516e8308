//! Logs as many tools write them, against the counts that other readers found.

use anyhow::{Context, Result, ensure};
use serde::Deserialize;
use wf2powl::log::{self, Format, Keep, ReadOptions, Reading, WriteOptions};

use super::checklist::Checklist;
use crate::files::ModelFile;

const LOGS: usize = 34;
/// The others have columns whose names tell nothing.
const READ_WITHOUT_FLAGS: usize = 31;

#[derive(Deserialize)]
struct Row {
    file: String,
    cases: usize,
    events: usize,
    activities: usize,
    variants: usize,
    /// For a table: `sep=, case=NAME activity=NAME time=NAME format=FORMAT`.
    columns: String,
}

struct Expected<'a>(&'a ModelFile, Row);

impl AsRef<ModelFile> for Expected<'_> {
    fn as_ref(&self) -> &ModelFile {
        self.0
    }
}

pub(super) fn check(list: &mut Checklist, files: &[ModelFile]) -> Result<()> {
    let mut table = csv::ReaderBuilder::new()
        .delimiter(b'\t')
        .from_reader(&crate::files::named(files, "expected.tsv")?.bytes[..]);
    let mut logs = Vec::new();
    for row in table.deserialize() {
        let row: Row = row.context("expected.tsv")?;
        logs.push(Expected(crate::files::named(files, &row.file)?, row));
    }
    list.at_least("logs", logs.len(), LOGS);
    // A refusal is allowed without flags, but other counts never are.
    let are_plain = list.each("each log has its counts", &logs, |Expected(file, row)| {
        row.judge(&log::read(&file.bytes[..], &row.options())?)?;
        let plain = log::read(&file.bytes[..], &ReadOptions::default()).ok();
        plain
            .as_ref()
            .map(|reading| row.judge(reading))
            .transpose()?;
        Ok(plain.is_some())
    });
    let plain = are_plain.iter().filter(|&&is_plain| is_plain).count();
    list.at_least("read with no flag", plain, READ_WITHOUT_FLAGS);
    list.each(
        "each log reads back from XES with its attributes",
        &logs,
        |Expected(file, row)| {
            let mut options = row.options();
            options.attributes = Keep::All;
            let source = log::read(&file.bytes[..], &options)?;
            let mut xes = Vec::new();
            log::write(&source, WriteOptions::new(Format::Xes), &mut xes)?;
            let mut options = ReadOptions::default();
            options.attributes = Keep::All;
            let again = log::read(&xes[..], &options)?;
            ensure!(values(&again) == values(&source), "the values differ");
            row.judge(&again)
        },
    );
    Ok(())
}

/// Those of each attribute, in no order of the attributes.
fn values(reading: &Reading) -> Vec<Vec<String>> {
    let attributes = reading.log.attributes().iter();
    let texts = attributes.map(|own| Vec::from_iter(own.values().map(|value| value.to_string())));
    let mut all: Vec<_> = texts.filter(|texts| !texts.is_empty()).collect();
    all.sort();
    all
}

impl Row {
    fn options(&self) -> ReadOptions {
        let between = |key: &str, next: &str| {
            let (_, rest) = self.columns.split_once(key)?;
            Some(rest.split_once(next)?.0.to_owned())
        };
        let mut options = ReadOptions::default();
        options.case = between(" case=", " activity=");
        options.activity = between(" activity=", " time=");
        options.time = between(" time=", " format=");
        let format = self
            .columns
            .split_once(" format=")
            .map(|(_, format)| format);
        options.time_format = format
            .filter(|&format| format != "ISO8601")
            .map(str::to_owned);
        options
    }

    fn judge(&self, Reading { log, .. }: &Reading) -> Result<()> {
        let found = [
            log.case_count(),
            log.event_count(),
            log.activity_count(),
            log.variant_count(),
        ];
        let expected = [self.cases, self.events, self.activities, self.variants];
        ensure!(
            found == expected,
            "the counts are {found:?}, not {expected:?}"
        );
        Ok(())
    }
}
