//! The layout of one composite's children.

use wf2powl_layout::{Effort, Point, Shape, layout};
use wf2powl_model::{Kind, Node, Operator};

use super::operators;
use crate::figure::{Figure, Look};
use crate::scene::spacing;

#[derive(Default)]
pub(super) struct Level {
    pub(super) size: Point,
    /// The height at which arrows from outside should meet it.
    pub(super) anchor: i64,
    /// Whether it is a sequence on several lines.
    pub(super) is_folded: bool,
    /// The figures that are no children. Their positions follow those of the children.
    pub(super) extras: Vec<Figure>,
    pub(super) positions: Vec<Point>,
    pub(super) reversed: Vec<bool>,
    pub(super) edges: Vec<(usize, usize)>,
    pub(super) routes: Vec<Vec<Point>>,
}

impl Level {
    pub(super) fn new(node: Node<'_>, children: &[Shape], effort: Effort) -> Self {
        match node.operator() {
            Some(Operator::Sequence) => operators::sequence(children),
            Some(Operator::Parallel) => operators::parallel(node, children),
            Some(Operator::Loop) if !children[1].reversible => {
                let graph = Self::graph(node, children, effort);
                let [start, end] = [0, 1].map(|mark| graph.extras[mark].shape());
                let stacked = operators::stacked_loop([children[0], children[1], start, end]);
                match stacked.bulk() < graph.bulk() {
                    true => Self {
                        extras: graph.extras,
                        ..stacked
                    },
                    false => graph,
                }
            }
            _ => Self::graph(node, children, effort),
        }
    }

    /// A level for this many shapes, which are all passed from left to right.
    pub(super) fn unplaced(count: usize) -> Self {
        Self {
            reversed: vec![false; count],
            ..Self::default()
        }
    }

    pub(super) fn join(&mut self, from: usize, to: usize, route: &[(i64, i64)]) {
        self.edges.push((from, to));
        (self.routes).push(route.iter().map(|&(x, y)| Point { x, y }).collect());
    }

    /// Turns a sequence round, for the way back of a loop.
    pub(super) fn mirror(&mut self, width_of: impl Fn(usize) -> i64) {
        for (i, at) in self.positions.iter_mut().enumerate() {
            at.x = self.size.x - at.x - width_of(i);
        }
        for point in self.routes.iter_mut().flatten() {
            point.x = self.size.x - point.x;
        }
        self.reversed.fill(true);
    }

    fn graph(node: Node<'_>, children: &[Shape], effort: Effort) -> Self {
        let n = children.len();
        let edges = super::edges(node);
        let (mut extras, mut first) = (Vec::new(), None);
        if let Some(net) = node.net() {
            extras = vec![Figure::symbol(Look::Place); net.place_count()];
            extras[net.source().index()].tokens = 1;
            first = Some(n + net.source().index());
        } else if node.kind() == Kind::ChoiceGraph {
            extras = vec![Figure::symbol(Look::Start), Figure::symbol(Look::End)];
            first = Some(n);
        }
        let shapes = children.iter().copied();
        let mut shapes: Vec<Shape> = shapes.chain(extras.iter().map(Figure::shape)).collect();
        if let Some(net) = node.net() {
            shapes[n + net.sink().index()].last = true;
        }
        let drawn = layout(&shapes, &edges, spacing(), effort);
        Self {
            size: Point {
                x: drawn.width,
                y: drawn.height,
            },
            anchor: first.map_or(drawn.height / 2, |v| {
                drawn.positions[v].y + shapes[v].anchor
            }),
            is_folded: false,
            extras,
            positions: drawn.positions,
            reversed: drawn.reversed,
            edges,
            routes: drawn.routes,
        }
    }

    /// Its area, with a surcharge for a shape that does not fit a landscape screen.
    pub(super) fn bulk(&self) -> i128 {
        let (x, y) = (i128::from(self.size.x), i128::from(self.size.y));
        x * y + x.max(2 * y).pow(2) / 8
    }
}
