//! Levels that have a more compact form than a layered graph: sequences, parallel blocks and loops.

use std::cmp::Reverse;

use wf2powl_layout::{Point, Shape};
use wf2powl_model::{Node, Operator};

use super::level::Level;

/// The length of an arrow in a sequence, and the room between a box and a line that passes it.
const STEP: i64 = 24;
const CLEAR: i64 = 17;
/// The room between children that no edge joins.
const GAP: i64 = 10;
/// A sequence that is no wider than this stays on one line.
const LINE: i64 = 1600;
/// A parallel block that is no taller than this stays in one column.
const COLUMN: i64 = 320;

/// One line, unless several make a long sequence much narrower.
pub(super) fn sequence(children: &[Shape]) -> Level {
    let straight = lines(children, i64::MAX);
    if straight.size.x <= LINE {
        return straight;
    }
    // Lines of equal length that about fill a landscape page.
    let total: i64 = children.iter().map(|shape| shape.width + STEP).sum();
    let limit = LINE.max(area(children).saturating_mul(5).isqrt());
    let mut folded = lines(children, total / ((total + limit - 1) / limit) + 1);
    (folded.is_folded, folded.anchor) = (true, folded.size.y / 2);
    match folded.size.x * 3 <= straight.size.x * 2 {
        true => folded,
        false => straight,
    }
}

/// Breaks a sequence like text, after each `length`. A child goes where its middle falls.
fn lines(children: &[Shape], length: i64) -> Level {
    let mut before = 0;
    let on_one_line = |a: &Shape, b: &Shape| {
        let middles = (before + a.width / 2, before + a.width + STEP + b.width / 2);
        before += a.width + STEP;
        middles.0 / length == middles.1 / length
    };
    let mut level = Level::unplaced(children.len());
    let mut exit: Option<Point> = None;
    for line in children.chunk_by(on_one_line) {
        let above = line.iter().map(|shape| shape.anchor).max().unwrap_or(0);
        let below = line.iter().map(|shape| shape.height - shape.anchor).max();
        let gutter = level.size.y + CLEAR;
        let (mut x, y) = exit.map_or((0, above), |_| (STEP, gutter + CLEAR + above));
        for shape in line {
            let v = level.positions.len();
            if let Some(from) = exit {
                let mut route = vec![(from.x, from.y), (x, y)];
                if from.y != y {
                    let turn = from.x + CLEAR;
                    route.splice(1..1, [(turn, from.y), (turn, gutter), (0, gutter), (0, y)]);
                    level.size.x = level.size.x.max(turn);
                }
                level.join(v - 1, v, &route);
            }
            level.positions.push(point(x, y - shape.anchor));
            level.size.x = level.size.x.max(x + shape.width);
            exit = Some(point(x + shape.width, y));
            x += shape.width + STEP;
        }
        (level.anchor, level.size.y) = (y, y + below.unwrap_or(0));
    }
    level
}

/// One child below another. What would be a tower is packed on shelves, the tallest first.
pub(super) fn parallel(node: Node<'_>, children: &[Shape]) -> Level {
    let widest = children.iter().map(|shape| shape.width).max().unwrap_or(0);
    // Two sequences side by side would look like one that lacks an arrow.
    let is_sequence = |v| node.child(v).operator() == Some(Operator::Sequence);
    let mut order = Vec::from_iter((0..children.len()).map(|v| (v, is_sequence(v))));
    let mut column = shelves(children, &order, 0);
    if column.size.y > COLUMN {
        order.sort_by_key(|&(v, alone)| (!alone, Reverse(children[v].height / STEP)));
        let limits = [0, 2, 4].map(|ratio| area(children).saturating_mul(ratio).isqrt());
        let packings = limits.map(|limit| shelves(children, &order, limit.max(widest)));
        return (packings.into_iter().min_by_key(Level::bulk)).unwrap_or(column);
    }
    // Among much wider children, a narrow one in the middle would be overlooked.
    if children.iter().all(|shape| widest - shape.width < 4 * STEP) {
        for (at, shape) in column.positions.iter_mut().zip(children) {
            at.x = (widest - shape.width) / 2;
        }
    }
    column
}

/// Fills shelves of a `width` with the children in `order`, of which some need a shelf alone.
fn shelves(children: &[Shape], order: &[(usize, bool)], width: i64) -> Level {
    let mut level = Level::unplaced(children.len());
    level.positions.resize(children.len(), Point::default());
    let (mut next, mut is_full) = (Point::default(), false);
    for &(v, alone) in order {
        let shape = children[v];
        if next.x > 0 && (is_full || next.x + shape.width > width) {
            next = point(0, level.size.y + GAP);
        }
        level.positions[v] = next;
        level.size.x = level.size.x.max(next.x + shape.width);
        level.size.y = level.size.y.max(next.y + shape.height);
        (next.x, is_full) = (next.x + shape.width + GAP, alone);
    }
    level.anchor = level.size.y / 2;
    level
}

/// A loop whose redo part lies below its body and is still passed from left to right. The shapes
/// are the body, the redo part, the start mark and the end mark.
pub(super) fn stacked_loop([body, redo, start, end]: [Shape; 4]) -> Level {
    // The way back rises at `left`, and the way into the redo part falls at `right`.
    let left = start.width + CLEAR;
    let right = left + (body.width + 2 * CLEAR).max(redo.width + 3 * CLEAR);
    let (y, gutter) = (body.anchor, body.height + CLEAR);
    let body_at = point((left + right - body.width) / 2, 0);
    let redo_at = point((left + CLEAR + right - redo.width) / 2, gutter + CLEAR);
    let (redo_y, bottom) = (redo_at.y + redo.anchor, redo_at.y + redo.height + CLEAR);
    let (entry, exit) = (body_at.x, body_at.x + body.width);
    let (before, after) = (redo_at.x - CLEAR, redo_at.x + redo.width + CLEAR);
    let (redo_entry, redo_exit) = (redo_at.x, redo_at.x + redo.width);

    let mut level = Level::unplaced(4);
    level.join(2, 0, &[(start.width, y), (entry, y)]);
    level.join(0, 3, &[(exit, y), (right + CLEAR, y)]);
    let down = [
        (exit, y),
        (right, y),
        (right, gutter),
        (before, gutter),
        (before, redo_y),
        (redo_entry, redo_y),
    ];
    level.join(0, 1, &down);
    let up = [
        (redo_exit, redo_y),
        (after, redo_y),
        (after, bottom),
        (left, bottom),
        (left, y),
        (entry, y),
    ];
    level.join(1, 0, &up);
    let marks = [
        point(0, y - start.anchor),
        point(right + CLEAR, y - end.anchor),
    ];
    level.positions = [[body_at, redo_at], marks].concat();
    (level.size, level.anchor) = (point(right + CLEAR + end.width, bottom), y);
    level
}

fn area(shapes: &[Shape]) -> i64 {
    let areas = (shapes.iter()).map(|s| (s.width + STEP).saturating_mul(s.height + STEP));
    areas.fold(0, i64::saturating_add)
}

fn point(x: i64, y: i64) -> Point {
    Point { x, y }
}
