//! A log from traces whose events have attributes, as other libraries hold an XES log in memory.

use crate::read::error::{Error, Place};
use crate::read::events::{Classifier, Events, Slot};
use crate::read::options::ReadOptions;
use crate::read::reading::Reading;

/// Makes a log of events that come case by case and in order, by the rules of XES.
///
/// ```
/// use wf2powl_log::{ReadOptions, Traces};
///
/// let mut traces = Traces::new(&ReadOptions::default(), &[])?;
/// let name = traces.keys().position(|key| key == "concept:name");
/// for (number, label) in (1..).zip(["Order", "Pay"]) {
///     traces.push(number, |key| if Some(key) == name { label } else { "" })?;
/// }
/// traces.end_case(Some("order 7"))?;
/// assert_eq!(traces.finish()?.log.event_count(), 2);
/// # Ok::<(), wf2powl_log::Error>(())
/// ```
#[derive(Debug)]
pub struct Traces {
    events: Events,
    slots: Vec<Slot>,
    has_open_case: bool,
}

impl Traces {
    /// `classifiers` has the name and the keys of each classifier that the source declares.
    ///
    /// # Errors
    /// The time format is none.
    pub fn new(
        options: &ReadOptions,
        classifiers: &[(String, Vec<String>)],
    ) -> Result<Self, Error> {
        let classifiers = classifiers.iter().cloned();
        let classifiers: Vec<_> = classifiers
            .map(|(name, keys)| Classifier { name, keys })
            .collect();
        let events = Events::new(options, &classifiers)?;
        Ok(Self {
            slots: events.slots().map(|(slot, _)| slot).collect(),
            events,
            has_open_case: false,
        })
    }

    /// The keys of the only attributes that [`push`](Self::push) asks for.
    pub fn keys(&self) -> impl ExactSizeIterator<Item = &str> {
        self.events.slots().map(|(_, key)| key)
    }

    /// Adds an event, whose number serves for messages, to the case in hand. `value` is given a
    /// position in [`keys`](Self::keys), and returns an empty text for a missing attribute.
    ///
    /// # Errors
    /// A time does not fit the stated format, or the event is past the limit.
    pub fn push<'a>(&mut self, number: u64, value: impl Fn(usize) -> &'a str) -> Result<(), Error> {
        for (position, &slot) in self.slots.iter().enumerate() {
            let text = value(position);
            if !text.is_empty() {
                self.events.set(slot, text, false)?;
            }
        }
        self.has_open_case = true;
        self.events.end_event(|| Place::Row(number))
    }

    /// Ends the case in hand, which may be empty. One without a name is called by its number.
    ///
    /// # Errors
    /// The case is past the limit.
    pub fn end_case(&mut self, name: Option<&str>) -> Result<(), Error> {
        self.has_open_case = false;
        self.events.end_case(name)
    }

    /// The log. Events since the last [`end_case`](Self::end_case) are a case of their own.
    ///
    /// # Errors
    /// No event has an attribute that the options name.
    pub fn finish(mut self) -> Result<Reading, Error> {
        if self.has_open_case {
            self.end_case(None)?;
        }
        self.events.finish(None)
    }
}
