//! What stands for each node of a model, in SVG and in DOT alike.

use wf2powl_model::{Kind, Model, Node, Operator, Vertex};

use crate::figure::{Badge, Look};

pub(crate) fn title(model: &Model) -> &str {
    model.metadata().name.as_deref().unwrap_or("POWL model")
}

/// What the model rests on, a sentence each. An approximation has a badge instead.
pub(crate) fn caveats(model: &Model) -> impl Iterator<Item = String> {
    model.metadata().caveats.iter().map(|it| it.as_note())
}

/// Which nodes get a box. A sequence needs one only to carry marks or a name, or to pass for a
/// transition of a net.
pub(crate) fn boxes(model: &Model) -> Vec<bool> {
    let needs_box = |node: Node<'_>| {
        let is_bare = badges(node).is_empty() && name(node).is_none();
        !(node.is_leaf() || is_bare && node.operator() == Some(Operator::Sequence))
    };
    let mut has_box: Vec<bool> = model.nodes().map(needs_box).collect();
    let nets = model.nodes().filter(|node| node.kind() == Kind::Net);
    for child in nets.flat_map(Node::children) {
        has_box[child.id().index()] = !child.is_leaf();
    }
    has_box
}

/// The arrows in a composite, those of [`Node::edges`] in their order. Its children are numbered
/// first, then its start and end marks or its places.
pub(crate) fn edges(node: Node<'_>) -> Vec<(usize, usize)> {
    let n = node.children().len();
    let position = |vertex| match vertex {
        Vertex::Start => n,
        Vertex::Child(child) => child,
        Vertex::End => n + 1,
    };
    let mut edges = Vec::from_iter(node.edges().map(|(u, v)| (position(u), position(v))));
    if let Some(net) = node.net() {
        for t in net.transitions() {
            edges.extend(net.inputs(t).iter().map(|p| (n + p.index(), t.index())));
            edges.extend(net.outputs(t).iter().map(|p| (t.index(), n + p.index())));
        }
    }
    edges
}

pub(crate) fn look(node: Node<'_>) -> Look {
    match node.kind() {
        Kind::Activity => Look::Activity,
        Kind::Silent => Look::Silent,
        Kind::PartialOrder => Look::OrderBox,
        Kind::ChoiceGraph => Look::ChoiceBox,
        Kind::Net => Look::NetBox,
    }
}

/// The words on a box.
pub(crate) fn heading(node: Node<'_>) -> String {
    let kind = match (node.operator(), node.kind()) {
        (Some(Operator::Sequence), _) => "sequence",
        (Some(Operator::Parallel), _) => "parallel",
        (Some(Operator::Choice), _) => "choice",
        (Some(Operator::Loop), _) => "loop",
        (_, Kind::PartialOrder) => "partial order",
        (_, Kind::ChoiceGraph) => "choice graph",
        _ => "workflow net",
    };
    match name(node) {
        Some(name) => format!("{kind}: {name}"),
        None => kind.to_owned(),
    }
}

/// Each mark of a node, with its word.
pub(crate) fn badges(node: Node<'_>) -> Vec<(Badge, &'static str)> {
    let marks = [
        (node.is_skippable(), (Badge::Skippable, "skippable")),
        (node.is_repeatable(), (Badge::Repeatable, "repeatable")),
        (node.is_copy(), (Badge::Copy, "copy")),
        (node.is_approximate(), (Badge::Approximate, "approximation")),
    ];
    let set = marks.into_iter().filter(|(is_set, _)| *is_set);
    set.map(|(_, mark)| mark).collect()
}

fn name(node: Node<'_>) -> Option<&str> {
    node.attributes()?.name.as_deref()
}
