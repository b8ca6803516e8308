//! MXML: `<WorkflowLog>` holds `<Process>`, which holds `<ProcessInstance>`, which holds
//! `<AuditTrailEntry>`. Its fields get the keys that XES has for them.

use super::tags::{Tag, Tags};
use crate::read::cell::Cell;
use crate::read::error::{Error, ErrorKind, Setting, Warning};
use crate::read::events::{Classifier, Events};
use crate::read::keys::{LIFECYCLE, NAME, TIME};
use crate::read::options::ReadOptions;
use crate::read::reading::{Format, Reading};
use crate::{Kind, Scope};

const RESOURCE: &str = "org:resource";

/// The elements that must never be passed over.
const NEEDED: &[&str] = &["Process", "ProcessInstance", "AuditTrailEntry"];

/// Reads the inside of `<WorkflowLog>`.
pub(super) fn read(tags: &mut Tags<'_, '_>, options: &ReadOptions) -> Result<Reading, Error> {
    if options.case.is_some() {
        let message = "an MXML log has no column for the case: each process instance is one";
        return Err(Error::new(ErrorKind::Option, message).with(Setting::Case));
    }
    let mut events = Events::new(options, &classifiers())?;
    let mut processes = 0;
    while enter(tags, "Process")?.is_some() {
        processes += 1;
        while let Some(id) = enter(tags, "ProcessInstance")? {
            instance(tags, &mut events)?;
            events
                .end_case(id.as_deref())
                .map_err(|error| error.at(tags.place()))?;
        }
    }
    let mut reading = events.finish(Some(Format::Mxml))?;
    if processes > 1 {
        let message =
            format!("the log has {processes} processes, and their cases are read together");
        reading.warnings.push(Warning::new(message));
    }
    Ok(reading)
}

/// Those that ProM gives an MXML log.
fn classifiers() -> [Classifier; 3] {
    let classifier = |name: &str, keys: &[&str]| Classifier {
        name: name.to_owned(),
        keys: keys.iter().map(|&key| key.to_owned()).collect(),
    };
    [
        classifier("MXML Legacy Classifier", &[NAME, LIFECYCLE]),
        classifier("Event Name", &[NAME]),
        classifier("Resource", &[RESOURCE]),
    ]
}

/// Enters the next child of that name, and returns its `id`.
fn enter(tags: &mut Tags<'_, '_>, name: &str) -> Result<Option<Option<String>>, Error> {
    let look = |tag: &Tag<'_>| {
        if tag.name() == name {
            return Ok(Some(tag.get("id")?.map(String::from)));
        }
        tag.refuse(NEEDED).map(|()| None)
    };
    while let Some(found) = tags.child(look)? {
        if found.is_some() {
            return Ok(found);
        }
        tags.skip(NEEDED)?;
    }
    Ok(None)
}

/// Reads the inside of `<ProcessInstance>`.
fn instance(tags: &mut Tags<'_, '_>, events: &mut Events) -> Result<(), Error> {
    let look = |tag: &Tag<'_>| match tag.name() {
        "AuditTrailEntry" => Ok(Field::Entry),
        "Data" => Ok(Field::Data),
        _ => tag.refuse(NEEDED).map(|()| Field::Other),
    };
    while let Some(field) = tags.child(look)? {
        match field {
            Field::Entry => entry(tags, events)?,
            Field::Data if events.wants_attributes() => data(tags, events, Scope::Case)?,
            _ => tags.skip(NEEDED)?,
        }
    }
    Ok(())
}

enum Field {
    Entry,
    Standard(&'static str),
    /// An event type outside the standard's list: `<EventType unknowntype="approve">unknown`.
    OwnType(String),
    Data,
    Other,
}

/// Reads the inside of `<AuditTrailEntry>`.
fn entry(tags: &mut Tags<'_, '_>, events: &mut Events) -> Result<(), Error> {
    let look = |tag: &Tag<'_>| {
        Ok(match tag.name() {
            "WorkflowModelElement" => Field::Standard(NAME),
            "EventType" => match tag.get("unknowntype")?.filter(|own| !own.is_empty()) {
                Some(own) => Field::OwnType(own.into_owned()),
                None => Field::Standard(LIFECYCLE),
            },
            "Timestamp" => Field::Standard(TIME),
            "Originator" => Field::Standard(RESOURCE),
            "Data" => Field::Data,
            _ => tag.refuse(NEEDED).map(|()| Field::Other)?,
        })
    };
    while let Some(field) = tags.child(look)? {
        match field {
            Field::Standard(key) => value(tags, events, key)?,
            Field::OwnType(own) => {
                let text = text(tags)?;
                let is_own = text.is_empty() || text.eq_ignore_ascii_case("unknown");
                set(tags, events, LIFECYCLE, if is_own { &own } else { &text })?;
            }
            Field::Data => data(tags, events, Scope::Event)?,
            Field::Entry | Field::Other => tags.skip(NEEDED)?,
        }
    }
    events.end_event(|| tags.place())
}

fn data(tags: &mut Tags<'_, '_>, events: &mut Events, scope: Scope) -> Result<(), Error> {
    let name = |tag: &Tag<'_>| {
        tag.refuse(NEEDED)?;
        Ok(tag.get("name")?.unwrap_or_default().into_owned())
    };
    while let Some(name) = tags.child(name)? {
        // Converters from XES repeat the standard fields here, at times in another spelling.
        if [NAME, LIFECYCLE, TIME, RESOURCE].contains(&name.as_str()) {
            tags.skip(NEEDED)?;
        } else if scope == Scope::Case {
            let text = text(tags)?;
            let set = events.set_of_case(&name, None, Cell::Text(&text));
            set.map_err(|error| error.at(tags.place()))?;
        } else {
            value(tags, events, &name)?;
        }
    }
    Ok(())
}

fn value(tags: &mut Tags<'_, '_>, events: &mut Events, key: &str) -> Result<(), Error> {
    if !events.reads(key) {
        return tags.skip(NEEDED);
    }
    let text = text(tags)?;
    set(tags, events, key, &text)
}

fn text(tags: &mut Tags<'_, '_>) -> Result<String, Error> {
    let mut text = String::new();
    tags.text(&mut text)?;
    Ok(text)
}

/// MXML has no types, but for its one time.
fn set(tags: &mut Tags<'_, '_>, events: &mut Events, key: &str, text: &str) -> Result<(), Error> {
    let set = events.set(key, (key == TIME).then_some(Kind::Time), || {
        Cell::Text(text)
    });
    set.map_err(|error| error.at(tags.place()))
}
