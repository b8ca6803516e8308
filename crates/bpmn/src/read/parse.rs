//! The elements of one process.

use wf2powl_xml::{Element, Error, Reader};

use super::attributes::{arrow, boolean, collapse, definition, trimmed};
use super::index::{NodeId, ScopeId};
use super::notes;
use super::process::{Definition, Kind, Node, Process, Repeat, Scope, local};

/// Events whose definition stands elsewhere in the file, with its id.
pub(super) type References = Vec<(NodeId, String)>;

pub(super) struct Parser<'a, 'r> {
    xml: &'r mut Reader<'a>,
    process: Process,
    references: References,
}

/// A subprocess whose element is open.
struct Open {
    node: NodeId,
    scope: ScopeId,
    first_flow: usize,
    first_reference: usize,
    has_activity: bool,
}

impl<'a, 'r> Parser<'a, 'r> {
    /// Reads a process to its end.
    pub(super) fn parse(
        xml: &'r mut Reader<'a>,
        tag: Element<'a>,
    ) -> Result<(Process, References), Error> {
        let [id, name] = xml.attributes(tag, ["id", "name"])?;
        let process = Process {
            id: trimmed(id),
            name: collapse(name),
            at: tag.offset(),
            ..Process::default()
        };
        let mut parser = Self {
            xml,
            process,
            references: Vec::new(),
        };
        parser.content()?;
        Ok((parser.process, parser.references))
    }

    fn content(&mut self) -> Result<(), Error> {
        let pool = self.process.scopes.add(Scope::default());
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
                match (element.name(), open.last()) {
                    ("sequenceFlow", _) => self.process.flows.push(arrow(self.xml, element)?),
                    ("association", _) => self.process.associations.push(arrow(self.xml, element)?),
                    ("laneSet", _) => self.lanes()?,
                    (_, Some(parent)) => self.detail(parent.node, element)?,
                    (_, None) => self.xml.skip()?,
                }
                continue;
            };
            let node = self.node(element, kind, noun, open.last().map_or(pool, |o| o.scope))?;
            if let Some(parent) = open.last_mut() {
                parent.has_activity |= kind == Kind::Task;
            }
            if noun == "subprocess" {
                open.push(self.open(node, element));
                continue;
            }
            while let Some(child) = self.xml.child()? {
                self.detail(node, child)?;
            }
        }
    }

    fn open(&mut self, node: NodeId, tag: Element<'a>) -> Open {
        let scope = self.process.scopes.add(Scope {
            owner: Some(node),
            is_ad_hoc: tag.name() == "adHocSubProcess",
            pool_name: String::new(),
        });
        Open {
            node,
            scope,
            first_flow: self.process.flows.len(),
            first_reference: self.references.len(),
            has_activity: false,
        }
    }

    /// A subprocess with no activity in it is collapsed, whatever events an editor has put there,
    /// unless one of them acts on the rest of the process.
    fn close(&mut self, open: &Open) {
        let trigger = self.take_over_trigger(open);
        let acts_outside = !open.has_activity && self.acts_outside(open);
        let process = &mut self.process;
        // A nameless event subprocess that only routes, as from an error to an end, is no activity.
        let node = &process.nodes[open.node];
        let only_routes = node.is_event_subprocess
            && node.name.is_empty()
            && process.nodes.len() > open.node.0 as usize + 1;
        if open.has_activity || only_routes || acts_outside {
            process.nodes[open.node].has_only_events = !open.has_activity && !only_routes;
            process.nodes[open.node].kind = Kind::Subprocess(open.scope);
            if process.scopes[open.scope].is_ad_hoc {
                process.nodes[open.node].note(notes::AD_HOC, &mut process.notes);
            }
        } else {
            let inside = process.nodes.drain(open.node.0 as usize + 1..);
            process.hidden.extend(inside.map(|n| (n.id, open.node)));
            process.flows.truncate(open.first_flow);
            process.scopes.pop();
            self.references.truncate(open.first_reference);
        }
        self.references.extend(trigger);
    }

    /// Whether an event in a subprocess throws an exception or compensation. One whose definition
    /// stands elsewhere in the file may.
    fn acts_outside(&self, open: &Open) -> bool {
        let nodes = &self.process.nodes;
        let acts =
            |d: &Definition| matches!(d, Definition::Exception(..) | Definition::Compensate(_));
        let mut inside = nodes.iter().skip(open.node.0 as usize + 1);
        let mut referring = self.references[open.first_reference..].iter();
        inside.any(|node| node.throws && node.definitions.iter().any(acts))
            || referring.any(|&(node, _)| nodes[node].throws)
    }

    /// Gives an event subprocess the trigger of its start events. Returns the part of it that is
    /// defined elsewhere.
    fn take_over_trigger(&mut self, open: &Open) -> References {
        let nodes = &mut self.process.nodes;
        if !nodes[open.node].is_event_subprocess {
            return Vec::new();
        }
        let is_start = |node: &Node| node.scope == open.scope && node.kind == Kind::Start;
        let inside = nodes.iter().skip(open.node.0 as usize);
        let starts: Vec<&Node> = inside.filter(|node| is_start(node)).collect();
        let interrupts = starts.iter().all(|start| start.interrupts);
        let definitions = starts.iter().flat_map(|s| s.definitions.clone()).collect();
        let is_parallel_multiple = matches!(starts[..], [only] if only.is_parallel_multiple);
        nodes[open.node].is_parallel_multiple = is_parallel_multiple;
        nodes[open.node].interrupts = interrupts;
        nodes[open.node].definitions = definitions;
        let shared = self.references[open.first_reference..].iter();
        shared
            .filter(|(node, _)| is_start(&nodes[*node]))
            .map(|(_, id)| (open.node, id.clone()))
            .collect()
    }

    fn node(
        &mut self,
        tag: Element<'a>,
        kind: Kind,
        noun: &'static str,
        scope: ScopeId,
    ) -> Result<NodeId, Error> {
        let names = [
            "id",
            "name",
            "default",
            "attachedToRef",
            "calledElement",
            "instantiate",
            "isForCompensation",
            "triggeredByEvent",
            "cancelActivity",
            "isInterrupting",
            "parallelMultiple",
        ];
        let [id, name, default, host, called, flags @ ..] = self.xml.attributes(tag, names)?;
        let [
            instantiates,
            compensates,
            by_event,
            cancels,
            interrupts,
            needs_all,
        ] = flags.map(boolean);
        let is_boundary = kind == Kind::Boundary;
        let reference = if is_boundary { host } else { default };
        let interrupts = if is_boundary { cancels } else { interrupts };
        let node = Node {
            kind,
            noun,
            id: trimmed(id),
            name: collapse(name),
            at: tag.offset(),
            scope,
            repeat: Repeat::Once,
            reference: reference.map(|id| id.trim().to_owned()),
            definitions: Vec::new(),
            throws: matches!(tag.name(), "intermediateThrowEvent" | "endEvent"),
            interrupts: interrupts != Some(false),
            instantiates: instantiates == Some(true),
            is_event_subprocess: noun == "subprocess" && by_event == Some(true),
            is_for_compensation: kind == Kind::Task && compensates == Some(true),
            is_parallel_multiple: needs_all == Some(true),
            has_only_events: false,
            is_silenced: false,
            obstacle: self.obstacle(tag)?,
        };
        let node = self.process.nodes.add(node);
        let call = called.map(|id| (local(&id).to_owned(), node));
        self.process.calls.extend(call);
        Ok(node)
    }

    /// What a start tag says that has no reading.
    fn obstacle(&mut self, tag: Element<'a>) -> Result<Option<&'static str>, Error> {
        let names = ["eventGatewayType", "startQuantity", "completionQuantity"];
        let [gateway, start, completion] = self.xml.attributes(tag, names)?;
        let mut quantities = start.iter().chain(&completion);
        Ok(if tag.name() == "complexGateway" {
            Some("has a rule of its own, which is not evaluated")
        } else if gateway.is_some_and(|kind| kind == "Parallel") {
            Some("waits for several events at once, which is not supported")
        } else if quantities.any(|n| n.parse().is_ok_and(|n: u64| n > 1)) {
            Some("takes or gives several tokens at once, which is not supported")
        } else {
            None
        })
    }

    /// Reads a child of a node to its end.
    fn detail(&mut self, node: NodeId, tag: Element<'a>) -> Result<(), Error> {
        match tag.name() {
            "standardLoopCharacteristics" => {
                let [before, maximum] = self.xml.attributes(tag, ["testBefore", "loopMaximum"])?;
                self.process.nodes[node].repeat = match boolean(before) {
                    Some(true) => Repeat::ZeroOrMore,
                    _ => Repeat::OnceOrMore,
                };
                if maximum.is_some_and(|n| !matches!(&*n, "" | "0")) {
                    self.process.notes.add(
                        notes::BOUND,
                        tag.offset(),
                        &self.process.nodes[node].id,
                    );
                }
            }
            "multiInstanceLoopCharacteristics" => {
                self.process.nodes[node].repeat = Repeat::OnceOrMore;
                self.process.notes.add(
                    notes::INSTANCES,
                    tag.offset(),
                    &self.process.nodes[node].id,
                );
            }
            "eventDefinitionRef" => {
                self.references.push((node, self.xml.text()?.into_owned()));
                return Ok(());
            }
            name if name.ends_with("EventDefinition") => {
                let definition = definition(self.xml, tag)?;
                self.process.nodes[node].definitions.push(definition);
                return Ok(());
            }
            _ => {}
        }
        self.xml.skip()
    }

    /// Reads a set of lanes to its end. A node gets the name of its innermost named lane.
    fn lanes(&mut self) -> Result<(), Error> {
        // For each open element: the name that holds in it, and the nodes that it lists.
        let mut open = vec![(String::new(), Vec::new())];
        while let Some((outer_name, listed)) = open.last_mut() {
            let Some(element) = self.xml.child()? else {
                // Inner lanes close first, and so win.
                for id in listed.drain(..).filter(|_| !outer_name.is_empty()) {
                    let lane = self.process.lanes.entry(id);
                    lane.or_insert_with(|| outer_name.clone());
                }
                open.pop();
                continue;
            };
            match element.name() {
                "lane" | "childLaneSet" => {
                    let [name] = self.xml.attributes(element, ["name"])?;
                    let mut name = collapse(name);
                    if name.is_empty() || element.name() != "lane" {
                        name = outer_name.clone();
                    }
                    open.push((name, Vec::new()));
                }
                "flowNodeRef" => listed.push(local(&self.xml.text()?).to_owned()),
                _ => self.xml.skip()?,
            }
        }
        Ok(())
    }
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
        "eventBasedGateway" => (Kind::EventBased, "event-based gateway"),
        "parallelGateway" => (Kind::Parallel, "parallel gateway"),
        "inclusiveGateway" => (Kind::Inclusive, "inclusive gateway"),
        "complexGateway" => (Kind::Inclusive, "complex gateway"),
        _ => return None,
    })
}
