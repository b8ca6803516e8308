//! Where the cycles of a graph are cut, and which boxes lie on their ways back.

use crate::id::{BoxId, Edge, Id, Lists, Table};

/// A depth-first search from the sources. The edges that return to an open box close the cycles,
/// and all others lead to a box that finishes earlier. So those others form no cycle.
pub(crate) struct Search {
    /// The boxes as they finish: each after all that it leads on to.
    pub(crate) finished: Vec<BoxId>,
    finish_time: Table<BoxId, usize>,
    parent: Table<BoxId, Option<BoxId>>,
    /// Counted from 1; 0 until the box is met.
    depth: Table<BoxId, usize>,
}

/// Reversed boxes that lead from `tail` back to `head`, those nearest to `head` first.
pub(crate) struct WayBack {
    pub(crate) head: BoxId,
    pub(crate) tail: BoxId,
    pub(crate) boxes: Vec<BoxId>,
}

impl Search {
    pub(crate) fn new(targets: &Lists<BoxId, BoxId>, ways_in: &Table<BoxId, usize>) -> Self {
        let count = ways_in.len();
        let mut search = Self {
            finished: Vec::with_capacity(count),
            finish_time: Table::filled(count, 0),
            parent: Table::filled(count, None),
            depth: Table::filled(count, 0),
        };
        let sources = ways_in.ids().filter(|&v| ways_in[v] == 0);
        let mut stack = Vec::new();
        for root in sources.chain(BoxId::all(count)) {
            if search.depth[root] == 0 {
                search.depth[root] = 1;
                stack.push((root, targets[root].iter()));
            }
            while let Some((u, untried)) = stack.last_mut() {
                let u = *u;
                if let Some(&v) = untried.find(|&&v| search.depth[v] == 0) {
                    search.depth[v] = search.depth[u] + 1;
                    search.parent[v] = Some(u);
                    stack.push((v, targets[v].iter()));
                } else {
                    search.finish_time[u] = search.finished.len();
                    search.finished.push(u);
                    stack.pop();
                }
            }
        }
        debug_assert_eq!(search.finished.len(), count);
        search
    }

    /// Whether an edge closes no cycle.
    pub(crate) fn leads_on(&self, (u, v): Edge) -> bool {
        self.finish_time[u] > self.finish_time[v]
    }

    /// Whether `u` closes exactly one cycle, and the search reached its `targets` without it.
    pub(crate) fn ends_one_cycle(&self, u: BoxId, targets: &[BoxId]) -> bool {
        let closing = targets.iter().filter(|&&v| !self.leads_on((u, v)));
        targets.iter().all(|&v| self.parent[v] != Some(u)) && closing.count() == 1
    }

    /// As many of the boxes before a closing edge as fit beside the rest of its cycle.
    pub(crate) fn way_back(
        &self,
        (mut tail, head): Edge,
        is_reversible: impl Fn(BoxId) -> bool,
    ) -> WayBack {
        // A closing edge leads to an ancestor, and each step down from there takes a column. With
        // one more box turned round, the boxes from `head` to the new tail must still span a column
        // for each turned one.
        let mut boxes = Vec::new();
        while is_reversible(tail) && boxes.len() < self.depth[tail] - self.depth[head] {
            boxes.push(tail);
            tail = self.parent[tail].expect("it lies deeper than the head");
        }
        WayBack { head, tail, boxes }
    }
}
