//! The small elements and values that several parts of a file share.

use std::borrow::Cow;

use wf2powl_xml::{Element, Error, Reader};

use super::process::{Arrow, Compensate, Definition, Exception, Link, local};

/// Reads a flow or an association to its end.
pub(super) fn arrow<'a>(xml: &mut Reader<'a>, tag: Element<'a>) -> Result<Arrow, Error> {
    let names = ["id", "name", "sourceRef", "targetRef"];
    let [id, name, source, target] = xml.attributes(tag, names)?;
    let mut is_conditional = false;
    while let Some(child) = xml.child()? {
        is_conditional |= child.name() == "conditionExpression";
        xml.skip()?;
    }
    Ok(Arrow {
        id: trimmed(id),
        name: collapse(name),
        ends: [source, target].map(trimmed),
        is_conditional,
        at: tag.offset(),
    })
}

/// Reads an event definition to its end.
pub(super) fn definition<'a>(xml: &mut Reader<'a>, tag: Element<'a>) -> Result<Definition, Error> {
    let names = ["id", "name", "errorRef", "escalationRef", "activityRef"];
    let [id, name, error, escalation, activity] = xml.attributes(tag, names)?;
    let [waits] = xml.attributes(tag, ["waitForCompletion"])?;
    let mut partners = Vec::new();
    let mut fires_once = false;
    while let Some(child) = xml.child()? {
        let text = xml.text()?;
        match child.name() {
            "source" | "target" => partners.push(local(&text).to_owned()),
            "timeDate" | "timeDuration" => fires_once = true,
            "timeCycle" => fires_once = text.trim().starts_with("R1/"),
            _ => {}
        }
    }
    let reference = |id: Option<Cow<'_, str>>| local(&id.unwrap_or_default()).to_owned();
    Ok(match tag.name().trim_end_matches("EventDefinition") {
        "link" => Definition::Link(Link {
            name: collapse(name),
            id: trimmed(id),
            partners,
        }),
        "terminate" => Definition::Terminate,
        "error" => Definition::Exception(Exception::Error, reference(error)),
        "escalation" => Definition::Exception(Exception::Escalation, reference(escalation)),
        "cancel" => Definition::Exception(Exception::Cancel, String::new()),
        "compensate" => Definition::Compensate(Compensate {
            activity: reference(activity),
            waits: boolean(waits) != Some(false),
        }),
        "timer" => Definition::Timer { fires_once },
        "message" => Definition::Message,
        "signal" => Definition::Signal,
        _ => Definition::Other,
    })
}

/// The value of a boolean attribute, if it has one.
pub(super) fn boolean(value: Option<Cow<'_, str>>) -> Option<bool> {
    match &*value?.trim().to_ascii_lowercase() {
        "true" | "1" => Some(true),
        "false" | "0" => Some(false),
        _ => None,
    }
}

pub(super) fn trimmed(value: Option<Cow<'_, str>>) -> String {
    value.unwrap_or_default().trim().to_owned()
}

pub(super) fn collapse(name: Option<Cow<'_, str>>) -> String {
    let name = name.unwrap_or_default();
    name.split_whitespace().collect::<Vec<_>>().join(" ")
}
