//! Our alignments against the costs that other tools found.

use anyhow::{Context, Result, ensure};
use wf2powl::{ConformOptions, ConformanceReport, Fallback, Method, Process};
use wf2powl_conform::MoveKind;

use super::checklist::Checklist;
use crate::files::{self, ModelFile};
use crate::pairs::{self, Pair, log_of_mined, read_log};

const PAIRS: usize = 19;
/// Unbounded or unsound nets, with the cost that pm4py finds.
const MINED_COSTS: [(&str, u64); 3] = [
    ("sepsis-ilp-5.pnml", 3_942),
    ("helpdesk-alpha-all.pnml", 12_179),
    ("M1-heuristics-20.pnml", 4_960),
];
const FINES: &[u8] = include_bytes!("../../../testdata/logs/fines.bpmn");
/// Of Road Fines on that diagram: the cost, the log moves, the unfinished cases, the prefix cost.
const FINES_FIGURES: [u64; 4] = [61_393, 10_883, 20_385, 14_287];

pub(super) fn check(list: &mut Checklist, files: &[ModelFile]) -> Result<()> {
    let pairs = pairs::list(files)?;
    list.at_least("pairs of a net and a log", pairs.len(), PAIRS);
    let claim = "each case has its cost, and precision is decided";
    list.each(claim, &pairs, |pair| {
        let (process, log) = pair.read()?;
        let mut options = ConformOptions::default();
        let report = process.conform(&log, &options)?;
        judge(pair, &report)?;
        // Where the exact fallback made the model, the search on the net has a say too.
        options.convert.fallback = Fallback::Hybrid;
        if process.convert(&options.convert)?.model.is_hybrid() {
            judge(pair, &process.conform(&log, &options)?)?;
        }
        Ok(())
    });
    let fines = files::named(files, "roadfines.xes.gz")?;
    let claim = "Road Fines has its figures on a diagram, as a model and as a token game";
    list.each(claim, [fines], |file| {
        check_fines(file, Method::Model)?;
        check_fines(file, Method::TokenGame)
    });
    Ok(())
}

fn check_fines(log: &ModelFile, method: Method) -> Result<()> {
    let process = Process::from_bytes(FINES, "fines.bpmn", &Default::default())?;
    let (log, mut options) = (read_log(log)?, ConformOptions::default());
    options.method = method;
    let whole = process.conform(&log, &options)?;
    options.align.prefix = true;
    let prefix = process.conform(&log, &options)?;
    let inserted = whole
        .deviations()
        .into_iter()
        .filter(|it| it.kind == MoveKind::Log);
    let found = [
        whole.conformance().cost(),
        inserted.map(|it| it.moves as u64).sum(),
        whole.conformance().unfinished_cases() as u64,
        prefix.conformance().cost(),
    ];
    ensure!(found == FINES_FIGURES, "{method:?} gives {found:?}");
    Ok(())
}

pub(super) fn check_mined(
    list: &mut Checklist,
    nets: &[ModelFile],
    logs: &[ModelFile],
) -> Result<()> {
    for (name, expected) in MINED_COSTS {
        let claim = format!("{name} costs {expected} on its log");
        list.each(&claim, [files::named(nets, name)?], |net| {
            let log = read_log(log_of_mined(net, logs).context("it has no log")?)?;
            let report = net
                .read_complete_runs()?
                .conform(&log, &ConformOptions::default())?;
            let result = report.conformance();
            let found = (result.cost(), result.undecided_cases());
            ensure!(
                found == (expected, 0),
                "cost and undecided cases are {found:?}"
            );
            Ok(())
        });
    }
    Ok(())
}

fn judge(pair: &Pair<'_>, report: &ConformanceReport) -> Result<()> {
    pair.judge(report)?;
    let precision = report.conformance().precision();
    ensure!(precision.is_some(), "precision is undecided");
    Ok(())
}
