//! `wf2powl check`.

use serde::Serialize;
use wf2powl::{Format, ReadOptions, Remedy, Status, Verdict};

use crate::args::{Check, Common};
use crate::batch::{self, Tally};
use crate::caveats::CaveatRecord;
use crate::console::{Console, Remark};
use crate::failure::{Code, Failure, hint};
use crate::inputs;
use crate::outputs::{self, Destination, Job};

/// A line of `--json`.
#[derive(Default, Serialize)]
struct Record {
    input: String,
    verdict: &'static str,
    message: String,
    witness: Option<Vec<String>>,
    fault: Option<&'static str>,
    separable: Option<bool>,
    free_choice: Option<bool>,
    caveats: Vec<CaveatRecord>,
}

#[derive(Default)]
struct Outcome {
    record: Record,
    remarks: Vec<Remark>,
    /// What keeps the net from being sound. Unlike an error, it is a result.
    finding: Option<Failure>,
    error: Option<Failure>,
}

pub(super) fn run(args: &Check, common: &Common, console: &Console) -> Result<Code, Failure> {
    let is_batch = inputs::is_batch(&args.inputs);
    let destination = Destination::new(args.output.as_deref(), is_batch)?;
    let format = match destination {
        Destination::File(path) => Format::of_path(path),
        Destination::Standard if args.output.is_some() => None,
        _ => Some(Format::Svg),
    };
    let Some(format @ (Format::Svg | Format::Bpmn)) = format else {
        return Err(Failure::invalid(
            "-o must name a file that ends in .svg or, for a copy of a diagram, in .bpmn",
        ));
    };
    let inputs = inputs::expand(&args.inputs, destination.folder())?;
    let jobs = outputs::plan(inputs, destination, format, None)?;

    let options = common.read_options();
    let work = |job: &Job| {
        let mut outcome = Outcome::default();
        outcome.record.input = job.input.name();
        outcome.error =
            batch::guarded(job, || check(job, common, &options, format, &mut outcome)).err();
        if let (Some(error), "") = (&outcome.error, outcome.record.verdict) {
            (outcome.record.verdict, outcome.record.message) = (error.status.name(), error.text());
        }
        outcome
    };
    let (mut code, mut tally) = (Code::Done, Tally::default());
    batch::run(&jobs, common.jobs, console, work, |_, outcome| {
        let Outcome {
            record,
            remarks,
            finding,
            error,
        } = outcome;
        remarks.iter().for_each(|remark| console.remark(remark));
        if args.json {
            console.line(&super::json(&record)?)?;
        } else if record.free_choice.is_some() {
            console.line(&format!("{}: {}", record.input, record.message))?;
        }
        error.iter().for_each(|error| console.error(error));
        code = finding
            .iter()
            .chain(&error)
            .map(Failure::code)
            .fold(code, Code::max);
        tally.count(record.verdict);
        Ok(())
    })?;
    if is_batch {
        console.summary(&tally.summary());
    }
    Ok(code)
}

fn check(
    job: &Job,
    common: &Common,
    options: &ReadOptions,
    format: Format,
    outcome: &mut Outcome,
) -> Result<(), Failure> {
    let output = job.output.clone()?;
    let process = job.input.read(options)?;
    let verdict = process.check(common.budget());
    let warnings =
        (verdict.as_ref()).map_or_else(|_| process.warnings().to_vec(), Verdict::warnings);
    outcome.remarks.extend(warnings.iter().map(Remark::from));
    outcome.record.caveats = CaveatRecord::among(&warnings);
    let verdict = verdict?;
    let (record, fault) = (&mut outcome.record, verdict.fault());
    (record.verdict, record.message) = (verdict.name(), verdict.to_string());
    record.witness = fault.map(|fault| process.witness(fault));
    record.fault = fault.map(|fault| fault.kind().name());
    (record.separable, record.free_choice) =
        (Some(verdict.is_separable()), Some(verdict.is_free_choice()));
    if let Some(status) = verdict.failure() {
        let hint = hint(Remedy::MoreStates).filter(|_| status == Status::Undecided);
        record.message.extend(hint.map(|hint| format!("; {hint}")));
        outcome.finding = Some(Failure {
            status,
            message: String::new(),
            hint,
        });
    }
    if let Some(path) = output {
        let picture = match format {
            Format::Bpmn => verdict.to_bpmn().ok_or_else(|| {
                let name = process.name();
                Failure::invalid(format!(
                    "{name}: not a BPMN file, so it has no coloured copy"
                ))
                .with_hint("draw it with -o why.svg")
            })?,
            _ => verdict.to_svg(),
        };
        outputs::make_room(&path)?;
        wf2powl::save_bytes(path, picture.as_bytes())?;
    }
    Ok(())
}
