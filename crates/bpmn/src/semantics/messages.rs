//! Who sends to whom, and which tasks send a request and wait for its reply.

use std::collections::HashSet;

use wf2powl_graph::Rows;
use wf2powl_net::{Meter, OutOfWork};

use crate::read::graph::Graph;
use crate::read::index::NodeId;
use crate::read::process::Kind;

/// When a node needs a message.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Receipt {
    Never,
    Before,
    /// After it has happened and sent.
    Reply,
}

#[derive(Clone, Debug)]
pub(crate) struct MessageFlows {
    /// By node, once for each message flow.
    readers: Rows<NodeId>,
    senders: Rows<NodeId>,
    requesters: HashSet<NodeId>,
}

impl MessageFlows {
    /// As if there were no message flows.
    pub(super) fn none(graph: &Graph) -> Self {
        let empty = Rows::new(graph.nodes.len(), std::iter::empty());
        Self {
            readers: empty.clone(),
            senders: empty,
            requesters: HashSet::new(),
        }
    }

    pub(super) fn new(graph: &Graph, meter: &mut Meter) -> Result<Self, OutOfWork> {
        let n = graph.nodes.len();
        let mut messages = Self {
            readers: Rows::new(n, graph.messages.iter().map(|m| (m.source.0, m.target))),
            senders: Rows::new(n, graph.messages.iter().map(|m| (m.target.0, m.source))),
            requesters: HashSet::new(),
        };
        for (v, node) in graph.nodes.entries() {
            let is_plain_task =
                node.kind == Kind::Task && !node.instantiates && !node.is_triggered();
            if is_plain_task
                && !messages.senders(v).is_empty()
                && messages.is_answered(graph, v, meter)?
            {
                messages.requesters.insert(v);
            }
        }
        Ok(messages)
    }

    pub(crate) fn readers(&self, sender: NodeId) -> &[NodeId] {
        self.readers.row(sender.0)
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

    /// Whether flows in other pools lead from what a task sends to a message for it.
    fn is_answered(
        &self,
        graph: &Graph,
        task: NodeId,
        meter: &mut Meter,
    ) -> Result<bool, OutOfWork> {
        #[derive(Clone, Copy, PartialEq, Eq, Hash)]
        enum Moment {
            Begins(NodeId),
            Ends(NodeId),
        }
        let begins = |&v: &NodeId| Moment::Begins(v);
        let mut pending: Vec<Moment> = self.readers(task).iter().map(begins).collect();
        let mut seen = HashSet::new();
        while let Some(moment) = pending.pop() {
            meter.spend(1)?;
            match moment {
                Moment::Begins(v) if v == task => return Ok(true),
                Moment::Begins(v) if graph.pool_of(v) == graph.pool_of(task) => {}
                _ if !seen.insert(moment) => {}
                Moment::Begins(v) => {
                    pending.extend(graph.boundary_events(v).map(Moment::Begins));
                    match graph.content(v) {
                        Some(content) => pending.extend(graph.roots(content).map(Moment::Begins)),
                        None => pending.push(Moment::Ends(v)),
                    }
                }
                Moment::Ends(v) => {
                    pending.extend(self.readers(v).iter().map(begins));
                    pending.extend(
                        graph
                            .exits(v)
                            .map(|e| Moment::Begins(graph.edges[e].target)),
                    );
                    if let Some(owner) = graph.scopes[graph.nodes[v].scope].owner {
                        // What leaves a subprocess early leaves it by a boundary event.
                        pending.extend(graph.boundary_events(owner).map(Moment::Begins));
                        pending.extend(graph.is_end(v).then_some(Moment::Ends(owner)));
                    }
                }
            }
        }
        Ok(false)
    }
}
