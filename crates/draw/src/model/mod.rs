//! The scene of a model. Edges join only siblings, so each level is laid out alone, bottom-up;
//! a second pass, top-down, adds up the offsets.

mod level;
mod operators;

use wf2powl_layout::{Effort, Point, Shape};
use wf2powl_model::{Kind, Model, Node, Operator, Vertex};

use self::level::Level;
use crate::figure::{Accent, Badge, Figure, Look, PADDING};
use crate::scene::{Arrow, Scene};

/// A larger model is laid out quickly rather than thoroughly.
const MOST_NODES_FOR_THOROUGH: usize = 2000;

pub(crate) fn scene(model: &Model) -> Scene {
    let effort = match model.node_count() <= MOST_NODES_FOR_THOROUGH {
        true => Effort::Thorough,
        false => Effort::Quick,
    };
    let has_box = boxes(model);
    let mut blocks: Vec<Block> = Vec::with_capacity(model.node_count());
    for node in model.nodes() {
        if node.is_leaf() {
            blocks.push(Block::leaf(node));
            continue;
        }
        let shapes = node
            .children()
            .map(|child| blocks[child.id().index()].shape);
        let level = Level::new(node, &Vec::from_iter(shapes), effort);
        // Arrows from outside cannot reach the ends of a folded sequence, but they reach its box.
        let is_root = node.id() == model.root().id();
        let block = match has_box[node.id().index()] || level.is_folded && !is_root {
            true => Block::boxed(node, level),
            false => Block::bare(node, level, &blocks),
        };
        blocks.push(block);
    }
    place(model, blocks)
}

pub(crate) fn title(model: &Model) -> &str {
    model.metadata().name.as_deref().unwrap_or("POWL model")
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

/// The arrows in a composite. Its children are numbered first, then its start and end marks or its
/// places.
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

/// A node, measured.
struct Block {
    shape: Shape,
    /// None for a sequence without a box.
    figure: Option<Figure>,
    level: Option<Box<Level>>,
    /// Where the level is within the shape.
    offset: Point,
    /// The figures that arrows from outside lead to and come from.
    entry: usize,
    exit: usize,
}

impl Block {
    fn leaf(node: Node<'_>) -> Self {
        let mut figure = match node.label() {
            Some(label) => Figure::labelled(Look::Activity, label),
            None => Figure::symbol(Look::Silent),
        };
        figure.set_badges(badges(node).into_iter().map(|(badge, _)| badge).collect());
        figure.tooltip = match (node.label(), node.origin().filter(|_| node.is_copy())) {
            (Some(label), Some(origin)) => format!("{label} (copy of {origin})"),
            (label, _) => label.unwrap_or("silent step").to_owned(),
        };
        Self::of(node, figure)
    }

    fn bare(node: Node<'_>, level: Level, blocks: &[Self]) -> Self {
        let block = |position: usize| &blocks[node.child(position).id().index()];
        let count = node.children().len();
        let mut shape = Shape::new(level.size.x, level.size.y);
        shape.anchor = level.anchor;
        shape.reversible = (0..count).all(|position| block(position).shape.reversible);
        Self {
            shape,
            figure: None,
            level: Some(Box::new(level)),
            offset: Point::default(),
            entry: block(0).entry,
            exit: block(count - 1).exit,
        }
    }

    fn boxed(node: Node<'_>, level: Level) -> Self {
        let badges = badges(node).into_iter().map(|(badge, _)| badge).collect();
        let figure = Figure::around(look(node), &heading(node), badges, level.size);
        let offset = Point {
            x: (figure.width - level.size.x) / 2,
            y: figure.height - PADDING - level.size.y,
        };
        let mut block = Self::of(node, figure);
        block.shape.anchor = offset.y + level.anchor;
        (block.level, block.offset) = (Some(Box::new(level)), offset);
        block
    }

    fn of(node: Node<'_>, figure: Figure) -> Self {
        Self {
            shape: figure.shape(),
            figure: Some(figure),
            level: None,
            offset: Point::default(),
            entry: node.id().index(),
            exit: node.id().index(),
        }
    }
}

/// A node's figure has the node's id. Start marks, end marks and places get the ids after those.
fn place(model: &Model, mut blocks: Vec<Block>) -> Scene {
    let whole = blocks[model.root().id().index()].shape;
    let mut scene = Scene {
        width: whole.width,
        height: whole.height,
        ..Scene::default()
    };
    let mut next_id = model.node_count();
    let mut stack = vec![(model.root(), Point::default(), (None, None), false)];
    while let Some((node, at, (mut parent, mut tint), reversed)) = stack.pop() {
        let id = node.id().index();
        if let Some(mut figure) = blocks[id].figure.take() {
            figure.is_shaded = tint == Some((figure.look, false));
            tint = Some((figure.look, figure.is_shaded));
            scene.place(id, parent, at, figure);
            parent = Some(id);
        }
        let Some(mut level) = blocks[id].level.take() else {
            continue;
        };
        let block = |position: usize| &blocks[node.child(position).id().index()];
        if reversed {
            level.mirror(|position| block(position).shape.width);
        }
        let (origin, children) = (at + blocks[id].offset, node.children().len());
        let figure_of = |position: usize, end: fn(&Block) -> usize| match position < children {
            true => end(block(position)),
            false => next_id + position - children,
        };
        for ((u, v), route) in level.edges.into_iter().zip(level.routes) {
            scene.arrows.push(Arrow {
                from: figure_of(u, |block| block.exit),
                to: figure_of(v, |block| block.entry),
                route: route.into_iter().map(|point| origin + point).collect(),
                accent: Accent::Plain,
                halo: false,
            });
        }
        for (figure, &at) in level.extras.into_iter().zip(&level.positions[children..]) {
            scene.place(next_id, parent, origin + at, figure);
            next_id += 1;
        }
        for (i, child) in node.children().enumerate().rev() {
            stack.push((
                child,
                origin + level.positions[i],
                (parent, tint),
                level.reversed[i],
            ));
        }
    }
    scene
}
