//! Which column each box is in.

use crate::cycles::{Search, WayBack};
use crate::id::{BoxId, Edge, Id, Lists, Table};
use crate::shape::Shape;

pub(crate) struct Layers {
    pub(crate) count: usize,
    pub(crate) of: Table<BoxId, usize>,
    /// The boxes that are passed from right to left.
    pub(crate) reversed: Table<BoxId, bool>,
    /// The boxes that lead on only by way of a loop, and so stay off the main line.
    pub(crate) aside: Table<BoxId, bool>,
}

impl Layers {
    /// With `forks_go_back`, the last box on a way back may also have edges that lead on.
    pub(crate) fn new(shapes: &[Shape], edges: &[Edge], forks_go_back: bool) -> Self {
        let count = shapes.len();
        let shape = |v: BoxId| shapes[v.index()];
        let targets = Lists::new(count, edges.iter().copied());
        let mut ways_in = Table::filled(count, 0);
        for &(_, v) in edges {
            ways_in[v] += 1;
        }
        let search = Search::new(&targets, &ways_in);

        // Such a box has one edge in, and one out that closes a cycle or leads to the next box of
        // the way back. So no box lies on two ways back.
        let is_reversible = |v: BoxId| {
            let is_plain = targets[v].len() == 1;
            let can_turn = || is_plain || forks_go_back && search.ends_one_cycle(v, &targets[v]);
            shape(v).reversible && ways_in[v] == 1 && can_turn()
        };
        let closing = edges.iter().filter(|&&edge| !search.leads_on(edge));
        let ways_back: Vec<WayBack> = closing
            .map(|&edge| search.way_back(edge, is_reversible))
            .collect();
        let mut reversed = Table::filled(count, false);
        for &v in ways_back.iter().flat_map(|way| &way.boxes) {
            debug_assert!(!reversed[v]);
            reversed[v] = true;
        }

        let is_forward = |&(u, v): &Edge| search.leads_on((u, v)) && !reversed[v];
        let forward = Lists::new(count, edges.iter().copied().filter(is_forward));
        // Where a way back can leave and arrive upright, its boxes get columns between its ends.
        let is_open = |v: BoxId| shape(v).open_above_and_below;
        let is_upright =
            |way: &&WayBack| way.head != way.tail && is_open(way.head) && is_open(way.tail);
        let spans = ways_back.iter().filter(is_upright);
        let spans = Lists::new(
            count,
            spans.map(|way| (way.head, (way.tail, way.boxes.len() + 1))),
        );
        let mut of = longest_paths(&forward, &spans, &search.finished);
        let mut aside = Table::filled(count, false);
        for &u in &search.finished {
            aside[u] = !targets[u].is_empty() && forward[u].iter().all(|&v| aside[v]);
        }

        let is_last = |v: BoxId| shape(v).last && targets[v].is_empty();
        let after_others = of.ids().filter(|&v| !is_last(v)).map(|v| of[v] + 1).max();
        for v in of.ids().filter(|&v| is_last(v)) {
            of[v] = after_others.unwrap_or(0);
        }
        // A way back is centred under its cycle.
        for WayBack { head, tail, boxes } in ways_back {
            let room = of[tail] + 1 - of[head];
            debug_assert!(boxes.len() <= room);
            let first = of[head] + (room - boxes.len()) / 2;
            for (layer, v) in (first..).zip(boxes) {
                of[v] = layer;
            }
        }
        Self {
            count: of.iter().max().map_or(0, |&last| last + 1),
            of,
            reversed,
            aside,
        }
    }
}

/// As far left as possible, except where moving a box right shortens its edges in all. `spans`
/// holds the boxes that must be more than one column further on, and how many.
fn longest_paths(
    forward: &Lists<BoxId, BoxId>,
    spans: &Lists<BoxId, (BoxId, usize)>,
    targets_first: &[BoxId],
) -> Table<BoxId, usize> {
    let ahead = |u: BoxId| {
        let next = forward[u].iter().map(|&v| (v, 1));
        next.chain(spans[u].iter().copied())
    };
    let push_on = |layer: &mut Table<BoxId, usize>| {
        for &u in targets_first.iter().rev() {
            for (v, span) in ahead(u) {
                layer[v] = layer[v].max(layer[u] + span);
            }
        }
    };
    let mut layer = Table::filled(targets_first.len(), 0);
    push_on(&mut layer);

    let mut ways_in = Table::filled(targets_first.len(), 0usize);
    for &v in targets_first.iter().flat_map(|&u| &forward[u]) {
        ways_in[v] += 1;
    }
    let is_main = main_stream(forward, targets_first);
    // A dead end of a side stream follows its box, and does not hold it back.
    let follows = |v: BoxId| !is_main[v] && ways_in[v] == 1 && forward[v].is_empty();
    // A step to the right shortens each edge out and lengthens each edge in.
    for &u in targets_first {
        let ways_out = forward[u].len();
        if ways_out > ways_in[u] || ways_out == ways_in[u] && !is_main[u] {
            let bounds = ahead(u).filter(|&(v, _)| !follows(v));
            let latest = bounds.map(|(v, span)| layer[v] - span).min();
            layer[u] = latest.unwrap_or(layer[u]);
        }
    }
    // This takes the dead ends along.
    push_on(&mut layer);
    layer
}

/// The boxes that the start of a longest path leads to. The others are side streams.
fn main_stream(forward: &Lists<BoxId, BoxId>, targets_first: &[BoxId]) -> Table<BoxId, bool> {
    let mut length = Table::filled(targets_first.len(), 0usize);
    for &u in targets_first {
        let onwards = forward[u].iter().map(|&v| length[v] + 1);
        length[u] = onwards.max().unwrap_or(0);
    }
    let longest = length.iter().max();
    let mut is_main: Table<BoxId, bool> = length.iter().map(|own| Some(own) == longest).collect();
    for &u in targets_first.iter().rev() {
        for &v in &forward[u] {
            is_main[v] |= is_main[u];
        }
    }
    is_main
}
