//! Events as XES and MXML have them: attributes by key, of which only those in use are kept.

use foldhash::fast::RandomState;
use indexmap::IndexMap;

use super::attributes::Draft;
use super::cell::Cell;
use super::collector::{Collector, SourceEvent};
use super::dates;
use super::error::{Error, ErrorKind, Place, Setting, Tally, Warning, listed, quoted};
use super::keys::{INSTANCE, LIFECYCLE, NAME, START, STATE, TIME};
#[cfg(feature = "xml")]
use super::lifecycle::Phase;
use super::options::{Keep, Lifecycle, ReadOptions, is_none};
use super::reading::{Format, Reading, UNNAMED};
use super::time_format::TimeFormat;
use crate::texts::Texts;
use crate::{Kind, Scope, Timestamp};

/// A classifier: the keys whose values make up an event's activity.
#[derive(Clone, Debug)]
pub(crate) struct Classifier {
    pub(crate) name: String,
    pub(crate) keys: Vec<String>,
}

/// A field, by its position in [`Events::fields`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Slot(usize);

/// An attribute that tells an event's activity, lifecycle or times.
#[derive(Debug, Default)]
struct Field {
    key: String,
    /// That of the event in hand. Empty if it has none, or a typed time.
    value: String,
    time: Option<Timestamp>,
    /// What the log declares for an event without one.
    default: String,
    /// The file says that the value is a time.
    is_date: bool,
    was_seen: bool,
    /// The log holds it as the label or a time, so it is not kept as an attribute too.
    is_in_log: bool,
    /// The option that asked for it.
    setting: Option<Setting>,
}

impl Field {
    #[inline]
    fn text(&self) -> &str {
        if self.value.is_empty() {
            &self.default
        } else {
            &self.value
        }
    }
}

#[derive(Debug)]
pub(crate) struct Events {
    collector: Collector,
    format: TimeFormat,
    classifiers: Vec<String>,
    fields: Vec<Field>,
    activity: Vec<Slot>,
    /// The first of these that has a value counts.
    lifecycle: Vec<Slot>,
    instance: Option<Slot>,
    time: Option<Slot>,
    start: Option<Slot>,
    keep: Keep,
    case_drafts: IndexMap<Box<str>, Draft, RandomState>,
    event_drafts: IndexMap<Box<str>, Draft, RandomState>,
    label: String,
    case: Vec<SourceEvent>,
    /// Those of the case in hand.
    instances: Texts,
    has_events: bool,
    unnamed: Tally,
    unread_times: Tally,
}

impl Events {
    pub(crate) fn new(options: &ReadOptions, classifiers: &[Classifier]) -> Result<Self, Error> {
        let mut events = Self {
            collector: Collector::new(options)?,
            format: TimeFormat::new(options.time_format.as_deref())?,
            classifiers: classifiers.iter().map(|c| c.name.clone()).collect(),
            fields: Vec::new(),
            activity: Vec::new(),
            lifecycle: Vec::new(),
            instance: None,
            time: None,
            start: None,
            keep: options.attributes.clone(),
            case_drafts: IndexMap::default(),
            event_drafts: IndexMap::default(),
            label: String::new(),
            case: Vec::new(),
            instances: Texts::default(),
            has_events: false,
            unnamed: Tally::default(),
            unread_times: Tally::default(),
        };
        let (activity, lifecycle) = (
            options.activity.as_deref(),
            options.lifecycle_column.as_deref(),
        );
        let keys = classifier_keys(options.classifier.as_deref(), classifiers);
        if activity.is_some() && !keys.is_empty() && !keys.contains(&NAME) {
            return Err(ReadOptions::unused_activity());
        }
        for key in keys {
            let slot = match key {
                NAME if activity.is_some() => events.want(activity, NAME, Setting::Activity),
                LIFECYCLE if lifecycle.is_some() && !is_none(lifecycle) => {
                    events.want(lifecycle, LIFECYCLE, Setting::LifecycleColumn)
                }
                _ => events.want(Some(key), NAME, Setting::Classifier),
            };
            events.activity.push(slot);
        }
        if events.activity.is_empty() {
            events.activity = vec![events.want(activity, NAME, Setting::Activity)];
        }
        let (time, start) = (options.time.as_deref(), options.start.as_deref());
        if !is_none(time) {
            events.time = Some(events.want(time, TIME, Setting::Time));
            events.start = (!is_none(start)).then(|| events.want(start, START, Setting::Start));
        }
        if !is_none(lifecycle) {
            let usual: &[&str] = if lifecycle.is_some() {
                &[LIFECYCLE]
            } else {
                &[LIFECYCLE, STATE]
            };
            let slots = usual
                .iter()
                .map(|key| events.want(lifecycle, key, Setting::LifecycleColumn));
            events.lifecycle = slots.collect();
        }
        if options.lifecycle == Lifecycle::Complete {
            events.instance = Some(events.want(None, INSTANCE, Setting::Lifecycle));
        }
        let label = Some(events.activity[0]).filter(|_| events.activity.len() == 1);
        for (slot, key) in [(label, NAME), (events.time, TIME), (events.start, START)] {
            if let Some(field) = slot.map(|slot| &mut events.fields[slot.0]) {
                field.is_in_log |= field.key == key;
            }
        }
        Ok(events)
    }

    fn want(&mut self, given: Option<&str>, usual: &str, setting: Setting) -> Slot {
        let key = given.unwrap_or(usual);
        self.slot(key).unwrap_or_else(|| {
            self.fields.push(Field {
                key: key.to_owned(),
                setting: given.map(|_| setting),
                ..Field::default()
            });
            Slot(self.fields.len() - 1)
        })
    }

    #[inline]
    fn slot(&self, key: &str) -> Option<Slot> {
        self.fields
            .iter()
            .position(|field| field.key == key)
            .map(Slot)
    }

    /// Takes the value that the log declares for events without one.
    ///
    /// Most writers declare a placeholder, such as the year 1970 or the name `__INVALID__`. So
    /// only a known lifecycle value counts, and a further part of a classifier.
    #[cfg(feature = "xml")]
    pub(crate) fn set_default(&mut self, key: &str, value: &str) {
        let Some(slot) = self.slot(key) else { return };
        let counts = if self.lifecycle.contains(&slot) {
            Phase::of(value).is_some() && !value.eq_ignore_ascii_case("unknown")
        } else {
            self.activity.contains(&slot) && self.activity.len() > 1 && key != NAME && key != TIME
        };
        if counts {
            value.clone_into(&mut self.fields[slot.0].default);
            self.fields[slot.0].was_seen = true;
        }
    }

    /// The keys that tell the activity, the lifecycle and the times.
    pub(crate) fn keys(&self) -> impl ExactSizeIterator<Item = &str> {
        self.fields.iter().map(|field| field.key.as_str())
    }

    /// Whether any attribute is of use that [`keys`](Self::keys) lacks.
    #[inline]
    pub(crate) fn wants_attributes(&self) -> bool {
        !matches!(self.keep, Keep::None)
    }

    /// Whether [`set`](Self::set) has a use for that key.
    #[cfg(feature = "xml")]
    #[inline]
    pub(crate) fn reads(&self, key: &str) -> bool {
        self.wants_attributes() || self.slot(key).is_some()
    }

    /// Gives the event in hand an attribute, whose type the source may declare. `value` is asked
    /// only if there is a use for it.
    #[inline]
    pub(crate) fn set<'a>(
        &mut self,
        key: &str,
        declared: Option<Kind>,
        value: impl Fn() -> Cell<'a>,
    ) -> Result<(), Error> {
        // pm4py writes a missing value of any type as the float NaN.
        let is_absent = || declared == Some(Kind::Float) && value().is_missing();
        if let Some(slot) = self.slot(key) {
            if is_absent() {
                return Ok(());
            }
            self.set_field(slot, value(), declared == Some(Kind::Time))?;
            if self.fields[slot.0].is_in_log {
                return Ok(());
            }
        }
        if !self.wants_attributes() || is_absent() {
            return Ok(());
        }
        self.keep(Scope::Event, key, declared, value)
    }

    /// Gives the case in hand an attribute.
    pub(crate) fn set_of_case(
        &mut self,
        key: &str,
        declared: Option<Kind>,
        value: Cell<'_>,
    ) -> Result<(), Error> {
        if !self.wants_attributes() || (declared == Some(Kind::Float) && value.is_missing()) {
            return Ok(());
        }
        self.keep(Scope::Case, key, declared, || value)
    }

    fn keep<'a>(
        &mut self,
        scope: Scope,
        key: &str,
        declared: Option<Kind>,
        value: impl Fn() -> Cell<'a>,
    ) -> Result<(), Error> {
        let (drafts, row) = match scope {
            Scope::Case => (&mut self.case_drafts, self.collector.next_case()),
            Scope::Event => (&mut self.event_drafts, self.collector.next_event()),
        };
        let memory = &mut self.collector.memory;
        let draft = match drafts.get_index_of(key) {
            Some(index) => &mut drafts[index],
            None if key.is_empty() => return Ok(()),
            None => drafts
                .entry(key.into())
                .or_insert(Draft::new(key, scope, &self.keep, memory)?),
        };
        if !draft.wants_more() {
            return Ok(());
        }
        draft.push(row, value(), declared, memory)
    }

    #[inline]
    fn set_field(&mut self, slot: Slot, value: Cell<'_>, is_date: bool) -> Result<(), Error> {
        let is_time = [self.time, self.start].contains(&Some(slot));
        let field = &mut self.fields[slot.0];
        field.was_seen = true;
        if let Some(parsed) = value.moment().filter(|_| is_time) {
            field.time = Some(parsed.moment.time);
            return Ok(());
        }
        let value = value.text();
        if !field.value.is_empty() && field.value != value {
            let values = listed([&*field.value, &value]);
            return Err(Error::invalid(format_args!(
                "the event has two values for {}: {values}",
                quoted(&field.key)
            )));
        }
        (*value).clone_into(&mut field.value);
        field.is_date = is_date;
        Ok(())
    }

    /// Adds the event in hand to the case in hand. `place` is asked only if there is cause.
    pub(crate) fn end_event(&mut self, mut place: impl FnMut() -> Place) -> Result<(), Error> {
        self.label.clear();
        for slot in &self.activity {
            self.label.push_str(self.fields[slot.0].text());
            self.label.push('+');
        }
        self.label.pop();
        if self
            .activity
            .iter()
            .all(|slot| self.fields[slot.0].value.is_empty())
        {
            self.unnamed.add(place());
            UNNAMED.clone_into(&mut self.label);
        }
        let mut event = self.count_event().map_err(|error| error.at(place()))?;
        event.end = self.time(self.time, &mut place)?;
        event.start = self.time(self.start, &mut place)?;
        self.case.push(event);
        self.has_events = true;
        for field in &mut self.fields {
            field.value.clear();
            field.time = None;
        }
        Ok(())
    }

    fn count_event(&mut self) -> Result<SourceEvent, Error> {
        let fields = self.lifecycle.iter().map(|slot| &self.fields[slot.0]);
        let own = fields.clone().map(|field| field.value.as_str());
        let mut values = own.chain(fields.map(|field| field.default.as_str()));
        let lifecycle = values.find(|value| !value.is_empty()).unwrap_or("");
        let mut event = self.collector.event(&self.label, lifecycle)?;
        self.collector.hold_case(self.case.len() + 1)?;
        let instance = self.instance.map(|slot| self.fields[slot.0].value.as_str());
        if let Some(instance) = instance.filter(|text| !dates::is_missing(text)) {
            let (id, is_new) = self.instances.intern(instance);
            if is_new {
                self.collector.memory.take(instance.len() as u64)?;
            }
            event.instance = Some(id);
        }
        Ok(event)
    }

    fn time(
        &mut self,
        slot: Option<Slot>,
        place: &mut impl FnMut() -> Place,
    ) -> Result<Option<Timestamp>, Error> {
        let Some(field) = slot.map(|slot| &self.fields[slot.0]) else {
            return Ok(None);
        };
        if field.value.is_empty() {
            return Ok(field.time);
        }
        let text = field.value.trim();
        if dates::is_missing(text) {
            return Ok(field.time);
        }
        // A date of XES is in the standard's spelling, whatever the format says of text.
        let standard = || dates::parse_rfc3339(text).filter(|_| field.is_date);
        let parsed = self.format.parse(text).or_else(standard);
        if parsed.is_none() {
            if field.is_date || !self.format.is_open() {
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
        if self.instances.len() > 0 {
            let bytes = self.instances.iter().map(|text| text.len() as u64).sum();
            self.collector.memory.give_back(bytes);
            self.instances = Texts::default();
        }
        Ok(())
    }

    pub(crate) fn finish(self, format: Option<Format>) -> Result<Reading, Error> {
        let mut unseen = (self.fields.iter()).filter(|field| self.has_events && !field.was_seen);
        if let Some((key, setting)) = unseen.find_map(|a| Some((quoted(&a.key), a.setting?))) {
            let mut message = format!("no event has the attribute {key}");
            if setting == Setting::Classifier && !self.classifiers.is_empty() {
                message += &format!("; the log's classifiers are {}", listed(&self.classifiers));
            }
            return Err(Error::new(ErrorKind::Option, message).with(setting));
        }
        let unnamed = self.unnamed.warning(format_args!(
            "the event names no activity, and counts as {}",
            quoted(UNNAMED)
        ));
        let untimed = (self.unread_times).warning("the event's time is no date, and is left out");
        let mut warnings: Vec<Warning> = Vec::new();
        warnings.extend(unnamed.map(|warning| warning.with(Setting::Activity)));
        warnings.extend(untimed.map(|warning| warning.with(Setting::TimeFormat)));

        let drafts = self
            .case_drafts
            .into_values()
            .chain(self.event_drafts.into_values());
        let attributes = drafts
            .filter_map(|draft| draft.finish(&self.format, &mut warnings))
            .collect();
        let labels_tell_phases = self
            .lifecycle
            .iter()
            .any(|slot| self.activity.contains(slot));
        let mut reading = self.collector.finish(labels_tell_phases, attributes)?;
        reading.format = format;
        reading.classifiers = self.classifiers;
        reading.warnings.splice(..0, warnings);
        Ok(reading)
    }
}

/// The keys of the classifier that the log declares by that name, or else those joined by `+`.
fn classifier_keys<'a>(name: Option<&'a str>, declared: &'a [Classifier]) -> Vec<&'a str> {
    let Some(name) = name else {
        return Vec::new();
    };
    let exact = declared.iter().find(|c| c.name == name);
    match exact.or_else(|| declared.iter().find(|c| c.name.eq_ignore_ascii_case(name))) {
        Some(classifier) => classifier.keys.iter().map(String::as_str).collect(),
        None => name.split('+').map(str::trim).collect(),
    }
}
