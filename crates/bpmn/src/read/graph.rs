//! The flow graph of the chosen processes, with every id looked up.

use std::collections::{HashMap, HashSet};

use wf2powl_graph::Rows;

use super::index::{EdgeId, MessageId, NodeId, ScopeId, Table};
use super::process::{Kind, Node, Scope};

/// When an edge gets a token from a node that is not an exclusive or parallel gateway.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Guard {
    Always,
    Condition,
    /// When no condition holds.
    Default,
    /// From an activity to its boundary event.
    Attachment,
}

/// A sequence flow, a link, or the attachment of a boundary event. Only the first has an id.
#[derive(Clone, Debug)]
pub(crate) struct Edge {
    pub(crate) id: String,
    pub(crate) name: String,
    pub(crate) source: NodeId,
    pub(crate) target: NodeId,
    pub(crate) guard: Guard,
}

/// A message flow between nodes of two pools.
#[derive(Clone, Debug)]
pub(crate) struct Message {
    pub(crate) id: String,
    pub(crate) source: NodeId,
    pub(crate) target: NodeId,
}

/// The nodes that get a token when a scope starts.
#[derive(Clone, Debug, Default)]
pub(crate) struct Starts {
    /// The start events, of which one happens.
    pub(crate) alternatives: Vec<NodeId>,
    /// The other nodes without an incoming flow, which all start.
    pub(crate) together: Vec<NodeId>,
}

#[derive(Clone, Debug)]
pub(crate) struct Graph {
    pub(crate) name: String,
    pub(crate) nodes: Table<NodeId, Node>,
    pub(crate) edges: Table<EdgeId, Edge>,
    pub(crate) scopes: Table<ScopeId, Scope>,
    pub(crate) messages: Table<MessageId, Message>,
    /// The activity that undoes an activity.
    pub(crate) handlers: HashMap<NodeId, NodeId>,
    /// The code of each error and escalation, by its id.
    pub(crate) codes: HashMap<String, String>,
    incoming: Rows<EdgeId>,
    outgoing: Rows<EdgeId>,
    members: Rows<NodeId>,
    pools: Table<ScopeId, ScopeId>,
}

impl Graph {
    pub(crate) fn new(
        nodes: Table<NodeId, Node>,
        edges: Table<EdgeId, Edge>,
        scopes: Table<ScopeId, Scope>,
    ) -> Self {
        let mut pools = Table::<ScopeId, ScopeId>::default();
        for (id, scope) in scopes.entries() {
            let pool = scope.owner.map_or(id, |owner| pools[nodes[owner].scope]);
            pools.add(pool);
        }
        let n = nodes.len();
        Self {
            incoming: Rows::new(n, edges.entries().map(|(e, edge)| (edge.target.0, e))),
            outgoing: Rows::new(n, edges.entries().map(|(e, edge)| (edge.source.0, e))),
            members: Rows::new(scopes.len(), nodes.entries().map(|(v, n)| (n.scope.0, v))),
            name: String::new(),
            messages: Table::default(),
            handlers: HashMap::new(),
            codes: HashMap::new(),
            nodes,
            edges,
            scopes,
            pools,
        }
    }

    pub(crate) fn incoming(&self, node: NodeId) -> &[EdgeId] {
        self.incoming.row(node.0)
    }

    pub(crate) fn outgoing(&self, node: NodeId) -> &[EdgeId] {
        self.outgoing.row(node.0)
    }

    pub(crate) fn members(&self, scope: ScopeId) -> &[NodeId] {
        self.members.row(scope.0)
    }

    /// The edges by which a node that is not interrupted goes on.
    pub(crate) fn exits(&self, node: NodeId) -> impl Iterator<Item = EdgeId> + Clone {
        let edges = self.outgoing(node).iter().copied();
        edges.filter(|&edge| self.edges[edge].guard != Guard::Attachment)
    }

    pub(crate) fn is_end(&self, node: NodeId) -> bool {
        self.exits(node).next().is_none()
    }

    pub(crate) fn boundary_events(&self, node: NodeId) -> impl Iterator<Item = NodeId> + Clone {
        let edges = self.outgoing(node).iter().map(|&edge| &self.edges[edge]);
        let attachments = edges.filter(|edge| edge.guard == Guard::Attachment);
        attachments.map(|edge| edge.target)
    }

    /// The activity that a boundary event is attached to.
    pub(crate) fn host(&self, event: NodeId) -> NodeId {
        debug_assert_eq!(self.nodes[event].kind, Kind::Boundary);
        self.edges[self.incoming(event)[0]].source
    }

    pub(crate) fn content(&self, node: NodeId) -> Option<ScopeId> {
        match self.nodes[node].kind {
            Kind::Subprocess(content) => Some(content),
            _ => None,
        }
    }

    pub(crate) fn parent(&self, scope: ScopeId) -> Option<ScopeId> {
        let owner = self.scopes[scope].owner?;
        Some(self.nodes[owner].scope)
    }

    /// A scope and those around it, from the inside out.
    pub(crate) fn outwards(&self, scope: ScopeId) -> impl Iterator<Item = ScopeId> {
        std::iter::successors(Some(scope), |&scope| self.parent(scope))
    }

    /// For each scope, whether it holds a node that passes the test, at any depth.
    pub(crate) fn scopes_holding(&self, test: impl Fn(NodeId) -> bool) -> Table<ScopeId, bool> {
        let mut holds = self.scopes.beside(false);
        for v in self.nodes.keys().filter(|&v| test(v)) {
            // The scopes around a marked one are marked already, so this takes linear time.
            for scope in self.outwards(self.nodes[v].scope) {
                if std::mem::replace(&mut holds[scope], true) {
                    break;
                }
            }
        }
        holds
    }

    pub(crate) fn pools(&self) -> impl Iterator<Item = ScopeId> {
        self.scopes.keys().filter(|&s| self.pools[s] == s)
    }

    /// The pool that a scope is, or lies in.
    pub(crate) fn pool(&self, scope: ScopeId) -> ScopeId {
        self.pools[scope]
    }

    pub(crate) fn pool_of(&self, node: NodeId) -> ScopeId {
        self.pools[self.nodes[node].scope]
    }

    /// Whether only compensation runs it.
    pub(crate) fn is_handler(&self, node: NodeId) -> bool {
        self.nodes[node].is_for_compensation && self.incoming(node).is_empty()
    }

    /// Whether it is a start event of a pool, or another node that is marked as starting one.
    pub(crate) fn may_start_pool(&self, v: NodeId) -> bool {
        let node = &self.nodes[v];
        (node.kind == Kind::Start || node.instantiates)
            && self.scopes[node.scope].owner.is_none()
            && self.incoming(v).is_empty()
            && !node.is_triggered()
            && !self.is_handler(v)
    }

    /// Beside a start event, only activities start without an incoming flow.
    pub(crate) fn starts(&self, scope: ScopeId) -> Starts {
        let mut starts = Starts::default();
        for &v in self.members(scope) {
            let node = &self.nodes[v];
            if !self.incoming(v).is_empty() || node.is_triggered() || self.is_handler(v) {
                continue;
            }
            if node.kind == Kind::Start || node.instantiates {
                starts.alternatives.push(v);
            } else if node.link().is_none() {
                starts.together.push(v);
            }
        }
        if !starts.alternatives.is_empty() {
            starts.together.retain(|&v| self.nodes[v].is_activity());
        }
        starts
    }

    /// The nodes of a scope that need no incoming edge to run.
    pub(crate) fn roots(&self, scope: ScopeId) -> impl Iterator<Item = NodeId> {
        let starts = self.starts(scope);
        let members = self.members(scope).iter().copied();
        let by_trigger =
            members.filter(|&v| self.nodes[v].is_event_subprocess || self.is_handler(v));
        by_trigger.chain(starts.alternatives).chain(starts.together)
    }

    /// The nodes that edges lead to from `starts`, those included, without entering `barrier`.
    /// Takes time in proportion to what it finds.
    pub(crate) fn downstream(
        &self,
        starts: impl IntoIterator<Item = NodeId>,
        barrier: Option<NodeId>,
    ) -> HashSet<NodeId> {
        let mut seen = HashSet::new();
        let mut pending: Vec<NodeId> = starts.into_iter().collect();
        while let Some(v) = pending.pop() {
            if Some(v) != barrier && seen.insert(v) {
                pending.extend(self.outgoing(v).iter().map(|&e| self.edges[e].target));
            }
        }
        seen
    }

    /// The targets of each node's edges, for the algorithms of the graph crate.
    pub(crate) fn successors(&self) -> Rows<u32> {
        let pairs = self.edges.iter().map(|edge| (edge.source.0, edge.target.0));
        Rows::new(self.nodes.len(), pairs)
    }
}
