//! Who sends to whom, and what each reader waits for.

use std::collections::HashSet;

use wf2powl_graph::Rows;
use wf2powl_net::{Meter, OutOfWork};

use super::compensation::Compensations;
use super::exceptions::Throws;
use super::requests::{self, Causes};
use super::step::Place;
use crate::read::graph::Graph;
use crate::read::index::{MessageId, NodeId, ScopeId};
use crate::read::notes::Notes;
use crate::read::process::Definition;

/// When a node needs a message.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Receipt {
    Never,
    Before,
    /// After it has happened and sent.
    Reply,
}

/// The message flows that something waits for.
#[derive(Clone, Debug)]
pub(crate) struct MessageFlows {
    outgoing: Rows<MessageId>,
    incoming: Rows<MessageId>,
    /// By reader, once for each message flow.
    senders: Rows<NodeId>,
    /// The tasks that send first, and end with the reply.
    requesters: HashSet<NodeId>,
}

impl MessageFlows {
    /// As if there were no message flows.
    pub(super) fn none(graph: &Graph) -> Self {
        Self::of(graph, |_| false)
    }

    pub(super) fn new(
        graph: &Graph,
        throws: &Throws,
        compensations: &Compensations,
        notes: &mut Notes,
        meter: &mut Meter,
    ) -> Result<Self, OutOfWork> {
        // An event that can do without its message may happen at any moment, so the message changes
        // nothing, unless it starts a pool.
        // An exception that an event throws is no such way round the message.
        let is_awaited = |v: NodeId| {
            let node = &graph.nodes[v];
            let is_drawn =
                |d: &Definition| matches!(d, Definition::Message | Definition::Exception(..));
            !node.has_other_trigger()
                || graph.may_start_pool(v)
                || (throws.throwers.contains_key(&v) && node.definitions.iter().all(is_drawn))
        };
        let mut flows = Self::of(graph, is_awaited);
        let causes = Causes {
            graph,
            flows: &flows,
            throws,
            compensations,
        };
        flows.requesters = requests::requesters(causes, notes, meter)?;
        Ok(flows)
    }

    fn of(graph: &Graph, is_awaited: impl Fn(NodeId) -> bool) -> Self {
        let n = graph.nodes.len();
        let kept = graph.messages.entries();
        let kept = Vec::from_iter(kept.filter(|(_, flow)| is_awaited(flow.target)));
        Self {
            outgoing: Rows::new(n, kept.iter().map(|&(id, flow)| (flow.source.0, id))),
            incoming: Rows::new(n, kept.iter().map(|&(id, flow)| (flow.target.0, id))),
            senders: Rows::new(n, kept.iter().map(|(_, flow)| (flow.target.0, flow.source))),
            requesters: HashSet::new(),
        }
    }

    pub(crate) fn outgoing(&self, sender: NodeId) -> &[MessageId] {
        self.outgoing.row(sender.0)
    }

    pub(crate) fn senders(&self, reader: NodeId) -> &[NodeId] {
        self.senders.row(reader.0)
    }

    pub(crate) fn receipt(&self, v: NodeId) -> Receipt {
        if self.senders(v).is_empty() {
            Receipt::Never
        } else if self.requesters.contains(&v) {
            Receipt::Reply
        } else {
            Receipt::Before
        }
    }

    /// Where the unread messages of a flow lie.
    pub(crate) fn inbox(&self, graph: &Graph, flow: MessageId) -> Place {
        let reader = graph.messages[flow].target;
        let is_apart = graph.nodes[reader].awaited_messages() > 1;
        Place::Inbox(reader, is_apart.then_some(flow))
    }

    /// The places from each of which a node takes one message; none if it needs no message.
    pub(crate) fn inboxes(&self, graph: &Graph, reader: NodeId) -> Vec<Place> {
        let flows = self.incoming.row(reader.0).iter();
        let mut inboxes = Vec::from_iter(flows.map(|&flow| self.inbox(graph, flow)));
        inboxes.dedup();
        inboxes
    }

    /// Whether each message to this node starts an instance of its pool.
    pub(crate) fn starts_pool(&self, graph: &Graph, v: NodeId) -> bool {
        graph.may_start_pool(v) && self.receipt(v) == Receipt::Before
    }

    /// Whether a pool has an instance even if no message comes.
    pub(super) fn starts_by_itself(&self, graph: &Graph, pool: ScopeId) -> bool {
        let starts = graph.starts(pool).alternatives;
        let needs_no_message =
            |&v: &NodeId| !self.starts_pool(graph, v) || graph.nodes[v].has_other_trigger();
        starts.is_empty() || starts.iter().any(needs_no_message)
    }
}
