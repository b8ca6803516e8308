//! Which nodes of a net to show.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use wf2powl_net::{NodeId, PetriNet};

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
    pub(super) fn new(net: &PetriNet, findings: &Findings) -> Self {
        let graph = net.graph();
        let total = graph.vertex_count();
        let subject = Subject::of(findings);
        let shown = shown_nodes(net, findings, subject);
        let position: BTreeMap<NodeId, usize> = shown.iter().copied().zip(0..).collect();
        let mut excerpt = Self {
            nodes: shown.iter().copied().map(Some).collect(),
            arcs: Vec::new(),
            remark: None,
        };
        if shown.len() < total {
            let fired = findings.steps.iter();
            let hidden = fired.filter(|(t, _)| !position.contains_key(t));
            let steps = match hidden.map(|(_, steps)| steps.len()).sum() {
                0usize => String::new(),
                count => format!(", without {count} of the run's steps"),
            };
            excerpt.remark = Some(format!(
                "Only the part around the {} is shown: {} of {total} nodes{steps}.",
                subject.words(),
                shown.len()
            ));
        }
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

/// What matters most in the picture.
#[derive(Clone, Copy, PartialEq)]
enum Subject {
    Fault,
    EndOfRun,
    MixedRegions,
    /// Nothing is marked.
    Start,
}

impl Subject {
    fn of(findings: &Findings) -> Self {
        if !findings.faulty.is_empty() {
            Self::Fault
        } else if !findings.steps.is_empty() {
            Self::EndOfRun
        } else if !findings.regions.is_empty() {
            Self::MixedRegions
        } else {
            Self::Start
        }
    }

    fn words(self) -> &'static str {
        match self {
            Self::Fault => "fault",
            Self::EndOfRun => "end of the run",
            Self::MixedRegions => "mixed regions",
            Self::Start => "start",
        }
    }

    fn nodes(self, findings: &Findings) -> Vec<NodeId> {
        match self {
            Self::Fault => findings.faulty.iter().copied().collect(),
            Self::EndOfRun | Self::Start => findings.tokens.keys().map(|&p| p.into()).collect(),
            Self::MixedRegions => {
                // If not all fit, the first regions are shown whole.
                let mut nodes: Vec<NodeId> = findings.regions.keys().copied().collect();
                nodes.sort_by_key(|node| findings.regions[node]);
                nodes
            }
        }
    }
}

fn shown_nodes(net: &PetriNet, findings: &Findings, subject: Subject) -> Vec<NodeId> {
    let is_marked = subject != Subject::Start;
    let whole = if is_marked { WHOLE_WITH_MARKS } else { WHOLE };
    if net.graph().vertex_count() <= whole {
        return net.graph().nodes().collect();
    }
    let mut focus = subject.nodes(findings);
    focus.truncate(MOST_MARKED);
    let context = if is_marked { CONTEXT } else { WHOLE };
    let mut shown = surroundings(net, findings, &focus, context);
    shown.extend(last_steps(net, findings));
    Vec::from_iter(shown)
}

/// The transitions that fired last, each with its input places.
fn last_steps(net: &PetriNet, findings: &Findings) -> impl Iterator<Item = NodeId> {
    let mut fired: Vec<NodeId> = findings.steps.keys().copied().collect();
    fired.sort_by_key(|t| Reverse(findings.steps[t].last()));
    fired.truncate(MOST_STEPS);
    fired
        .into_iter()
        .flat_map(|t| [t].into_iter().chain(net.graph().predecessors(t)))
}

/// `focus`, and the `context` nodes that are nearest to it.
fn surroundings(
    net: &PetriNet,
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
        let has_token = matches!(node, NodeId::Place(p) if findings.tokens.contains_key(&p));
        let before = net.graph().predecessors(node);
        let before = before.filter(|t| !has_token || findings.steps.contains_key(t));
        let around = before.chain(net.graph().successors(node));
        let room = focus.len() + context - found.len();
        found.extend(around.filter(|&other| seen.insert(other)).take(room));
        next += 1;
    }
    seen
}
