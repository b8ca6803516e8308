//! A run as short lines of tasks and decisions.

use wf2powl_xml::quoted;

use super::replay::Visit;
use super::report::{Phase, RunLine};
use super::scene::{Scene, join};
use crate::read::graph::Guard;
use crate::read::index::{EdgeId, NodeId};
use crate::read::process::Kind;

impl Scene<'_> {
    /// `culprits` get a line even if they are no task or decision.
    pub(super) fn lines(&self, culprits: &[NodeId]) -> Vec<RunLine> {
        let line = |visit: &Visit| {
            let mut text = self.line(visit, culprits.contains(&visit.node))?;
            if let Some(pool) = self.words.pool(visit.node) {
                text = format!("[{}] {text}", quoted(pool).trim_matches('"'));
            }
            let node = self.graph.nodes[visit.node].id.clone();
            Some(RunLine { node, text })
        };
        self.replay.visits.iter().filter_map(line).collect()
    }

    fn line(&self, visit: &Visit, is_culprit: bool) -> Option<String> {
        let v = visit.node;
        let node = &self.graph.nodes[v];
        let name = self.words.node(v);
        if self.is_decision(visit) {
            let branches = self.branches(&visit.flows_out);
            return Some(match (node.kind, visit.phase) {
                (Kind::Task, Phase::Happens) => format!("{name}, then {branches}"),
                _ => format!("{name} takes {branches}"),
            });
        }
        let has_message = !visit.sent.is_empty() || !visit.arrival.messages.is_empty();
        Some(match (node.kind, visit.phase) {
            (Kind::Task, Phase::Happens) => name,
            (Kind::Task, _) => format!("{name} gets its reply"),
            (Kind::Subprocess(_), Phase::Happens) => format!("{name} begins"),
            (Kind::Subprocess(_), _) => format!("{name} ends"),
            (Kind::Boundary, _) => format!("{name} fires"),
            _ if visit.cuts_off => format!("{name} cuts off the other branches"),
            _ if has_message && visit.sent.is_empty() => format!("{name} gets its message"),
            _ if has_message => format!("{name} sends its message"),
            (Kind::Start, _) if self.graph.starts(node.scope).alternatives.len() > 1 => name,
            (Kind::End, _) if is_culprit => format!("{name} is reached"),
            _ if is_culprit && visit.flows_out.len() > 1 => {
                format!("{name} takes {}", self.branches(&visit.flows_out))
            }
            _ => return None,
        })
    }

    /// Whether the node could have taken other flows than it did.
    pub(super) fn is_decision(&self, visit: &Visit) -> bool {
        let mut exits = self.graph.exits(visit.node);
        !visit.flows_out.is_empty()
            && exits.clone().count() > 1
            && (self.graph.nodes[visit.node].is_choice()
                || exits.any(|edge| self.graph.edges[edge].guard != Guard::Always))
    }

    pub(super) fn branches(&self, edges: &[EdgeId]) -> String {
        const MAX_NAMED: usize = 3;
        if edges.len() > MAX_NAMED {
            return format!("{} of its flows", edges.len());
        }
        let label = |&edge: &EdgeId| &self.graph.edges[edge].name;
        if edges.iter().all(|edge| !label(edge).is_empty()) {
            return join(
                edges.iter().map(|edge| quoted(label(edge))).collect(),
                "and",
            );
        }
        let destinations = edges.iter().map(|&edge| self.words.destination(edge));
        let flows = if edges.len() == 1 { "flow" } else { "flows" };
        format!("the {flows} to {}", join(destinations.collect(), "and"))
    }
}
