//! The part of a log that a question is about, in the model's words.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use wf2powl_log::{Filter, ReadOptions};
use wf2powl_net::list_some;
use wf2powl_xml::quoted;

use super::EventLog;
use super::label_map::{LabelMap, comparable};
use crate::words::list_all;
use crate::{Cause, Error, LabelPattern, Process, Warning};

/// Which cases and activities of a log count, and what its activities are called. The default
/// leaves a log as it is.
///
/// ```
/// use wf2powl::{EventLog, Slice, log::ReadOptions};
///
/// let mut slice = Slice::default();
/// slice.filter.conditions.push("product=bike".parse()?);
/// slice.labels.insert("ORD", "Order");
/// let mut options = ReadOptions::default();
/// slice.keep_attributes(&mut options);
/// let file = "case,activity,product\n1,ORD,bike\n2,ORD,car\n";
/// let log = EventLog::from_reader(file.as_bytes(), "orders.csv", &options)?.slice(&slice)?;
/// assert_eq!(log.log().case_count(), 1);
/// assert!(log.log().find_activity("Order").is_some());
/// # Ok::<(), wf2powl::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Slice {
    /// Which cases are kept. It judges each case as it was logged, and may call an activity by
    /// its label or by its name in `labels`.
    pub filter: Filter,
    /// The model's names for the log's labels.
    pub labels: LabelMap,
    /// The activities that are out of scope, by their label or their name in `labels`. Their
    /// events are left out, and a check of the slice takes their tasks for silent.
    pub ignore: Option<LabelPattern>,
}

/// What a slice has taken out of scope.
#[derive(Clone, Debug, Default)]
pub(crate) struct Ignored {
    patterns: Vec<LabelPattern>,
    /// The model's names for which all labels of the log were ignored.
    names: BTreeSet<String>,
    pub(crate) events: usize,
}

impl Ignored {
    #[cfg(feature = "conform")]
    pub(crate) fn has(&self, name: &str) -> bool {
        self.names.contains(&comparable(name))
            || self.patterns.iter().any(|pattern| pattern.matches(name))
    }
}

impl Slice {
    /// Makes a reader keep the attributes that the filter asks about.
    pub fn keep_attributes(&self, options: &mut ReadOptions) {
        self.filter.keep_attributes(options);
    }
}

/// In words, each match that is the label of one activity and the name of another, unless the
/// pattern would ignore both of them anyway.
fn double_meanings<'a>(
    pattern: &'a LabelPattern,
    names: &'a BTreeMap<String, String>,
) -> impl Iterator<Item = String> + 'a {
    let matched = names
        .iter()
        .filter(|(label, name)| pattern.matches(label) && comparable(label) != comparable(name));
    let label_of: BTreeMap<String, &String> = names
        .iter()
        .map(|(label, name)| (comparable(name), label))
        .collect();
    matched.filter_map(move |(label, name)| {
        let other = label_of.get(&comparable(label))?;
        if pattern.matches(name) && pattern.matches(other) {
            return None;
        }
        let [pattern, label, name, other] = [pattern.as_str(), label, name, other].map(quoted);
        Some(format!(
            "{pattern} ignores two activities as {label}: the log's {label}, which is named {name}, \
             and the log's {other}, which is named {label}"
        ))
    })
}

impl EventLog {
    /// That part of this log, which stays as it is.
    ///
    /// # Errors
    /// A part of the slice names what the log does not have, or no case or event is left. The
    /// message says what there is.
    pub fn slice(&self, slice: &Slice) -> Result<Self, Error> {
        self.slice_with(slice, None)
    }

    /// As [`slice`](Self::slice), for a check against a process. What is ignored may then be in
    /// the process alone, and a name that the process lacks gets a warning.
    ///
    /// # Errors
    /// As for [`slice`](Self::slice).
    pub fn slice_for(&self, process: &Process, slice: &Slice) -> Result<Self, Error> {
        self.slice_with(slice, Some(&process.activities()))
    }

    fn slice_with(&self, slice: &Slice, in_model: Option<&BTreeSet<&str>>) -> Result<Self, Error> {
        let _span = tracing::debug_span!("slice log").entered();
        let mut sliced = self.clone();
        let names = sliced.new_names(&slice.labels, in_model)?;
        if !slice.filter.is_empty() {
            let mut filter = slice.filter.clone();
            filter.aliases.extend(names.clone());
            let kept = filter.apply(self.reading());
            sliced.reading = Arc::new(kept.map_err(|error| Error::new(&self.name, error))?);
        }
        if names.is_empty() && slice.ignore.is_none() {
            return Ok(sliced);
        }
        // `None` for an activity that is ignored.
        let new_label = |label: &str| {
            let name = names.get(label).map_or(label, String::as_str);
            let is_ignored =
                |pattern: &LabelPattern| pattern.matches(label) || pattern.matches(name);
            (!slice.ignore.as_ref().is_some_and(is_ignored)).then(|| name.to_owned())
        };
        if let Some(pattern) = &slice.ignore {
            let labels = self.log().activities().map(|(_, label)| label);
            let ignored = Vec::from_iter(labels.clone().filter(|label| new_label(label).is_none()));
            let in_model = in_model.into_iter().flatten().copied();
            if ignored.is_empty() && !in_model.clone().any(|name| pattern.matches(name)) {
                let all = list_all(labels.chain(in_model).collect::<BTreeSet<_>>());
                let pattern = quoted(pattern.as_str());
                return Err(self.refusal(format!(
                    "{pattern} matches no activity to ignore: there are {all}"
                )));
            }
            let left: BTreeSet<String> = labels
                .filter_map(new_label)
                .map(|name| comparable(&name))
                .collect();
            // The filter may have left out the only cases with other activities.
            let kept = Vec::from_iter(sliced.log().activities().map(|(_, label)| label));
            if !kept.is_empty() && kept.iter().all(|label| new_label(label).is_none()) {
                let (pattern, all) = (quoted(pattern.as_str()), list_all(kept));
                return Err(self.refusal(format!(
                    "{pattern} ignores every activity, which leaves no event: there are {all}"
                )));
            }
            let doubts =
                double_meanings(pattern, &names).map(|text| Warning::new(&self.name, text, None));
            sliced.slice_warnings.extend(doubts);
            let gone = ignored
                .iter()
                .map(|&label| comparable(names.get(label).map_or(label, String::as_str)));
            sliced
                .ignored
                .names
                .extend(gone.filter(|name| !left.contains(name)));
            sliced.ignored.patterns.push(pattern.clone());
        }
        let log = sliced.log().relabel(new_label);
        sliced.ignored.events += sliced.log().event_count() - log.event_count();
        Ok(sliced.with_log(log))
    }

    /// The name for each label of this log that has one in the map.
    fn new_names(
        &mut self,
        map: &LabelMap,
        in_model: Option<&BTreeSet<&str>>,
    ) -> Result<BTreeMap<String, String>, Error> {
        if map.is_empty() {
            return Ok(BTreeMap::new());
        }
        let labels = self.reading.log.activities().map(|(_, label)| label);
        let named = labels
            .clone()
            .filter_map(|label| Some((label.to_owned(), map.get(label)?.to_owned())));
        let names: BTreeMap<String, String> = named.collect();
        if names.is_empty() {
            let (given, all) = (
                list_all(map.iter().map(|(label, _)| label)),
                list_all(labels),
            );
            return Err(self.refusal(format!(
                "names are given for {given}, but the log has only {all}"
            )));
        }
        let mut warn = |lacking: Vec<&str>, text: &str| {
            if !lacking.is_empty() {
                let text = format!("{text}: {}", list_some(&lacking, |label| quoted(label)));
                self.slice_warnings
                    .push(Warning::new(&self.name, text, None));
            }
        };
        let in_log: BTreeSet<String> = labels.map(comparable).collect();
        let unused = map
            .iter()
            .map(|(label, _)| label)
            .filter(|label| !in_log.contains(*label));
        warn(
            unused.collect(),
            "names are given for labels that the log does not have",
        );
        if let Some(in_model) = in_model {
            let in_model: BTreeSet<String> = in_model.iter().map(|name| comparable(name)).collect();
            let given: BTreeSet<&str> = names.values().map(String::as_str).collect();
            let unknown = given
                .into_iter()
                .filter(|name| !in_model.contains(&comparable(name)));
            warn(
                unknown.collect(),
                "labels are given names that the model does not have",
            );
        }
        Ok(names)
    }

    fn refusal(&self, message: String) -> Error {
        Error::new(&self.name, Cause::Labels(message))
    }
}
