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
/// The width up to which a sequence usually stays on one line.
pub(super) const USUAL_LINE: i64 = 1600;
/// At that line, a large folded sequence is about so many times as wide as high.
const FOLDED_ASPECT: i64 = 5;
/// A parallel block that is no taller than this stays in one column.
const COLUMN: i64 = 320;
/// The ratios of width to height that are tried for a taller one. With 0 it is as narrow as can be.
const SHELF_ASPECTS: [i64; 3] = [0, 2, 4];
/// A child that is narrower than its siblings by this much would be overlooked in their middle.
const MUCH_NARROWER: i64 = 4 * STEP;

/// One line, unless it is longer than `line` and several lines save a third of its width.
pub(super) fn sequence(children: &[Shape], line: i64) -> Level {
    let straight = lines(children, i64::MAX);
    if straight.size.x <= line {
        return straight;
    }
    // Lines of equal length that about fill a landscape page.
    let total: i64 = children.iter().map(|shape| shape.width + STEP).sum();
    let landscape = area(children).saturating_mul(FOLDED_ASPECT).isqrt();
    let longest = line.max(landscape * line / USUAL_LINE);
    let line_count = (total + longest - 1) / longest;
    let mut folded = lines(children, total / line_count + 1);
    if folded.size.x * 3 > straight.size.x * 2 {
        return straight;
    }
    folded.is_folded = true;
    folded.anchor = folded.size.y / 2;
    folded
}

/// Breaks a sequence like text, after each `length`. A child goes where its middle falls.
fn lines(children: &[Shape], length: i64) -> Level {
    let mut before = 0;
    let on_one_line = |a: &Shape, b: &Shape| {
        let middle_of_a = before + a.width / 2;
        before += a.width + STEP;
        let middle_of_b = before + b.width / 2;
        middle_of_a / length == middle_of_b / length
    };
    let mut level = Level::unplaced(children.len());
    // Where the arrow from the child before begins.
    let mut exit: Option<Point> = None;
    for line in children.chunk_by(on_one_line) {
        let above = line.iter().map(|shape| shape.anchor).max().unwrap_or(0);
        let below = line.iter().map(|shape| shape.height - shape.anchor).max();
        // The arrow into a later line runs back through the gutter above it, and needs room to turn.
        let gutter = level.size.y + CLEAR;
        let Point { mut x, y } = match exit {
            None => point(0, above),
            Some(_) => point(STEP, gutter + CLEAR + above),
        };
        for shape in line {
            let position = level.positions.len();
            if let Some(from) = exit {
                let mut route = vec![(from.x, from.y), (x + shape.inset, y)];
                if from.y != y {
                    let turn = from.x + children[position - 1].inset + CLEAR;
                    route.splice(1..1, [(turn, from.y), (turn, gutter), (0, gutter), (0, y)]);
                    level.size.x = level.size.x.max(turn);
                }
                level.join(position - 1, position, &route);
            }
            level.positions.push(point(x, y - shape.anchor));
            level.size.x = level.size.x.max(x + shape.width);
            exit = Some(point(x + shape.width - shape.inset, y));
            x += shape.width + STEP;
        }
        level.anchor = y;
        level.size.y = y + below.unwrap_or(0);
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
        let limits = SHELF_ASPECTS.map(|ratio| area(children).saturating_mul(ratio).isqrt());
        let packings = limits.map(|limit| shelves(children, &order, limit.max(widest)));
        let best = packings.into_iter().min_by_key(Level::bulk);
        return best.unwrap_or(column);
    }
    if children
        .iter()
        .all(|shape| widest - shape.width < MUCH_NARROWER)
    {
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
    let mut next = Point::default();
    let mut is_full = false;
    for &(v, alone) in order {
        let shape = children[v];
        if next.x > 0 && (is_full || next.x + shape.width > width) {
            next = point(0, level.size.y + GAP);
        }
        level.positions[v] = next;
        level.size.x = level.size.x.max(next.x + shape.width);
        level.size.y = level.size.y.max(next.y + shape.height);
        next.x += shape.width + GAP;
        is_full = alone;
    }
    level.anchor = level.size.y / 2;
    level
}

/// A loop whose redo part lies below its body and is still passed from left to right. The shapes
/// are the body, the redo part, the start mark and the end mark.
pub(super) fn stacked_loop([body, redo, start, end]: [Shape; 4]) -> Level {
    const BODY: usize = 0;
    const REDO: usize = 1;
    const START: usize = 2;
    const END: usize = 3;

    // The way back rises at `left`, and the way into the redo part falls at `right`.
    let left = start.width + CLEAR;
    let right = left + (body.width + 2 * CLEAR).max(redo.width + 3 * CLEAR);
    let y = body.anchor;
    let gutter = body.height + CLEAR;
    let body_at = point((left + right - body.width) / 2, 0);
    let redo_at = point((left + CLEAR + right - redo.width) / 2, gutter + CLEAR);
    let redo_y = redo_at.y + redo.anchor;
    let bottom = redo_at.y + redo.height + CLEAR;
    let entry = body_at.x;
    let exit = entry + body.width;
    let redo_entry = redo_at.x;
    let redo_exit = redo_entry + redo.width;
    let before = redo_entry - CLEAR;
    let after = redo_exit + CLEAR;

    let mut level = Level::unplaced(4);
    level.join(START, BODY, &[(start.width, y), (entry, y)]);
    level.join(BODY, END, &[(exit, y), (right + CLEAR, y)]);
    let down = [
        (exit, y),
        (right, y),
        (right, gutter),
        (before, gutter),
        (before, redo_y),
        (redo_entry, redo_y),
    ];
    level.join(BODY, REDO, &down);
    let up = [
        (redo_exit, redo_y),
        (after, redo_y),
        (after, bottom),
        (left, bottom),
        (left, y),
        (entry, y),
    ];
    level.join(REDO, BODY, &up);
    let marks = [
        point(0, y - start.anchor),
        point(right + CLEAR, y - end.anchor),
    ];
    level.positions = [[body_at, redo_at], marks].concat();
    level.size = point(right + CLEAR + end.width, bottom);
    level.anchor = y;
    level
}

fn area(shapes: &[Shape]) -> i64 {
    let area = |shape: &Shape| (shape.width + STEP).saturating_mul(shape.height + STEP);
    shapes.iter().map(area).fold(0, i64::saturating_add)
}

fn point(x: i64, y: i64) -> Point {
    Point { x, y }
}
