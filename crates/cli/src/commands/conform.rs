//! `wf2powl conform`.

use std::collections::BTreeMap;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

use serde::Serialize;
use wf2powl::log::Keep;
use wf2powl::{CasesFormat, ConformOptions, ConformanceReport};

use super::{json, log};
use crate::args::Common;
use crate::console::{Console, Remark};
use crate::failure::{Code, Failure};
use crate::inputs::{Input, is_standard};
use crate::log_args::{Conform, Method};
use crate::outputs;

#[derive(Serialize)]
struct Record<'a, F> {
    #[serde(flatten)]
    log: log::Record<'a>,
    fitting_cases: usize,
    unfinished_cases: usize,
    undecided_cases: usize,
    cost: u64,
    fitness: Option<f64>,
    precision: Option<f64>,
    method: &'static str,
    deviations: Vec<Deviation>,
    unmatched_labels: Unmatched<'a>,
    #[serde(flatten)]
    figures: F,
}

#[derive(Serialize)]
struct Unmatched<'a> {
    log: Vec<&'a str>,
    model: Vec<&'a str>,
}

#[derive(Serialize)]
struct Deviation {
    kind: &'static str,
    activity: String,
    cases: usize,
    moves: usize,
    unfinished_cases: usize,
}

pub(super) fn run(args: &Conform, common: &Common, console: &Console) -> Result<Code, Failure> {
    check_paths(args)?;
    let options = options(args, common)?;
    let mut remarks = Vec::new();
    let mut warn = |warnings: &[wf2powl::Warning]| {
        for remark in warnings.iter().map(Remark::from) {
            console.remark(&remark);
            remarks.push(remark);
        }
    };
    let process = Input::file(&args.model).read(&common.read_options())?;
    warn(process.warnings());
    let log = log::read(
        &args.log,
        &args.reading,
        Keep::None,
        Some(&process),
        console,
    )?;
    warn(&log.warnings());

    let mut bar = console.stage("aligning {wide_bar} {pos}/{len} variants, {eta} left");
    let report = process.conform_with(&log, &options, &mut |progress| {
        bar.show(progress.done as u64, progress.total as u64);
        ControlFlow::Continue(())
    })?;
    drop(bar);
    warn(report.warnings());

    if let Some(path) = args.cases.as_deref().filter(|path| !is_standard(path)) {
        outputs::make_room(path)?;
        report.save_cases(path)?;
    }
    if let Some(path) = args
        .suggest_labels
        .as_deref()
        .filter(|path| !is_standard(path))
    {
        outputs::make_room(path)?;
        report.save_suggested_labels(path)?;
    }
    args.overlay.save(&report, console)?;
    if args.cases.as_deref().is_some_and(is_standard) {
        console.result(|out| report.write_cases(CasesFormat::JsonLines, out))?;
    } else if args.suggest_labels.as_deref().is_some_and(is_standard) {
        console.file(|out| report.write_suggested_labels(out))?;
    } else if args.json {
        console.line(&json(&record(&report, &remarks, report.figures_record()?))?)?;
    } else {
        console.result(|out| write!(out, "{report}"))?;
    }
    verdict(&report, args.min_fitness, console)
}

fn check_paths(args: &Conform) -> Result<(), Failure> {
    if is_standard(&args.model) && is_standard(&args.log) {
        return Err(Failure::invalid("standard input can be read only once"));
    }
    let prints = |path: &Option<PathBuf>| path.as_deref().is_some_and(is_standard);
    let printers = [
        ("--json", args.json),
        ("--cases", prints(&args.cases)),
        ("--suggest-labels", prints(&args.suggest_labels)),
    ];
    if let [(a, _), (b, _), ..] = Vec::from_iter(printers.iter().filter(|(_, prints)| *prints))[..]
    {
        return Err(Failure::invalid(format!(
            "{a} and {b} cannot share standard output"
        )));
    }
    let inputs = [
        Some(&*args.model),
        Some(&args.log),
        args.costs.as_deref(),
        args.reading.labels(),
    ];
    let inputs: Vec<&Path> = inputs.into_iter().flatten().collect();
    args.overlay.check()?;
    let outputs = args
        .cases
        .iter()
        .chain(&args.suggest_labels)
        .chain(&args.overlay.output);
    let outputs: Vec<&Path> = outputs.map(AsRef::as_ref).collect();
    outputs::keep_apart(&inputs, &outputs)
}

fn options(args: &Conform, common: &Common) -> Result<ConformOptions, Failure> {
    let mut options = ConformOptions::default();
    options.convert.budget = common.budget();
    options.align.max_states = common.budget().max_states();
    options.method = match args.method {
        Method::Auto => wf2powl::Method::Auto,
        Method::Model => wf2powl::Method::Model,
        Method::Game => wf2powl::Method::TokenGame,
    };
    options.align.prefix = args.prefix;
    options.align.precision = !args.no_precision;
    options.align.jobs = common.jobs.map_or(0, usize::from);
    if let Some(path) = &args.costs {
        options.align.costs = wf2powl::open_costs(path)?;
    }
    Ok(options)
}

fn record<'a, F>(report: &'a ConformanceReport, remarks: &[Remark], figures: F) -> Record<'a, F> {
    let result = report.conformance();
    let unfinished = report.unfinished_deviations().into_iter();
    let unfinished = BTreeMap::from_iter(unfinished.map(|it| ((it.kind, it.activity), it.cases)));
    let deviations = report.deviations().into_iter().map(|deviation| Deviation {
        unfinished_cases: (unfinished.get(&(deviation.kind, deviation.activity.clone())))
            .map_or(0, |&cases| cases),
        kind: deviation.kind.name(),
        activity: deviation.activity,
        cases: deviation.cases,
        moves: deviation.moves,
    });
    let unmatched = report.unmatched_labels();
    Record {
        log: log::Record::new(report.log(), remarks),
        fitting_cases: result.fitting_cases(),
        unfinished_cases: result.unfinished_cases(),
        undecided_cases: result.undecided_cases(),
        cost: result.cost(),
        fitness: result.fitness(),
        precision: result.precision(),
        method: if report.is_on_token_game() {
            "game"
        } else {
            "model"
        },
        deviations: deviations.collect(),
        unmatched_labels: Unmatched {
            log: unmatched.log,
            model: unmatched.model,
        },
        figures,
    }
}

fn verdict(
    report: &ConformanceReport,
    least: Option<f64>,
    console: &Console,
) -> Result<Code, Failure> {
    // Far less than one deviation changes the fitness, and more than rounding does: 1 − 9/10 is
    // a little less than 0.1 in floating point.
    const ROUNDING: f64 = 1e-14;
    if report.conformance().undecided_cases() > 0 {
        return Ok(Code::Undecided);
    }
    let Some(least) = least else {
        return Ok(Code::Done);
    };
    let Some(fitness) = report.conformance().fitness() else {
        let name = report.log().name();
        return Err(Failure::invalid(format!(
            "{name}: a log without cases has no fitness"
        )));
    };
    if fitness >= least - ROUNDING {
        return Ok(Code::Done);
    }
    console.remark(&Remark::Note(format!("the fitness is lower than {least}")));
    Ok(Code::No)
}
