//! What every explanation looks at, and what it finds.

use std::collections::HashSet;

use super::replay::Replay;
use crate::read::graph::Graph;
use crate::read::index::NodeId;
use crate::read::process::Kind;
use crate::read::words::Words;
use crate::semantics::facts::Facts;

/// How many nodes a sentence lists.
const MAX_NAMED: usize = 3;

pub(super) struct Scene<'a> {
    pub(super) graph: &'a Graph,
    pub(super) facts: &'a Facts,
    pub(super) words: Words<'a>,
    pub(super) replay: Replay<'a>,
}

pub(super) struct Cause {
    pub(super) text: String,
    pub(super) culprits: Vec<NodeId>,
    pub(super) awaited: Vec<String>,
}

impl Cause {
    pub(super) fn new(text: String, culprits: impl IntoIterator<Item = NodeId>) -> Self {
        Self {
            text,
            culprits: culprits.into_iter().collect(),
            awaited: Vec::new(),
        }
    }
}

impl Scene<'_> {
    /// The first few, with `and` or `or` before the last.
    pub(super) fn list(&self, nodes: &[NodeId], conjunction: &str) -> String {
        let mut names = Vec::from_iter(nodes.iter().take(MAX_NAMED).map(|&v| self.words.node(v)));
        if nodes.len() > MAX_NAMED {
            names.push(format!("{} more", nodes.len() - MAX_NAMED));
        }
        join(names, conjunction)
    }

    /// The nodes from which a token can come to one of `targets` without passing `barrier`, those
    /// included. A pool that a message starts comes after that message.
    pub(super) fn upstream(&self, targets: &[NodeId], barrier: NodeId) -> HashSet<NodeId> {
        let graph = self.graph;
        let mut found = HashSet::new();
        // With each node, whether it has to be passed to its end, or only entered.
        let mut pending = Vec::from_iter(targets.iter().map(|&v| (v, true)));
        let mut seen = HashSet::new();
        while let Some((v, is_passed)) = pending.pop() {
            if v == barrier || !seen.insert((v, is_passed)) {
                continue;
            }
            found.insert(v);
            pending.extend(
                graph
                    .incoming(v)
                    .iter()
                    .map(|&e| (graph.edges[e].source, true)),
            );
            if let Some(content) = graph.content(v).filter(|_| is_passed) {
                pending.extend(graph.members(content).iter().map(|&u| (u, true)));
            }
            if graph.incoming(v).is_empty() {
                let owner = graph.scopes[graph.nodes[v].scope].owner;
                pending.extend(owner.map(|owner| (owner, false)));
                if graph.nodes[v].kind == Kind::Start && !self.has_happened(v) {
                    pending.extend(self.facts.messages.senders(v).iter().map(|&u| (u, true)));
                }
            }
        }
        found
    }

    pub(super) fn has_happened(&self, v: NodeId) -> bool {
        self.replay.visits.iter().any(|visit| visit.node == v)
    }
}

/// `a`, `a and b`, or `a, b and c`.
pub(super) fn join(mut names: Vec<String>, conjunction: &str) -> String {
    let last = names.pop().unwrap_or_default();
    if names.is_empty() {
        last
    } else {
        format!("{} {conjunction} {last}", names.join(", "))
    }
}
