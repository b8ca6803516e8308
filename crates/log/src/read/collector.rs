//! From the events of a source to a log: labels, lifecycles and the limit on events.

use std::collections::{BTreeMap, VecDeque};

use foldhash::fast::RandomState;
use indexmap::{IndexMap, IndexSet};
use unicode_normalization::UnicodeNormalization;

use super::error::{Error, ErrorKind, Setting, Warning, listed, quoted};
use super::lookalike::Lookalikes;
use super::options::{Lifecycle, ReadOptions};
use super::reading::Reading;
use crate::{ActivityId, Event, Log, LogBuilder, Timestamp};

/// A label of the source. It becomes an activity only when an event with it is kept.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Label(u32);

/// What a lifecycle value says about the work on an activity.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Phase {
    Start,
    Complete,
    /// The work that began ends without a completion.
    Abort,
    Other,
}

/// An event as the source has it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct SourceEvent {
    pub(crate) label: Label,
    pub(crate) phase: Phase,
    pub(crate) start: Option<Timestamp>,
    pub(crate) end: Option<Timestamp>,
}

#[derive(Debug)]
pub(crate) struct Collector {
    builder: LogBuilder,
    labels: IndexMap<Box<str>, Option<ActivityId>, RandomState>,
    /// The composed form of each activity's label, in the order of their ids.
    composed: IndexSet<String, RandomState>,
    lifecycles: IndexMap<Box<str>, (Phase, usize), RandomState>,
    keep: Lifecycle,
    limit: usize,
    events: usize,
    cases: usize,
    left_out: usize,
    kept: Vec<Event>,
}

impl Collector {
    pub(crate) fn new(options: &ReadOptions) -> Self {
        Self {
            builder: LogBuilder::new(),
            labels: IndexMap::default(),
            composed: IndexSet::default(),
            lifecycles: IndexMap::default(),
            keep: options.lifecycle,
            limit: options.max_events.min(u32::MAX as usize),
            events: 0,
            cases: 0,
            left_out: 0,
            kept: Vec::new(),
        }
    }

    /// Counts an event, which has no times yet. An empty lifecycle value is none.
    pub(crate) fn event(&mut self, label: &str, lifecycle: &str) -> Result<SourceEvent, Error> {
        self.events += 1;
        self.check_limit(self.events, "events")?;
        let index = self.labels.get_index_of(label);
        let index = index.unwrap_or_else(|| self.labels.insert_full(label.into(), None).0);
        Ok(SourceEvent {
            // There are no more labels than events, and the limit keeps those within 32 bits.
            label: Label(index as u32),
            phase: self.phase(lifecycle),
            start: None,
            end: None,
        })
    }

    /// Adds a case whose events are in order. One without a name is called by its number.
    pub(crate) fn case(&mut self, name: Option<&str>, events: &[SourceEvent]) -> Result<(), Error> {
        self.cases += 1;
        self.check_limit(self.cases, "cases")?;
        let mut open: BTreeMap<Label, VecDeque<Option<Timestamp>>> = BTreeMap::new();
        for event in events {
            let mut start = event.start;
            if self.keep == Lifecycle::Complete {
                match event.phase {
                    Phase::Start => open.entry(event.label).or_default().push_back(event.end),
                    Phase::Complete | Phase::Abort => {
                        let began = open.get_mut(&event.label).and_then(VecDeque::pop_front);
                        start = start.or(began.flatten());
                    }
                    Phase::Other => {}
                }
                if event.phase != Phase::Complete {
                    self.left_out += 1;
                    continue;
                }
            }
            let activity = self.activity(event.label);
            self.kept
                .push(Event::new(activity).with_times(start, event.end));
        }
        let kept = self.kept.drain(..);
        match name {
            Some(name) => self.builder.add_case(name, kept),
            None => self.builder.add_case(&self.cases.to_string(), kept),
        };
        Ok(())
    }

    /// `labels_tell_phases` says that the lifecycle value is a part of each label.
    pub(crate) fn finish(self, labels_tell_phases: bool) -> Reading {
        let mut counts: IndexMap<String, usize, RandomState> = IndexMap::default();
        for (value, (_, count)) in &self.lifecycles {
            *counts.entry(value.trim().to_lowercase()).or_default() += count;
        }
        let mut reading = Reading::from(self.builder.build());
        let values = listed(counts.keys());
        if self.keep == Lifecycle::All && counts.len() > 1 && !labels_tell_phases {
            let message = format!(
                "the log has several lifecycle values ({values}), and every event counts as an \
                 activity done"
            );
            (reading.warnings).push(Warning::new(message).with(Setting::Lifecycle));
        }
        if self.left_out > 0 && self.left_out == self.events {
            let message = format!("no event is left: none is \"complete\", only {values}");
            reading.warnings.push(Warning::new(message));
        }
        reading.warnings.extend(warn_of_lookalikes(&reading.log));
        reading.lifecycles = counts.into_iter().collect();
        reading.left_out = self.left_out;
        reading
    }

    fn phase(&mut self, value: &str) -> Phase {
        if value.is_empty() {
            return Phase::Complete;
        }
        let index = self.lifecycles.get_index_of(value).unwrap_or_else(|| {
            let phase = Phase::of(value).unwrap_or(Phase::Other);
            self.lifecycles.insert_full(value.into(), (phase, 0)).0
        });
        let (phase, count) = &mut self.lifecycles[index];
        *count += 1;
        *phase
    }

    /// Labels that Unicode holds to be the same text are one activity, spelled as it came first.
    fn activity(&mut self, label: Label) -> ActivityId {
        let entry = self.labels.get_index_mut(label.0 as usize);
        let (text, activity) = entry.expect("the label is from this collector");
        *activity.get_or_insert_with(|| {
            let (index, is_new) = self.composed.insert_full(text.nfc().collect());
            if is_new {
                let added = self.builder.activity(text);
                assert_eq!(added.index(), index, "activities are added only here");
            }
            ActivityId::new(index)
        })
    }

    fn check_limit(&self, count: usize, what: &str) -> Result<(), Error> {
        if count <= self.limit {
            return Ok(());
        }
        let message = format!("the log has more than {} {what}", self.limit);
        Err(Error::new(ErrorKind::Limit, message).with(Setting::MaxEvents))
    }
}

impl Phase {
    /// The phase of a transition of the standard lifecycle model of XES.
    pub(crate) fn of(value: &str) -> Option<Self> {
        Some(match value.trim().to_ascii_lowercase().as_str() {
            "start" | "started" => Self::Start,
            "complete" | "completed" => Self::Complete,
            "ate_abort" | "pi_abort" | "abort_activity" | "abort_case" => Self::Abort,
            "schedule" | "assign" | "reassign" | "suspend" | "resume" | "withdraw" | "autoskip"
            | "manualskip" | "unknown" => Self::Other,
            _ => return None,
        })
    }
}

fn warn_of_lookalikes(log: &Log) -> Option<Warning> {
    let labels = log.activities().map(|(_, label)| label);
    let set: Lookalikes<'_> = labels.clone().collect();
    let mut pairs = labels.filter_map(|label| Some((label, set.find(label)?)));
    let (label, (other, difference)) = pairs.next()?;
    let more = match pairs.count() {
        0 => String::new(),
        more => format!(" (and {more} more like them)"),
    };
    Some(Warning::new(format_args!(
        "{} and {} count as two activities, but differ only in {difference}{more}",
        quoted(other),
        quoted(label)
    )))
}
