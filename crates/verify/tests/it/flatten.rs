//! The same model with fewer levels, so that a proof cannot rest on equal nesting.

use wf2powl_model::{Kind, Model, ModelBuilder, Node, NodeId, Operator, Vertex};

/// Nodes and edges that are yet to become part of a composite.
#[derive(Default)]
struct Piece {
    nodes: Vec<NodeId>,
    edges: Vec<(usize, usize)>,
    first: Vec<usize>,
    last: Vec<usize>,
}

/// Merges partial orders into those around them, and sequences and choice graphs into choice graphs.
pub(crate) fn flattened(model: &Model) -> Model {
    let mut merged_into: Vec<Option<Kind>> = vec![None; model.node_count()];
    for node in model.nodes().rev() {
        let kind = merged_into[node.id().index()].unwrap_or(node.kind());
        for child in node.children() {
            let fits = child.kind() == kind || child.operator() == Some(Operator::Sequence);
            let plain = !child.is_skippable() && !child.is_repeatable();
            merged_into[child.id().index()] = (fits && plain).then_some(kind);
        }
    }
    let mut builder = ModelBuilder::new();
    let mut pieces: Vec<Piece> = Vec::new();
    for node in model.nodes() {
        let mut piece = joined(node, &mut pieces);
        if merged_into[node.id().index()].is_none() {
            piece = Piece {
                nodes: vec![built(&mut builder, node, &piece)],
                edges: Vec::new(),
                first: vec![0],
                last: vec![0],
            };
        }
        pieces.push(piece);
    }
    builder.finish(pieces.pop().unwrap().nodes[0]).unwrap()
}

fn joined(node: Node<'_>, pieces: &mut [Piece]) -> Piece {
    let (mut whole, mut ends) = (Piece::default(), Vec::new());
    for child in node.children() {
        let piece = std::mem::take(&mut pieces[child.id().index()]);
        let shift = whole.nodes.len();
        whole.nodes.extend(piece.nodes);
        (whole.edges).extend(piece.edges.iter().map(|&(u, v)| (u + shift, v + shift)));
        ends.push(
            [piece.first, piece.last].map(|end| Vec::from_iter(end.iter().map(|u| u + shift))),
        );
    }
    for edge in node.edges() {
        match edge {
            (Vertex::Child(u), Vertex::Child(v)) => {
                for &from in &ends[u][1] {
                    whole.edges.extend(ends[v][0].iter().map(|&to| (from, to)));
                }
            }
            (_, Vertex::Child(v)) => whole.first.extend(&ends[v][0]),
            (Vertex::Child(u), _) => whole.last.extend(&ends[u][1]),
            _ => unreachable!("a skip is a mark"),
        }
    }
    if node.kind() == Kind::PartialOrder {
        for (position, [first, last]) in ends.iter().enumerate() {
            if node.edges().all(|edge| edge.1 != Vertex::Child(position)) {
                whole.first.extend(first);
            }
            if node.edges().all(|edge| edge.0 != Vertex::Child(position)) {
                whole.last.extend(last);
            }
        }
    }
    whole
}

fn built(builder: &mut ModelBuilder, node: Node<'_>, piece: &Piece) -> NodeId {
    let id = match node.kind() {
        Kind::PartialOrder => builder.partial_order(&piece.nodes, &piece.edges).unwrap(),
        Kind::ChoiceGraph => {
            let inner = (piece.edges.iter()).map(|&(u, v)| (Vertex::Child(u), Vertex::Child(v)));
            let first = (piece.first.iter()).map(|&v| (Vertex::Start, Vertex::Child(v)));
            let last = (piece.last.iter()).map(|&u| (Vertex::Child(u), Vertex::End));
            let edges: Vec<_> = inner.chain(first).chain(last).collect();
            builder.choice_graph(&piece.nodes, &edges).unwrap()
        }
        _ => builder.leaf("", node.label()),
    };
    if node.is_skippable() {
        builder.make_skippable(id);
    }
    if node.is_repeatable() {
        builder.make_repeatable(id);
    }
    id
}
