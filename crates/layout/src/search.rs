//! Looking for a tidier drawing of a small graph, by trying its edges in other orders.
//!
//! The order of the edges decides where cycles are cut and how the columns are first filled, and
//! the heuristics of the later phases cannot undo either.

use std::collections::BTreeSet;

use crate::id::{Edge, EdgeId, Id};
use crate::shape::{Layout, Point};

/// The attempts are at most this many, and together hold at most that many edges.
const MOST_ATTEMPTS: usize = 48;
const MOST_EDGES: usize = 2400;
/// So few attempts would hardly ever find a better drawing.
const FEWEST_ATTEMPTS: usize = 4;
/// What a crossing and a bend cost, in pixels of line.
const CROSSING: i64 = 400;
const BEND: i64 = 50;

/// The best of `first` and of what `attempt` draws from the edges in other orders.
pub(crate) fn improve(
    first: Layout,
    edges: &[Edge],
    attempt: impl Fn(&[Edge], u64) -> Layout,
) -> Layout {
    let attempts = MOST_ATTEMPTS.min(MOST_EDGES / edges.len().max(1));
    if attempts < FEWEST_ATTEMPTS || crossings(&first) == 0 {
        return first;
    }
    let mut least_cost = cost(&first);
    let mut best = first;
    for seed in 1..attempts as u64 {
        let mut order: Vec<EdgeId> = EdgeId::all(edges.len()).collect();
        order.sort_by_key(|&edge| scramble(seed / 2, edge.raw()));
        let shuffled: Vec<Edge> = order.iter().map(|&edge| edges[edge.index()]).collect();
        let mut drawn = attempt(&shuffled, seed);
        let cost = cost(&drawn);
        if cost < least_cost {
            let mut routes: Vec<_> = order.into_iter().zip(drawn.routes).collect();
            routes.sort_by_key(|&(edge, _)| edge);
            drawn.routes = routes.into_iter().map(|(_, route)| route).collect();
            least_cost = cost;
            best = drawn;
        }
    }
    best
}

/// A sort key that puts items in another order for each seed, and leaves them alone for 0.
pub(crate) fn scramble(seed: u64, item: u32) -> u64 {
    // 2⁶⁴ divided by the golden ratio, as in Fibonacci hashing. `mix` leaves 0 as it is.
    const SPREAD: u64 = 0x9e37_79b9_7f4a_7c15;
    let mix = |x: u64| (x ^ (x >> 29)).wrapping_mul(SPREAD);
    mix(mix(mix(seed).wrapping_mul(2 * u64::from(item) + 1)))
}

/// The ink of its lines and of a frame around it, with the surcharges.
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
    pieces.map(|ends| {
        let [a, b] = [ends[0], ends[1]];
        if (a.x, a.y) <= (b.x, b.y) {
            (a, b)
        } else {
            (b, a)
        }
    })
}
