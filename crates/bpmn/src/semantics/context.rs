//! The questions about a node that several rules of the translation ask.

use wf2powl_net::{NetBuilder, PlaceId, TransitionId};
use wf2powl_xml::Unnamed;

use super::facts::Facts;
use super::messages::Receipt;
use super::step::{Act, Place};
use super::wide_join::WideJoin;
use crate::read::graph::Graph;
use crate::read::index::{EdgeId, NodeId, ScopeId};
use crate::read::process::Kind;
use crate::read::words::Words;

/// An inclusive join that closes no block takes a step for each set of its ways in.
pub(super) const MAX_JOINED: usize = 14;

/// What a net is for. All three have the same language if the diagram is safe and sound.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Purpose {
    /// A small model of a diagram that is safe and sound. Takes every short cut that relies on this.
    Model,
    /// The complete runs of any diagram.
    Runs,
    /// A fault as the diagram shows it. A node takes one token at a time, so that a second token
    /// turns up on a flow and not inside a node.
    Fault,
}

/// Which nodes are activities.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Labels {
    pub(crate) unnamed: Unnamed,
    pub(crate) events: bool,
}

impl Labels {
    pub(crate) fn of(self, graph: &Graph, v: NodeId) -> Option<&str> {
        let node = &graph.nodes[v];
        match (node.kind, &*node.name) {
            _ if node.is_silenced => None,
            (_, "") if node.is_atomic() => (self.unnamed != Unnamed::Silent).then_some(&node.id),
            (_, name) if node.is_atomic() => Some(name),
            (_, "") => None,
            // A link only stands for a flow.
            (_, name) => (self.events && node.is_event() && node.link().is_none()).then_some(name),
        }
    }
}

/// Where a token waits if its node needs a message.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Wait {
    /// It can go nowhere else, so it may move up to the node.
    AtNode,
    /// It stays where other nodes can take it too.
    InPlace,
    /// This way in needs no message.
    Never,
}

#[derive(Clone, Copy)]
pub(crate) struct Context<'a> {
    pub(crate) graph: &'a Graph,
    pub(crate) facts: &'a Facts,
    pub(crate) labels: Labels,
    pub(crate) purpose: Purpose,
    /// Whether the net of a model gets a place after each node that
    /// [may hide a token](Self::may_hide_a_last_token). A verdict needs those, but they can make
    /// the model hundreds of times as large.
    pub(crate) shows_last_tokens: bool,
}

impl<'a> Context<'a> {
    /// The split whose block an inclusive join closes, if the translation makes use of that.
    pub(super) fn closed_split(&self, join: NodeId) -> Option<NodeId> {
        let split = self.facts.blocks.split_of.get(&join).copied();
        // A scope with one token needs no tokens for the branches that are not taken, and would not
        // clear them when it is left early.
        let is_sequential = self.facts.is_sequential[self.graph.nodes[join].scope];
        split.filter(|_| self.takes_short_cut(join) && !is_sequential)
    }

    /// Where the token of a branch that is not taken goes, if an inclusive join waits for it.
    pub(super) fn bypass(&self, first: EdgeId) -> Option<Place> {
        let &last = self.facts.blocks.last_edge.get(&first)?;
        let join = self.graph.edges[last].target;
        self.closed_split(join).map(|_| Place::Flow(last))
    }

    fn takes_short_cut(&self, join: NodeId) -> bool {
        // The short cut lets one token of each branch through, and so loses the runs with two.
        let may_lose_runs = self.purpose == Purpose::Runs
            && (self.facts.wide_joins.get(&join)).is_some_and(|it| it.splits_further);
        self.purpose == Purpose::Model
            || (self.graph.incoming(join).len() > MAX_JOINED && !may_lose_runs)
    }

    pub(super) fn waits_for_all(&self, v: NodeId) -> bool {
        let nodes = &self.graph.nodes;
        let is_join = nodes[v].kind == Kind::Parallel && self.graph.incoming(v).len() > 1;
        is_join
            || self
                .closed_split(v)
                .is_some_and(|split| !nodes[split].is_choice())
    }

    /// Whether it is an inclusive join that has to see where the other tokens are.
    pub(super) fn looks_upstream(&self, v: NodeId) -> bool {
        let node = &self.graph.nodes[v];
        node.kind == Kind::Inclusive
            && self.graph.incoming(v).len() > 1
            && self.closed_split(v).is_none()
            && !(self.facts.is_sequential[node.scope] && self.takes_short_cut(v))
    }

    /// The branches of an inclusive join that deals with them one by one. A diagnosis is clearer
    /// with a join of one step, so it keeps that for as long as it can.
    pub(super) fn wide_join(&self, v: NodeId) -> Option<&'a WideJoin> {
        let is_wanted = self.purpose == Purpose::Runs || self.graph.incoming(v).len() > MAX_JOINED;
        let found = self.facts.wide_joins.get(&v);
        found.filter(|_| is_wanted && self.looks_upstream(v))
    }

    /// Whether the token stays in an event-based gateway until the flow's target has its message.
    pub(super) fn is_taken_from_gateway(&self, edge: EdgeId) -> bool {
        let edge = &self.graph.edges[edge];
        self.graph.nodes[edge.source].kind == Kind::EventBased
            && self.facts.messages.receipt(edge.target) == Receipt::Before
            && !self.waits_for_all(edge.target)
            && !self.looks_upstream(edge.target)
    }

    /// The boundary events that can happen while an activity runs, and that do or do not interrupt.
    pub(super) fn watchers(
        &self,
        v: NodeId,
        interrupts: bool,
    ) -> impl Iterator<Item = NodeId> + Clone {
        self.graph.boundary_events(v).filter(move |&event| {
            self.graph.nodes[event].interrupts == interrupts
                && self.facts.throws.fires_at_any_moment(self.graph, event)
        })
    }

    /// Whether it is a subprocess in which the tokens of two instances could not be told apart, where
    /// that matters: it has to see that all of its tokens have ended, a join could make one token of
    /// two, an event watches it, or it compensates what has completed in it.
    pub(crate) fn takes_one_instance(&self, scope: ScopeId) -> bool {
        self.graph.scopes[scope].owner.is_some_and(|v| {
            let mut watchers = self.watchers(v, true).chain(self.watchers(v, false));
            !self.facts.is_sequential[scope]
                || self.facts.has_join[scope]
                || self.facts.compensates[scope]
                || watchers.next().is_some()
        })
    }

    /// Whether it has no flow out, and ends its tokens where the net of a model does not count them.
    pub(super) fn may_hide_a_last_token(&self, v: NodeId) -> bool {
        let node = &self.graph.nodes[v];
        node.kind != Kind::End
            && self.graph.exits(v).next().is_none()
            && !self.facts.is_sequential[node.scope]
            && (self.facts.may_repeat[v] || self.graph.scopes[node.scope].owner.is_some())
    }

    /// Whether a boundary event can end a task's wait for its message.
    pub(super) fn can_time_out(&self, v: NodeId) -> bool {
        self.graph.nodes[v].kind == Kind::Task && self.facts.messages.receipt(v) == Receipt::Before
    }

    /// The flag that keeps a subprocess from being compensated, if it can be both interrupted by an
    /// event subprocess and compensated.
    pub(super) fn failure_flag(&self, v: NodeId) -> Option<Place> {
        let content = self.graph.content(v);
        let content = content.filter(|_| self.facts.compensations.is_recorded(v))?;
        let mut inside = self.event_subprocesses(content);
        (inside.any(|u| self.graph.nodes[u].interrupts)).then_some(Place::Failed(v))
    }

    pub(super) fn inboxes(&self, v: NodeId) -> Vec<Place> {
        self.facts.messages.inboxes(self.graph, v)
    }

    /// Those that a trigger starts while the scope runs.
    pub(super) fn event_subprocesses(&self, scope: ScopeId) -> impl Iterator<Item = NodeId> {
        let members = self.graph.members(scope).iter().copied();
        members.filter(|&v| self.graph.nodes[v].is_event_subprocess && !self.graph.is_handler(v))
    }

    /// The flags of those triggers that fire once and do not interrupt.
    pub(super) fn timers(&self, triggered: impl Iterator<Item = NodeId>) -> Vec<Place> {
        let nodes = &self.graph.nodes;
        let once = triggered.filter(|&v| !nodes[v].interrupts && nodes[v].fires_once());
        once.map(Place::Armed).collect()
    }

    /// Adds the transition of a step, with the id of its node or flow.
    pub(super) fn transition(
        &self,
        net: &mut NetBuilder,
        words: &Words<'_>,
        act: Act,
    ) -> TransitionId {
        let graph = self.graph;
        let t = match act {
            Act::Happen(v) => net.transition(&graph.nodes[v].id, self.labels.of(graph, v)),
            Act::Choose(e) if !graph.edges[e].id.is_empty() => {
                net.transition(&graph.edges[e].id, None)
            }
            _ => net.auxiliary_transition(""),
        };
        let description = match act {
            Act::Happen(v) | Act::Route(v) => words.describe(v),
            Act::Finish(v) => format!("the end of {}", words.describe(v)),
            Act::Choose(edge) => words.describe_edge(edge),
            Act::Manage(scope) => words.describe_scope(scope),
        };
        net.set_description(t, &description);
        t
    }

    /// Adds the place in which the token rests that ends with this act.
    pub(super) fn sink(&self, net: &mut NetBuilder, words: &Words<'_>, act: Act) -> PlaceId {
        let (id, description) = match act.node(self.graph) {
            Some(v) if self.graph.nodes[v].kind == Kind::End => {
                (&*self.graph.nodes[v].id, words.describe(v))
            }
            Some(v) => ("", format!("the end after {}", words.describe(v))),
            None => ("", "the end".to_owned()),
        };
        let sink = net.place(id);
        net.set_description(sink, &description);
        sink
    }
}
