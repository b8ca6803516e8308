//! Finds the parts of a net that touch the rest in two nodes only, one to enter and one to leave.
//!
//! Regions are bounded by arcs, so they miss a part that shares its first or last node with a
//! neighbour. This search takes a traversal for each candidate entry, which mixed regions afford.

use std::ops::Range;

use wf2powl_graph::Rows;
use wf2powl_net::WorkflowNet;

use super::vertices;

const NONE: u32 = u32::MAX;

/// `inner` touches only `entry` and `exit`, which may be one place. An arc leads back to the entry
/// only if that is a place whose arcs all lead inside, and likewise for the exit.
pub(super) struct Fragment {
    pub(super) entry: u32,
    pub(super) inner: Vec<u32>,
    pub(super) exit: u32,
}

pub(super) struct Separator<'a> {
    net: &'a WorkflowNet,
    successors: Rows<u32>,
    predecessors: Rows<u32>,
    /// Undirected, with one more vertex, for the outside, next to the source and the sink.
    neighbours: Rows<u32>,
    /// The vertices in depth-first order, and the position of each.
    order: Vec<u32>,
    number: Vec<u32>,
}

impl<'a> Separator<'a> {
    pub(super) fn new(net: &'a WorkflowNet) -> Self {
        let (count, arcs) = (vertices::count(net), vertices::arcs(net));
        let ends = [net.source(), net.sink()].map(|p| (count as u32, vertices::of_place(p)));
        let links = arcs.iter().copied().chain(ends);
        Self {
            net,
            successors: Rows::new(count, arcs.iter().copied()),
            predecessors: Rows::new(count, arcs.iter().map(|&(u, v)| (v, u))),
            neighbours: Rows::new(count + 1, links.flat_map(|(u, v)| [(u, v), (v, u)])),
            order: Vec::new(),
            number: Vec::new(),
        }
    }

    /// The branching nodes, those nearest to the rarer kind first: in a large state machine or
    /// marked graph, that is where the mixing is.
    pub(super) fn candidates(&self) -> Vec<u32> {
        let branches = |v: &u32| self.neighbours.row(*v).len() > 2;
        let all = (0..vertices::count(self.net) as u32).filter(branches);
        let (places, transitions): (Vec<u32>, _) = all.partition(|&v| self.is_place(v));
        let mut queue = std::cmp::min_by_key(places, transitions, Vec::len);
        let mut seen = vec![false; self.neighbours.row_count()];
        queue.iter().for_each(|&v| seen[v as usize] = true);
        let mut next = 0;
        while let Some(&v) = queue.get(next) {
            let is_new = |w: &&u32| !std::mem::replace(&mut seen[**w as usize], true);
            queue.extend(self.neighbours.row(v).iter().filter(is_new));
            next += 1;
        }
        queue.retain(branches);
        queue
    }

    /// The smallest fragments that start at `entry`. They do not overlap.
    pub(super) fn fragments_from(&mut self, entry: u32) -> Vec<Fragment> {
        self.order.clear();
        self.number.clear();
        self.number.resize(self.neighbours.row_count(), NONE);
        let mut cut_off = self.search(vertices::count(self.net) as u32, entry);
        for i in 0..self.successors.row(entry).len() {
            let (next, first) = (self.successors.row(entry)[i], self.order.len() as u32);
            if self.number[next as usize] == NONE {
                cut_off.extend(self.search(next, entry));
                cut_off.push((entry, first..self.order.len() as u32));
            }
        }

        cut_off.sort_by_key(|(exit, part)| (*exit, part.start));
        let mut found: Vec<(u32, Vec<Range<u32>>)> = Vec::new();
        let ends = self.ends(entry);
        for between in cut_off.chunk_by(|a, b| a.0 == b.0) {
            let (exit, parts) = (between[0].0, between.iter().map(|(_, part)| part.clone()));
            let exit_ends = if exit == entry {
                None
            } else {
                Some(self.ends(exit))
            };
            let exit_ends = exit_ends.as_ref().unwrap_or(&ends);
            let one_way = |part: &Range<u32>| {
                let part = std::slice::from_ref(part);
                exit == entry || ends.incoming(part) + exit_ends.outgoing(part) == 0
            };
            let singles = parts.clone().map(|part| vec![part]);
            let unions = [parts.clone().filter(one_way).collect(), parts.collect()];
            let fits = |parts: &Vec<Range<u32>>| {
                let replacement = 1 + u32::from(!ends.is_place) + u32::from(!exit_ends.is_place);
                size(parts) > replacement
                    && if exit == entry {
                        ends.is_place
                    } else {
                        ends.is_entry_of(parts) && exit_ends.is_exit_of(parts)
                    }
            };
            found.extend(
                singles
                    .chain(unions)
                    .filter(fits)
                    .map(|parts| (exit, parts)),
            );
        }

        found.sort_by_key(|(_, parts)| size(parts));
        // Parts are subtrees of the search, so two overlap only if one holds the other's root.
        let mut taken = std::collections::BTreeSet::new();
        let mut fragments = Vec::new();
        for (exit, parts) in found {
            if parts
                .iter()
                .all(|part| taken.range(part.clone()).next().is_none())
            {
                taken.extend(parts.iter().map(|part| part.start));
                let inner = parts.into_iter().flatten().map(|i| self.order[i as usize]);
                let inner = inner.collect();
                fragments.push(Fragment { entry, inner, exit });
            }
        }
        fragments
    }

    /// A search that avoids `removed`. Returns each vertex whose removal would cut a subtree off,
    /// with the subtree's range of numbers.
    fn search(&mut self, root: u32, removed: u32) -> Vec<(u32, Range<u32>)> {
        let mut cut_off = Vec::new();
        // Each entry is a vertex, the next neighbour to look at, and the least number it reaches.
        let mut path = vec![(root, 0, self.visit(root))];
        while let Some((v, next, low)) = path.last_mut() {
            if let Some(&w) = self.neighbours.row(*v).get(*next) {
                *next += 1;
                match self.number[w as usize] {
                    NONE if w == removed => {}
                    NONE => path.push((w, 0, self.visit(w))),
                    number => *low = number.min(*low),
                }
                continue;
            }
            let (first, low) = (self.number[*v as usize], *low);
            path.pop();
            let is_root = path.len() == 1;
            if let Some((parent, _, parent_low)) = path.last_mut() {
                *parent_low = low.min(*parent_low);
                if !is_root && low >= self.number[*parent as usize] {
                    cut_off.push((*parent, first..self.order.len() as u32));
                }
            }
        }
        cut_off
    }

    fn visit(&mut self, vertex: u32) -> u32 {
        self.number[vertex as usize] = self.order.len() as u32;
        self.order.push(vertex);
        self.number[vertex as usize]
    }

    fn ends(&self, vertex: u32) -> Ends {
        let numbers = |rows: &Rows<u32>| {
            let mut numbers: Vec<u32> = rows.row(vertex).to_vec();
            numbers
                .iter_mut()
                .for_each(|v| *v = self.number[*v as usize]);
            numbers.sort_unstable();
            numbers
        };
        Ends {
            is_place: self.is_place(vertex),
            before: numbers(&self.predecessors),
            after: numbers(&self.successors),
        }
    }

    fn is_place(&self, vertex: u32) -> bool {
        vertices::is_place(self.net, vertex)
    }
}

fn size(parts: &[Range<u32>]) -> u32 {
    parts.iter().map(|part| part.end - part.start).sum()
}

/// The far ends of a vertex's arcs, by their sorted search numbers.
struct Ends {
    is_place: bool,
    before: Vec<u32>,
    after: Vec<u32>,
}

impl Ends {
    fn is_entry_of(&self, parts: &[Range<u32>]) -> bool {
        let (into, back) = (self.outgoing(parts), self.incoming(parts));
        into > 0 && (back == 0 || self.is_place && into == self.after.len())
    }

    fn is_exit_of(&self, parts: &[Range<u32>]) -> bool {
        let (out_of, back) = (self.incoming(parts), self.outgoing(parts));
        out_of > 0 && (back == 0 || self.is_place && out_of == self.before.len())
    }

    fn incoming(&self, parts: &[Range<u32>]) -> usize {
        count_within(&self.before, parts)
    }

    fn outgoing(&self, parts: &[Range<u32>]) -> usize {
        count_within(&self.after, parts)
    }
}

fn count_within(sorted: &[u32], parts: &[Range<u32>]) -> usize {
    let below = |bound: u32| sorted.partition_point(|&number| number < bound);
    parts
        .iter()
        .map(|part| below(part.end) - below(part.start))
        .sum()
}
