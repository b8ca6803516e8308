//! Files as other tools write them: each converts or is refused, and means what it should.

use std::collections::{BTreeMap, BTreeSet};

use anyhow::{Context, Result, ensure};
use wf2powl::{Budget, Cause, Error, Options, Process, Status, Unnamed, XmlErrorKind};

use super::checklist::Checklist;
use super::separable::same_language;
use crate::files::ModelFile;
use crate::table::count;

/// Past this budget, traces are sampled.
const VERIFY: Budget = Budget::states(100_000);
pub(super) const CONVERTED: &str = "converted";
/// Interchange models, and how many of the vendors' exports are known to match them.
const REFERENCES: [(&str, usize); 2] = [("A.1.0", 59), ("A.2.0", 58)];
/// More than the reference models have.
const MAX_TRACES: usize = 50;

type Traces = BTreeSet<Vec<String>>;

pub(super) fn check<'a>(
    list: &mut Checklist,
    files: impl IntoIterator<Item = &'a ModelFile>,
    least_converted: usize,
) {
    let outcomes = list.each("files convert and verify, or are refused", files, |file| {
        outcome(file.read(Unnamed::Auto))
    });
    hold_converted(list, outcomes, least_converted);
}

pub(super) fn check_complete_runs<'a>(
    list: &mut Checklist,
    files: impl IntoIterator<Item = &'a ModelFile>,
    least_converted: usize,
) {
    let claim = "with --complete-runs, files convert and verify, or are refused";
    let outcomes = list.each(claim, files, |file| outcome(file.read_complete_runs()));
    hold_converted(list, outcomes, least_converted);
}

fn hold_converted(list: &mut Checklist, outcomes: Vec<&str>, least: usize) {
    let converted = outcomes.iter().filter(|&&word| word == CONVERTED).count();
    list.note(&tally(outcomes));
    list.at_least(CONVERTED, converted, least);
}

/// [`CONVERTED`] for a model that passes `--verify`, or else the cause of the refusal.
pub(super) fn outcome(read: Result<Process, Error>) -> Result<&'static str> {
    let convert = |process: Process| Ok((process.convert(&Options::default())?, process));
    match read.and_then(convert) {
        Ok((result, process)) => match process.verify(&result, VERIFY) {
            Ok(_) => Ok(CONVERTED),
            Err(error) if error.status() == Status::Undecided => Ok("converted but not verified"),
            Err(error) => Err(error.into()),
        },
        Err(error) => refusal(error),
    }
}

pub(super) fn check_exports(list: &mut Checklist, files: &[ModelFile]) -> Result<()> {
    for (model, least_equal) in REFERENCES {
        let name = format!("Reference__{model}.bpmn");
        let reference = traces(crate::files::named(files, &name)?)?;
        let exports = (files.iter()).filter(|file| file.name.contains(&format!("__{model}-")));
        let claim = format!("exports of {model} have the reference's traces, or other gateways");
        let are_equal = list.each(&claim, exports, |file| {
            let compared = traces(file).and_then(|found| {
                ensure!(is_renaming(&found, &reference), "its traces are {found:?}");
                Ok(true)
            });
            compared.or_else(|error| has_other_gateways(file).then_some(false).ok_or(error))
        });
        let equal = are_equal.into_iter().filter(|&is_equal| is_equal).count();
        list.at_least("equal, labels aside", equal, least_equal);
    }
    Ok(())
}

pub(super) fn check_trees(list: &mut Checklist, trees: &[ModelFile], nets: &[ModelFile]) {
    let trees = trees.iter().filter(|tree| tree.name.starts_with("ptgen/"));
    list.each("trees have the language of their nets", trees, |tree| {
        let name = tree.base_name().replace(".ptml", ".pnml");
        let net = nets.iter().find(|net| net.name == name);
        let net = net.with_context(|| format!("no file {name}"))?;
        same_language(&tree.read(Unnamed::Auto)?, &net.read(Unnamed::Auto)?)
    });
}

/// `3 sound, 1 unsafe`.
pub(super) fn tally(words: Vec<&str>) -> String {
    let mut counts = BTreeMap::new();
    for word in words {
        *counts.entry(word).or_default() += 1;
    }
    let parts = counts
        .iter()
        .map(|(word, &n)| format!("{} {word}", count(n)));
    Vec::from_iter(parts).join(", ")
}

/// The class of a refusal. A broken invariant is a crash, however politely it is reported.
fn refusal(error: Error) -> Result<&'static str> {
    ensure!(error.status() != Status::Internal, error);
    let fault = error.fault().map(ToString::to_string).unwrap_or_default();
    Ok(match error.cause() {
        Cause::Xml(error) => match error.kind() {
            XmlErrorKind::Selection => "in need of --select",
            XmlErrorKind::Unsupported => "unsupported",
            XmlErrorKind::NotWorkflowNet => "no workflow",
            XmlErrorKind::Limit => "past a limit",
            _ => "malformed",
        },
        _ if fault.starts_with("no run completes") => "with no complete run",
        _ if fault.starts_with("tokens pile up") => "unbounded",
        _ => error.status().name(),
    })
}

/// The reference models have only exclusive gateways, but some vendors drew another process.
fn has_other_gateways(file: &ModelFile) -> bool {
    let text = String::from_utf8_lossy(&file.bytes);
    text.contains("parallelGateway") || text.contains("inclusiveGateway")
}

/// The traces of the file's model.
fn traces(file: &ModelFile) -> Result<Traces> {
    let result = file.read(Unnamed::Auto)?.convert(&Options::default())?;
    let model = Process::from(result.model);
    let traces = model.traces(Budget::default()).take(MAX_TRACES);
    traces
        .map(|trace| Ok(trace?.into_iter().map(str::to_owned).collect()))
        .collect()
}

/// Whether the two are equal once each label that only `found` has takes the place of one that
/// only `wanted` has.
fn is_renaming(found: &Traces, wanted: &Traces) -> bool {
    let [own, other] = [found, wanted].map(|traces| BTreeSet::from_iter(traces.iter().flatten()));
    let Some(&old) = own.difference(&other).next() else {
        return found == wanted;
    };
    other.difference(&own).any(|&new| {
        let rename = |label| if label == old { new } else { label }.clone();
        let renamed = found.iter().map(|trace| trace.iter().map(rename).collect());
        is_renaming(&renamed.collect(), wanted)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_changed_labels_are_renamed() {
        let traces = |text: &str| -> Traces {
            let trace = |word: &str| word.chars().map(String::from).collect();
            text.split(' ').map(trace).collect()
        };
        let matches = |text| is_renaming(&traces(text), &traces("ab acd"));
        assert!(matches("ab acd") && matches("az ayx"));
        assert!(!matches("ab adc") && !matches("ax axy") && !matches("ab acd ax"));
    }
}
