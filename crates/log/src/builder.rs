//! Making a log, case by case.

use crate::id::{ActivityId, CaseId, VariantId};
use crate::log::{CaseRow, Event, Log, Occurrences};
use crate::time::Timestamp;

/// Makes a [`Log`] of cases whose events are already in order.
///
/// ```
/// use wf2powl_log::{Event, LogBuilder, Timestamp};
///
/// let mut builder = LogBuilder::new();
/// let pay = builder.activity("Pay");
/// let noon = Timestamp::from_micros(12 * 3600 * 1_000_000);
/// let case = builder.add_case("order 7", [Event::new(pay).with_times(None, Some(noon))]);
/// let log = builder.build();
/// assert_eq!(log.case(case).name(), "order 7");
/// assert_eq!(log.case(case).event(0).end, Some(noon));
/// ```
#[derive(Clone, Debug, Default)]
pub struct LogBuilder {
    log: Log,
    /// The trace in hand. Only a new variant allocates.
    trace: Vec<ActivityId>,
}

impl LogBuilder {
    /// A builder of an empty log.
    pub fn new() -> Self {
        Self::default()
    }

    /// The activity with this label, which is added to the log if it is new.
    pub fn activity(&mut self, label: &str) -> ActivityId {
        let known = self.log.find_activity(label);
        known.unwrap_or_else(|| ActivityId::new(self.log.activities.insert_full(label.into()).0))
    }

    /// Adds a case. Its name need not be unique.
    ///
    /// # Panics
    /// An activity is not from this builder.
    pub fn add_case(&mut self, name: &str, events: impl IntoIterator<Item = Event>) -> CaseId {
        let log = &mut self.log;
        let id = CaseId::new(log.case_count());
        let first_event = log.event_count;
        self.trace.clear();
        for event in events {
            assert!(
                event.activity.index() < log.activity_count(),
                "the activity is not from this builder"
            );
            self.trace.push(event.activity);
            record(&mut log.starts, log.event_count, event.start);
            record(&mut log.ends, log.event_count, event.end);
            log.event_count += 1;
        }
        let variant = log.variants.get_index_of(&*self.trace).unwrap_or_else(|| {
            let none_yet = Occurrences {
                first_case: id,
                cases: 0,
            };
            log.variants.insert_full((*self.trace).into(), none_yet).0
        });
        log.variants[variant].cases += 1;
        log.names.push_str(name);
        log.cases.push(CaseRow {
            variant: VariantId::new(variant),
            name_end: log.names.len(),
            first_event,
        });
        id
    }

    /// Adds a case without times, by the labels of its activities.
    pub fn add_trace(
        &mut self,
        name: &str,
        labels: impl IntoIterator<Item = impl AsRef<str>>,
    ) -> CaseId {
        let mut event = |label: &str| Event::new(self.activity(label));
        let events: Vec<_> = labels.into_iter().map(|l| event(l.as_ref())).collect();
        self.add_case(name, events)
    }

    /// The log so far.
    #[cfg(feature = "table")]
    pub(crate) fn log(&self) -> &Log {
        &self.log
    }

    /// The log.
    pub fn build(self) -> Log {
        self.log
    }
}

fn record(times: &mut Vec<Option<Timestamp>>, event: usize, time: Option<Timestamp>) {
    if time.is_some() {
        times.resize(event, None);
        times.push(time);
    }
}

impl Log {
    /// A log without times. The cases are named `1`, `2` and so on.
    pub fn from_traces(
        traces: impl IntoIterator<Item = impl IntoIterator<Item = impl AsRef<str>>>,
    ) -> Self {
        let mut builder = LogBuilder::new();
        for (index, labels) in traces.into_iter().enumerate() {
            builder.add_trace(&(index + 1).to_string(), labels);
        }
        builder.build()
    }
}
