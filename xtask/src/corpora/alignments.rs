//! Our alignments against the costs that other tools found.

use anyhow::{Result, ensure};
use wf2powl::{ConformOptions, ConformanceReport, Fallback};

use super::checklist::Checklist;
use crate::files::ModelFile;
use crate::pairs::{self, Pair};

const PAIRS: usize = 19;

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
    Ok(())
}

fn judge(pair: &Pair<'_>, report: &ConformanceReport) -> Result<()> {
    pair.judge(report)?;
    let precision = report.conformance().precision();
    ensure!(precision.is_some(), "precision is undecided");
    Ok(())
}
