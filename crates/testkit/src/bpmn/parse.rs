//! From XML to a diagram.

use std::collections::BTreeMap;

use roxmltree::{Document, Node as Element};

use super::diagram::Unjudged::{Malformed, NotPlayed};
use super::diagram::{Diagram, Exception, Flow, Guard, Kind, NodeId, Repeat, Trigger, Unjudged};

const SUBPROCESSES: [&str; 3] = ["subProcess", "transaction", "adHocSubProcess"];

struct Parser<'a> {
    diagram: Diagram,
    /// Every element of the file that has an id.
    elements: BTreeMap<&'a str, Element<'a, 'a>>,
    nodes: BTreeMap<&'a str, NodeId>,
}

impl Diagram {
    /// Reads the one collaboration or process of a file.
    ///
    /// # Errors
    /// The file is malformed, or has something that the oracle does not play.
    pub fn parse(text: &str) -> Result<Self, Unjudged> {
        let document = Document::parse(text).map_err(|_| NotPlayed("XML that is not plain"))?;
        let root = document.root_element();
        let with_id = |element: Element<'_, '_>| element.has_attribute("id");
        let elements = root.descendants().filter(|&element| with_id(element));
        let mut parser = Parser {
            diagram: Self::default(),
            elements: elements.map(|element| (id(element), element)).collect(),
            nodes: BTreeMap::new(),
        };
        let processes = processes(root)?;
        for &process in &processes {
            let pool = parser.diagram.add(id(process).to_owned(), Kind::Pool, None);
            parser.read_nodes(process, pool)?;
        }
        for process in processes {
            parser.read_flows(process)?;
        }
        for message in root.descendants().filter(|&e| tag(e) == "messageFlow") {
            parser.read_message(message)?;
        }
        for association in root.descendants().filter(|&e| tag(e) == "association") {
            parser.read_association(association);
        }
        Ok(parser.diagram)
    }
}

/// Those that are not empty, and do not only serve a call activity.
fn processes<'a>(root: Element<'a, 'a>) -> Result<Vec<Element<'a, 'a>>, Unjudged> {
    let is_named_by = |process, attribute| {
        let mut others = root.descendants();
        others.any(|other| reference(other, attribute) == Some(id(process)))
    };
    let mut processes = Vec::from_iter(children(root, "process"));
    processes.retain(|&process| {
        process.children().any(|child| kind(child).is_some())
            && (is_named_by(process, "processRef") || !is_named_by(process, "calledElement"))
    });
    match (processes.len(), children(root, "collaboration").count()) {
        (0, _) => Err(NotPlayed("no process")),
        (1, _) | (_, 1) => Ok(processes),
        _ => Err(NotPlayed("several processes that are no collaboration")),
    }
}

impl<'a> Parser<'a> {
    fn read_nodes(&mut self, parent: Element<'a, 'a>, scope: NodeId) -> Result<(), Unjudged> {
        for element in parent.children() {
            refuse_if_not_played(element)?;
            let Some(kind) = kind(element) else { continue };
            let node = self.diagram.add(id(element).to_owned(), kind, Some(scope));
            if self.nodes.insert(id(element), node).is_some() {
                return Err(Malformed("a repeated id"));
            }
            let name = element.attribute("name").unwrap_or_default();
            self.diagram[node].name = Vec::from_iter(name.split_whitespace()).join(" ");
            self.diagram[node].triggers = self.triggers(element)?;
            self.diagram[node].needs_all = flag(element, "parallelMultiple") == Some(true);
            self.diagram[node].instantiates =
                tag(element) == "receiveTask" && flag(element, "instantiate") == Some(true);
            self.diagram[node].is_for_compensation =
                flag(element, "isForCompensation") == Some(true);
            self.diagram[node].repeat = repeat(element);
            self.diagram[node].calls = reference(element, "calledElement").map(str::to_owned);
            self.diagram[node].interrupts = flag(element, "cancelActivity") != Some(false)
                && flag(element, "isInterrupting") != Some(false);
            if matches!(kind, Kind::Subprocess | Kind::EventSubprocess) {
                self.read_nodes(element, node)?;
            }
        }
        for event in children(parent, "boundaryEvent") {
            let host = self.node(event, "attachedToRef");
            let host = host.filter(|&host| self.diagram[host].scope == Some(scope));
            let host = host.filter(|&host| self.diagram[host].is_activity());
            let host = host.ok_or(Malformed("a boundary event on no activity"))?;
            self.diagram[self.nodes[id(event)]].kind = Kind::Boundary(host);
        }
        Ok(())
    }

    fn triggers(&self, event: Element<'a, 'a>) -> Result<Vec<Trigger>, Unjudged> {
        let mut triggers = Vec::new();
        for mut definition in event.children() {
            if tag(definition) == "eventDefinitionRef" {
                let shared = self.elements.get(local(definition.text().unwrap_or("")));
                definition = *shared.ok_or(NotPlayed("an event defined elsewhere"))?;
            }
            let Some(kind) = tag(definition).strip_suffix("EventDefinition") else {
                continue;
            };
            triggers.push(match kind {
                "compensate" => Trigger::Compensation {
                    activity: reference(definition, "activityRef").map(str::to_owned),
                    waits: flag(definition, "waitForCompletion") != Some(false),
                },
                "message" => Trigger::Message,
                "terminate" => Trigger::Terminate,
                "link" => Trigger::Link(self.link(definition)),
                "timer" if fires_once(definition) => Trigger::Deadline,
                "error" => Trigger::Exception(Exception::Error, self.code(definition, kind)),
                "escalation" => {
                    Trigger::Exception(Exception::Escalation, self.code(definition, kind))
                }
                "cancel" => Trigger::Exception(Exception::Cancel, None),
                _ => Trigger::Other,
            });
        }
        Ok(triggers)
    }

    /// The code of the error or escalation that a definition refers to, or else its id.
    fn code(&self, definition: Element<'a, 'a>, kind: &str) -> Option<String> {
        let declared = reference(definition, &format!("{kind}Ref"))?;
        let element = self.elements.get(declared);
        let code = element.and_then(|element| element.attribute(&*format!("{kind}Code")));
        let code = code.filter(|code| !code.trim().is_empty());
        Some(code.map_or_else(|| format!("#{declared}"), str::to_owned))
    }

    /// What both ends of a link share: the name of the end that catches.
    fn link(&self, definition: Element<'a, 'a>) -> String {
        let target = children(definition, "target").next();
        let target = target.and_then(|target| self.elements.get(local(target.text()?)));
        let definition = target.copied().unwrap_or(definition);
        let mut names = definition
            .ancestors()
            .take(2)
            .filter_map(|e| e.attribute("name"));
        let name = names.find(|name| !name.trim().is_empty());
        name.unwrap_or(id(definition)).trim().to_owned()
    }

    fn read_flows(&mut self, parent: Element<'a, 'a>) -> Result<(), Unjudged> {
        for element in parent.children() {
            if matches!(
                kind(element),
                Some(Kind::Subprocess | Kind::EventSubprocess)
            ) {
                self.read_flows(element)?;
            }
            if tag(element) != "sequenceFlow" {
                continue;
            }
            let (from, to) = match ["sourceRef", "targetRef"].map(|end| self.node(element, end)) {
                [Some(from), Some(to)] => (from, to),
                [None, None] => continue,
                _ => return Err(Malformed("a loose arrow")),
            };
            let source = self.elements[&*self.diagram[from].id];
            let guard = if reference(source, "default") == Some(id(element)) {
                Guard::Default
            } else if children(element, "conditionExpression").next().is_some() {
                Guard::Condition
            } else {
                Guard::Always
            };
            let id = id(element).to_owned();
            self.diagram.flows.push(Flow {
                id,
                from,
                to,
                guard,
            });
        }
        Ok(())
    }

    fn read_message(&mut self, element: Element<'a, 'a>) -> Result<(), Unjudged> {
        let ends = ["sourceRef", "targetRef"];
        if let [Some(from), Some(to)] = ends.map(|end| self.node(element, end)) {
            self.diagram.messages.push((from, to));
            return Ok(());
        }
        let attached = ends.map(|end| self.elements.get(reference(element, end)?));
        let is_node = |end: &Element<'_, '_>| kind(*end).is_some();
        // A message to or from a pool as a whole, or from nowhere, orders nothing.
        if attached.iter().all(|end| end.is_some_and(is_node)) {
            return Err(NotPlayed("a message at something that is not played"));
        }
        Ok(())
    }

    /// Only one between a compensation event and an activity means something.
    fn read_association(&mut self, element: Element<'a, 'a>) {
        let [Some(from), Some(to)] = ["sourceRef", "targetRef"].map(|end| self.node(element, end))
        else {
            return;
        };
        for (event, handler) in [(from, to), (to, from)] {
            let is_boundary = matches!(self.diagram[event].kind, Kind::Boundary(_));
            if is_boundary
                && self.diagram[event].is_compensation()
                && self.diagram[handler].is_activity()
            {
                self.diagram[handler].is_for_compensation = true;
                self.diagram.associations.push((event, handler));
            }
        }
    }

    fn node(&self, element: Element<'a, 'a>, attribute: &str) -> Option<NodeId> {
        self.nodes.get(reference(element, attribute)?).copied()
    }
}

fn kind(element: Element<'_, '_>) -> Option<Kind> {
    Some(match tag(element) {
        "startEvent" => Kind::Start,
        // A boundary event gets its own kind once its activity is known.
        "intermediateCatchEvent" | "boundaryEvent" => Kind::Catch,
        "intermediateThrowEvent" => Kind::Throw,
        "endEvent" => Kind::End,
        "exclusiveGateway" => Kind::Exclusive,
        "eventBasedGateway" => Kind::EventBased,
        "parallelGateway" => Kind::Parallel,
        "inclusiveGateway" => Kind::Inclusive,
        _ if flag(element, "triggeredByEvent") == Some(true) => Kind::EventSubprocess,
        _ if is_activity(element) && element.children().any(is_activity) => Kind::Subprocess,
        _ if is_activity(element) && element.children().any(throws_outwards) => Kind::Subprocess,
        _ if is_activity(element) => Kind::Task,
        _ => return None,
    })
}

fn is_activity(element: Element<'_, '_>) -> bool {
    let tag = tag(element);
    tag == "task" || tag == "callActivity" || tag.ends_with("Task") || SUBPROCESSES.contains(&tag)
}

/// Whether an event throws something that has effects beyond its own flows.
fn throws_outwards(event: Element<'_, '_>) -> bool {
    let is_thrown = |definition| {
        let kind = tag(definition).strip_suffix("EventDefinition");
        matches!(kind, Some("error" | "escalation" | "cancel" | "compensate"))
    };
    matches!(tag(event), "endEvent" | "intermediateThrowEvent") && event.children().any(is_thrown)
}

fn refuse_if_not_played(element: Element<'_, '_>) -> Result<(), Unjudged> {
    let is_many = |name| {
        element
            .attribute(name)
            .is_some_and(|number| number.trim() != "1")
    };
    let what = if tag(element) == "complexGateway" {
        "a complex gateway"
    } else if tag(element) == "adHocSubProcess" && kind(element) == Some(Kind::Subprocess) {
        "an ad hoc subprocess"
    } else if element.attribute("eventGatewayType") == Some("Parallel") {
        "a parallel event-based gateway"
    } else if is_many("startQuantity") || is_many("completionQuantity") {
        "a quantity of tokens"
    } else {
        return Ok(());
    };
    Err(NotPlayed(what))
}

fn repeat(activity: Element<'_, '_>) -> Repeat {
    let mut markers = activity.children();
    match markers.find(|&child| tag(child).ends_with("LoopCharacteristics")) {
        None => Repeat::Once,
        Some(marker) if flag(marker, "testBefore") == Some(true) => Repeat::ZeroOrMore,
        Some(_) => Repeat::OnceOrMore,
    }
}

fn fires_once(timer: Element<'_, '_>) -> bool {
    timer.children().any(|time| match tag(time) {
        "timeDate" | "timeDuration" => true,
        "timeCycle" => time
            .text()
            .is_some_and(|text| text.trim().starts_with("R1/")),
        _ => false,
    })
}

fn tag<'a>(element: Element<'a, 'a>) -> &'a str {
    element.tag_name().name()
}

fn id<'a>(element: Element<'a, 'a>) -> &'a str {
    element.attribute("id").unwrap_or_default()
}

fn children<'a>(parent: Element<'a, 'a>, name: &str) -> impl Iterator<Item = Element<'a, 'a>> {
    parent.children().filter(move |&child| tag(child) == name)
}

fn flag(element: Element<'_, '_>, name: &str) -> Option<bool> {
    (element.attribute(name)).map(|value| matches!(value.trim(), "true" | "1"))
}

fn reference<'a>(element: Element<'a, 'a>, attribute: &str) -> Option<&'a str> {
    let id = element.attribute(attribute).map(local);
    id.filter(|id| !id.is_empty())
}

/// A qualified name without its prefix.
fn local(name: &str) -> &str {
    name.trim().rsplit(':').next().unwrap_or_default()
}
