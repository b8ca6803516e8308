//! A log from traces whose events have attributes, as other libraries hold an XES log in memory.

use crate::Kind;
use crate::read::cell::Cell;
use crate::read::error::{Error, Place};
use crate::read::events::{Classifier, Events};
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
    keys: Vec<String>,
    has_open_case: bool,
}

impl Traces {
    /// `classifiers` has the name and the keys of each classifier that the source declares.
    ///
    /// # Errors
    /// An option does not fit.
    pub fn new(
        options: &ReadOptions,
        classifiers: &[(String, Vec<String>)],
    ) -> Result<Self, Error> {
        options.refuse_sheet()?;
        let classifiers = classifiers.iter().cloned();
        let classifiers: Vec<_> = classifiers
            .map(|(name, keys)| Classifier { name, keys })
            .collect();
        let events = Events::new(options, &classifiers)?;
        Ok(Self {
            keys: events.keys().map(str::to_owned).collect(),
            events,
            has_open_case: false,
        })
    }

    /// The keys of the only attributes that [`push`](Self::push) asks for.
    pub fn keys(&self) -> impl ExactSizeIterator<Item = &str> {
        self.keys.iter().map(String::as_str)
    }

    /// Adds an event, whose number serves for messages, to the case in hand. `value` is given a
    /// position in [`keys`](Self::keys), and returns an empty text for a missing attribute.
    ///
    /// # Errors
    /// A time does not fit the stated format, or the event is past the limit.
    pub fn push<'a>(&mut self, number: u64, value: impl Fn(usize) -> &'a str) -> Result<(), Error> {
        for (position, key) in self.keys.iter().enumerate() {
            let text = value(position);
            if !text.is_empty() {
                self.events.set(key, None, || Cell::Text(text))?;
            }
        }
        self.end_event(number)
    }

    /// Gives the event in hand an attribute with any key, which is kept if the options say so.
    /// `kind` is the type that the source gives it. [`end_event`](Self::end_event) adds the event.
    ///
    /// # Errors
    /// The event has another value for one of [`keys`](Self::keys), or the log is past a limit.
    pub fn set(&mut self, key: &str, kind: Kind, value: Cell<'_>) -> Result<(), Error> {
        self.events.set(key, Some(kind), || value)
    }

    /// Gives the case in hand an attribute, in the same way.
    ///
    /// # Errors
    /// The log is past a limit.
    pub fn set_of_case(&mut self, key: &str, kind: Kind, value: Cell<'_>) -> Result<(), Error> {
        self.events.set_of_case(key, Some(kind), value)
    }

    /// Adds the event in hand, whose number serves for messages, to the case in hand.
    ///
    /// # Errors
    /// As for [`push`](Self::push).
    pub fn end_event(&mut self, number: u64) -> Result<(), Error> {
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
