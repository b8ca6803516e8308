//! `wf2powl log`.

use std::collections::BTreeMap;
use std::ops::ControlFlow;
use std::path::Path;

use serde::Serialize;
use wf2powl::log::{ErrorKind, Format, Keep, ReadOptions, WriteOptions};
use wf2powl::{Cause, EventLog, Overview, Process};

use super::json;
use crate::caveats::CaveatRecord;
use crate::console::{Console, Remark};
use crate::failure::{Code, Failure};
use crate::inputs::is_standard;
use crate::log_args::{Log, LogReading};
use crate::outputs;

/// The fields that `log --json` and `conform --json` share.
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
    sheet: Option<&'a str>,
    filtered_cases: usize,
    ignored_events: usize,
    warnings: Vec<String>,
    caveats: Vec<CaveatRecord>,
}

#[derive(Serialize)]
struct Columns<'a> {
    case: &'a str,
    activity: &'a [String],
    time: &'a [String],
    start: &'a [String],
    lifecycle: Option<&'a str>,
    order: Option<&'a str>,
}

/// The fields of `log --json`.
#[derive(Serialize)]
struct Content<'a> {
    #[serde(flatten)]
    record: Record<'a>,
    #[serde(flatten)]
    overview: Overview<'a>,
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
                order: columns.order.as_deref(),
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
            sheet: reading.sheet.as_deref(),
            filtered_cases: reading.filtered_cases,
            ignored_events: source.ignored_events(),
            warnings: Remark::warnings_among(remarks),
            caveats: Remark::caveats_among(remarks),
        }
    }
}

pub(super) fn run(args: &Log, console: &Console) -> Result<Code, Failure> {
    let file = args.output.as_deref().filter(|path| !is_standard(path));
    let prints_log = args.output.is_some() && file.is_none();
    if prints_log && args.json {
        return Err(Failure::invalid(
            "--json and -o cannot share standard output",
        ));
    }
    if let Some(path) = file {
        let about = |error| wf2powl::Error::from(error).about(&path.display().to_string());
        WriteOptions::of_path(path).map_err(about)?;
        let inputs = Vec::from_iter([&*args.log].into_iter().chain(args.reading.labels()));
        outputs::keep_apart(&inputs, &[path])?;
    }
    // The summary needs only the keys of the attributes, and a few of their values.
    let keep = if args.output.is_some() {
        Keep::All
    } else {
        Keep::Only(Vec::new())
    };
    let log = read(&args.log, &args.reading, keep, None, console)?;
    let mut remarks: Vec<Remark> = log.warnings().iter().map(Remark::from).collect();
    remarks.iter().for_each(|remark| console.remark(remark));

    let losses = match file {
        Some(path) => outputs::make_room(path).and_then(|()| Ok(log.save(path)?))?,
        None if prints_log => print(&log, console)?,
        None => Vec::new(),
    };
    for remark in losses.iter().map(Remark::from) {
        console.remark(&remark);
        remarks.push(remark);
    }
    if args.json {
        let (record, overview) = (Record::new(&log, &remarks), log.overview());
        console.line(&json(&Content { record, overview })?)?;
    } else if !prints_log {
        console.result(|out| write!(out, "{log}{}", log.overview()))?;
    }
    Ok(Code::Done)
}

fn print(log: &EventLog, console: &Console) -> Result<Vec<wf2powl::Warning>, Failure> {
    let mut losses = Ok(Vec::new());
    console.file(|out| {
        let written = log.write(WriteOptions::new(Format::Csv), out);
        // The console knows what a closed pipe means.
        if let Err(Cause::Log(error)) = written.as_ref().map_err(|error| error.cause())
            && let ErrorKind::Io(kind) = error.kind()
        {
            return Err(std::io::Error::new(kind, error.clone()));
        }
        losses = written;
        Ok(())
    })?;
    Ok(losses?)
}

/// Reads a log and slices it, for a check against `process` if there is one.
pub(super) fn read(
    path: &Path,
    args: &LogReading,
    keep: Keep,
    process: Option<&Process>,
    console: &Console,
) -> Result<EventLog, Failure> {
    let (slice, mut options) = (args.slice()?, args.options());
    options.attributes = keep;
    slice.keep_attributes(&mut options);
    let log = read_whole(path, &options, console)?;
    let sliced = match process {
        Some(process) => log.slice_for(process, &slice),
        None => log.slice(&slice),
    };
    // How the log was read may be why the slice fails.
    let warn = |_: &_| {
        log.warnings()
            .iter()
            .for_each(|warning| console.remark(&warning.into()))
    };
    Ok(sliced.inspect_err(warn)?)
}

fn read_whole(path: &Path, options: &ReadOptions, console: &Console) -> Result<EventLog, Failure> {
    if is_standard(path) {
        return Ok(EventLog::from_reader(
            std::io::stdin().lock(),
            "standard input",
            options,
        )?);
    }
    let mut bar = console.stage("reading {wide_bar} {bytes}/{total_bytes}, {eta} left");
    let log = EventLog::open_with(path, options, |progress| {
        if let Some(total) = progress.total {
            bar.show(progress.done, total);
        }
        ControlFlow::Continue(())
    });
    Ok(log?)
}
