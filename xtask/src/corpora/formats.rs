//! Files as other tools write them: each converts or is refused, and means what it should.

use std::collections::{BTreeMap, BTreeSet};

use anyhow::{Context, Result, ensure};
use wf2powl::{Budget, Options, Unnamed};

use super::checklist::Checklist;
use super::separable::same_language;
use crate::files::ModelFile;
use crate::table::count;

const CONVERTED: &str = "converted";
/// Interchange models, and how many of the vendors' exports are known to match them.
const REFERENCES: [(&str, usize); 2] = [("A.1.0", 59), ("A.2.0", 58)];
/// More than the reference models have.
const MAX_TRACES: usize = 50;

type Traces = BTreeSet<Vec<String>>;

pub(super) fn check(list: &mut Checklist, files: &[ModelFile], least_converted: usize) {
    let outcomes = list.each("files convert and verify, or are refused", files, |file| {
        let convert =
            |process: wf2powl::Process| Ok((process.convert(&Options::default())?, process));
        match file.read(Unnamed::Auto).and_then(convert) {
            Ok((result, process)) => Ok(process
                .verify(&result, Budget::default())
                .map(|_| CONVERTED)?),
            Err(error) => refusal(error),
        }
    });
    let converted = outcomes.iter().filter(|&&word| word == CONVERTED).count();
    list.note(&tally(outcomes));
    list.at_least(CONVERTED, converted, least_converted);
}

pub(super) fn check_exports(list: &mut Checklist, files: &[ModelFile]) -> Result<()> {
    for (model, least_equal) in REFERENCES {
        let name = format!("Reference__{model}.bpmn");
        let reference = files.iter().find(|file| file.base_name() == name);
        let reference = traces(reference.with_context(|| format!("no file {name}"))?)?;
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
fn refusal(error: wf2powl::Error) -> Result<&'static str> {
    match error.cause() {
        wf2powl::Cause::Decompose(wf2powl_decompose::Error::Internal(_)) => Err(error.into()),
        _ => Ok(error.status().name()),
    }
}

/// The reference models have only exclusive gateways, but some vendors drew another process.
fn has_other_gateways(file: &ModelFile) -> bool {
    let text = String::from_utf8_lossy(&file.bytes);
    text.contains("parallelGateway") || text.contains("inclusiveGateway")
}

/// The traces of the file's model.
fn traces(file: &ModelFile) -> Result<Traces> {
    let result = file.read(Unnamed::Auto)?.convert(&Options::default())?;
    let model = wf2powl::Process::from(result.model);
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
