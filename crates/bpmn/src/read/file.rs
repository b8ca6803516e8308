//! The top level of a file: its processes, its collaborations and what they refer to.

use std::collections::HashMap;

use wf2powl_xml::{Document, Element, Error, ErrorKind, Reader, quoted};

use super::attributes::{arrow, collapse, definition, trimmed};
use super::parse::Parser;
use super::process::{Arrow, Definition, Process, local};

#[derive(Default)]
pub(super) struct File {
    pub(super) processes: Vec<Process>,
    pub(super) collaborations: Vec<Collaboration>,
    /// The code of each error and escalation, which may be empty.
    pub(super) codes: HashMap<String, String>,
    /// The first kind of content that is no process, such as a choreography.
    pub(super) other_content: Option<&'static str>,
}

#[derive(Default)]
pub(super) struct Collaboration {
    pub(super) id: String,
    pub(super) name: String,
    pub(super) pools: Vec<Pool>,
    pub(super) messages: Vec<Arrow>,
    pub(super) associations: Vec<Arrow>,
}

pub(super) struct Pool {
    pub(super) id: String,
    pub(super) name: String,
    /// Empty for a black box.
    pub(super) process: String,
}

pub(super) fn parse(document: &Document<'_>) -> Result<File, Error> {
    let (mut xml, root) = document.root()?;
    if !root.name().eq_ignore_ascii_case("definitions") {
        let message = format!("not BPMN: the root element is {}", quoted(root.name()));
        let error = Error::new(ErrorKind::Invalid, message).with_hint("export it as BPMN 2.0 XML");
        return Err(document.locate(error, root.offset()));
    }
    let mut file = File::default();
    let mut shared_events = HashMap::new();
    let mut references = Vec::new();
    while let Some(element) = xml.child()? {
        match element.name() {
            "process" => {
                let parsed = Parser::parse(&mut xml, element)?;
                file.processes.push(parsed.0);
                references.push(parsed.1);
            }
            "collaboration" => file.collaborations.push(collaboration(&mut xml, element)?),
            "error" | "escalation" => {
                let names = ["id", "errorCode", "escalationCode"];
                let [id, error, escalation] = xml.attributes(element, names)?;
                let code = trimmed(error.or(escalation));
                file.codes.insert(trimmed(id), code);
                xml.skip()?;
            }
            name if name.ends_with("EventDefinition") => {
                let [id] = xml.attributes(element, ["id"])?;
                shared_events.insert(trimmed(id), definition(&mut xml, element)?);
            }
            name => {
                let other = ["choreography", "decision"]
                    .into_iter()
                    .find(|&n| n == name);
                file.other_content = file.other_content.or(other);
                xml.skip()?;
            }
        }
    }
    xml.finish()?;
    for (process, references) in file.processes.iter_mut().zip(references) {
        for (node, id) in references {
            let shared = shared_events.get(local(&id)).cloned();
            let definitions = &mut process.nodes[node].definitions;
            definitions.push(shared.unwrap_or(Definition::Other));
        }
    }
    Ok(file)
}

fn collaboration<'a>(xml: &mut Reader<'a>, tag: Element<'a>) -> Result<Collaboration, Error> {
    let [id, name] = xml.attributes(tag, ["id", "name"])?;
    let mut found = Collaboration {
        id: trimmed(id),
        name: collapse(name),
        ..Collaboration::default()
    };
    while let Some(element) = xml.child()? {
        match element.name() {
            "participant" => {
                let [id, name, process] = xml.attributes(element, ["id", "name", "processRef"])?;
                found.pools.push(Pool {
                    id: trimmed(id),
                    name: collapse(name),
                    process: local(&process.unwrap_or_default()).to_owned(),
                });
                xml.skip()?;
            }
            "messageFlow" => found.messages.push(arrow(xml, element)?),
            "association" => found.associations.push(arrow(xml, element)?),
            _ => xml.skip()?,
        }
    }
    Ok(found)
}
