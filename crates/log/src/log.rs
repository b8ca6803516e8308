//! The log, and views of its cases and variants.

use std::fmt;

use foldhash::fast::RandomState;
use indexmap::{IndexMap, IndexSet};

use crate::attribute::{Attribute, Scope, Value};
use crate::id::{ActivityId, CaseId, VariantId};
use crate::time::Timestamp;

/// An event log: cases in the order of their source, each with a trace of activities and, where
/// the source has them, times and attributes.
#[derive(Clone, Debug, Default)]
pub struct Log {
    pub(crate) activities: IndexSet<Box<str>, RandomState>,
    pub(crate) variants: IndexMap<Box<[ActivityId]>, Occurrences, RandomState>,
    pub(crate) cases: Vec<CaseRow>,
    /// The names of all cases, one after another.
    pub(crate) names: String,
    pub(crate) event_count: usize,
    /// The times of the events of all cases, one after another. Each list stops after the last
    /// event that has such a time, so a log without them pays nothing.
    pub(crate) starts: Vec<Option<Timestamp>>,
    pub(crate) ends: Vec<Option<Timestamp>>,
    pub(crate) attributes: Vec<Attribute>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Occurrences {
    pub(crate) first_case: CaseId,
    pub(crate) cases: usize,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct CaseRow {
    pub(crate) variant: VariantId,
    pub(crate) name_end: usize,
    pub(crate) first_event: usize,
}

/// One thing that happened in a case.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Event {
    /// What was done.
    pub activity: ActivityId,
    /// When the work began, if the log says so.
    pub start: Option<Timestamp>,
    /// When it ended. An event with only one time has it here.
    pub end: Option<Timestamp>,
}

impl Event {
    /// An event without times.
    pub fn new(activity: ActivityId) -> Self {
        Self {
            activity,
            start: None,
            end: None,
        }
    }

    /// The same event with these times.
    #[must_use]
    pub fn with_times(self, start: Option<Timestamp>, end: Option<Timestamp>) -> Self {
        Self { start, end, ..self }
    }
}

impl Log {
    /// The number of cases.
    pub fn case_count(&self) -> usize {
        self.cases.len()
    }

    /// The number of events, over all cases.
    pub fn event_count(&self) -> usize {
        self.event_count
    }

    /// The number of distinct activities.
    pub fn activity_count(&self) -> usize {
        self.activities.len()
    }

    /// The number of distinct traces.
    pub fn variant_count(&self) -> usize {
        self.variants.len()
    }

    /// Whether any event has a time.
    pub fn has_times(&self) -> bool {
        !self.ends.is_empty() || self.has_starts()
    }

    /// Whether any event says when it began.
    pub fn has_starts(&self) -> bool {
        !self.starts.is_empty()
    }

    /// The activities with their labels, in the order of their ids.
    pub fn activities(&self) -> impl ExactSizeIterator<Item = (ActivityId, &str)> + Clone {
        let labels = self.activities.iter().enumerate();
        labels.map(|(index, label)| (ActivityId::new(index), &**label))
    }

    /// The label of an activity.
    ///
    /// # Panics
    /// The id is not of this log.
    pub fn label(&self, activity: ActivityId) -> &str {
        &self.activities[activity.index()]
    }

    /// The activity with exactly this label.
    pub fn find_activity(&self, label: &str) -> Option<ActivityId> {
        self.activities.get_index_of(label).map(ActivityId::new)
    }

    /// The attributes of cases and of events that its reader was asked to keep.
    pub fn attributes(&self) -> &[Attribute] {
        &self.attributes
    }

    /// The cases, in the order of the source.
    pub fn cases(&self) -> impl ExactSizeIterator<Item = Case<'_>> + Clone {
        (0..self.case_count()).map(|index| self.case(CaseId::new(index)))
    }

    /// One case.
    ///
    /// # Panics
    /// The id is not of this log.
    pub fn case(&self, id: CaseId) -> Case<'_> {
        assert!(id.index() < self.case_count(), "no such case");
        Case { log: self, id }
    }

    /// The distinct traces, in the order of their first cases.
    pub fn variants(&self) -> impl ExactSizeIterator<Item = Variant<'_>> + Clone {
        (0..self.variant_count()).map(|index| self.variant(VariantId::new(index)))
    }

    /// One variant.
    ///
    /// # Panics
    /// The id is not of this log.
    pub fn variant(&self, id: VariantId) -> Variant<'_> {
        let entry = self.variants.get_index(id.index());
        let (trace, &occurrences) = entry.expect("no such variant");
        Variant {
            log: self,
            id,
            trace,
            occurrences,
        }
    }
}

/// A case of a [`Log`].
#[derive(Clone, Copy)]
pub struct Case<'a> {
    log: &'a Log,
    id: CaseId,
}

impl<'a> Case<'a> {
    /// Its position in the log.
    pub fn id(self) -> CaseId {
        self.id
    }

    /// What the source calls it: the case id of a table, or the `concept:name` of a trace.
    pub fn name(self) -> &'a str {
        let before = self.id.index().checked_sub(1);
        let start = before.map_or(0, |before| self.log.cases[before].name_end);
        &self.log.names[start..self.row().name_end]
    }

    /// The variant that it belongs to.
    pub fn variant(self) -> Variant<'a> {
        self.log.variant(self.row().variant)
    }

    /// Its activities, in order.
    pub fn trace(self) -> &'a [ActivityId] {
        self.variant().trace
    }

    /// Its events, in order.
    pub fn events(self) -> impl ExactSizeIterator<Item = Event> + Clone + 'a {
        (0..self.trace().len()).map(move |position| self.event(position))
    }

    /// The event at a position of its trace.
    ///
    /// # Panics
    /// The trace is not that long.
    #[inline]
    pub fn event(self, position: usize) -> Event {
        let index = self.row().first_event + position;
        Event {
            activity: self.trace()[position],
            start: self.log.starts.get(index).copied().flatten(),
            end: self.log.ends.get(index).copied().flatten(),
        }
    }

    /// The earliest and the latest of its times.
    pub fn span(self) -> Option<(Timestamp, Timestamp)> {
        let rows = self.event_rows();
        // A list of times may stop before the case does.
        let within = |times: &'a [Option<Timestamp>]| {
            &times[rows.start.min(times.len())..rows.end.min(times.len())]
        };
        let times = within(&self.log.starts)
            .iter()
            .chain(within(&self.log.ends));
        times
            .clone()
            .flatten()
            .min()
            .copied()
            .zip(times.flatten().max().copied())
    }

    /// Its own value of an attribute of cases, or those of its events, in order. The attribute
    /// must be one of this log's.
    pub fn values(self, attribute: &'a Attribute) -> impl Iterator<Item = Value<'a>> + Clone {
        attribute.values_in(match attribute.scope() {
            Scope::Case => self.id.index()..self.id.index() + 1,
            Scope::Event => self.event_rows(),
        })
    }

    /// The value that the event at a position has. An attribute of cases gives the case's.
    ///
    /// # Panics
    /// The trace is not that long.
    pub fn value_at(self, position: usize, attribute: &'a Attribute) -> Option<Value<'a>> {
        assert!(position < self.trace().len(), "no such event");
        let row = match attribute.scope() {
            Scope::Case => self.id.index(),
            Scope::Event => self.row().first_event + position,
        };
        attribute.values_in(row..row + 1).next()
    }

    /// The positions of its events among all of the log.
    pub(crate) fn event_rows(self) -> std::ops::Range<usize> {
        let next = self.log.cases.get(self.id.index() + 1);
        self.row().first_event..next.map_or(self.log.event_count, |next| next.first_event)
    }

    fn row(self) -> CaseRow {
        self.log.cases[self.id.index()]
    }
}

impl fmt::Debug for Case<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}: {:?}", self.name(), self.variant())
    }
}

/// A distinct trace of a [`Log`].
#[derive(Clone, Copy)]
pub struct Variant<'a> {
    log: &'a Log,
    id: VariantId,
    trace: &'a [ActivityId],
    occurrences: Occurrences,
}

impl<'a> Variant<'a> {
    /// Its position among the variants.
    pub fn id(self) -> VariantId {
        self.id
    }

    /// Its activities, in order.
    pub fn trace(self) -> &'a [ActivityId] {
        self.trace
    }

    /// The labels of its activities, in order.
    pub fn labels(self) -> impl ExactSizeIterator<Item = &'a str> + Clone {
        self.trace.iter().map(move |&id| self.log.label(id))
    }

    /// How many cases have this trace: at least one.
    pub fn case_count(self) -> usize {
        self.occurrences.cases
    }

    /// The first case that has this trace.
    pub fn first_case(self) -> Case<'a> {
        self.log.case(self.occurrences.first_case)
    }
}

impl fmt::Debug for Variant<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.labels()).finish()
    }
}
