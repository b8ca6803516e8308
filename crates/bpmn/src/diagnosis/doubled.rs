//! Why there are too many tokens: where they were split, and where they met.

use std::collections::BTreeSet;

use super::replay::FiringId;
use super::scene::{Cause, Scene};
use crate::read::index::NodeId;
use crate::read::process::Kind;
use crate::semantics::step::{Act, Place};

impl Scene<'_> {
    pub(super) fn second_token(&self, place: Place) -> Cause {
        let graph = self.graph;
        let (victim, effect) = self.effect_of_two(place);
        let lying = self.replay.tokens().find(|&(held, _)| held == place);
        let makers = lying
            .into_iter()
            .flat_map(|(_, tokens)| tokens.iter().filter_map(|t| t.maker));
        let pasts = Vec::from_iter(makers.map(|maker| self.past(maker)));
        let [first, second, ..] = &pasts[..] else {
            return Cause::new(effect, victim);
        };
        let Some(&fork) = first.intersection(second).last() else {
            return Cause::new(effect, victim);
        };
        let act = |firing: FiringId| self.replay.firings[firing].step.act;
        let nodes_after = |past: &BTreeSet<FiringId>| {
            let later = past.range(fork..).skip(1);
            Vec::from_iter(later.filter_map(|&firing| match act(firing) {
                Act::Happen(v) => Some(v),
                _ => None,
            }))
        };
        let [one, other] = [first, second].map(nodes_after);
        let both = || one.iter().chain(&other).copied();
        // A branch that an event starts beside its activity is split off by that event.
        let beside = [&one, &other]
            .into_iter()
            .filter_map(|nodes| {
                nodes.iter().copied().find(|&v| {
                    graph.nodes[v].kind == Kind::Boundary
                        && !graph.nodes[v].interrupts
                        && Some(graph.host(v)) == act(fork).node(graph)
                })
            })
            .next();
        let split = beside.or(act(fork).node(graph));
        let merge = one.iter().copied().find(|v| other.contains(v)).or(victim);

        let passes = both().filter(|&v| Some(v) == split).count();
        let text = match (split, merge) {
            (Some(split), _) if passes > usize::from(beside.is_some()) => format!(
                "{} can be passed again while the branch that it started is still under way",
                self.words.node_in_pool(split)
            ),
            (_, Some(merge)) => {
                let merge = self.words.node_in_pool(merge);
                format!(
                    "{} meet at {merge}, which does not wait for both",
                    self.branches_of(split)
                )
            }
            _ => return Cause::new(effect, victim),
        };
        let is_loop = passes > usize::from(beside.is_some());
        let culprits = merge
            .filter(|_| !is_loop)
            .into_iter()
            .chain(split)
            .chain(victim);
        Cause::new(format!("{text}, so {effect}"), culprits)
    }

    /// Tokens or messages pile up at these places.
    pub(super) fn piles_up(&self, places: &[Place]) -> Cause {
        let graph = self.graph;
        let inbox = places.iter().find_map(|place| match place {
            Place::Inbox(reader, _) => Some(*reader),
            _ => None,
        });
        if let Some(reader) = inbox.filter(|_| places.iter().all(|place| place.is_memory())) {
            let mut senders = self.facts.messages.senders(reader).to_vec();
            senders.retain(|&v| self.has_happened(v));
            let text = format!(
                "a loop lets {} send any number of messages before {} reads one",
                self.list(&senders, "or"),
                self.words.node_in_pool(reader)
            );
            return Cause::new(text, senders.into_iter().chain([reader]));
        }
        let tokens = places.iter().filter(|place| !place.is_memory());
        let nodes = Vec::from_iter(tokens.filter_map(|place| place.node(graph)));
        let text = format!(
            "each round of a loop leaves one more token after {}",
            self.list(&nodes, "and")
        );
        Cause::new(text, nodes)
    }

    fn branches_of(&self, split: Option<NodeId>) -> String {
        let Some(split) = split else {
            return "two branches that start together".to_owned();
        };
        let name = self.words.node(split);
        match self.graph.nodes[split].kind {
            Kind::Parallel | Kind::Inclusive => format!("two branches of {name}"),
            Kind::Boundary => format!("the main flow and the branch of {name}"),
            _ if self.has_twin_flows(split) => {
                format!("two flows from {name} to the same node, which may be drawn as one line,")
            }
            _ if self.graph.exits(split).count() > 1 => {
                format!("two flows that leave {name} together")
            }
            _ => format!("two branches that start with {name}"),
        }
    }

    fn has_twin_flows(&self, node: NodeId) -> bool {
        let mut targets = self
            .graph
            .exits(node)
            .map(|edge| self.graph.edges[edge].target);
        let first = targets.next();
        first.is_some() && targets.next() == first && targets.next().is_none()
    }

    /// The node that gets both tokens, and what that does to it.
    fn effect_of_two(&self, place: Place) -> (Option<NodeId>, String) {
        let graph = self.graph;
        let victim = match place {
            Place::Flow(edge) => Some(graph.edges[edge].target),
            Place::Start(scope) | Place::Listening(scope) | Place::Ended(scope) => {
                graph.scopes[scope].owner
            }
            _ => place.node(graph),
        };
        let name = victim.map_or("the process".to_owned(), |v| self.words.node(v));
        let effect = match (place, victim.map(|v| graph.nodes[v].kind)) {
            (Place::Flow(_), Some(Kind::Task | Kind::Subprocess(_))) => "is started twice",
            (Place::Flow(_), Some(Kind::Parallel | Kind::Inclusive)) => {
                "gets two tokens on one flow"
            }
            (Place::Exit(_), Some(Kind::Task | Kind::Subprocess(_))) => "runs twice",
            (Place::Flow(_) | Place::Exit(_), _) => "is reached twice",
            _ => "is started while it still runs",
        };
        (victim, format!("{name} {effect}"))
    }

    /// A firing, and all that led to it.
    fn past(&self, last: FiringId) -> BTreeSet<FiringId> {
        let mut found = BTreeSet::new();
        let mut pending = vec![last];
        while let Some(firing) = pending.pop() {
            if found.insert(firing) {
                pending.extend(&self.replay.firings[firing].causes);
            }
        }
        found
    }
}
