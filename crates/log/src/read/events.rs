//! Events as XES and MXML have them: attributes by key, of which only those in use are kept.

use crate::Timestamp;
use crate::read::collector::{Collector, SourceEvent};
use crate::read::dates;
use crate::read::error::{Error, ErrorKind, Place, Setting, Tally, Warning, listed, quoted};
use crate::read::options::{ReadOptions, is_none};
use crate::read::reading::{Format, Reading, UNNAMED};
use crate::read::time_format::TimeFormat;

pub(crate) const NAME: &str = "concept:name";
pub(crate) const LIFECYCLE: &str = "lifecycle:transition";
pub(crate) const TIME: &str = "time:timestamp";
/// No standard has a key for the start of an activity. This is pm4py's.
const START: &str = "start_timestamp";

/// A classifier: the keys whose values make up an event's activity.
#[derive(Clone, Debug)]
pub(crate) struct Classifier {
    pub(crate) name: String,
    pub(crate) keys: Vec<String>,
}

/// An attribute in use, by its position in [`Events::attributes`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Slot(usize);

#[derive(Debug)]
struct Attribute {
    key: String,
    /// That of the event in hand. Empty if it has none.
    value: String,
    /// The file says that the value is a time.
    is_date: bool,
    was_seen: bool,
    /// The option that asked for it.
    setting: Option<Setting>,
}

#[derive(Debug)]
pub(crate) struct Events {
    collector: Collector,
    format: TimeFormat,
    classifiers: Vec<String>,
    attributes: Vec<Attribute>,
    activity: Vec<Slot>,
    lifecycle: Slot,
    time: Option<Slot>,
    start: Option<Slot>,
    label: String,
    case: Vec<SourceEvent>,
    has_events: bool,
    unnamed: Tally,
    unread_times: Tally,
}

impl Events {
    pub(crate) fn new(options: &ReadOptions, classifiers: &[Classifier]) -> Result<Self, Error> {
        let mut events = Self {
            collector: Collector::new(options),
            format: TimeFormat::new(options.time_format.as_deref())?,
            classifiers: classifiers.iter().map(|c| c.name.clone()).collect(),
            attributes: Vec::new(),
            activity: Vec::new(),
            lifecycle: Slot(0),
            time: None,
            start: None,
            label: String::new(),
            case: Vec::new(),
            has_events: false,
            unnamed: Tally::default(),
            unread_times: Tally::default(),
        };
        if let Some(name) = &options.classifier {
            let exact = classifiers.iter().find(|c| c.name == *name);
            let declared = exact.or_else(|| {
                classifiers
                    .iter()
                    .find(|c| c.name.eq_ignore_ascii_case(name))
            });
            let keys: Vec<&str> = match declared {
                Some(classifier) => classifier.keys.iter().map(String::as_str).collect(),
                None => name.split('+').map(str::trim).collect(),
            };
            for key in keys {
                let slot = events.want(Some(key), NAME, Setting::Classifier);
                events.activity.push(slot);
            }
        }
        if events.activity.is_empty() {
            events.activity =
                vec![events.want(options.activity.as_deref(), NAME, Setting::Activity)];
        }
        events.lifecycle = events.want(None, LIFECYCLE, Setting::Lifecycle);
        let (time, start) = (options.time.as_deref(), options.start.as_deref());
        if !is_none(time) {
            events.time = Some(events.want(time, TIME, Setting::Time));
            events.start = (!is_none(start)).then(|| events.want(start, START, Setting::Start));
        }
        Ok(events)
    }

    fn want(&mut self, given: Option<&str>, usual: &str, setting: Setting) -> Slot {
        let key = given.unwrap_or(usual);
        self.slot(key).unwrap_or_else(|| {
            self.attributes.push(Attribute {
                key: key.to_owned(),
                value: String::new(),
                is_date: false,
                was_seen: false,
                setting: given.map(|_| setting),
            });
            Slot(self.attributes.len() - 1)
        })
    }

    /// The attributes in use, with their keys.
    pub(crate) fn slots(&self) -> impl ExactSizeIterator<Item = (Slot, &str)> {
        let attributes = self.attributes.iter().enumerate();
        attributes.map(|(index, attribute)| (Slot(index), attribute.key.as_str()))
    }

    /// None for an attribute that is not in use.
    #[inline]
    pub(crate) fn slot(&self, key: &str) -> Option<Slot> {
        self.attributes
            .iter()
            .position(|attribute| attribute.key == key)
            .map(Slot)
    }

    /// Gives the event in hand an attribute.
    #[inline]
    pub(crate) fn set(&mut self, slot: Slot, value: &str, is_date: bool) -> Result<(), Error> {
        let attribute = &mut self.attributes[slot.0];
        if !attribute.value.is_empty() && attribute.value != value {
            let values = listed([&attribute.value, value]);
            return Err(Error::invalid(format_args!(
                "the event has two values for {}: {values}",
                quoted(&attribute.key)
            )));
        }
        value.clone_into(&mut attribute.value);
        attribute.is_date = is_date;
        attribute.was_seen = true;
        Ok(())
    }

    /// Adds the event in hand to the case in hand. `place` is asked only if there is cause.
    pub(crate) fn end_event(&mut self, mut place: impl FnMut() -> Place) -> Result<(), Error> {
        self.label.clear();
        for slot in &self.activity {
            self.label.push_str(&self.attributes[slot.0].value);
            self.label.push('+');
        }
        self.label.pop();
        if self
            .activity
            .iter()
            .all(|slot| self.attributes[slot.0].value.is_empty())
        {
            self.unnamed.add(place());
            UNNAMED.clone_into(&mut self.label);
        }
        let event = self
            .collector
            .event(&self.label, &self.attributes[self.lifecycle.0].value);
        let mut event = event.map_err(|error| error.at(place()))?;
        event.end = self.time(self.time, &mut place)?;
        event.start = self.time(self.start, &mut place)?;
        self.case.push(event);
        self.has_events = true;
        self.attributes
            .iter_mut()
            .for_each(|attribute| attribute.value.clear());
        Ok(())
    }

    fn time(
        &mut self,
        slot: Option<Slot>,
        place: &mut impl FnMut() -> Place,
    ) -> Result<Option<Timestamp>, Error> {
        let Some(attribute) = slot.map(|slot| &self.attributes[slot.0]) else {
            return Ok(None);
        };
        let text = attribute.value.trim();
        if dates::is_missing(text) {
            return Ok(None);
        }
        let parsed = self.format.parse(text);
        if parsed.is_none() {
            if attribute.is_date || !self.format.is_open() {
                return Err(self.format.refusal(text).at(place()));
            }
            // The order of events does not rest on their times, so the log is still of use.
            self.unread_times.add(place());
        }
        Ok(parsed.map(|parsed| parsed.moment.time))
    }

    pub(crate) fn end_case(&mut self, name: Option<&str>) -> Result<(), Error> {
        self.collector.case(name, &self.case)?;
        self.case.clear();
        Ok(())
    }

    pub(crate) fn finish(self, format: Option<Format>) -> Result<Reading, Error> {
        let mut unseen = self
            .attributes
            .iter()
            .filter(|attribute| self.has_events && !attribute.was_seen);
        if let Some((key, setting)) = unseen.find_map(|a| Some((quoted(&a.key), a.setting?))) {
            let mut message = format!("no event has the attribute {key}");
            if setting == Setting::Classifier && !self.classifiers.is_empty() {
                message += &format!("; the log's classifiers are {}", listed(&self.classifiers));
            }
            return Err(Error::new(ErrorKind::Option, message).with(setting));
        }
        let mut reading = self
            .collector
            .finish(self.activity.contains(&self.lifecycle));
        reading.format = format;
        reading.classifiers = self.classifiers;
        let unnamed = self.unnamed.warning(format_args!(
            "the event names no activity, and counts as {}",
            quoted(UNNAMED)
        ));
        let untimed = self
            .unread_times
            .warning("the event's time is no date, and is left out");
        let warnings: [Option<Warning>; 2] = [
            unnamed.map(|warning| warning.with(Setting::Activity)),
            untimed.map(|warning| warning.with(Setting::TimeFormat)),
        ];
        reading.warnings.splice(..0, warnings.into_iter().flatten());
        Ok(reading)
    }
}
