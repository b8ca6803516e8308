//! Why no run executes a task, though every run can end.

use std::collections::HashSet;

use super::scene::{Cause, Scene};
use crate::read::index::NodeId;
use crate::read::process::Kind;

impl Scene<'_> {
    /// `happening` has the nodes that happen in some run, if that is known.
    pub(super) fn dead_task(&self, task: NodeId, happening: Option<&HashSet<NodeId>>) -> Cause {
        let text = format!("{} can never happen", self.words.node_in_pool(task));
        let Some(happening) = happening else {
            return Cause::new(text, [task]);
        };
        let first = self.first_dead(task, happening);
        let Some((reason, other)) = self.reason(first, task, happening) else {
            return Cause::new(text, [task]);
        };
        Cause::new(
            format!("{text}, because {reason}"),
            [task, first].into_iter().chain(other),
        )
    }

    /// Goes back along dead nodes, to one that a token comes up to.
    fn first_dead(&self, task: NodeId, happening: &HashSet<NodeId>) -> NodeId {
        let graph = self.graph;
        let mut seen = HashSet::from([task]);
        let mut v = task;
        loop {
            let mut before =
                Vec::from_iter(graph.incoming(v).iter().map(|&e| graph.edges[e].source));
            if before.is_empty() {
                before.extend(graph.scopes[graph.nodes[v].scope].owner);
            }
            let is_reached = before.iter().any(|u| happening.contains(u));
            match before.into_iter().find(|&u| !is_reached && seen.insert(u)) {
                Some(earlier) => v = earlier,
                None => return v,
            }
        }
    }

    fn reason(
        &self,
        first: NodeId,
        task: NodeId,
        happening: &HashSet<NodeId>,
    ) -> Option<(String, Option<NodeId>)> {
        let graph = self.graph;
        let name = if first == task {
            "it".to_owned()
        } else {
            self.words.node(first)
        };
        let senders = self.facts.messages.senders(first);
        let sources = graph.incoming(first).iter().map(|&e| graph.edges[e].source);
        let before = sources.clone().find(|u| happening.contains(u));
        if !senders.is_empty() {
            let when = if senders.iter().any(|v| happening.contains(v)) {
                "in time"
            } else {
                "at all"
            };
            let text = format!(
                "{name} never gets its message from {} {when}",
                self.list(senders, "or")
            );
            Some((text, Some(senders[0])))
        } else if self.facts.throws.shadowed.contains(&first) {
            Some((
                format!("an event further inside catches all that {name} waits for"),
                None,
            ))
        } else if graph.nodes[first].is_triggered() {
            Some((format!("nothing triggers {name}"), None))
        } else if matches!(graph.nodes[first].kind, Kind::Parallel) && sources.count() > 1 {
            Some((
                format!("{name} never has a token on all of its incoming flows"),
                None,
            ))
        } else {
            let before = before?;
            Some((
                format!("{} never passes its token on", self.words.node(before)),
                Some(before),
            ))
        }
    }
}
