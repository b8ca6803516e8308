//! From the events of a source to a log: labels, lifecycles, attributes and the limits.

use foldhash::fast::RandomState;
use indexmap::IndexMap;
use unicode_normalization::UnicodeNormalization;

use super::attributes::Finished;
use super::dates;
use super::error::{Error, ErrorKind, Setting, Warning, listed, quoted};
use super::lifecycle::{OpenWork, Phase};
use super::lookalike::Lookalikes;
use super::memory::Memory;
use super::options::{Keep, Lifecycle, ReadOptions};
use super::reading::Reading;
use crate::id::RowId;
use crate::texts::{TextId, Texts};
use crate::{ActivityId, Event, Log, LogBuilder, Scope, Timestamp};

// The bytes that the parts of a log take, beside their texts.
const CASE_BYTES: u64 = 24;
const VARIANT_BYTES: u64 = 64;
const ACTIVITY_ID_BYTES: u64 = 4;
const TIME_BYTES: u64 = 8;
const ROW_BYTES: u64 = 8;
/// A label or lifecycle value is stored in several tables, each with its own copy.
const LABEL_BYTES: u64 = 200;
const LABEL_COPIES: u64 = 4;
/// An event of the longest case, in the buffers through which a case passes.
const BUFFERED_EVENT_BYTES: u64 = 100;

/// A label of the source. It becomes an activity only when an event with it is kept.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Label(TextId);

/// An event as the source has it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct SourceEvent {
    pub(crate) row: RowId,
    pub(crate) label: Label,
    pub(crate) phase: Phase,
    /// Its `concept:instance`, which pairs a start with its completion.
    pub(crate) instance: Option<TextId>,
    pub(crate) start: Option<Timestamp>,
    pub(crate) end: Option<Timestamp>,
}

#[derive(Debug)]
pub(crate) struct Collector {
    pub(crate) memory: Memory,
    builder: LogBuilder,
    labels: Texts,
    /// For each label, once it has one.
    activities: Vec<Option<ActivityId>>,
    /// The composed form of each activity's label, in the order of their ids, and whether the
    /// source spells it in several ways.
    composed: IndexMap<String, bool, RandomState>,
    lifecycles: IndexMap<Box<str>, (Phase, usize), RandomState>,
    keep: Lifecycle,
    max_events: usize,
    max_cases: usize,
    events: usize,
    longest_case: usize,
    left_out: usize,
    kept: Vec<Event>,
    /// For each event of the source, its place in the log. Only attributes need it.
    new_rows: Option<Vec<Option<RowId>>>,
}

impl Collector {
    pub(crate) fn new(options: &ReadOptions) -> Result<Self, Error> {
        options.check()?;
        let keeps_attributes = match &options.attributes {
            Keep::None => false,
            Keep::Only(keys) => !keys.is_empty(),
            Keep::All => true,
        };
        Ok(Self {
            memory: Memory::new(options.max_memory),
            builder: LogBuilder::new(),
            labels: Texts::default(),
            activities: Vec::new(),
            composed: IndexMap::default(),
            lifecycles: IndexMap::default(),
            keep: options.lifecycle,
            max_events: options.max_events.min(u32::MAX as usize),
            max_cases: options.max_cases,
            events: 0,
            longest_case: 0,
            left_out: 0,
            kept: Vec::new(),
            new_rows: keeps_attributes.then(Vec::new),
        })
    }

    /// The row that the next event of the source will have.
    pub(crate) fn next_event(&self) -> RowId {
        RowId::new(self.events)
    }

    /// The row that the next case will have.
    pub(crate) fn next_case(&self) -> RowId {
        RowId::new(self.builder.log().case_count())
    }

    /// Counts an event, which has no times yet. A lifecycle value such as `NaN` is none.
    #[inline]
    pub(crate) fn event(&mut self, label: &str, lifecycle: &str) -> Result<SourceEvent, Error> {
        let row = self.next_event();
        self.events += 1;
        check_limit(self.events, self.max_events, "events", Setting::MaxEvents)?;
        let (id, is_new) = self.labels.intern(label);
        if is_new {
            self.activities.push(None);
            self.take_label(label)?;
        }
        if let Some(new_rows) = &mut self.new_rows {
            new_rows.push(None);
            self.memory.take(ROW_BYTES)?;
        }
        Ok(SourceEvent {
            row,
            label: Label(id),
            phase: self.phase(lifecycle)?,
            instance: None,
            start: None,
            end: None,
        })
    }

    /// Refuses a source with that many cases, if they are too many.
    pub(crate) fn check_cases(&self, count: usize) -> Result<(), Error> {
        check_limit(count, self.max_events, "cases", Setting::MaxEvents)?;
        check_limit(count, self.max_cases, "cases", Setting::MaxCases)
    }

    /// Says that a case of that many events has to be held.
    #[inline]
    pub(crate) fn hold_case(&mut self, length: usize) -> Result<(), Error> {
        let more = length.saturating_sub(self.longest_case);
        self.longest_case += more;
        self.memory.take(more as u64 * BUFFERED_EVENT_BYTES)
    }

    /// Adds a case whose events are in order. One without a name is called by its number.
    pub(crate) fn case(&mut self, name: Option<&str>, events: &[SourceEvent]) -> Result<(), Error> {
        let number = self.builder.log().case_count() + 1;
        self.check_cases(number)?;
        let mut open = OpenWork::default();
        for event in events {
            let mut start = event.start;
            if self.keep == Lifecycle::Complete {
                start = start.or(open.pass(event));
                if event.phase != Phase::Complete {
                    self.left_out += 1;
                    continue;
                }
            }
            if let Some(new_rows) = &mut self.new_rows {
                let row = self.builder.log().event_count() + self.kept.len();
                new_rows[event.row.index()] = Some(RowId::new(row));
            }
            let activity = self.activity(event.label);
            self.kept
                .push(Event::new(activity).with_times(start, event.end));
        }
        let (before, variants) = (size(self.builder.log()), self.builder.log().variant_count());
        let trace_bytes = self.kept.len() as u64 * ACTIVITY_ID_BYTES;
        let kept = self.kept.drain(..);
        match name {
            Some(name) => self.builder.add_case(name, kept),
            None => self.builder.add_case(&number.to_string(), kept),
        };
        if self.builder.log().variant_count() > variants {
            self.memory.take(VARIANT_BYTES + trace_bytes)?;
        }
        self.memory.take(size(self.builder.log()) - before)
    }

    /// `labels_tell_phases` says that the lifecycle value is a part of each label. The attributes
    /// of events are on the rows of the source.
    pub(crate) fn finish(
        self,
        labels_tell_phases: bool,
        attributes: Vec<Finished>,
    ) -> Result<Reading, Error> {
        let mut counts: IndexMap<String, usize, RandomState> = IndexMap::default();
        for (value, (_, count)) in &self.lifecycles {
            *counts.entry(value.trim().to_lowercase()).or_default() += count;
        }
        if self.keep == Lifecycle::Complete && counts.is_empty() && self.events > 0 {
            let message = "only complete events are asked for, but no event has a lifecycle value";
            return Err(Error::new(ErrorKind::Option, message).with(Setting::LifecycleColumn));
        }
        let mut log = self.builder.build();
        // Where the source has several spellings, the order of its rows must not choose one.
        let labels = std::mem::take(&mut log.activities)
            .into_iter()
            .zip(self.composed);
        let labels =
            labels.map(|(first, (composed, varies))| if varies { composed.into() } else { first });
        log.activities = labels.collect();

        let keys = attributes.iter().map(Finished::key).collect();
        for Finished { attribute, .. } in attributes.into_iter().filter(|a| a.is_kept) {
            let new_rows = self.new_rows.as_ref().expect("attributes are kept");
            log.attributes.push(match attribute.scope {
                Scope::Case => attribute,
                Scope::Event => attribute.moved(|row| new_rows[row.index()]),
            });
        }
        let mut reading = Reading::from(log);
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
        reading.keys = keys;
        Ok(reading)
    }

    #[inline]
    fn phase(&mut self, value: &str) -> Result<Phase, Error> {
        if dates::is_missing(value) {
            return Ok(Phase::Complete);
        }
        let index = match self.lifecycles.get_index_of(value) {
            Some(index) => index,
            None => {
                self.take_label(value)?;
                let phase = Phase::of(value).unwrap_or(Phase::Other);
                self.lifecycles.insert_full(value.into(), (phase, 0)).0
            }
        };
        let (phase, count) = &mut self.lifecycles[index];
        *count += 1;
        Ok(*phase)
    }

    fn take_label(&mut self, text: &str) -> Result<(), Error> {
        self.memory
            .take(LABEL_BYTES + LABEL_COPIES * text.len() as u64)
    }

    /// Labels that Unicode holds to be the same text are one activity.
    fn activity(&mut self, Label(id): Label) -> ActivityId {
        *self.activities[id.index()].get_or_insert_with(|| {
            let text = self.labels.get(id);
            let entry = self.composed.entry(text.nfc().collect());
            let index = entry.index();
            if !*entry.and_modify(|varies| *varies = true).or_default() {
                let added = self.builder.activity(text);
                assert_eq!(added.index(), index, "activities are added only here");
            }
            ActivityId::new(index)
        })
    }
}

/// The bytes of the cases and their times.
fn size(log: &Log) -> u64 {
    let times = (log.starts.len() + log.ends.len()) as u64;
    log.case_count() as u64 * CASE_BYTES + log.names.len() as u64 + times * TIME_BYTES
}

#[inline]
fn check_limit(count: usize, limit: usize, what: &str, setting: Setting) -> Result<(), Error> {
    if count <= limit {
        return Ok(());
    }
    let message = format!("the log has more than {limit} {what}");
    Err(Error::new(ErrorKind::Limit, message).with(setting))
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
