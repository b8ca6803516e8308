//! The rules for a composite's children and edges.

use std::borrow::Cow;
use std::collections::{HashMap, HashSet};

use wf2powl_net::{NetBuilder, PlaceId, TransitionId, WorkflowNet, list_some};

use super::error::{Fault, quoted};
use super::{END, START};
use crate::{Kind, ModelBuilder, ModelError, NodeId, Vertex};

pub(super) struct Member<'a> {
    pub(super) id: Cow<'a, str>,
    pub(super) node: NodeId,
    pub(super) at: usize,
}

pub(super) struct Place<'a> {
    pub(super) id: Cow<'a, str>,
    pub(super) name: Cow<'a, str>,
    pub(super) at: usize,
}

pub(super) struct Edge<'a> {
    pub(super) source: Cow<'a, str>,
    pub(super) target: Cow<'a, str>,
    pub(super) at: usize,
}

/// Unlike the builder, the format refuses what is not in normal form.
pub(super) fn build(
    builder: &mut ModelBuilder,
    kind: Kind,
    children: &[Member<'_>],
    places: &[Place<'_>],
    edges: &[Edge<'_>],
    at: usize,
) -> Result<NodeId, Fault> {
    if kind != Kind::Net && children.len() < 2 {
        let message = "a composite has at least two children";
        return Err(Fault::new(at, message, "write a single child in its place").in_field("nodes"));
    }
    let ends = resolve(kind, children, places, edges)?;
    let nodes: Vec<NodeId> = children.iter().map(|child| child.node).collect();
    let positions = || ends.iter().filter_map(|&edge| between_children(edge));
    let built = match kind {
        Kind::Net => builder.net(net(children, places, positions(), at)?, &nodes),
        Kind::PartialOrder => builder.partial_order(&nodes, &positions().collect::<Vec<_>>()),
        _ => builder.choice_graph(&nodes, &ends),
    };
    let id = built.map_err(|error| match error {
        ModelError::Cycle(cycle) => {
            let ids = list_some(&cycle, |&child| quoted(&children[child].id));
            let message = format!("the edges form a cycle through {ids}");
            Fault::new(at, message, "model a loop with a choice graph").in_field("edges")
        }
        ModelError::OffPath(i) => {
            let id = quoted(&children[i].id);
            let message = format!("{id} is on no path from {START} to {END}");
            Fault::new(children[i].at, message, "connect or remove it").in_item("nodes", i)
        }
        other => Fault::new(at, other.to_string(), "correct the edges").in_field("edges"),
    })?;
    let node = builder.node(id);
    if kind == Kind::PartialOrder && node.edges().len() < edges.len() {
        let ids = |(u, v): (usize, usize)| (node.child(u).id(), node.child(v).id());
        let kept: HashSet<_> = node.edges().filter_map(between_children).map(ids).collect();
        if let Some(i) = positions().position(|(u, v)| !kept.contains(&(nodes[u], nodes[v]))) {
            return Err(bad_edge(
                edges,
                i,
                "follows from others, and the order must be reduced",
            ));
        }
    }
    Ok(id)
}

/// The ends of the edges. Places are numbered after the children.
fn resolve(
    kind: Kind,
    children: &[Member<'_>],
    places: &[Place<'_>],
    edges: &[Edge<'_>],
) -> Result<Vec<(Vertex, Vertex)>, Fault> {
    let mut vertices = HashMap::with_capacity(children.len() + places.len() + 2);
    let nodes = (children.iter().enumerate()).map(|(i, child)| (&*child.id, child.at, "nodes", i));
    let places = (places.iter().enumerate()).map(|(i, place)| (&*place.id, place.at, "places", i));
    for (position, (id, at, key, i)) in nodes.chain(places).enumerate() {
        let message = match id {
            "" => "the id is missing or empty".to_owned(),
            START | END => format!("the id {id} is reserved"),
            _ if vertices.insert(id, Vertex::Child(position)).is_none() => continue,
            _ => format!("a sibling has the id {}", quoted(id)),
        };
        let fault = Fault::new(at, message, "give each child an id of its own");
        return Err(fault.in_field("id").in_item(key, i));
    }
    if kind == Kind::ChoiceGraph {
        vertices.extend([(START, Vertex::Start), (END, Vertex::End)]);
    }
    let is_child = |vertex| vertex < Vertex::Child(children.len());
    let mut seen = HashSet::with_capacity(edges.len());
    let mut ends = Vec::with_capacity(edges.len());
    for (i, edge) in edges.iter().enumerate() {
        let find = |id: &str, key| {
            vertices.get(id).copied().ok_or_else(|| {
                let message = format!("no child has the id {}", quoted(id));
                Fault::new(edge.at, message, "correct the id")
                    .in_field(key)
                    .in_item("edges", i)
            })
        };
        let (u, v) = (find(&edge.source, "source")?, find(&edge.target, "target")?);
        let cause = match (u, v) {
            (Vertex::End, _) | (_, Vertex::Start) => "runs backwards",
            (Vertex::Start, Vertex::End) => "is not allowed; make the graph skippable",
            _ if kind == Kind::Net && is_child(u) == is_child(v) => {
                "does not join a node and a place"
            }
            _ if u == v => "is not allowed; make the child repeatable",
            _ if !seen.insert((u, v)) => "is repeated",
            _ => {
                ends.push((u, v));
                continue;
            }
        };
        return Err(bad_edge(edges, i, cause));
    }
    Ok(ends)
}

fn net(
    children: &[Member<'_>],
    places: &[Place<'_>],
    arcs: impl Iterator<Item = (usize, usize)>,
    at: usize,
) -> Result<WorkflowNet, Fault> {
    let mut net = NetBuilder::new();
    for child in children {
        let t = net.transition(&child.id, None);
        net.set_description(t, &format!("node {}", quoted(&child.id)));
    }
    for place in places {
        net.named_place(
            &place.id,
            Some(&*place.name).filter(|name| !name.is_empty()),
        );
    }
    let place = |position| PlaceId::new(position - children.len());
    for (u, v) in arcs {
        if u < children.len() {
            net.output(TransitionId::new(u), place(v))
        } else {
            net.input(place(u), TransitionId::new(v))
        }
    }
    let net = net.build().map_err(|error| error.to_string());
    (net.and_then(|net| WorkflowNet::new(net).map_err(|error| error.to_string())))
        .map_err(|message| Fault::new(at, message, "correct the edges").in_field("edges"))
}

fn between_children(edge: (Vertex, Vertex)) -> Option<(usize, usize)> {
    match edge {
        (Vertex::Child(u), Vertex::Child(v)) => Some((u, v)),
        _ => None,
    }
}

fn bad_edge(edges: &[Edge<'_>], i: usize, cause: &str) -> Fault {
    let (source, target) = (quoted(&edges[i].source), quoted(&edges[i].target));
    let message = format!("the edge from {source} to {target} {cause}");
    Fault::new(edges[i].at, message, "remove the edge").in_item("edges", i)
}
