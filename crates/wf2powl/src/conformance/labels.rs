//! Labels that the log and the model spell differently: the commonest cause of a poor fitness
//! that is no fault of the process.

use std::collections::{BTreeMap, BTreeSet};

use unicode_normalization::UnicodeNormalization;
use wf2powl_conform::Costs;
use wf2powl_log::{Log, Lookalikes};
use wf2powl_model::Model;
use wf2powl_net::list_some;
use wf2powl_xml::quoted;

use crate::event_log::label_map::comparable;
use crate::words::list_all;
use crate::{Caveat, CaveatKind, EventLog, Remedy, Warning};

type Labels<'a> = BTreeSet<&'a str>;

pub(super) fn of_model(model: &Model) -> Labels<'_> {
    model.nodes().filter_map(|node| node.label()).collect()
}

pub(super) fn of_log(log: &Log) -> Labels<'_> {
    log.activities().map(|(_, label)| label).collect()
}

fn warning(file: &str, text: String, remedy: Option<Remedy>) -> Warning {
    Warning::of(file, Caveat::new(CaveatKind::Labels, text), remedy)
}

/// The log to align, and what there is to say about its labels.
pub(super) fn match_labels(model: &Model, log: &EventLog, warnings: &mut Vec<Warning>) -> EventLog {
    let in_model = of_model(model);
    let log = respell(log, &in_model, warnings).unwrap_or_else(|| log.clone());
    if let Some((text, remedy)) = mismatch(&in_model, &log) {
        warnings.push(warning(log.name(), text, remedy));
    }
    log
}

/// The readers of models trim labels, and that of BPMN also joins their lines. So a label with
/// other spacing could not match even a model that was mined from this very log. And the same
/// text may have its accents composed on one side, and apart on the other.
fn respell(
    source: &EventLog,
    in_model: &Labels<'_>,
    warnings: &mut Vec<Warning>,
) -> Option<EventLog> {
    let by_form: BTreeMap<String, &str> = in_model
        .iter()
        .map(|&name| (name.nfc().collect(), name))
        .collect();
    let as_in_model = |label: &str| {
        let forms = [
            label.nfc().collect(),
            label.trim().nfc().collect(),
            comparable(label),
        ];
        let alike = || forms.iter().find_map(|form: &String| by_form.get(form));
        in_model.get(label).or_else(alike).copied()
    };
    let labels = source.log().activities().map(|(_, label)| label);
    let changed =
        labels.filter_map(|label| Some((label, as_in_model(label).filter(|&new| new != label)?)));
    let changed: Vec<(&str, &str)> = changed.collect();
    if changed.is_empty() {
        return None;
    }
    let respaced = changed
        .iter()
        .filter(|(label, new)| !label.nfc().eq(new.nfc()));
    let respaced: Vec<&str> = respaced.map(|&(label, _)| label).collect();
    if !respaced.is_empty() {
        let text = format!(
            "taken for the model's activities, from which they differ only in white space: {}",
            list_some(&respaced, |label| quoted(label))
        );
        warnings.push(warning(source.name(), text, None));
    }
    Some(
        source.with_log(
            source
                .log()
                .relabel(|label| as_in_model(label).or(Some(label))),
        ),
    )
}

fn mismatch(in_model: &Labels<'_>, log: &EventLog) -> Option<(String, Option<Remedy>)> {
    let in_log = of_log(log.log());
    let only_log: Vec<&str> = in_log.difference(in_model).copied().collect();
    let only_model: Vec<&str> = in_model.difference(&in_log).copied().collect();
    let shared = in_log.len() - only_log.len();
    let are_few = 2 * shared < in_log.len().min(in_model.len());
    let share = format!(
        "the log and the model share {shared} of their {} and {} labels",
        in_log.len(),
        in_model.len()
    );

    if let Some(label) = only_model
        .iter()
        .find(|label| extends_one_of(label, &in_log, in_model))
    {
        let text = format!(
            "{share}: the model's have a lifecycle value, as in {}, and the log's do not",
            quoted(label)
        );
        let has_values = !log.reading().lifecycles.is_empty();
        return Some((text, has_values.then_some(Remedy::LabelsWithLifecycle)));
    }
    if let Some(label) = only_log
        .iter()
        .find(|label| extends_one_of(label, in_model, &in_log))
    {
        let text = format!(
            "{share}: the log's have a lifecycle value, as in {}, and the model's do not",
            quoted(label)
        );
        return Some((text, Some(Remedy::Classifier)));
    }
    let lookalikes: Lookalikes<'_> = in_model.iter().copied().collect();
    let mut pairs = only_log
        .iter()
        .filter_map(|label| Some((label, lookalikes.find(label)?)));
    if let Some((label, (other, difference))) = pairs.next() {
        let more = match pairs.count() {
            0 => String::new(),
            more => format!(" (and {more} more like them)"),
        };
        let (label, other) = (quoted(label), quoted(other));
        return Some((
            format!(
                "{share}: the log's {label} and the model's {other} differ only in {difference}{more}"
            ),
            Some(Remedy::Labels),
        ));
    }
    let [only_log, only_model] = [only_log, only_model].map(list_all);
    let text = format!("{share}: the log has {only_log}, and the model {only_model}");
    are_few.then_some((text, Some(Remedy::Labels)))
}

/// Whether a label such as `A+complete` is one of `others` with a lifecycle value, as ProM
/// writes them, and its own side lacks the plain one.
fn extends_one_of(label: &str, others: &Labels<'_>, own: &Labels<'_>) -> bool {
    let splits = label
        .match_indices(['+', '\n'])
        .map(|(at, _)| label.split_at(at));
    let mut names = splits
        .filter(|(_, value)| value.len() > 1)
        .map(|(name, _)| name.trim_end());
    names.any(|name| others.contains(name) && !own.contains(name))
}

/// A cost for an activity that is nowhere is most likely misspelled.
pub(super) fn unused_costs(model: &Model, log: &Log, costs: &Costs) -> Option<Warning> {
    let in_model = of_model(model);
    let is_unused = |label: &&str| !in_model.contains(label) && log.find_activity(label).is_none();
    let unused: Vec<&str> = costs.activities().filter(is_unused).collect();
    let text = format!(
        "costs are given for activities that neither the log nor the model has: {}",
        list_some(&unused, |label| quoted(label))
    );
    (!unused.is_empty()).then(|| warning("", text, None))
}
