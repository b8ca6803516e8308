//! One message for all that keeps a drawing from having a meaning.

use std::collections::{HashMap, HashSet};

use wf2powl_xml::{Error, ErrorKind, quoted};

use super::connect::Defect;
use super::graph::Graph;
use super::index::NodeId;
use super::process::{Arrow, Kind, Node, Process, Refusal, local, shown};
use super::words::Words;
use crate::drawing::{Coordinates, Drawing};

/// How many defects a message spells out. Finding the nearest shape takes a pass over all nodes.
const MAX_LISTED: usize = 100;

struct Finding {
    kind: ErrorKind,
    text: String,
    hint: &'static str,
    at: usize,
}

/// Refuses a graph with defects, with a construct that has no reading, or with a node that no start
/// reaches. `others` are the processes that are not read.
pub(super) fn check(
    graph: &Graph,
    defects: &[Defect],
    others: &[Process],
    drawing: &Drawing,
) -> Result<(), Refusal> {
    let obstacles = graph.nodes.entries();
    let obstacles = Vec::from_iter(obstacles.filter_map(|(v, node)| Some((v, node.obstacle?))));
    let mut cut_off = cut_off(graph);
    if defects.is_empty() && obstacles.is_empty() && cut_off.is_empty() {
        return Ok(());
    }
    let foreign = others.iter().flat_map(|process| process.nodes.iter());
    let mut report = Report {
        graph,
        words: Words::new(graph),
        coordinates: drawing.coordinates(),
        foreign: foreign.map(|node| (&*node.id, node)).collect(),
        explained: HashSet::new(),
    };
    let mut findings = Vec::from_iter(defects.iter().take(MAX_LISTED).map(|s| report.defect(s)));
    findings.extend(
        obstacles
            .iter()
            .take(MAX_LISTED)
            .map(|&(v, cause)| Finding {
                kind: ErrorKind::Unsupported,
                text: format!("{} {cause}", report.words.identify(v)),
                hint: "model it with exclusive, parallel and inclusive gateways",
                at: graph.nodes[v].at,
            }),
    );
    cut_off.retain(|v| !report.explained.contains(v));
    findings.extend(cut_off.iter().take(MAX_LISTED).map(|&v| Finding {
        kind: ErrorKind::NotWorkflowNet,
        text: format!(
            "no sequence flow leads from a start to {}",
            report.words.identify(v)
        ),
        hint: "connect it, or remove it",
        at: graph.nodes[v].at,
    }));
    let count = defects.len() + obstacles.len() + cut_off.len();
    Err(refusal(&findings, count))
}

fn refusal(findings: &[Finding], count: usize) -> Refusal {
    let first = &findings[0];
    if count == 1 {
        let error = Error::new(first.kind, &first.text);
        return (error.with_hint(first.hint), first.at);
    }
    let numbered = findings.iter().zip(1..);
    let mut list = Vec::from_iter(numbered.map(|(found, i)| format!("({i}) {}", found.text)));
    if count > findings.len() {
        list.push(format!("and {} more", count - findings.len()));
    }
    let message = format!("{count} things to mend: {}", list.join("; "));
    let mut seen = HashSet::new();
    let hints = findings.iter().map(|found| found.hint);
    let hints: Vec<&str> = hints.filter(|&hint| seen.insert(hint)).collect();
    let error = Error::new(first.kind, message);
    (error.with_hint(hints.join("; ")), first.at)
}

/// The first node of each part that no start reaches.
fn cut_off(graph: &Graph) -> Vec<NodeId> {
    let roots = graph.scopes.keys().flat_map(|scope| graph.roots(scope));
    let mut is_reached = graph.successors().reachable(roots.map(|v| v.0));
    let missed = graph.nodes.keys().filter(|v| !is_reached[v.0 as usize]);
    let (mut candidates, in_cycles): (Vec<_>, Vec<_>) =
        missed.partition(|&v| graph.incoming(v).is_empty());
    candidates.extend(in_cycles);
    candidates.retain(|&first| {
        let is_new = !is_reached[first.0 as usize];
        let mut pending = vec![first];
        while let Some(v) = pending.pop() {
            if !std::mem::replace(&mut is_reached[v.0 as usize], true) {
                pending.extend(graph.outgoing(v).iter().map(|&e| graph.edges[e].target));
            }
        }
        is_new
    });
    candidates
}

struct Report<'a> {
    graph: &'a Graph,
    words: Words<'a>,
    coordinates: Coordinates<'a>,
    /// The nodes of the pools that are not read.
    foreign: HashMap<&'a str, &'a Node>,
    /// Nodes that a defect already names as cut off, or as the likely end of a loose arrow.
    explained: HashSet<NodeId>,
}

impl Report<'_> {
    fn defect(&mut self, defect: &Defect) -> Finding {
        let (text, hint, at) = match defect {
            &Defect::Node(v, cause, hint) => {
                self.explained.insert(v);
                if self.graph.nodes[v].link().is_some() {
                    let catchers = self
                        .graph
                        .nodes
                        .entries()
                        .filter(|(_, n)| n.link().is_some());
                    self.explained.extend(catchers.map(|(v, _)| v));
                }
                let text = format!("{} {cause}", self.words.identify(v));
                (text, hint, self.graph.nodes[v].at)
            }
            Defect::Flow(flow, ends, cause) => {
                self.explained.insert(ends[1]);
                let [from, to] = ends.map(|v| self.words.node(v));
                let text = format!("{} from {from} to {to} {cause}", named(flow));
                let hint = "redraw the flow between two nodes of one pool or subprocess";
                (text, hint, flow.at)
            }
            Defect::Loose(flow, attached, end) => {
                let hint = "drag the loose end onto a shape, or remove the arrow";
                (self.loose(flow, *attached, *end), hint, flow.at)
            }
        };
        Finding {
            kind: ErrorKind::Invalid,
            text,
            hint,
            at,
        }
    }

    fn loose(&mut self, flow: &Arrow, attached: NodeId, end: usize) -> String {
        let is_tail = end == 0;
        let direction = if is_tail { "into" } else { "out of" };
        let verb = if is_tail { "starts" } else { "ends" };
        let subject = format!("{} {direction} {}", named(flow), self.words.node(attached));
        if is_tail {
            self.explained.insert(attached);
        }
        let id = &flow.ends[end];
        if let Some(node) = self.foreign.get(local(id)).filter(|_| !id.is_empty()) {
            return format!("{subject} {verb} in another pool, at {}", node.identify());
        }
        let mut text = format!("{subject} dangles: it {verb} at no shape");
        if !id.is_empty() {
            let id = quoted(id);
            text =
                format!("{subject} dangles: it {verb} at {id}, which is no task, gateway or event");
        }
        let others = self.graph.nodes.entries().filter(|&(v, _)| v != attached);
        let shapes = others.map(|(v, node)| (v, &*node.id));
        if let Some(nearest) = self.coordinates.nearest(&flow.id, end, shapes) {
            text += &format!(", nearest to {}", self.words.node(nearest));
            if !is_tail && self.graph.nodes[nearest].kind != Kind::Start {
                self.explained.insert(nearest);
            }
        }
        text
    }
}

fn named(flow: &Arrow) -> String {
    match &*flow.name {
        "" => format!("sequence flow {}", shown(&flow.id)),
        name => format!("sequence flow {} ({})", quoted(name), shown(&flow.id)),
    }
}
