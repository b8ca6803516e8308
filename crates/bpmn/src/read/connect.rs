//! Looking up the ids that arrows and events refer to, and noting each defect on the way.

use std::collections::{HashMap, HashSet};

use super::choose::Chosen;
use super::graph::{Edge, Graph, Guard, Message};
use super::index::{EdgeId, NodeId, Table};
use super::notes::{self, Notes};
use super::process::{Arrow, Kind, Node, Process, local};

/// Something in a drawing that keeps it from having a meaning.
pub(super) enum Defect {
    /// What is wrong with a node, as the rest of a sentence, and a way on.
    Node(NodeId, &'static str, &'static str),
    /// A flow with one end attached, to this node; with the position of the other in `ends`.
    Loose(Arrow, NodeId, usize),
    /// A flow between two nodes, and what is wrong with it.
    Flow(Arrow, [NodeId; 2], &'static str),
}

/// The graph of what can be connected, and the defects in the rest.
pub(super) fn connect(chosen: &mut Chosen, follows_messages: bool) -> (Graph, Vec<Defect>) {
    let flows = std::mem::take(&mut chosen.process.flows);
    let mut notes = std::mem::take(&mut chosen.process.notes);
    let mut connector = Connector::new(&chosen.process, &mut notes);
    for flow in flows {
        connector.flow(flow);
    }
    let handlers = connector.boundary_events();
    connector.links();
    connector.imply_conditions();
    let mut messages = Vec::new();
    if follows_messages {
        messages = connector.messages(chosen);
    }
    let Connector {
        edges, mut defects, ..
    } = connector;

    let process = &mut chosen.process;
    process.notes = notes;
    for &handler in handlers.values() {
        process.nodes[handler].is_for_compensation = true;
    }
    let nodes = std::mem::take(&mut process.nodes);
    let mut graph = Graph::new(nodes, edges, std::mem::take(&mut process.scopes));
    graph.name = std::mem::take(&mut process.name);
    graph.handlers = handlers;
    for (message, at) in messages {
        if graph.pool_of(message.source) == graph.pool_of(message.target) {
            process.notes.add(notes::INNER_MESSAGE, at, &message.id);
        } else {
            graph.messages.push(message);
        }
    }
    defects.extend(unmatched_messages(&graph));
    (graph, defects)
}

/// An event that waits for several messages at once takes one from each of its message flows. With
/// more flows than messages, nothing tells which of them are alternatives.
fn unmatched_messages(graph: &Graph) -> impl Iterator<Item = Defect> {
    let mut flows = graph.nodes.beside(0);
    for message in graph.messages.iter() {
        flows[message.target] += 1;
    }
    let unmatched = graph.nodes.entries();
    let unmatched =
        unmatched.filter(move |&(v, node)| (2..flows[v]).contains(&node.awaited_messages()));
    unmatched.map(|(v, _)| {
        let cause = "waits for several messages at once, and has more message flows than that";
        Defect::Node(v, cause, "give it one message flow for each message")
    })
}

struct Connector<'a> {
    process: &'a Process,
    notes: &'a mut Notes,
    ids: HashMap<&'a str, NodeId>,
    /// For each id inside a subprocess without activities, that subprocess.
    hidden: HashMap<&'a str, NodeId>,
    edges: Table<EdgeId, Edge>,
    defects: Vec<Defect>,
}

impl<'a> Connector<'a> {
    fn new(process: &'a Process, notes: &'a mut Notes) -> Self {
        let mut ids = HashMap::with_capacity(process.nodes.len());
        let mut defects = Vec::new();
        for (v, node) in process.nodes.entries() {
            let hint = "give each element an id of its own";
            if node.id.is_empty() {
                defects.push(Defect::Node(v, "has no id", hint));
            } else if *ids.entry(&*node.id).or_insert(v) != v {
                defects.push(Defect::Node(v, "has a repeated id", hint));
            }
        }
        Self {
            process,
            notes,
            ids,
            hidden: process.hidden.iter().map(|(id, v)| (&**id, *v)).collect(),
            edges: Table::default(),
            defects,
        }
    }

    fn find(&self, id: &str) -> Option<NodeId> {
        let found = self.ids.get(id).or_else(|| self.ids.get(local(id)));
        found.copied()
    }

    fn find_hidden(&self, id: &str) -> Option<NodeId> {
        let found = self.hidden.get(local(id)).filter(|_| !id.is_empty());
        found.copied()
    }

    fn flow(&mut self, flow: Arrow) {
        const BORDER: &str = "crosses the border of a subprocess";
        let ends = flow.ends.each_ref().map(|id| self.find(id));
        let hidden = flow.ends.each_ref().map(|id| self.find_hidden(id));
        let [source, target] = match [ends[0].or(hidden[0]), ends[1].or(hidden[1])] {
            [Some(source), Some(target)] => [source, target],
            [Some(source), None] => return self.defects.push(Defect::Loose(flow, source, 1)),
            [None, Some(target)] => return self.defects.push(Defect::Loose(flow, target, 0)),
            [None, None] => return self.notes.add(notes::NO_ENDS, flow.at, &flow.id),
        };
        if ends == [None, None] && source == target {
            // Some tools list the flows of a subprocess outside it.
            return;
        }
        let from = &self.process.nodes[source];
        let to = &self.process.nodes[target];
        let is_in_pool = |node: &Node| self.process.scopes[node.scope].owner.is_none();
        let fault = match to.kind {
            _ if ends.contains(&None) => BORDER,
            _ if from.scope != to.scope && is_in_pool(from) && is_in_pool(to) => {
                "crosses the border of a pool, which only a message flow may do"
            }
            _ if from.scope != to.scope => BORDER,
            _ if from.kind == Kind::End => "leaves an end event",
            _ if to.is_event_subprocess => "enters an event subprocess",
            Kind::Boundary => "enters a boundary event",
            Kind::Start => "enters a start event",
            _ => return self.add_flow(flow, source, target),
        };
        self.defects
            .push(Defect::Flow(flow, [source, target], fault));
    }

    fn add_flow(&mut self, flow: Arrow, source: NodeId, target: NodeId) {
        let from = &self.process.nodes[source];
        let is_default = from.kind != Kind::Boundary
            && !flow.id.is_empty()
            && from.reference.as_ref() == Some(&flow.id);
        let guard = match from.kind {
            Kind::Exclusive | Kind::EventBased | Kind::Parallel => Guard::Always,
            _ if is_default => Guard::Default,
            Kind::Inclusive => Guard::Condition,
            _ if flow.is_conditional => Guard::Condition,
            _ => Guard::Always,
        };
        self.edges.add(Edge {
            id: flow.id,
            name: flow.name,
            source,
            target,
            guard,
        });
    }

    fn add_edge(&mut self, source: NodeId, target: NodeId, guard: Guard) {
        self.edges.add(Edge {
            id: String::new(),
            name: String::new(),
            source,
            target,
            guard,
        });
    }

    /// Attaches the boundary events, and returns the compensation handler of each activity.
    fn boundary_events(&mut self) -> HashMap<NodeId, NodeId> {
        let nodes = &self.process.nodes;
        let mut associated = HashMap::new();
        for association in &self.process.associations {
            if let [Some(a), Some(b)] = association.ends.each_ref().map(|id| self.find(id)) {
                let both_ways = [(a, b), (b, a)].into_iter();
                associated.extend(both_ways.filter(|&(_, to)| nodes[to].is_activity()));
            }
        }
        let mut handlers = HashMap::new();
        for (v, event) in nodes.entries() {
            if event.is_event_subprocess && event.is_compensation() {
                let owner = self.process.scopes[event.scope].owner;
                // In a pool it could only be called from outside the file, and so undoes itself.
                handlers.insert(owner.unwrap_or(v), v);
            }
            if event.kind != Kind::Boundary {
                continue;
            }
            let host = event.reference.as_deref().and_then(|id| self.find(id));
            let Some(host) = host.filter(|&h| nodes[h].is_activity()) else {
                let hint = "attach it to a task, or remove it";
                let defect = Defect::Node(v, "is attached to no activity", hint);
                self.defects.push(defect);
                continue;
            };
            if nodes[host].scope != event.scope {
                let cause = "is not in the same process or subprocess as its activity";
                self.defects.push(Defect::Node(v, cause, "attach it again"));
                continue;
            }
            self.add_edge(host, v, Guard::Attachment);
            if let (true, Some(&handler)) = (event.is_compensation(), associated.get(&v)) {
                handlers.insert(host, handler);
            }
        }
        handlers
    }

    /// A link leads to the event whose definition it refers to, or else to the one of its name.
    fn links(&mut self) {
        let hint = "give the throwing and the catching event the same link name";
        let events = self.process.nodes.entries();
        let events = events.filter_map(|(v, node)| Some((v, node, node.link()?)));
        let name = |node: &'a Node, link: &'a str| if link.is_empty() { &*node.name } else { link };
        let mut by_name: HashMap<_, Vec<NodeId>> = HashMap::new();
        let mut by_own_id = HashMap::new();
        let mut by_source_id = HashMap::new();
        for (v, node, link) in events.clone().filter(|(_, node, _)| !node.throws) {
            let key = (node.scope, name(node, &link.name));
            by_name.entry(key).or_default().push(v);
            by_own_id.extend([&link.id, &node.id].map(|id| ((node.scope, &**id), v)));
            by_source_id.extend(link.partners.iter().map(|id| ((node.scope, &**id), v)));
        }
        for (v, node, link) in events.filter(|(_, node, _)| node.throws) {
            let find = |ids: &HashMap<_, NodeId>, id: &'a str| {
                let found = ids.get(&(node.scope, id));
                found.copied().filter(|_| !id.is_empty())
            };
            let target = link.partners.iter().find_map(|id| find(&by_own_id, id));
            let target = target.or_else(|| find(&by_source_id, &link.id));
            let namesakes = by_name.get(&(node.scope, name(node, &link.name)));
            match (target, namesakes.map(Vec::as_slice)) {
                (Some(target), _) | (None, Some(&[target])) => {
                    self.add_edge(v, target, Guard::Always)
                }
                (None, Some(_)) => {
                    let cause = "throws a link that several events catch";
                    self.defects.push(Defect::Node(v, cause, hint));
                }
                (None, None) => {
                    let cause = "throws a link that no event of its process or subprocess catches";
                    self.defects.push(Defect::Node(v, cause, hint));
                }
            }
        }
    }

    /// A default flow beside flows without conditions could never be taken. Editors drop empty
    /// conditions on export, so the other flows are read as conditional.
    fn imply_conditions(&mut self) {
        let nodes = &self.process.nodes;
        let mut has_default = nodes.beside(false);
        let mut has_condition = nodes.beside(false);
        for edge in self.edges.iter() {
            has_default[edge.source] |= edge.guard == Guard::Default;
            has_condition[edge.source] |= edge.guard == Guard::Condition;
        }
        for edge in self.edges.iter_mut().filter(|e| e.guard == Guard::Always) {
            if has_default[edge.source] && !has_condition[edge.source] {
                edge.guard = Guard::Condition;
                nodes[edge.source].note(notes::IMPLIED_CONDITION, self.notes);
            }
        }
    }

    /// The message flows between two nodes, with their offsets.
    fn messages(&mut self, chosen: &Chosen) -> Vec<(Message, usize)> {
        let mut foreign = HashSet::new();
        for other in &chosen.others {
            foreign.extend(other.nodes.iter().map(|node| &*node.id));
            foreign.extend(other.hidden.iter().map(|(id, _)| &**id));
        }
        let mut found = Vec::new();
        for arrow in &chosen.messages {
            let ids = arrow.ends.each_ref().map(|id| local(id));
            let ends = arrow.ends.each_ref();
            match ends.map(|id| self.find(id).or_else(|| self.find_hidden(id))) {
                [Some(source), Some(target)] => {
                    let message = Message {
                        id: arrow.id.clone(),
                        source,
                        target: self.reader(target),
                    };
                    found.push((message, arrow.at));
                }
                _ if ids.iter().any(|&id| chosen.pools.contains(id)) => {}
                [None, None] if ids.iter().any(|id| foreign.contains(id)) => {}
                _ if ids.iter().any(|id| foreign.contains(id)) => {
                    self.notes.add(notes::FOREIGN_MESSAGE, arrow.at, &arrow.id);
                }
                _ => self.notes.add(notes::LOOSE_MESSAGE, arrow.at, &arrow.id),
            }
        }
        found
    }

    /// An event subprocess waits in place of its start event.
    fn reader(&self, target: NodeId) -> NodeId {
        let nodes = &self.process.nodes;
        let owner = self.process.scopes[nodes[target].scope].owner;
        let is_trigger =
            |&o: &NodeId| nodes[o].is_event_subprocess && nodes[target].kind == Kind::Start;
        owner.filter(is_trigger).unwrap_or(target)
    }
}
