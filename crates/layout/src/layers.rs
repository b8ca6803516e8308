//! Which column each box is in.

use wf2powl_graph::Rows;

use crate::Shape;

pub(crate) struct Layers {
    pub(crate) count: usize,
    pub(crate) of: Vec<u32>,
    /// The boxes that are passed from right to left.
    pub(crate) reversed: Vec<bool>,
    /// The boxes that lead on only by way of a loop, and so stay off the main line.
    pub(crate) aside: Vec<bool>,
}

/// Reversed boxes that lead from `tail` back to `head`, those nearest to `head` first.
struct WayBack {
    head: u32,
    tail: u32,
    boxes: Vec<u32>,
}

impl Layers {
    /// With `forks_go_back`, the last box on a way back may also have edges that lead on.
    pub(crate) fn new(shapes: &[Shape], edges: &[(u32, u32)], forks_go_back: bool) -> Self {
        let n = shapes.len();
        let after = Rows::new(n, edges.iter().copied());
        let mut ways_in = vec![0u32; n];
        edges.iter().for_each(|&(_, v)| ways_in[v as usize] += 1);
        let search = Search::new(&after, &ways_in);

        let reversible = |v: u32| {
            let is_plain = after.row(v).len() == 1;
            let can_turn = || is_plain || forks_go_back && search.ends_one_cycle(v, after.row(v));
            shapes[v as usize].reversible && ways_in[v as usize] == 1 && can_turn()
        };
        let closing = edges.iter().filter(|&&edge| !search.leads_on(edge));
        let ways_back: Vec<WayBack> =
            (closing.map(|&edge| search.way_back(edge, reversible))).collect();
        let mut reversed = vec![false; n];
        for &v in ways_back.iter().flat_map(|way| &way.boxes) {
            reversed[v as usize] = true;
        }

        let forward = edges.iter().copied();
        let forward = forward.filter(|&(u, v)| search.leads_on((u, v)) && !reversed[v as usize]);
        let forward = Rows::new(n, forward);
        // Where a way back can leave and arrive upright, its boxes get columns between its ends.
        let is_open = |v: u32| shapes[v as usize].open_above_and_below;
        let upright = ways_back
            .iter()
            .filter(|way| way.head != way.tail && is_open(way.head) && is_open(way.tail));
        let spans = Rows::new(
            n,
            upright.map(|way| (way.head, (way.tail, way.boxes.len() as u32 + 1))),
        );
        let mut of = longest_paths(&forward, &spans, &search.finished);
        let mut aside = vec![false; n];
        for &u in &search.finished {
            aside[u as usize] =
                !after.row(u).is_empty() && forward.row(u).iter().all(|&v| aside[v as usize]);
        }

        let is_last = |v: usize| shapes[v].last && after.row(v as u32).is_empty();
        let last = (0..n).filter(|&v| !is_last(v)).map(|v| of[v] + 1).max();
        for v in (0..n).filter(|&v| is_last(v)) {
            of[v] = last.unwrap_or(0);
        }
        for WayBack { head, tail, boxes } in ways_back {
            let room = of[tail as usize] + 1 - of[head as usize];
            let first = of[head as usize] + (room - boxes.len() as u32) / 2;
            for (layer, v) in (first..).zip(boxes) {
                of[v as usize] = layer;
            }
        }
        Self {
            count: of.iter().max().map_or(0, |&last| last as usize + 1),
            of,
            reversed,
            aside,
        }
    }
}

/// As far left as possible, except where moving a box right shortens its edges in all. `spans`
/// holds the boxes that must be more than one column further on, and how many.
fn longest_paths(forward: &Rows<u32>, spans: &Rows<(u32, u32)>, targets_first: &[u32]) -> Vec<u32> {
    let ahead =
        |u: u32| (forward.row(u).iter().map(|&v| (v, 1))).chain(spans.row(u).iter().copied());
    let push_on = |layer: &mut [u32]| {
        for &u in targets_first.iter().rev() {
            for (v, span) in ahead(u) {
                layer[v as usize] = layer[v as usize].max(layer[u as usize] + span);
            }
        }
    };
    let mut layer = vec![0u32; targets_first.len()];
    push_on(&mut layer);

    let mut ways_in = vec![0usize; targets_first.len()];
    (forward.values().iter()).for_each(|&v| ways_in[v as usize] += 1);
    let is_main = main_stream(forward, targets_first);
    // A dead end of a side stream follows its box, and does not hold it back.
    let follows =
        |v: u32| !is_main[v as usize] && ways_in[v as usize] == 1 && forward.row(v).is_empty();
    for &u in targets_first {
        let (ways_in, ways_out) = (ways_in[u as usize], forward.row(u).len());
        if ways_out > ways_in || ways_out == ways_in && !is_main[u as usize] {
            let bounds = ahead(u).filter(|&(v, _)| !follows(v));
            let latest = bounds.map(|(v, span)| layer[v as usize] - span).min();
            layer[u as usize] = latest.unwrap_or(layer[u as usize]);
        }
    }
    push_on(&mut layer);
    layer
}

/// The boxes that the start of a longest path leads to. The others are side streams.
fn main_stream(forward: &Rows<u32>, targets_first: &[u32]) -> Vec<bool> {
    let mut length = vec![0u32; targets_first.len()];
    for &u in targets_first {
        let onwards = forward.row(u).iter().map(|&v| length[v as usize] + 1);
        length[u as usize] = onwards.max().unwrap_or(0);
    }
    let longest = length.iter().max();
    let mut is_main: Vec<bool> = length.iter().map(|l| Some(l) == longest).collect();
    for &u in targets_first.iter().rev() {
        for &v in forward.row(u) {
            is_main[v as usize] |= is_main[u as usize];
        }
    }
    is_main
}

/// A depth-first search from the sources. The edges that return to an open box close the cycles.
struct Search {
    finished: Vec<u32>,
    finish_time: Vec<u32>,
    parent: Vec<u32>,
    /// Counted from 1; 0 until the box is met.
    depth: Vec<u32>,
}

impl Search {
    fn new(after: &Rows<u32>, ways_in: &[u32]) -> Self {
        let n = ways_in.len();
        let mut search = Self {
            finished: Vec::with_capacity(n),
            finish_time: vec![0; n],
            parent: vec![0; n],
            depth: vec![0; n],
        };
        let sources = (0..n as u32).filter(|&v| ways_in[v as usize] == 0);
        let mut stack = Vec::new();
        for root in sources.chain(0..n as u32) {
            if search.depth[root as usize] == 0 {
                search.depth[root as usize] = 1;
                stack.push((root, after.row(root).iter()));
            }
            while let Some((u, targets)) = stack.last_mut() {
                let u = *u;
                if let Some(&v) = targets.find(|&&v| search.depth[v as usize] == 0) {
                    search.depth[v as usize] = search.depth[u as usize] + 1;
                    search.parent[v as usize] = u;
                    stack.push((v, after.row(v).iter()));
                } else {
                    search.finish_time[u as usize] = search.finished.len() as u32;
                    search.finished.push(u);
                    stack.pop();
                }
            }
        }
        search
    }

    fn leads_on(&self, (u, v): (u32, u32)) -> bool {
        self.finish_time[u as usize] > self.finish_time[v as usize]
    }

    /// Whether `u` closes exactly one cycle, and the search reached its `targets` without it.
    fn ends_one_cycle(&self, u: u32, targets: &[u32]) -> bool {
        let is_child = |v: u32| self.depth[v as usize] > 1 && self.parent[v as usize] == u;
        !targets.iter().any(|&v| is_child(v))
            && targets.iter().filter(|&&v| !self.leads_on((u, v))).count() == 1
    }

    /// As many of the boxes before a closing edge as fit beside the rest of its cycle.
    fn way_back(&self, (mut tail, head): (u32, u32), reversible: impl Fn(u32) -> bool) -> WayBack {
        let mut boxes = Vec::new();
        let columns_before = |v: u32| (self.depth[v as usize] - self.depth[head as usize]) as usize;
        while reversible(tail) && boxes.len() < columns_before(tail) {
            boxes.push(tail);
            tail = self.parent[tail as usize];
        }
        WayBack { head, tail, boxes }
    }
}
