//! A log made of another: with fewer cases, or with other labels.

use crate::attribute::Scope;
use crate::builder::LogBuilder;
use crate::id::{ActivityId, RowId};
use crate::log::{Case, Event, Log};

impl Log {
    /// The cases that pass, with their times and attributes. Activities and variants that no
    /// longer occur are gone, so ids are not those of this log.
    #[must_use]
    pub fn filter(&self, keep: impl FnMut(Case<'_>) -> bool) -> Self {
        let labels: Vec<_> = self.activities().map(|(_, label)| Some(label)).collect();
        self.rebuild(keep, &labels)
    }

    /// The same cases with a new label for each activity. Several may get the same one, and the
    /// events of one that gets `None` are left out.
    ///
    /// ```
    /// let log = wf2powl_log::Log::from_traces([["order", "call", "pay"]]);
    /// let log = log.relabel(|label| (label != "call").then(|| label.to_uppercase()));
    /// assert!(log.variants().next().unwrap().labels().eq(["ORDER", "PAY"]));
    /// ```
    #[must_use]
    pub fn relabel<'a, S: AsRef<str>>(&'a self, mut new: impl FnMut(&'a str) -> Option<S>) -> Self {
        let labels: Vec<_> = self.activities().map(|(_, label)| new(label)).collect();
        self.rebuild(|_| true, &labels)
    }

    fn rebuild(
        &self,
        mut keep: impl FnMut(Case<'_>) -> bool,
        labels: &[Option<impl AsRef<str>>],
    ) -> Self {
        let mut builder = LogBuilder::new();
        let mut activities: Vec<Option<ActivityId>> = vec![None; labels.len()];
        // Where each case and event goes. Only attributes need that.
        let room = |count| vec![None; if self.attributes.is_empty() { 0 } else { count }];
        let (mut new_cases, mut new_events) = (room(self.case_count()), room(self.event_count()));
        let (mut events, mut event_count) = (Vec::new(), 0);
        for case in self.cases().filter(|&case| keep(case)) {
            for (row, event) in case.event_rows().zip(case.events()) {
                let old = event.activity.index();
                let Some(label) = &labels[old] else { continue };
                let activity =
                    *activities[old].get_or_insert_with(|| builder.activity(label.as_ref()));
                events.push(Event { activity, ..event });
                if let Some(new) = new_events.get_mut(row) {
                    *new = Some(RowId::new(event_count));
                }
                event_count += 1;
            }
            let id = builder.add_case(case.name(), events.drain(..));
            if let Some(new) = new_cases.get_mut(case.id().index()) {
                *new = Some(RowId::new(id.index()));
            }
        }
        let attributes = self.attributes.iter().map(|attribute| {
            let new_rows = match attribute.scope {
                Scope::Case => &new_cases,
                Scope::Event => &new_events,
            };
            attribute.moved(|row| new_rows[row.index()])
        });
        Self {
            attributes: attributes.collect(),
            ..builder.build()
        }
    }
}
