//! `wf2powl convert`.

use std::borrow::Cow;
use std::path::Path;

use serde::Serialize;
use wf2powl::{
    Assurance, Caveat, CaveatKind, Fallback, Format, Options, ReadOptions, WriteOptions,
};

use crate::args::{Common, Convert};
use crate::batch::{self, Tally};
use crate::caveats::CaveatRecord;
use crate::console::{Console, Remark};
use crate::failure::{Code, Failure};
use crate::inputs::{self, is_standard};
use crate::outputs::{self, Destination, Job};

/// A line of the report.
#[derive(Default, Serialize)]
struct Record {
    input: String,
    status: &'static str,
    message: String,
    fallback: Option<&'static str>,
    transitions: Option<usize>,
    activities: Option<usize>,
    nodes: Option<usize>,
    /// As on standard error, where `--quiet` hides them.
    warnings: Vec<String>,
    caveats: Vec<CaveatRecord>,
    /// Whether runs that cannot complete were left out.
    complete_runs: bool,
    /// Present with `--verify`.
    #[serde(skip_serializing_if = "Option::is_none")]
    verified: Option<Option<&'static str>>,
    /// Stands in for `verified` where an approximation has more traces than its net.
    #[serde(skip_serializing_if = "Option::is_none")]
    no_trace_lost: Option<&'static str>,
}

#[derive(Default)]
struct Outcome {
    record: Record,
    remarks: Vec<Remark>,
    failure: Option<Failure>,
    /// The model, if it goes to standard output.
    printed: Vec<u8>,
}

struct Task {
    read: ReadOptions,
    options: Options,
    format: Format,
    write: WriteOptions,
    verify: bool,
    prints: bool,
}

pub(super) fn run(args: &Convert, common: &Common, console: &Console) -> Result<Code, Failure> {
    let is_batch = inputs::is_batch(&args.inputs);
    let destination = Destination::new(args.output.as_deref(), is_batch)?;
    let report_file = args.report.as_deref().filter(|path| !is_standard(path));
    let prints_report = args.report.is_some() && report_file.is_none();
    let format = format(args.to, destination, is_batch)?;
    let task = Task {
        read: common.read_options(),
        options: args.options(common.budget()),
        format,
        write: args.write_options(),
        verify: args.verify,
        prints: !prints_report,
    };
    let inputs = inputs::expand(&args.inputs, destination.folder())?;
    let jobs = outputs::plan(inputs, destination, task.format, report_file)?;
    report_file.map(outputs::make_room).transpose()?;

    let (mut code, mut tally, mut report) = (Code::Done, Tally::default(), String::new());
    let finish = |_: &Job, outcome: Outcome| {
        if !outcome.printed.is_empty() {
            console.model(&outcome.printed, format)?;
        }
        outcome
            .remarks
            .iter()
            .for_each(|remark| console.remark(remark));
        if let Some(failure) = &outcome.failure {
            console.error(failure);
            code = code.max(failure.code());
        }
        tally.count(way(&outcome.record));
        if prints_report {
            console.line(&super::json(&outcome.record)?)?;
        } else if report_file.is_some() {
            report += &(super::json(&outcome.record)? + "\n");
        }
        Ok(())
    };
    batch::run(
        &jobs,
        common.jobs,
        console,
        |job| task.outcome(job, is_batch),
        finish,
    )?;
    if let Some(path) = report_file.filter(|_| !console.is_closed()) {
        wf2powl::save_bytes(path, report.as_bytes())?;
    }
    if is_batch {
        console.summary(&tally.summary());
    }
    Ok(code)
}

fn format(
    to: Option<Format>,
    destination: Destination<'_>,
    is_batch: bool,
) -> Result<Format, Failure> {
    match (to, destination) {
        (Some(format), Destination::Standard) if is_batch && format != Format::Text => {
            let message = format!(
                "several {} files cannot share standard output",
                format.name()
            );
            Err(Failure::invalid(message).with_hint("name a folder with -o"))
        }
        (Some(format), _) => Ok(format),
        (None, Destination::Standard) => Ok(Format::Text),
        (None, Destination::Folder(_)) => Ok(Format::Powl),
        (None, Destination::File(path))
            if path.starts_with(Path::new("/dev")) && !path.is_file() && path.exists() =>
        {
            Ok(Format::Text)
        }
        (None, Destination::File(path)) => Format::of_path(path).ok_or_else(|| {
            let message = format!("{}: the extension names no output format", path.display());
            Failure::invalid(message).with_hint("choose one with --to FORMAT")
        }),
    }
}

/// How the summary counts a file.
fn way(record: &Record) -> &'static str {
    match (record.status, record.fallback, record.verified.flatten()) {
        ("converted", None, None) => "converted",
        ("converted", None, Some("proved")) => "converted and proved",
        ("converted", None, Some(_)) => "converted and sampled",
        ("converted", Some(_), None) => "converted with the fallback",
        ("converted", Some(_), Some("proved")) => "converted with the fallback and proved",
        ("converted", Some(_), Some(_)) => "converted with the fallback and sampled",
        (status, ..) => status,
    }
}

impl Task {
    fn outcome(&self, job: &Job, is_batch: bool) -> Outcome {
        let mut outcome = Outcome::default();
        outcome.record.input = job.input.name();
        outcome.record.status = "converted";
        outcome.record.verified = self.verify.then_some(None);
        if let Err(failure) = batch::guarded(job, || self.convert(job, is_batch, &mut outcome)) {
            (outcome.record.status, outcome.record.message) =
                (failure.status.name(), failure.text());
            outcome.failure = Some(failure);
            outcome.printed.clear();
        }
        outcome.record.warnings = Remark::warnings_among(&outcome.remarks);
        outcome
    }

    fn convert(&self, job: &Job, is_batch: bool, outcome: &mut Outcome) -> Result<(), Failure> {
        let Outcome {
            record,
            remarks,
            printed,
            ..
        } = outcome;
        let output = job.output.clone()?;
        let process = job.input.read(&self.read)?;
        remarks.extend(Remark::warnings_of(&process));
        record.caveats = CaveatRecord::among(process.warnings());
        record.transitions = Some(process.own_net().transition_count());

        let mut result = process.convert(&self.options).inspect_err(|error| {
            let assumed = Vec::from_iter(error.caveat().cloned());
            record
                .caveats
                .extend(CaveatRecord::all(process.name(), &assumed));
        })?;
        if let Some(left_out) = process.left_out(self.options.budget)? {
            record.complete_runs = left_out.has_stuck_runs();
            remarks.push(left_out.warning().into());
        }
        if let Cow::Owned(shaped) = self.write.shape(&result.model, self.format) {
            result.model = shaped;
        }
        record.caveats = CaveatRecord::all(process.name(), &result.model.caveats());
        if output.is_none() && self.format == Format::Text {
            // The warnings stand beside the outline already.
            result.model.metadata_mut().caveats.clear();
        }
        let (name, model) = (process.name(), &result.model);
        record.fallback = result.fallback.map(Fallback::name);
        (record.activities, record.nodes) =
            (Some(model.activity_count()), Some(model.node_count()));
        record.message = result.announcement().unwrap_or_default();
        if result.fallback.is_some() {
            remarks.push(Remark::Note(format!("{name}: {}", record.message)));
        }
        if self.verify {
            let verified = process.verify(&result, self.options.budget)?;
            if verified.is_equality {
                record.verified = Some(Some(verified.assurance.name()))
            } else {
                record.no_trace_lost = Some(verified.assurance.name())
            }
            if verified.assurance != Assurance::Proved {
                let sampled = Caveat::new(CaveatKind::Budget, verified);
                record.caveats.extend(CaveatRecord::all(name, &[sampled]));
                remarks.push(Remark::Note(format!(
                    "{name}: {verified}; --max-states N raises the budget"
                )));
            } else if !is_batch {
                remarks.push(Remark::Note(format!("{name}: {verified}")));
            }
        }

        // A large net is not needed beside its output.
        let name = name.to_owned();
        drop(process);
        let written = match output {
            Some(path) => {
                outputs::make_room(&path)?;
                wf2powl::save(model, self.format, path)
            }
            None if self.prints => {
                if is_batch {
                    printed.extend(format!("# {name}\n").bytes());
                }
                wf2powl::write(model, self.format, printed)
            }
            None => wf2powl::write(model, self.format, std::io::sink()),
        };
        Ok(written.map_err(|error| error.about(&name))?)
    }
}
