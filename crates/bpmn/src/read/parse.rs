//! The elements of a file.

use std::borrow::Cow;
use std::collections::BTreeMap;

use wf2powl_xml::{Document, Element, Error, ErrorKind, Reader, quoted};

use super::process::{CANCELLED, Flow, Kind, Node, Process, Repeat, local};

const COUNTS: &str =
    "the bound of a loop or multi-instance marker is ignored, so any number of runs is allowed";
const REMODEL: &str = "model it with exclusive and parallel gateways, or remove it";

#[derive(Default)]
pub(super) struct Definitions<'a> {
    pub(super) processes: Vec<Process<'a>>,
    /// The id and name of the pool of each process.
    pub(super) pools: BTreeMap<String, (Cow<'a, str>, String)>,
    /// The processes that call activities name.
    pub(super) called: Vec<Cow<'a, str>>,
    pub(super) first_message_flow: Option<usize>,
}

pub(super) fn definitions<'a>(document: &'a Document<'_>) -> Result<Definitions<'a>, Error> {
    let (mut xml, root) = document.root()?;
    if !root.name().eq_ignore_ascii_case("definitions") {
        let message = format!("not BPMN: the root element is {}", quoted(root.name()));
        let error = Error::new(ErrorKind::Invalid, message).with_hint("export it as BPMN 2.0 XML");
        return Err(document.locate(error, root.offset()));
    }
    let mut file = Definitions::default();
    let mut shared_events = BTreeMap::new();
    let mut references = Vec::new();
    while let Some(element) = xml.child()? {
        match element.name() {
            "process" => {
                let mut parser = Parser {
                    xml: &mut xml,
                    process: Process::default(),
                    called: &mut file.called,
                    references: Vec::new(),
                };
                parser.process(element)?;
                references.push(parser.references);
                file.processes.push(parser.process);
            }
            "collaboration" => collaboration(&mut xml, &mut file)?,
            name => {
                if name.ends_with("EventDefinition") {
                    let [id] = xml.attributes(element, ["id"])?;
                    shared_events
                        .insert(id.unwrap_or_default(), (name, subject(&mut xml, element)?));
                }
                xml.skip()?;
            }
        }
    }
    xml.finish()?;
    for (process, references) in file.processes.iter_mut().zip(references) {
        for (node, id) in references {
            if let Some((definition, subject)) = shared_events.get(local(&id)) {
                define_event(process, node, definition, subject);
            }
        }
    }
    Ok(file)
}

fn collaboration<'a>(xml: &mut Reader<'a>, file: &mut Definitions<'a>) -> Result<(), Error> {
    while let Some(element) = xml.child()? {
        let [id, name, process] = xml.attributes(element, ["id", "name", "processRef"])?;
        match (element.name(), process) {
            ("participant", Some(process)) => {
                let pool = (id.unwrap_or_default(), collapse(name));
                file.pools.entry(local(&process).to_owned()).or_insert(pool);
            }
            ("messageFlow", _) => _ = file.first_message_flow.get_or_insert(element.offset()),
            _ => {}
        }
        xml.skip()?;
    }
    Ok(())
}

struct Parser<'a, 'r> {
    xml: &'r mut Reader<'a>,
    process: Process<'a>,
    called: &'r mut Vec<Cow<'a, str>>,
    /// Events whose definition stands elsewhere in the file.
    references: Vec<(usize, Cow<'a, str>)>,
}

/// A subprocess whose element is open.
struct Open {
    node: usize,
    scope: u32,
    first_flow: usize,
    first_reference: usize,
    has_activity: bool,
    /// Why it is refused if it turns out to have content.
    obstacle: Option<&'static str>,
}

impl<'a> Parser<'a, '_> {
    fn process(&mut self, tag: Element<'a>) -> Result<(), Error> {
        let [id, name] = self.xml.attributes(tag, ["id", "name"])?;
        (self.process.id, self.process.name) = (id.unwrap_or_default(), collapse(name));
        self.process.at = tag.offset();
        let mut open: Vec<Open> = Vec::new();
        loop {
            let Some(element) = self.xml.child()? else {
                match open.pop() {
                    Some(subprocess) => self.close(&subprocess),
                    None => return Ok(()),
                }
                continue;
            };
            let Some((kind, noun)) = classify(element.name()) else {
                match open.last_mut() {
                    _ if element.name() == "sequenceFlow" => self.flow(element)?,
                    Some(parent) => {
                        let obstacle = self.detail(parent.node, element)?;
                        parent.obstacle = parent.obstacle.or(obstacle);
                    }
                    None => self.xml.skip()?,
                }
                continue;
            };
            let node = self.node(element, kind, noun, open.last().map_or(0, |o| o.scope))?;
            if let Some(parent) = open.last_mut() {
                parent.has_activity |= kind == Kind::Task;
            }
            if noun == "subprocess" {
                self.process.subprocesses.push(node);
                open.push(Open {
                    node,
                    scope: self.process.subprocesses.len() as u32,
                    first_flow: self.process.flows.len(),
                    first_reference: self.references.len(),
                    has_activity: false,
                    obstacle: (element.name() == "adHocSubProcess").then_some("is ad hoc"),
                });
                continue;
            }
            while let Some(child) = self.xml.child()? {
                self.detail(node, child)?;
            }
        }
    }

    /// A subprocess with no activity in it is collapsed, whatever events an editor has put there.
    fn close(&mut self, open: &Open) {
        if open.has_activity {
            self.process.nodes[open.node].kind = Kind::Subprocess(open.scope);
            if let Some(cause) = open.obstacle {
                refuse(&mut self.process, open.node, cause);
            }
        } else {
            self.process.nodes.truncate(open.node + 1);
            self.process.flows.truncate(open.first_flow);
            self.process.subprocesses.pop();
            self.references.truncate(open.first_reference);
        }
    }

    fn node(
        &mut self,
        tag: Element<'a>,
        kind: Kind,
        noun: &'static str,
        scope: u32,
    ) -> Result<usize, Error> {
        let names = [
            "id",
            "name",
            "default",
            "attachedToRef",
            "calledElement",
            "instantiate",
        ];
        let [id, name, default, host, called, instantiate] = self.xml.attributes(tag, names)?;
        self.called.extend(called);
        self.process.nodes.push(Node {
            kind,
            noun,
            id: id.unwrap_or_default(),
            name: collapse(name),
            is_known_by_name: false,
            at: tag.offset(),
            scope,
            repeat: Repeat::Once,
            reference: if kind == Kind::Boundary {
                host
            } else {
                default
            },
            link: None,
            throws: matches!(tag.name(), "intermediateThrowEvent" | "endEvent"),
            terminates: false,
            error: None,
            instantiates: is(true, instantiate),
        });
        let node = self.process.nodes.len() - 1;
        if let Some(cause) = self.obstacle(tag)? {
            refuse(&mut self.process, node, cause);
        }
        Ok(node)
    }

    /// What a start tag says that has no exact meaning in a safe net.
    fn obstacle(&mut self, tag: Element<'a>) -> Result<Option<&'static str>, Error> {
        let names = [
            "isForCompensation",
            "triggeredByEvent",
            "cancelActivity",
            "eventGatewayType",
            "startQuantity",
            "completionQuantity",
        ];
        let [compensates, by_event, cancels, gateway, start, completion] =
            self.xml.attributes(tag, names)?;
        let mut quantities = start.iter().chain(&completion);
        let causes = [
            (tag.name() == "complexGateway", "has a rule of its own"),
            (is(true, compensates), "is for compensation"),
            (is(true, by_event), "is an event subprocess"),
            (
                tag.name() == "boundaryEvent" && is(false, cancels),
                "does not interrupt its activity",
            ),
            (
                gateway.is_some_and(|kind| kind == "Parallel"),
                "waits for several events",
            ),
            (
                quantities.any(|n| n.parse().is_ok_and(|n: u64| n > 1)),
                "takes or gives several tokens at once",
            ),
        ];
        Ok(causes
            .into_iter()
            .find_map(|(holds, cause)| holds.then_some(cause)))
    }

    /// Reads a child of a node. Returns why the node must not have content, if it says so.
    fn detail(&mut self, node: usize, tag: Element<'a>) -> Result<Option<&'static str>, Error> {
        let mut obstacle = None;
        match tag.name() {
            "standardLoopCharacteristics" => {
                let [before, maximum] = self.xml.attributes(tag, ["testBefore", "loopMaximum"])?;
                self.process.nodes[node].repeat = match is(true, before) {
                    true => Repeat::ZeroOrMore,
                    false => Repeat::OnceOrMore,
                };
                if maximum.is_some_and(|n| !matches!(&*n, "" | "0")) {
                    self.process.note(tag.offset(), COUNTS);
                }
            }
            "multiInstanceLoopCharacteristics" => {
                let [sequential] = self.xml.attributes(tag, ["isSequential"])?;
                obstacle = (!is(true, sequential)).then_some("runs in several instances at once");
                self.process.nodes[node].repeat = Repeat::OnceOrMore;
                self.process.note(tag.offset(), COUNTS);
            }
            "eventDefinitionRef" => {
                self.references.push((node, self.xml.text()?));
                return Ok(None);
            }
            definition if definition.ends_with("EventDefinition") => {
                let subject = subject(self.xml, tag)?;
                define_event(&mut self.process, node, definition, &subject);
            }
            _ => {}
        }
        self.xml.skip()?;
        Ok(obstacle)
    }

    fn flow(&mut self, tag: Element<'a>) -> Result<(), Error> {
        let [id, source, target] = self.xml.attributes(tag, ["id", "sourceRef", "targetRef"])?;
        let mut is_conditional = false;
        while let Some(child) = self.xml.child()? {
            is_conditional |= child.name() == "conditionExpression";
            self.xml.skip()?;
        }
        self.process.flows.push(Flow {
            id: id.unwrap_or_default(),
            ends: [source, target].map(Option::unwrap_or_default),
            is_conditional,
            at: tag.offset(),
        });
        Ok(())
    }
}

/// The name of a link, or the id of an error.
fn subject<'a>(xml: &mut Reader<'a>, definition: Element<'a>) -> Result<String, Error> {
    let [link, error] = xml.attributes(definition, ["name", "errorRef"])?;
    Ok(match definition.name() {
        "linkEventDefinition" => collapse(link),
        _ => local(&error.unwrap_or_default()).to_owned(),
    })
}

fn define_event(process: &mut Process<'_>, node: usize, definition: &str, subject: &str) {
    let event = &mut process.nodes[node];
    match definition.trim_end_matches("EventDefinition") {
        "link" if subject.is_empty() => event.link = Some(event.name.clone()),
        "link" => event.link = Some(subject.to_owned()),
        "compensate" => refuse(process, node, "is for compensation"),
        "terminate" => event.terminates = event.throws,
        "error" => (event.error, event.terminates) = (Some(subject.to_owned()), event.throws),
        "cancel" => (event.error, event.terminates) = (Some(CANCELLED.to_owned()), event.throws),
        _ => {}
    }
}

fn refuse(process: &mut Process<'_>, node: usize, cause: &str) {
    process.refusal.get_or_insert_with(|| {
        let cause = format!("{cause}, which has no exact meaning as a workflow net");
        process.nodes[node].refuse(ErrorKind::Unsupported, &cause, REMODEL)
    });
}

fn classify(element: &str) -> Option<(Kind, &'static str)> {
    Some(match element {
        "task" | "userTask" | "serviceTask" | "manualTask" | "scriptTask" | "sendTask"
        | "receiveTask" | "businessRuleTask" => (Kind::Task, "task"),
        "callActivity" => (Kind::Task, "call activity"),
        "subProcess" | "transaction" | "adHocSubProcess" => (Kind::Task, "subprocess"),
        "startEvent" => (Kind::Start, "start event"),
        "intermediateCatchEvent" | "intermediateThrowEvent" => (Kind::Intermediate, "event"),
        "boundaryEvent" => (Kind::Boundary, "boundary event"),
        "endEvent" => (Kind::End, "end event"),
        "exclusiveGateway" => (Kind::Exclusive, "exclusive gateway"),
        "eventBasedGateway" => (Kind::Exclusive, "event-based gateway"),
        "parallelGateway" => (Kind::Parallel, "parallel gateway"),
        "inclusiveGateway" => (Kind::Inclusive, "inclusive gateway"),
        "complexGateway" => (Kind::Inclusive, "complex gateway"),
        _ => return None,
    })
}

fn is(expected: bool, value: Option<Cow<'_, str>>) -> bool {
    let spellings = if expected {
        ["true", "1"]
    } else {
        ["false", "0"]
    };
    value.is_some_and(|value| {
        spellings
            .iter()
            .any(|s| s.eq_ignore_ascii_case(value.trim()))
    })
}

fn collapse(name: Option<Cow<'_, str>>) -> String {
    let name = name.unwrap_or_default();
    name.split_whitespace().collect::<Vec<_>>().join(" ")
}
