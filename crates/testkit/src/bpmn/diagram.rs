//! What the oracle knows of a file.

use std::ops::{Index, IndexMut};

/// The control flow of a BPMN file. It displays as such a file.
#[derive(Clone, Debug, Default)]
pub struct Diagram {
    pub(super) nodes: Vec<Node>,
    pub(super) flows: Vec<Flow>,
    /// Message flows between nodes, from the sender to the reader.
    pub(super) messages: Vec<(NodeId, NodeId)>,
    /// From a compensation event on a boundary to its handler.
    pub(super) associations: Vec<(NodeId, NodeId)>,
}

/// Why the oracle has no answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Unjudged {
    /// The file breaks a rule of BPMN, such as with a loose arrow.
    Malformed(&'static str),
    /// The file has something that the oracle does not play, such as a complex gateway.
    NotPlayed(&'static str),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct NodeId(pub(super) usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct FlowId(pub(super) usize);

#[derive(Clone, Debug)]
pub(super) struct Node {
    pub(super) id: String,
    pub(super) name: String,
    pub(super) kind: Kind,
    /// The pool or subprocess that holds it. A pool has none.
    pub(super) scope: Option<NodeId>,
    pub(super) triggers: Vec<Trigger>,
    /// Of a boundary event, or the start event of an event subprocess.
    pub(super) interrupts: bool,
    /// Of a catching event: whether it waits for all its triggers, and not for any one.
    pub(super) needs_all: bool,
    /// Of a receive task: whether its message starts the pool.
    pub(super) instantiates: bool,
    /// Of an activity: whether it runs only to compensate another.
    pub(super) is_for_compensation: bool,
    pub(super) repeat: Repeat,
    /// Of a call activity: the id of the process that it names.
    pub(super) calls: Option<String>,
    /// The node whose copy it is, and whose messages it shares. No file has such a node.
    pub(super) twin_of: Option<NodeId>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Pool,
    Task,
    Subprocess,
    EventSubprocess,
    Start,
    Catch,
    Throw,
    End,
    /// With the activity that it is attached to.
    Boundary(NodeId),
    Exclusive,
    EventBased,
    Parallel,
    Inclusive,
}

/// An event definition.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Trigger {
    /// A timer that fires once.
    Deadline,
    Terminate,
    Link(String),
    /// With its code, if it has one.
    Exception(Exception, Option<String>),
    Compensation {
        /// Of a throw: the id of the one activity that it undoes, if it names one.
        activity: Option<String>,
        /// Of a throw: whether its token waits for the handlers.
        waits: bool,
    },
    Message,
    /// A signal, a condition or another timer: it may come at any time.
    Other,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Exception {
    Error,
    Escalation,
    Cancel,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Repeat {
    Once,
    OnceOrMore,
    ZeroOrMore,
}

#[derive(Clone, Debug)]
pub(super) struct Flow {
    pub(super) id: String,
    pub(super) from: NodeId,
    pub(super) to: NodeId,
    pub(super) guard: Guard,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Guard {
    Always,
    Condition,
    Default,
}

impl Diagram {
    /// Adds a nameless node that interrupts, if it can, and does not repeat.
    pub(super) fn add(&mut self, id: String, kind: Kind, scope: Option<NodeId>) -> NodeId {
        self.nodes.push(Node {
            id,
            name: String::new(),
            kind,
            scope,
            triggers: Vec::new(),
            interrupts: true,
            needs_all: false,
            instantiates: false,
            is_for_compensation: false,
            repeat: Repeat::Once,
            calls: None,
            twin_of: None,
        });
        NodeId(self.nodes.len() - 1)
    }

    /// Adds a node with a new id.
    pub(super) fn add_new(&mut self, kind: Kind, scope: Option<NodeId>) -> NodeId {
        let mut ids = (self.nodes.len()..).map(|number| format!("n{number}"));
        let id = ids.find(|id| self.nodes.iter().all(|node| node.id != *id));
        self.add(id.expect("the numbers do not end"), kind, scope)
    }

    /// Adds a flow with a new id.
    pub(super) fn connect(&mut self, from: NodeId, to: NodeId, guard: Guard) -> FlowId {
        let mut ids = (self.flows.len()..).map(|number| format!("f{number}"));
        let id = ids.find(|id| self.flows.iter().all(|flow| flow.id != *id));
        let id = id.expect("the numbers do not end");
        self.flows.push(Flow {
            id,
            from,
            to,
            guard,
        });
        FlowId(self.flows.len() - 1)
    }

    /// Lets a flow end at a new node, and a new flow go on from there. Gives both.
    pub(super) fn insert(&mut self, flow: FlowId, kind: Kind) -> (NodeId, FlowId) {
        let target = self[flow].to;
        let node = self.add_new(kind, self[target].scope);
        self.flows[flow.0].to = node;
        (node, self.connect(node, target, Guard::Always))
    }

    pub(super) fn node_ids(&self) -> impl Iterator<Item = NodeId> + use<> {
        (0..self.nodes.len()).map(NodeId)
    }

    pub(super) fn flow_ids(&self) -> impl Iterator<Item = FlowId> + use<> {
        (0..self.flows.len()).map(FlowId)
    }

    pub(super) fn all(&self, test: impl Fn(&Node) -> bool) -> Vec<NodeId> {
        self.node_ids().filter(|&node| test(&self[node])).collect()
    }

    /// The node, the scope that holds it, and so on up to its pool.
    pub(super) fn ancestry(&self, node: NodeId) -> impl Iterator<Item = NodeId> {
        std::iter::successors(Some(node), |&node| self[node].scope)
    }

    pub(super) fn pool(&self, node: NodeId) -> NodeId {
        self.ancestry(node).last().unwrap_or(node)
    }

    /// The diagram without these nodes, what they hold or carry, and the arrows at any of them.
    pub(super) fn without(&self, is_removed: impl Fn(NodeId) -> bool) -> Self {
        let goes = |node| {
            self.ancestry(node).any(|node| match self[node].kind {
                Kind::Boundary(host) => is_removed(node) || is_removed(host),
                _ => is_removed(node),
            })
        };
        let kept = Vec::from_iter(self.node_ids().filter(|&node| !goes(node)));
        let renumbered = |node| kept.binary_search(&node).ok().map(NodeId);
        let mut rest = Self::default();
        for &old in &kept {
            let mut node = self[old].clone();
            node.scope = node.scope.and_then(renumbered);
            if let Kind::Boundary(host) = &mut node.kind {
                *host = renumbered(*host).expect("an event goes with its activity");
            }
            rest.nodes.push(node);
        }
        for flow in &self.flows {
            if let Some((from, to)) = renumbered(flow.from).zip(renumbered(flow.to)) {
                let flow = flow.clone();
                rest.flows.push(Flow { from, to, ..flow });
            }
        }
        let arrow = |&(from, to): &(NodeId, NodeId)| renumbered(from).zip(renumbered(to));
        rest.messages = self.messages.iter().filter_map(arrow).collect();
        rest.associations = self.associations.iter().filter_map(arrow).collect();
        rest
    }
}

impl Node {
    pub(super) fn is_activity(&self) -> bool {
        matches!(self.kind, Kind::Task | Kind::Subprocess)
    }

    /// Whether it is an event that throws or catches compensation.
    pub(super) fn is_compensation(&self) -> bool {
        (self.triggers.iter()).any(|it| matches!(it, Trigger::Compensation { .. }))
    }

    /// Whether it is an event that throws or catches a cancellation.
    pub(super) fn is_cancel(&self) -> bool {
        (self.triggers).contains(&Trigger::Exception(Exception::Cancel, None))
    }

    pub(super) fn label(&self) -> &str {
        if self.name.is_empty() {
            &self.id
        } else {
            &self.name
        }
    }
}

impl Index<NodeId> for Diagram {
    type Output = Node;

    fn index(&self, node: NodeId) -> &Node {
        &self.nodes[node.0]
    }
}

impl IndexMut<NodeId> for Diagram {
    fn index_mut(&mut self, node: NodeId) -> &mut Node {
        &mut self.nodes[node.0]
    }
}

impl Index<FlowId> for Diagram {
    type Output = Flow;

    fn index(&self, flow: FlowId) -> &Flow {
        &self.flows[flow.0]
    }
}
