//! The flow graph of a process, in which every node lies on a path from a start to an end.

use std::collections::HashMap;

use wf2powl_graph::Rows;
use wf2powl_net::list_some;
use wf2powl_xml::{Error, ErrorKind, quoted};

use super::process::{Kind, Node, Process, Refusal, SHORT_ID, local, shown};

/// When an edge gets a token from a node that is not an exclusive or parallel gateway.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Guard {
    Always,
    Condition,
    /// When no condition holds.
    Default,
    /// From an activity to its boundary event, in place of all other edges.
    Interruption,
}

/// A sequence flow, a link, or the attachment of a boundary event.
#[derive(Clone, Copy, Debug)]
pub(super) struct Edge<'a> {
    pub(super) id: &'a str,
    pub(super) source: u32,
    pub(super) target: u32,
    pub(super) guard: Guard,
}

pub(super) struct Graph<'a> {
    pub(super) process: &'a Process<'a>,
    pub(super) edges: Vec<Edge<'a>>,
    /// Edges by node.
    pub(super) incoming: Rows<u32>,
    pub(super) outgoing: Rows<u32>,
    /// Nodes by scope.
    pub(super) members: Rows<u32>,
    /// The first activity that has a default flow and others, but none with a condition.
    pub(super) implied_condition: Option<u32>,
}

impl<'a> Graph<'a> {
    pub(super) fn new(process: &'a Process<'a>) -> Result<Self, Refusal> {
        let mut edges = flows_and_attachments(process)?;
        edges.extend(links(&process.nodes)?);
        let implied_condition = imply_conditions(&mut edges, process.nodes.len());
        let n = process.nodes.len();
        let scopes = process.nodes.iter().map(|node| node.scope).zip(0..);
        let graph = Self {
            process,
            incoming: Rows::new(n, edges.iter().map(|edge| edge.target).zip(0..)),
            outgoing: Rows::new(n, edges.iter().map(|edge| edge.source).zip(0..)),
            members: Rows::new(process.subprocesses.len() + 1, scopes),
            edges,
            implied_condition,
        };
        graph.check_paths()?;
        Ok(graph)
    }

    pub(super) fn node(&self, node: u32) -> &'a Node<'a> {
        &self.process.nodes[node as usize]
    }

    pub(super) fn edge(&self, edge: u32) -> Edge<'a> {
        self.edges[edge as usize]
    }

    /// The nodes where a scope starts, and whether they are alternatives. Without start events,
    /// all nodes that have no incoming flow start together.
    pub(super) fn starts(&self, scope: u32) -> (Vec<u32>, bool) {
        let members = self.members.row(scope).iter().copied();
        let first = members.filter(|&v| self.incoming.row(v).is_empty());
        let is_event = |&v: &u32| self.node(v).kind == Kind::Start || self.node(v).instantiates;
        let events: Vec<u32> = first.clone().filter(is_event).collect();
        match events.is_empty() {
            true => (
                first.filter(|&v| self.node(v).link.is_none()).collect(),
                false,
            ),
            false => (events, true),
        }
    }

    /// The edges by which a node that is not interrupted goes on.
    pub(super) fn exits(&self, node: u32) -> impl Iterator<Item = u32> + Clone {
        let edges = self.outgoing.row(node).iter().copied();
        edges.filter(|&edge| self.edge(edge).guard != Guard::Interruption)
    }

    pub(super) fn is_end(&self, node: u32) -> bool {
        self.exits(node).next().is_none()
    }

    pub(super) fn describe_edge(&self, edge: u32) -> String {
        let Edge {
            id, source, target, ..
        } = self.edge(edge);
        let (source, target) = (self.node(source).describe(), self.node(target).describe());
        match id {
            "" => format!("the way from {source} to {target}"),
            _ if id.len() > SHORT_ID => format!("the flow from {source} to {target}"),
            _ => format!("flow {} from {source} to {target}", shown(id)),
        }
    }

    fn check_paths(&self) -> Result<(), Refusal> {
        let n = self.process.nodes.len();
        let pairs = self.edges.iter().map(|edge| (edge.source, edge.target));
        let starts = (0..self.members.row_count() as u32).flat_map(|scope| self.starts(scope).0);
        let forward = Rows::new(n, pairs.clone()).reachable(starts);
        let ends = (0..n as u32).filter(|&v| self.is_end(v));
        let backward = Rows::new(n, pairs.map(|(u, v)| (v, u))).reachable(ends);
        for (seen, cause) in [(forward, "from a start to"), (backward, "to an end from")] {
            let nodes = self.process.nodes.iter().zip(seen);
            let missed: Vec<&Node<'_>> = nodes.filter(|(_, seen)| !seen).map(|(v, _)| v).collect();
            if let Some(first) = missed.first() {
                let names = list_some(&missed, |node| node.identify());
                let message = format!("not a workflow: no sequence flow leads {cause} {names}");
                let error = Error::new(ErrorKind::NotWorkflowNet, message);
                return Err((error.with_hint("connect or remove them"), first.at));
            }
        }
        Ok(())
    }
}

fn flows_and_attachments<'a>(process: &'a Process<'a>) -> Result<Vec<Edge<'a>>, Refusal> {
    let nodes = &process.nodes;
    let mut ids = HashMap::with_capacity(nodes.len());
    for (node, position) in nodes.iter().zip(0u32..) {
        if node.id.trim().is_empty() || ids.insert(node.id.trim(), position).is_some() {
            let hint = "give each element an id of its own";
            return Err(node.refuse(ErrorKind::Invalid, "has a missing or repeated id", hint));
        }
    }
    let find = |id: &str| ids.get(id.trim()).or_else(|| ids.get(local(id))).copied();
    let mut edges = Vec::with_capacity(process.flows.len());
    for flow in &process.flows {
        let refuse = |cause: &str| {
            let message = format!("sequence flow {} {cause}", shown(&flow.id));
            let hint = "connect it to two nodes of one process or subprocess, or remove it";
            (
                Error::new(ErrorKind::Invalid, message).with_hint(hint),
                flow.at,
            )
        };
        let [source, target] = flow.ends.each_ref().map(|id| {
            let cause = || format!("dangles: no node of its process has the id {}", quoted(id));
            find(id).ok_or_else(|| refuse(&cause()))
        });
        let (source, target) = (source?, target?);
        let (from, to) = (&nodes[source as usize], &nodes[target as usize]);
        if from.scope != to.scope {
            return Err(refuse("crosses the border of a subprocess"));
        } else if to.kind == Kind::Boundary {
            return Err(refuse("enters a boundary event"));
        }
        let is_default = from.kind != Kind::Boundary
            && (from.reference.as_deref()).is_some_and(|id| id.trim() == flow.id.trim());
        let guard = match from.kind {
            Kind::Exclusive | Kind::Parallel => Guard::Always,
            _ if is_default && !flow.id.is_empty() => Guard::Default,
            Kind::Inclusive => Guard::Condition,
            _ if flow.is_conditional && from.is_activity() => Guard::Condition,
            _ => Guard::Always,
        };
        edges.push(Edge {
            id: &flow.id,
            source,
            target,
            guard,
        });
    }
    for (event, target) in nodes
        .iter()
        .zip(0..)
        .filter(|(node, _)| node.kind == Kind::Boundary)
    {
        let host = event.reference.as_deref().and_then(find);
        let host = host.map(|host| (host, &nodes[host as usize]));
        let Some((source, _)) = host.filter(|(_, h)| h.is_activity() && h.scope == event.scope)
        else {
            let hint = "attach it to a task, or remove it";
            return Err(event.refuse(ErrorKind::Invalid, "is attached to no activity", hint));
        };
        edges.push(Edge {
            id: "",
            source,
            target,
            guard: Guard::Interruption,
        });
    }
    Ok(edges)
}

/// A default flow beside flows without conditions could never be taken. Editors drop empty
/// conditions on export, so the other flows are read as conditional.
fn imply_conditions(edges: &mut [Edge<'_>], nodes: usize) -> Option<u32> {
    let (mut has_default, mut has_condition) = (vec![false; nodes], vec![false; nodes]);
    for edge in edges.iter() {
        has_default[edge.source as usize] |= edge.guard == Guard::Default;
        has_condition[edge.source as usize] |= edge.guard == Guard::Condition;
    }
    let mut first = None;
    for edge in edges.iter_mut().filter(|edge| edge.guard == Guard::Always) {
        if has_default[edge.source as usize] && !has_condition[edge.source as usize] {
            edge.guard = Guard::Condition;
            first.get_or_insert(edge.source);
        }
    }
    first
}

fn links<'a>(nodes: &'a [Node<'a>]) -> Result<Vec<Edge<'a>>, Refusal> {
    let hint = "give the throwing and the catching event the same link name";
    let events = nodes.iter().zip(0..);
    let events = events.filter_map(|(node, v)| Some((node, v, (node.scope, node.link.as_ref()?))));
    let mut catchers = HashMap::new();
    for (node, position, link) in events.clone().filter(|(node, ..)| !node.throws) {
        if catchers.insert(link, position).is_some() {
            return Err(node.refuse(
                ErrorKind::Invalid,
                "catches a link that another event catches",
                hint,
            ));
        }
    }
    (events.filter(|(node, ..)| node.throws))
        .map(|(node, source, link)| match catchers.get(&link) {
            Some(&target) => Ok(Edge {
                id: "",
                source,
                target,
                guard: Guard::Always,
            }),
            None => Err(node.refuse(
                ErrorKind::Invalid,
                "throws a link that no event catches",
                hint,
            )),
        })
        .collect()
}
