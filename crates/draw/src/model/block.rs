//! Measuring a model bottom-up. Edges join only siblings, so each level is laid out alone.

use wf2powl_layout::{Effort, Point, Shape};
use wf2powl_model::{Kind, Model, Node, Operator};

use super::level::Level;
use super::signs::{badges, boxes, heading, look};
use super::{graph, operators};
use crate::figure::{Figure, Look, PADDING};

/// A larger model is laid out quickly rather than thoroughly.
const MOST_NODES_FOR_THOROUGH: usize = 2000;

/// The room that something drawn on the model asks for.
pub(crate) trait Room {
    /// Enlarges the figure of a node.
    fn reserve(&self, node: Node<'_>, figure: &mut Figure);

    /// The width of the counts beside the edges of a choice graph.
    fn count_width(&self, node: Node<'_>) -> i64;
}

/// A node, measured.
pub(super) struct Block {
    pub(super) shape: Shape,
    /// None for a sequence without a box.
    pub(super) figure: Option<Figure>,
    pub(super) level: Option<Box<Level>>,
    /// Where the level is within the shape.
    pub(super) offset: Point,
    /// The figures that arrows from outside lead to and come from.
    pub(super) entry: usize,
    pub(super) exit: usize,
}

/// The block of each node. Sequences that are wider than `line` are folded.
pub(super) fn measure(model: &Model, line: i64, room: Option<&dyn Room>) -> Vec<Block> {
    let effort = if model.node_count() <= MOST_NODES_FOR_THOROUGH {
        Effort::Thorough
    } else {
        Effort::Quick
    };
    let measurer = Measurer { effort, line, room };
    let has_box = boxes(model);
    let mut blocks: Vec<Block> = Vec::with_capacity(model.node_count());
    for node in model.nodes() {
        if node.is_leaf() {
            blocks.push(measurer.leaf(node));
            continue;
        }
        let shape_of = |child: Node<'_>| blocks[child.id().index()].shape;
        let level = measurer.level(node, &Vec::from_iter(node.children().map(shape_of)));
        // Arrows from outside cannot reach the ends of a folded sequence, but they reach its box.
        // And what is drawn on a sequence needs a box to stand in.
        let is_inner = node.id() != model.root().id();
        let needs_box = is_inner && (level.is_folded || room.is_some());
        let block = if has_box[node.id().index()] || needs_box {
            measurer.boxed(node, level)
        } else {
            Block::bare(node, level, &blocks)
        };
        blocks.push(block);
    }
    blocks
}

struct Measurer<'a> {
    effort: Effort,
    line: i64,
    room: Option<&'a dyn Room>,
}

impl Measurer<'_> {
    fn leaf(&self, node: Node<'_>) -> Block {
        let mut figure = match node.label() {
            Some(label) => Figure::labelled(Look::Activity, label),
            None => Figure::symbol(Look::Silent),
        };
        figure.set_badges(badges(node).into_iter().map(|(badge, _)| badge).collect());
        figure.tooltip = match (node.label(), node.origin().filter(|_| node.is_copy())) {
            (Some(label), Some(origin)) => format!("{label} (copy of {origin})"),
            (label, _) => label.unwrap_or("silent step").to_owned(),
        };
        if let Some(room) = self.room {
            room.reserve(node, &mut figure);
        }
        Block::of(node, figure)
    }

    fn boxed(&self, node: Node<'_>, level: Level) -> Block {
        let badges = badges(node).into_iter().map(|(badge, _)| badge).collect();
        let mut figure = Figure::around(look(node), &heading(node), badges, level.size);
        if let Some(room) = self.room {
            room.reserve(node, &mut figure);
        }
        let offset = Point {
            x: (figure.width - level.size.x) / 2,
            y: figure.height - PADDING - level.size.y,
        };
        let mut block = Block::of(node, figure);
        block.shape.anchor = offset.y + level.anchor;
        block.level = Some(Box::new(level));
        block.offset = offset;
        block
    }

    fn level(&self, node: Node<'_>, children: &[Shape]) -> Level {
        let counted = self.room.filter(|_| node.kind() == Kind::ChoiceGraph);
        let count_width = counted.map(|room| room.count_width(node));
        let layered = || graph::level(node, children, self.effort, count_width);
        match node.operator() {
            Some(Operator::Sequence) => operators::sequence(children, self.line),
            Some(Operator::Parallel) => operators::parallel(node, children),
            // A layered graph puts a redo part that cannot be turned round beside the body.
            Some(Operator::Loop) if !children[1].reversible && count_width.is_none() => {
                let layered = layered();
                let [start, end] = [0, 1].map(|mark| layered.extras[mark].shape());
                let mut stacked = operators::stacked_loop([children[0], children[1], start, end]);
                if stacked.bulk() >= layered.bulk() {
                    return layered;
                }
                stacked.extras = layered.extras;
                stacked
            }
            _ => layered(),
        }
    }
}

impl Block {
    /// A sequence without a box. Arrows from outside go to its first child and leave its last.
    fn bare(node: Node<'_>, level: Level, blocks: &[Self]) -> Self {
        debug_assert_eq!(node.operator(), Some(Operator::Sequence));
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
