//! XES (IEEE 1849): `<log>` holds `<trace>`, which holds `<event>`, and each has attributes such
//! as `<string key=".." value=".."/>`.

use std::borrow::Cow;

use super::tags::{Tag, Tags};
use crate::Kind;
use crate::read::cell::Cell;
use crate::read::error::{Error, ErrorKind, Setting, Tally, quoted};
use crate::read::events::{Classifier, Events};
use crate::read::keys::NAME;
use crate::read::options::{Keep, ReadOptions};
use crate::read::reading::{Format, Reading};

/// The elements that must never be passed over.
const NEEDED: &[&str] = &["trace", "event"];

enum LogChild {
    Trace,
    Global { is_of_events: bool },
    Other,
}

/// Reads the inside of `<log>`.
pub(super) fn read(tags: &mut Tags<'_, '_>, options: &ReadOptions) -> Result<Reading, Error> {
    let mut declarations = Declarations::default();
    // Made at the first trace: the classifiers come before it.
    let mut events = None;
    let mut has_named_case = false;
    let mut nested = Tally::default();
    while let Some(child) = tags.child(|tag| declarations.look(tag))? {
        match child {
            LogChild::Trace => {
                let events = match &mut events {
                    Some(events) => events,
                    None => events.insert(declarations.events(options)?),
                };
                let name = trace(
                    tags,
                    events,
                    options.case.as_deref().unwrap_or(NAME),
                    &mut nested,
                )?;
                has_named_case |= name.is_some();
                events
                    .end_case(name.as_deref())
                    .map_err(|error| error.at(tags.place()))?;
            }
            LogChild::Global { is_of_events } => {
                while tags
                    .child(|tag| declarations.global(tag, is_of_events))?
                    .is_some()
                {
                    tags.skip(NEEDED)?;
                }
            }
            LogChild::Other => tags.skip(NEEDED)?,
        }
    }
    let Some(events) = events else {
        return declarations.events(options)?.finish(Some(Format::Xes));
    };
    if let Some(key) = options.case.as_deref().filter(|_| !has_named_case) {
        let message = format!("no trace has the attribute {}", quoted(key));
        return Err(Error::new(ErrorKind::Option, message).with(Setting::Case));
    }
    let mut reading = events.finish(Some(Format::Xes))?;
    if options.attributes == Keep::All {
        let message = "this attribute has others inside it, which are not kept";
        reading.warnings.extend(nested.warning(message));
    }
    Ok(reading)
}

/// Reads the inside of `<trace>`, and returns its name.
fn trace(
    tags: &mut Tags<'_, '_>,
    events: &mut Events,
    name_key: &str,
    nested: &mut Tally,
) -> Result<Option<String>, Error> {
    let mut name = None;
    loop {
        let is_event = tags.child(|tag| {
            if tag.name() == "event" {
                return Ok(true);
            }
            tag.refuse(NEEDED)?;
            let key = tag.get("key")?.unwrap_or_default();
            if key == name_key {
                name = Some(owned(tag, "value")?);
            }
            if events.wants_attributes() && (key != name_key || key != NAME) {
                let value = lenient_value(tag)?;
                events.set_of_case(&key, Some(kind_of(tag)), Cell::Text(&value))?;
            }
            Ok(false)
        })?;
        match is_event {
            Some(true) => event(tags, events, nested)?,
            Some(false) => leave_attribute(tags, nested)?,
            None => return Ok(name),
        }
    }
}

/// Reads the inside of `<event>`.
fn event(tags: &mut Tags<'_, '_>, events: &mut Events, nested: &mut Tally) -> Result<(), Error> {
    loop {
        tags.plain_attributes(|plain| {
            events.set(plain.key, Some(plain.kind), || Cell::Text(plain.value))
        })?;
        if tags.child(|tag| attribute(tag, events))?.is_none() {
            return events.end_event(|| tags.place());
        }
        leave_attribute(tags, nested)?;
    }
}

fn attribute(tag: &Tag<'_>, events: &mut Events) -> Result<(), Error> {
    tag.refuse(NEEDED)?;
    let Some(key) = tag.get("key")?.filter(|key| events.reads(key)) else {
        return Ok(());
    };
    let value = if events.keys().any(|other| other == key) {
        tag.get("value")?.unwrap_or_default()
    } else {
        lenient_value(tag)?
    };
    events.set(&key, Some(kind_of(tag)), || Cell::Text(&value))
}

/// A stray `&` stays as it is. It is no reason to refuse a log whose events do not rest on it.
fn lenient_value<'t>(tag: &'t Tag<'_>) -> Result<Cow<'t, str>, Error> {
    Ok(tag
        .get("value")
        .or_else(|_| tag.raw("value"))?
        .unwrap_or_default())
}

/// What is nested in an attribute describes that, not its event or case.
fn leave_attribute(tags: &mut Tags<'_, '_>, nested: &mut Tally) -> Result<(), Error> {
    if tags.skip_children(NEEDED)? {
        nested.add(tags.place());
    }
    Ok(())
}

fn kind_of(tag: &Tag<'_>) -> Kind {
    match tag.name() {
        "date" => Kind::Time,
        "int" => Kind::Int,
        "float" => Kind::Float,
        "boolean" => Kind::Bool,
        _ => Kind::Text,
    }
}

fn owned(tag: &Tag<'_>, attribute: &str) -> Result<String, Error> {
    Ok(tag.get(attribute)?.unwrap_or_default().into_owned())
}

/// What a log declares before its traces.
#[derive(Default)]
struct Declarations {
    /// The name of each classifier of events, and its list of keys.
    classifiers: Vec<(String, String)>,
    global_keys: Vec<String>,
    /// The key and the value that events have unless they say otherwise.
    defaults: Vec<(String, String)>,
    bytes: usize,
}

impl Declarations {
    fn look(&mut self, tag: &Tag<'_>) -> Result<LogChild, Error> {
        match tag.name() {
            "trace" => return Ok(LogChild::Trace),
            "global" => {
                let is_of_events = tag.get("scope")?.as_deref() != Some("trace");
                return Ok(LogChild::Global { is_of_events });
            }
            "classifier" if tag.get("scope")?.as_deref() != Some("trace") => {
                let (name, keys) = (owned(tag, "name")?, owned(tag, "keys")?);
                self.count(name.len() + keys.len())?;
                self.classifiers.push((name, keys));
            }
            "event" => {
                return Err(Error::invalid(
                    "this event is in no trace, so it has no case",
                ));
            }
            "events" | "objects" | "object-types" | "event-types" => {
                return Err(Error::invalid(
                    "this is an object-centric log (OCEL): flatten it to one object type",
                ));
            }
            _ => tag.refuse(NEEDED)?,
        }
        Ok(LogChild::Other)
    }

    fn global(&mut self, tag: &Tag<'_>, is_of_events: bool) -> Result<(), Error> {
        tag.refuse(NEEDED)?;
        let (key, value) = (owned(tag, "key")?, lenient_value(tag)?);
        self.count(key.len() + value.len())?;
        if is_of_events {
            self.defaults.push((key.clone(), value.into_owned()));
        }
        self.global_keys.push(key);
        Ok(())
    }

    fn count(&mut self, bytes: usize) -> Result<(), Error> {
        const ENTRY_BYTES: usize = 64;
        const MAX_BYTES: usize = 4 << 20;
        self.bytes += ENTRY_BYTES + bytes;
        if self.bytes > MAX_BYTES {
            let message = "the classifiers and global attributes take more than 4 MiB";
            return Err(Error::new(ErrorKind::Limit, message));
        }
        Ok(())
    }

    fn events(&self, options: &ReadOptions) -> Result<Events, Error> {
        let mut events = Events::new(options, &self.classifiers())?;
        for (key, value) in &self.defaults {
            events.set_default(key, value);
        }
        Ok(events)
    }

    fn classifiers(&self) -> Vec<Classifier> {
        let spaced = self
            .global_keys
            .iter()
            .filter(|key| key.contains(' ') && key.trim() == *key);
        let spaced: Vec<&str> = spaced.map(String::as_str).take(MAX_SPACED_KEYS).collect();
        let classifier = |(name, list): &(String, String)| Classifier {
            name: name.clone(),
            keys: split_keys(list, &spaced),
        };
        self.classifiers.iter().map(classifier).collect()
    }
}

/// Keeps the splitting of key lists linear.
const MAX_SPACED_KEYS: usize = 256;

/// A key with a space in it should stand in single quotes. Older tools leave those out, and then
/// only the declared keys tell where it ends.
fn split_keys(list: &str, spaced_keys: &[&str]) -> Vec<String> {
    let mut keys = Vec::new();
    let mut rest = list.trim();
    while !rest.is_empty() {
        let starts_rest = |key: &&&str| {
            rest.strip_prefix(**key)
                .is_some_and(|after| after.is_empty() || after.starts_with(' '))
        };
        let (key, after) = if let Some(inside) = rest.strip_prefix('\'') {
            inside.split_once('\'').unwrap_or((inside, ""))
        } else if let Some(key) = spaced_keys
            .iter()
            .filter(starts_rest)
            .max_by_key(|key| key.len())
        {
            rest.split_at(key.len())
        } else {
            rest.split_once(' ').unwrap_or((rest, ""))
        };
        keys.push(key.to_owned());
        rest = after.trim_start();
    }
    keys
}
