//! Which nodes of a net to show.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use wf2powl_net::{NodeId, WorkflowNet};

use super::Findings;

/// A net with marks is shown whole up to this many nodes, and one without up to that many.
const WHOLE_WITH_MARKS: usize = 120;
const WHOLE: usize = 5000;
/// An excerpt has at most so many marked nodes, so many steps of the run, and so many others.
const MOST_MARKED: usize = 400;
const MOST_STEPS: usize = 24;
const CONTEXT: usize = 24;

pub(super) struct Excerpt {
    /// None stands for the hidden nodes before or after one that is shown.
    pub(super) nodes: Vec<Option<NodeId>>,
    pub(super) arcs: Vec<(usize, usize)>,
    /// What to tell the reader, if nodes are hidden.
    pub(super) remark: Option<String>,
}

impl Excerpt {
    pub(super) fn new(net: &WorkflowNet, findings: &Findings) -> Self {
        let graph = net.graph();
        let total = graph.vertex_count();
        let (focus, subject) = focus(findings);
        let (whole, context) = match subject {
            "start" => (WHOLE, WHOLE),
            _ => (WHOLE_WITH_MARKS, CONTEXT),
        };
        let shown: Vec<NodeId> = match total <= whole {
            true => graph.nodes().collect(),
            false => {
                let mut shown = surroundings(
                    net,
                    findings,
                    &focus[..focus.len().min(MOST_MARKED)],
                    context,
                );
                shown.extend(last_steps(net, findings));
                Vec::from_iter(shown)
            }
        };
        let position: BTreeMap<NodeId, usize> = shown.iter().copied().zip(0..).collect();
        let hidden = (findings.steps.iter()).filter(|(t, _)| !position.contains_key(t));
        let steps = match hidden.map(|(_, steps)| steps.len()).sum() {
            0usize => String::new(),
            count => format!(", without {count} of the run's steps"),
        };
        let mut excerpt = Self {
            nodes: shown.iter().copied().map(Some).collect(),
            arcs: Vec::new(),
            remark: (shown.len() < total).then(|| {
                let count = shown.len();
                format!(
                    "Only the part around the {subject} is shown: {count} of {total} nodes{steps}."
                )
            }),
        };
        for (u, &node) in shown.iter().enumerate() {
            let is_hidden = |other: NodeId| !position.contains_key(&other);
            let targets = graph.successors(node).filter_map(|v| position.get(&v));
            excerpt.arcs.extend(targets.map(|&v| (u, v)));
            if graph.predecessors(node).any(is_hidden) {
                excerpt.arcs.push((excerpt.nodes.len(), u));
                excerpt.nodes.push(None);
            }
            if graph.successors(node).any(is_hidden) {
                excerpt.arcs.push((u, excerpt.nodes.len()));
                excerpt.nodes.push(None);
            }
        }
        excerpt
    }
}

/// The nodes that matter most, and a word for them.
fn focus(findings: &Findings) -> (Vec<NodeId>, &'static str) {
    let tokens = || findings.marking.iter().map(|(p, _)| p.into()).collect();
    if !findings.faulty.is_empty() {
        (findings.faulty.iter().copied().collect(), "fault")
    } else if !findings.steps.is_empty() {
        (tokens(), "end of the run")
    } else if !findings.regions.is_empty() {
        let mut nodes: Vec<NodeId> = findings.regions.keys().copied().collect();
        nodes.sort_by_key(|node| findings.regions[node]);
        (nodes, "mixed regions")
    } else {
        (tokens(), "start")
    }
}

/// The transitions that fired last, each with its input places.
fn last_steps(net: &WorkflowNet, findings: &Findings) -> impl Iterator<Item = NodeId> {
    let mut fired: Vec<NodeId> = findings.steps.keys().copied().collect();
    fired.sort_by_key(|t| Reverse(findings.steps[t].last()));
    fired.truncate(MOST_STEPS);
    (fired.into_iter()).flat_map(|t| [t].into_iter().chain(net.graph().predecessors(t)))
}

/// `focus`, and the `context` nodes that are nearest to it.
fn surroundings(
    net: &WorkflowNet,
    findings: &Findings,
    focus: &[NodeId],
    context: usize,
) -> BTreeSet<NodeId> {
    // What a stuck transition waits for comes before the other neighbours of its tokens.
    let mut found = focus.to_vec();
    found.sort_by_key(|node| matches!(node, NodeId::Place(_)));
    let mut seen: BTreeSet<NodeId> = found.iter().copied().collect();
    let mut next = 0;
    while let Some(&node) = found.get(next) {
        // The transitions that might have brought a token, but did not, explain nothing.
        let has_token = matches!(node, NodeId::Place(p) if findings.marking.tokens(p) > 0);
        let before = net.graph().predecessors(node);
        let before = before.filter(|t| !has_token || findings.steps.contains_key(t));
        let around = before.chain(net.graph().successors(node));
        let room = focus.len() + context - found.len();
        found.extend(around.filter(|&other| seen.insert(other)).take(room));
        next += 1;
    }
    seen
}
