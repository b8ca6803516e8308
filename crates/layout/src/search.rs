//! Looking for a tidier drawing of a small graph, by trying its edges in other orders.
//!
//! The order of the edges decides where cycles are cut and how the columns are first filled, and
//! the heuristics of the later phases cannot undo either.

use std::collections::BTreeSet;

use crate::{Layout, Point};

/// The attempts are at most this many, and together hold at most that many edges.
const MOST_ATTEMPTS: usize = 48;
const MOST_EDGES: usize = 2400;
/// What a crossing and a bend cost, in pixels of line.
const CROSSING: i64 = 400;
const BEND: i64 = 50;

/// The best of `first` and of what `attempt` draws from the edges in other orders.
pub(crate) fn improve(
    first: Layout,
    edges: &[(u32, u32)],
    attempt: impl Fn(&[(u32, u32)], u64) -> Layout,
) -> Layout {
    let attempts = MOST_ATTEMPTS.min(MOST_EDGES / edges.len().max(1));
    if attempts < 4 || crossings(&first) == 0 {
        return first;
    }
    let mut best = (cost(&first), first);
    for seed in 1..attempts as u64 {
        let mut order: Vec<usize> = (0..edges.len()).collect();
        order.sort_by_key(|&e| scramble(seed / 2, e as u32));
        let mut drawn = attempt(&Vec::from_iter(order.iter().map(|&e| edges[e])), seed);
        let cost = cost(&drawn);
        if cost < best.0 {
            let mut routes: Vec<_> = order.into_iter().zip(drawn.routes).collect();
            routes.sort_by_key(|&(e, _)| e);
            drawn.routes = routes.into_iter().map(|(_, route)| route).collect();
            best = (cost, drawn);
        }
    }
    best.1
}

/// A sort key that puts items in another order for each seed, and leaves them alone for 0.
pub(crate) fn scramble(seed: u64, item: u32) -> u64 {
    let mix = |x: u64| (x ^ (x >> 29)).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    mix(mix(mix(seed).wrapping_mul(2 * u64::from(item) + 1)))
}

fn cost(drawn: &Layout) -> i64 {
    let lines = lines(drawn).map(|(a, b)| BEND + (b.x - a.x) + (b.y - a.y));
    CROSSING * crossings(drawn) as i64 + lines.sum::<i64>() + 2 * (drawn.width + drawn.height)
}

/// The points at which lines cross.
fn crossings(drawn: &Layout) -> usize {
    let (level, upright): (Vec<_>, Vec<_>) = lines(drawn).partition(|(a, b)| a.y == b.y);
    let mut points = BTreeSet::new();
    for (top, bottom) in upright {
        let crosses = |(left, right): &&(Point, Point)| {
            left.x < top.x && top.x < right.x && top.y < left.y && left.y < bottom.y
        };
        points.extend(
            level
                .iter()
                .filter(crosses)
                .map(|(left, _)| (top.x, left.y)),
        );
    }
    points.len()
}

/// Each straight piece of each route, from its left or upper end.
fn lines(drawn: &Layout) -> impl Iterator<Item = (Point, Point)> {
    let pieces = drawn.routes.iter().flat_map(|route| route.windows(2));
    pieces.map(|ends| match (ends[0], ends[1]) {
        (a, b) if (a.x, a.y) <= (b.x, b.y) => (a, b),
        (a, b) => (b, a),
    })
}
