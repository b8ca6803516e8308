//! `wf2powl log`.

use std::collections::BTreeMap;
use std::ops::ControlFlow;
use std::path::Path;

use serde::Serialize;
use wf2powl::EventLog;

use super::json;
use crate::console::{Console, Remark};
use crate::failure::{Code, Failure};
use crate::inputs::is_standard;
use crate::log_args::{Log, LogReading};

/// The fields of `log --json`, which `conform --json` has too.
#[derive(Serialize)]
pub(super) struct Record<'a> {
    cases: usize,
    events: usize,
    activities: usize,
    variants: usize,
    format: Option<String>,
    columns: Option<Columns<'a>>,
    first_time: Option<String>,
    last_time: Option<String>,
    lifecycles: BTreeMap<&'a str, usize>,
    left_out: usize,
    classifiers: &'a [String],
    warnings: Vec<String>,
}

#[derive(Serialize)]
struct Columns<'a> {
    case: &'a str,
    activity: &'a [String],
    time: &'a [String],
    start: &'a [String],
    lifecycle: Option<&'a str>,
}

impl<'a> Record<'a> {
    pub(super) fn new(source: &'a EventLog, remarks: &[Remark]) -> Self {
        let (log, reading, span) = (source.log(), source.reading(), source.span());
        Self {
            cases: log.case_count(),
            events: log.event_count(),
            activities: log.activity_count(),
            variants: log.variant_count(),
            format: reading.format.map(|format| format.name().to_lowercase()),
            columns: reading.columns.as_ref().map(|columns| Columns {
                case: &columns.case,
                activity: &columns.activity,
                time: &columns.time,
                start: &columns.start,
                lifecycle: columns.lifecycle.as_deref(),
            }),
            first_time: span.map(|(first, _)| first.to_string()),
            last_time: span.map(|(_, last)| last.to_string()),
            lifecycles: reading
                .lifecycles
                .iter()
                .map(|(value, count)| (value.as_str(), *count))
                .collect(),
            left_out: reading.left_out,
            classifiers: &reading.classifiers,
            warnings: Remark::warnings_among(remarks),
        }
    }
}

pub(super) fn run(args: &Log, console: &Console) -> Result<Code, Failure> {
    let log = read(&args.log, &args.reading, console)?;
    let remarks: Vec<Remark> = log.warnings().iter().map(Remark::from).collect();
    remarks.iter().for_each(|remark| console.remark(remark));
    if args.json {
        console.line(&json(&Record::new(&log, &remarks))?)?;
    } else {
        console.result(|out| write!(out, "{log}"))?;
    }
    Ok(Code::Done)
}

pub(super) fn read(path: &Path, args: &LogReading, console: &Console) -> Result<EventLog, Failure> {
    let options = args.options();
    if is_standard(path) {
        return Ok(EventLog::from_reader(
            std::io::stdin().lock(),
            "standard input",
            &options,
        )?);
    }
    let mut bar = console.stage("reading {wide_bar} {bytes}/{total_bytes}, {eta} left");
    let log = EventLog::open_with(path, &options, |progress| {
        if let Some(total) = progress.total {
            bar.show(progress.done, total);
        }
        ControlFlow::Continue(())
    });
    Ok(log?)
}
