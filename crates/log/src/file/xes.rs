//! XES (IEEE 1849): `<log>` holds `<trace>`, which holds `<event>`, and each has attributes such
//! as `<string key=".." value=".."/>`.

use super::tags::{Tag, Tags};
use crate::read::error::{Error, ErrorKind, Setting, quoted};
use crate::read::events::{Classifier, Events, NAME};
use crate::read::options::ReadOptions;
use crate::read::reading::{Format, Reading};

/// The elements that must never be passed over.
const NEEDED: &[&str] = &["trace", "event"];

enum LogChild {
    Trace,
    Global,
    Other,
}

/// Reads the inside of `<log>`.
pub(super) fn read(tags: &mut Tags<'_, '_>, options: &ReadOptions) -> Result<Reading, Error> {
    let mut declarations = Declarations::default();
    // Made at the first trace: the classifiers come before it.
    let mut events = None;
    let mut has_named_case = false;
    while let Some(child) = tags.child(|tag| declarations.look(tag))? {
        match child {
            LogChild::Trace => {
                let events = match &mut events {
                    Some(events) => events,
                    None => events.insert(Events::new(options, &declarations.classifiers())?),
                };
                let name = trace(tags, events, options.case.as_deref().unwrap_or(NAME))?;
                has_named_case |= name.is_some();
                events
                    .end_case(name.as_deref())
                    .map_err(|error| error.at(tags.place()))?;
            }
            LogChild::Global => {
                let key = |tag: &Tag<'_>| tag.refuse(NEEDED).and_then(|()| owned(tag, "key"));
                while let Some(key) = tags.child(key)? {
                    declarations.global_keys.push(key);
                    tags.skip(NEEDED)?;
                }
            }
            LogChild::Other => tags.skip(NEEDED)?,
        }
    }
    let Some(events) = events else {
        return Events::new(options, &declarations.classifiers())?.finish(Some(Format::Xes));
    };
    if let Some(key) = options.case.as_deref().filter(|_| !has_named_case) {
        let message = format!("no trace has the attribute {}", quoted(key));
        return Err(Error::new(ErrorKind::Option, message).with(Setting::Case));
    }
    events.finish(Some(Format::Xes))
}

/// Reads the inside of `<trace>`, and returns its name.
fn trace(
    tags: &mut Tags<'_, '_>,
    events: &mut Events,
    name_key: &str,
) -> Result<Option<String>, Error> {
    let mut name = None;
    let mut is_event = |tag: &Tag<'_>| {
        if tag.name() == "event" {
            return Ok(true);
        }
        tag.refuse(NEEDED)?;
        if tag.get("key")?.as_deref() == Some(name_key) {
            name = Some(owned(tag, "value")?);
        }
        Ok(false)
    };
    while let Some(is_event) = tags.child(&mut is_event)? {
        if is_event {
            event(tags, events)?;
        } else {
            tags.skip(NEEDED)?;
        }
    }
    Ok(name)
}

/// Reads the inside of `<event>`. What is nested in an attribute describes that, not the event.
fn event(tags: &mut Tags<'_, '_>, events: &mut Events) -> Result<(), Error> {
    loop {
        tags.plain_attributes(|plain| match events.slot(plain.key) {
            Some(slot) => events.set(slot, plain.value(), plain.is_date),
            None => Ok(()),
        })?;
        if tags.child(|tag| attribute(tag, events))?.is_none() {
            return events.end_event(|| tags.place());
        }
        tags.skip(NEEDED)?;
    }
}

fn attribute(tag: &Tag<'_>, events: &mut Events) -> Result<(), Error> {
    tag.refuse(NEEDED)?;
    let Some(slot) = tag.get("key")?.and_then(|key| events.slot(&key)) else {
        return Ok(());
    };
    let value = tag.get("value")?.unwrap_or_default();
    events.set(slot, &value, tag.name() == "date")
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
}

impl Declarations {
    fn look(&mut self, tag: &Tag<'_>) -> Result<LogChild, Error> {
        match tag.name() {
            "trace" => return Ok(LogChild::Trace),
            "global" => return Ok(LogChild::Global),
            "classifier" if tag.get("scope")?.as_deref() != Some("trace") => {
                self.classifiers
                    .push((owned(tag, "name")?, owned(tag, "keys")?));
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
