//! The layout of one composite's children.

use wf2powl_layout::{Point, Shape, layout};
use wf2powl_model::{Kind, Node, Operator, Vertex};

use crate::figure::{Figure, Look};
use crate::scene::spacing;

/// The length of an arrow in a sequence.
const STEP: i64 = 24;
/// The room between children that no edge joins.
const GAP: i64 = 10;
/// An outermost sequence that is no wider than this stays on one line.
const LINE: i64 = 1500;
/// A stack that is no taller than this stays in one column.
const COLUMN: i64 = 420;

#[derive(Default)]
pub(super) struct Level {
    pub(super) size: Point,
    /// The height at which arrows from outside should meet it.
    pub(super) anchor: i64,
    /// The figures that are no children. Their positions follow those of the children.
    pub(super) extras: Vec<Figure>,
    pub(super) positions: Vec<Point>,
    pub(super) reversed: Vec<bool>,
    pub(super) edges: Vec<(usize, usize)>,
    pub(super) routes: Vec<Vec<Point>>,
}

impl Level {
    pub(super) fn new(node: Node<'_>, children: &[Shape], is_root: bool) -> Self {
        match node.operator() {
            Some(Operator::Sequence) if is_root => Self::lines(children, line_width(children)),
            Some(Operator::Sequence) => Self::lines(children, i64::MAX),
            Some(Operator::Parallel) => Self::stacks(children),
            _ => Self::graph(node, children),
        }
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

    fn graph(node: Node<'_>, children: &[Shape]) -> Self {
        let n = children.len();
        let position = |vertex| match vertex {
            Vertex::Start => n,
            Vertex::Child(child) => child,
            Vertex::End => n + 1,
        };
        let edges = node.edges().map(|(u, v)| (position(u), position(v)));
        let mut edges: Vec<(usize, usize)> = edges.collect();
        let (mut extras, mut first) = (Vec::new(), None);
        if let Some(net) = node.net() {
            extras = vec![Figure::symbol(Look::Place); net.place_count()];
            extras[net.source().index()].tokens = 1;
            first = Some(n + net.source().index());
            for t in net.transitions() {
                edges.extend(net.inputs(t).iter().map(|p| (n + p.index(), t.index())));
                edges.extend(net.outputs(t).iter().map(|p| (t.index(), n + p.index())));
            }
        } else if node.kind() == Kind::ChoiceGraph {
            extras = vec![Figure::symbol(Look::Start), Figure::symbol(Look::End)];
            first = Some(n);
        }
        let shapes = children.iter().copied();
        let mut shapes: Vec<Shape> = shapes.chain(extras.iter().map(Figure::shape)).collect();
        if let Some(net) = node.net() {
            shapes[n + net.sink().index()].last = true;
        }
        let drawn = layout(&shapes, &edges, spacing());
        Self {
            size: Point {
                x: drawn.width,
                y: drawn.height,
            },
            anchor: first.map_or(drawn.height / 2, |v| {
                drawn.positions[v].y + shapes[v].anchor
            }),
            extras,
            positions: drawn.positions,
            reversed: drawn.reversed,
            edges,
            routes: drawn.routes,
        }
    }

    /// A sequence, broken like text into lines of at most `width`.
    fn lines(children: &[Shape], width: i64) -> Self {
        let mut level = Self::unplaced(children);
        let mut exit: Option<Point> = None;
        for line in runs(children, width, |shape| shape.width + STEP) {
            let above = line.iter().map(|shape| shape.anchor).max().unwrap_or(0);
            let below = line.iter().map(|shape| shape.height - shape.anchor).max();
            let (gutter, is_first) = (level.size.y + STEP * 2 / 3, exit.is_none());
            let y = above + if is_first { 0 } else { gutter + STEP * 2 / 3 };
            let mut x = if is_first { 0 } else { STEP };
            for shape in line {
                let (v, entry) = (level.positions.len(), x + shape.inset);
                if let Some(from) = exit {
                    let turn = level.positions[v - 1].x + children[v - 1].width + STEP * 2 / 3;
                    let back = [(turn, from.y), (turn, gutter), (0, gutter), (0, y)];
                    let bends = back.into_iter().filter(|_| from.y != y);
                    let route = bends.chain([(entry, y)]).map(|(x, y)| Point { x, y });
                    level.routes.push([from].into_iter().chain(route).collect());
                    level.edges.push((v - 1, v));
                }
                level.positions.push(Point {
                    x,
                    y: y - shape.anchor,
                });
                level.size.x = level.size.x.max(x + shape.width);
                exit = Some(Point {
                    x: x + shape.width - shape.inset,
                    y,
                });
                x += shape.width + STEP;
            }
            if level.positions.len() < children.len() {
                level.size.x = level.size.x.max(x - STEP / 3);
            }
            (level.anchor, level.size.y) = (y, y + below.unwrap_or(0));
        }
        level
    }

    /// Children without edges, one below another. What would be a tower gets several columns.
    fn stacks(children: &[Shape]) -> Self {
        let widest = children.iter().map(|shape| shape.width).max().unwrap_or(0);
        let total: i64 = children.iter().map(|shape| shape.height + GAP).sum();
        let height = COLUMN.max(total.saturating_mul(2 * widest).isqrt());
        let mut level = Self::unplaced(children);
        let mut left = 0;
        for column in runs(children, even_share(total, height), |shape| {
            shape.height + GAP
        }) {
            let width = column.iter().map(|shape| shape.width).max().unwrap_or(0);
            let mut y = 0;
            for shape in column {
                let x = left + (width - shape.width) / 2;
                level.positions.push(Point { x, y });
                y += shape.height + GAP;
            }
            level.size = Point {
                x: left + width,
                y: level.size.y.max(y - GAP),
            };
            left += width + STEP;
        }
        level.anchor = level.size.y / 2;
        level
    }

    fn unplaced(children: &[Shape]) -> Self {
        Self {
            reversed: vec![false; children.len()],
            ..Self::default()
        }
    }
}

/// A width at which the lines of a sequence fill a landscape page.
fn line_width(children: &[Shape]) -> i64 {
    let total: i64 = children.iter().map(|shape| shape.width + STEP).sum();
    let areas =
        (children.iter()).map(|shape| (shape.width + STEP).saturating_mul(shape.height + STEP));
    let area = areas.fold(0, i64::saturating_add);
    even_share(total, LINE.max(area.saturating_mul(5).isqrt()))
}

/// The length of each part when `total` is cut into as few equal ones of at most `limit` as can be.
fn even_share(total: i64, limit: i64) -> i64 {
    total / ((total + limit - 1) / limit).max(1) + 1
}

/// Cuts `shapes` into runs of about `length`: a shape goes where its middle falls.
fn runs(shapes: &[Shape], length: i64, size: fn(&Shape) -> i64) -> impl Iterator<Item = &[Shape]> {
    let mut before = 0;
    shapes.chunk_by(move |a, b| {
        let middles = (before + size(a) / 2, before + size(a) + size(b) / 2);
        before += size(a);
        middles.0 / length == middles.1 / length
    })
}
