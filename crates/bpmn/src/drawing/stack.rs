//! Coordinates for a whole file: its pools, one above the other.

use std::collections::{BTreeMap, BTreeSet};

use wf2powl_layout::Point;
use wf2powl_layout::diagram::{Bounds, ConnectionKind, Plane};

use super::arrange::{self, Content};
use super::element::{ElementId, Role};
use super::file::File;

/// The room in a pool before its content, which includes its name, and after it.
const LEAD: Point = Point::new(60, 30);
const TAIL: Point = Point::new(30, 30);
const POOL_GAP: i64 = 60;
/// The distance between the message flows in a gap.
const LINE_PITCH: i64 = 8;

/// The processes that hold `wanted` nodes and the pools beside them, with what the drawing shows.
pub(super) fn pools(file: &File, wanted: &BTreeSet<ElementId>) -> (Plane, Option<ElementId>) {
    let mut loose = BTreeSet::from_iter(wanted.iter().filter_map(|&node| file[node].parent));
    loose.retain(|&parent| !file[parent].is_node());
    let process_of = |pool: ElementId| file.find(&file[pool].source);
    let pools = Vec::from_iter(file.ids().filter(|&id| file[id].role == Role::Pool));
    let is_wanted = |&&pool: &&ElementId| process_of(pool).is_some_and(|it| loose.contains(&it));
    let collaboration = pools
        .iter()
        .find(is_wanted)
        .and_then(|&pool| file[pool].parent);
    let subject = collaboration.or(loose.first().copied());

    let mut rows = Vec::new();
    let mut shown = BTreeSet::new();
    for pool in pools
        .into_iter()
        .filter(|&pool| file[pool].parent == subject)
    {
        let process = process_of(pool).filter(|&process| shown.insert(process));
        rows.push((
            Some(pool),
            process
                .map(|it| arrange::content(file, it))
                .unwrap_or_default(),
        ));
    }
    rows.extend(
        loose
            .difference(&shown)
            .map(|&it| (None, arrange::content(file, it))),
    );
    (stacked(file, rows), subject)
}

fn stacked(file: &File, rows: Vec<(Option<ElementId>, Content)>) -> Plane {
    let widest = rows.iter().map(|row| row.1.size.x).max().unwrap_or(0);
    let mut plane = Plane::default();
    plane.is_laid_out = true;
    // Each shape with the row that it lies in.
    let mut places = BTreeMap::new();
    let mut top = 0;
    for (pool, content) in rows {
        let first = plane.symbols.len();
        let height = LEAD.y + content.size.y + TAIL.y;
        let row = Bounds {
            x: 0,
            y: top,
            width: LEAD.x + widest + TAIL.x,
            height,
        };
        let is_open = !content.plane.symbols.is_empty();
        plane
            .symbols
            .extend(pool.and_then(|pool| file[pool].symbol(row, is_open)));
        arrange::paste(&mut plane, content.plane, LEAD + Point::new(0, top));
        for symbol in &plane.symbols[first..] {
            places.extend(file.find(&symbol.id).map(|id| (id, (symbol.bounds, row))));
        }
        top = row.bottom() + POOL_GAP;
    }
    let messages = file
        .ids()
        .filter(|&id| file[id].role == Role::Arrow(ConnectionKind::Message));
    for (message, turn) in messages.zip(0..) {
        let ends = file
            .ends(message)
            .and_then(|ends| places.get(&ends.0).zip(places.get(&ends.1)));
        let route = ends.map(|(&from, &to)| message_route(from, to, turn));
        plane
            .connections
            .extend(route.and_then(|route| file.connection(message, route)));
    }
    plane
}

/// Up or down into the gap beside the sender's row, along it, and on to the reader. A message
/// leaves left of the middle and arrives right of it, so that a reply has a line of its own.
fn message_route(
    (from, row): (Bounds, Bounds),
    (to, far_row): (Bounds, Bounds),
    turn: i64,
) -> Vec<Point> {
    let offset = LINE_PITCH * (1 + turn % (POOL_GAP / LINE_PITCH - 1));
    let [start, gap, end] = if to.y > from.y {
        [from.bottom(), row.bottom() + offset, to.y]
    } else {
        [from.y, row.y - offset, to.bottom()]
    };
    let mut leaves = from.centre().x - from.width / 8;
    let mut arrives = to.centre().x + to.width / 8;
    // A pool as a whole is met wherever the other end is.
    if from == row {
        leaves = arrives;
    } else if to == far_row {
        arrives = leaves;
    }
    let mut route = [
        (leaves, start),
        (leaves, gap),
        (arrives, gap),
        (arrives, end),
    ]
    .to_vec();
    route.dedup();
    route.into_iter().map(|(x, y)| Point { x, y }).collect()
}
