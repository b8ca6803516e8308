//! What messages call the parts of a diagram.

use std::cell::OnceCell;
use std::collections::HashMap;
use std::hash::Hash;

use wf2powl_xml::quoted;

use super::graph::Graph;
use super::index::{EdgeId, NodeId, ScopeId, Table};
use super::process::{Definition, Exception, Kind, Node, shown};

/// Longer ids are made by an editor, which rarely shows them. They would bury a run in noise.
const SHORT_ID: usize = 16;

/// How many nodes are looked at to find a named neighbour.
const NEIGHBOURHOOD: usize = 32;

#[derive(Clone, Copy)]
enum Direction {
    Before,
    After,
}

pub(crate) struct Words<'a> {
    graph: &'a Graph,
    /// No other node is shown with the same noun and name.
    is_known_by_name: Table<NodeId, bool>,
    /// No other node of its pool is. Also true for a pool's only nameless start or end event.
    is_known_in_pool: OnceCell<Table<NodeId, bool>>,
    /// A node is described for each of its steps and flows.
    descriptions: Table<NodeId, OnceCell<String>>,
}

/// For each node, whether it has a key that no other has.
fn unique<K: Hash + Eq>(graph: &Graph, key: impl Fn(NodeId) -> Option<K>) -> Table<NodeId, bool> {
    let mut bearers = HashMap::new();
    for (v, key) in graph.nodes.keys().filter_map(|v| Some((v, key(v)?))) {
        let bearer = bearers.entry(key);
        bearer.and_modify(|only| *only = None).or_insert(Some(v));
    }
    let mut is_unique = graph.nodes.beside(false);
    for v in bearers.into_values().flatten() {
        is_unique[v] = true;
    }
    is_unique
}

/// An event is called by the symbol in it.
fn event_noun(event: &Node) -> &'static str {
    match (event.kind, &event.definitions[..]) {
        (Kind::End, [Definition::Terminate]) => "terminate event",
        (Kind::End, [Definition::Exception(Exception::Error, _)]) => "error end event",
        (Kind::Intermediate, [Definition::Message]) => "message event",
        (Kind::Intermediate | Kind::Boundary, [Definition::Timer { .. }]) => "timer",
        _ => event.noun,
    }
}

impl<'a> Words<'a> {
    pub(crate) fn new(graph: &'a Graph) -> Self {
        let name = |v| {
            let node: &Node = &graph.nodes[v];
            (!node.name.is_empty()).then(|| (node.noun, quoted(&node.name)))
        };
        Self {
            graph,
            is_known_by_name: unique(graph, name),
            is_known_in_pool: OnceCell::new(),
            descriptions: graph.nodes.beside(OnceCell::new()),
        }
    }

    fn is_known_in_pool(&self, v: NodeId) -> bool {
        let graph = self.graph;
        let key = |v| {
            let node: &Node = &graph.nodes[v];
            let is_telling = !node.name.is_empty() || matches!(node.kind, Kind::Start | Kind::End);
            is_telling.then(|| (graph.pool_of(v), node.noun, quoted(&node.name)))
        };
        // A nameless one is "the end event" only if there is no other, named or not.
        let node = &graph.nodes[v];
        let mut pool = graph
            .nodes
            .entries()
            .filter(|&(u, _)| graph.pool_of(u) == graph.pool_of(v));
        self.is_known_in_pool.get_or_init(|| unique(graph, key))[v]
            && (!node.name.is_empty() || !pool.any(|(u, other)| u != v && other.kind == node.kind))
    }

    /// For the description of a net's node: `task "Pay" (t1)`, without a long id if the name is enough.
    pub(crate) fn describe(&self, v: NodeId) -> String {
        self.description(v).to_owned()
    }

    fn description(&self, v: NodeId) -> &str {
        let node = &self.graph.nodes[v];
        self.descriptions[v].get_or_init(|| {
            if self.is_known_by_name[v] && node.id.len() > SHORT_ID {
                format!("{} {}", node.noun, quoted(&node.name))
            } else {
                node.identify()
            }
        })
    }

    pub(crate) fn describe_edge(&self, edge: EdgeId) -> String {
        let edge = &self.graph.edges[edge];
        let [source, target] = [edge.source, edge.target].map(|v| self.description(v));
        match &*edge.id {
            "" => ["the way from ", source, " to ", target].concat(),
            id if id.len() > SHORT_ID => ["the flow from ", source, " to ", target].concat(),
            id => ["flow ", &shown(id), " from ", source, " to ", target].concat(),
        }
    }

    pub(crate) fn describe_scope(&self, scope: ScopeId) -> String {
        let scope = &self.graph.scopes[scope];
        match (scope.owner, &*scope.pool_name) {
            (Some(owner), _) => self.describe(owner),
            (None, "") => "the process".to_owned(),
            (None, name) => format!("pool {}", quoted(name)),
        }
    }

    /// For a refusal: with its id, and if it has no name also with its neighbour.
    pub(crate) fn identify(&self, v: NodeId) -> String {
        let node = &self.graph.nodes[v];
        match &*node.name {
            "" if node.id.is_empty() => format!("a {}{}", node.noun, self.place_of(v)),
            name if node.id.is_empty() => format!("{} {}", node.noun, quoted(name)),
            "" => node.identify() + &self.place_of(v),
            _ => node.identify(),
        }
    }

    /// As a person would point at it: `"Pack"`, `the choice "Large amount?"`, or
    /// `the parallel join after "Pack"`.
    pub(crate) fn node(&self, v: NodeId) -> String {
        let node = &self.graph.nodes[v];
        let is_known = self.is_known_in_pool(v);
        let place = if is_known {
            String::new()
        } else {
            self.place_of(v)
        };
        match (&*node.name, &*place) {
            ("", _) if is_known => format!("the {}", self.noun(v)),
            ("", _) if node.is_activity() => self.by_name(v),
            (_, "") => self.by_name(v),
            ("", _) => format!("the {}{place}", self.noun(v)),
            _ => format!("{} ({})", self.by_name(v), place.trim_start()),
        }
    }

    /// As [`node`](Self::node), and with its pool if there are several.
    pub(crate) fn node_in_pool(&self, v: NodeId) -> String {
        match self.pool(v) {
            Some(pool) => format!("{} in pool {}", self.node(v), quoted(pool)),
            None => self.node(v),
        }
    }

    /// The name of a node's pool, if it has one and there are several.
    pub(crate) fn pool(&self, v: NodeId) -> Option<&'a str> {
        let name = &self.graph.scopes[self.graph.pool_of(v)].pool_name;
        let last = NodeId(self.graph.nodes.len() as u32 - 1);
        let are_several = self.graph.pool_of(last) != self.graph.pool_of(NodeId(0));
        Some(name.as_str()).filter(|name| are_several && !name.is_empty())
    }

    /// What a flow out of a split leads to.
    pub(crate) fn destination(&self, edge: EdgeId) -> String {
        let v = self.graph.edges[edge].target;
        let target = &self.graph.nodes[v];
        if !target.name.is_empty() || target.is_activity() {
            return self.by_name(v);
        }
        // What lies behind it tells the branches apart; what lies before is the split itself.
        match self.neighbour(v, Direction::After) {
            Some(next) => format!("the {} before {}", self.noun(v), self.by_name(next)),
            None => format!("the {}", self.noun(v)),
        }
    }

    fn by_name(&self, v: NodeId) -> String {
        let node = &self.graph.nodes[v];
        match (node.kind, &*node.name) {
            (_, "") => format!("the {} {}", self.noun(v), shown(&node.id)),
            (Kind::Task, name) => quoted(name),
            (_, name) => format!("the {} {}", self.noun(v), quoted(name)),
        }
    }

    /// A gateway is called by what it does.
    fn noun(&self, v: NodeId) -> &'static str {
        let node = &self.graph.nodes[v];
        let joins = self.graph.incoming(v).len() > 1;
        let splits = self.graph.outgoing(v).len() > 1;
        match (node.kind, joins, splits) {
            _ if node.obstacle.is_some() => node.noun,
            _ if node.is_event_subprocess => "event subprocess",
            (Kind::Exclusive, _, true) => "choice",
            (Kind::Exclusive, true, false) => "exclusive merge",
            (Kind::Parallel, true, false) => "parallel join",
            (Kind::Parallel, false, true) => "parallel split",
            (Kind::Inclusive, true, false) => "inclusive join",
            (Kind::Inclusive, false, true) => "inclusive split",
            _ => event_noun(node),
        }
    }

    /// Such as ` after "Pack"`, or nothing if no named node is near.
    fn place_of(&self, v: NodeId) -> String {
        let graph = self.graph;
        if graph.nodes[v].kind == Kind::Boundary && !graph.incoming(v).is_empty() {
            return format!(" on {}", self.by_name(graph.host(v)));
        }
        let before = self.neighbour(v, Direction::Before);
        let after = self.neighbour(v, Direction::After);
        let is_adjacent = |u: NodeId| {
            graph
                .incoming(v)
                .iter()
                .any(|&e| graph.edges[e].source == u)
        };
        match (before, after) {
            // Other nameless nodes lie after that one too, so one neighbour would not be enough.
            (Some(before), Some(after)) if !is_adjacent(before) && before != after => {
                format!(
                    " between {} and {}",
                    self.by_name(before),
                    self.by_name(after)
                )
            }
            (Some(before), _) => format!(" after {}", self.by_name(before)),
            (None, Some(after)) => format!(" before {}", self.by_name(after)),
            (None, None) => String::new(),
        }
    }

    /// The nearest node with a name.
    fn neighbour(&self, v: NodeId, direction: Direction) -> Option<NodeId> {
        let graph = self.graph;
        let mut found = vec![v];
        for next in 0..NEIGHBOURHOOD {
            let &u = found.get(next)?;
            let edges = match direction {
                Direction::Before => graph.incoming(u),
                Direction::After => graph.outgoing(u),
            };
            for edge in edges.iter().take(NEIGHBOURHOOD).map(|&e| &graph.edges[e]) {
                let other = if edge.source == u {
                    edge.target
                } else {
                    edge.source
                };
                if found.contains(&other) {
                    continue;
                } else if !graph.nodes[other].name.is_empty() {
                    return Some(other);
                }
                found.push(other);
            }
        }
        None
    }
}
