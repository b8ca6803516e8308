//! Finds the parts of a net that touch the rest in two nodes only, one to enter and one to leave.
//!
//! Regions are bounded by arcs, so they miss a part that shares its first or last node with a
//! neighbour. Such a pair of nodes separates the undirected graph. With the entry removed, the exit
//! is a cut vertex, and one depth-first search finds all of those (Hopcroft and Tarjan). So this
//! takes a traversal for each candidate entry, which mixed regions afford.

use std::collections::BTreeSet;
use std::ops::Range;

use wf2powl_graph::Rows;
use wf2powl_net::{NetGraph, WorkflowNet};

use crate::index::index_type;

index_type! {
    /// A vertex of [`NetGraph`], or the one after those, which stands for the outside of the net.
    pub(super) struct Vertex;
}

/// The number of a vertex that the current search has not met.
const UNSEEN: usize = usize::MAX;

/// `inner` touches only `entry` and `exit`, which may be one place. An arc leads back to the entry
/// only if that is a place whose arcs all lead inside, and likewise for the exit.
pub(super) struct Fragment {
    pub(super) entry: Vertex,
    pub(super) inner: Vec<Vertex>,
    pub(super) exit: Vertex,
}

/// A subtree of the search, by the numbers of its vertices.
type Subtree = Range<usize>;

/// Some subtrees that touch only the entry and `exit`.
struct Between {
    exit: Vertex,
    subtrees: Vec<Subtree>,
}

/// A vertex on the path from the root of a search.
struct Visit {
    vertex: Vertex,
    scanned: usize,
    /// The least number that its subtree has an edge to.
    low: usize,
}

pub(super) struct Separator<'a> {
    graph: NetGraph<'a>,
    outside: Vertex,
    successors: Rows<Vertex>,
    predecessors: Rows<Vertex>,
    /// Undirected, with the outside next to the source and the sink.
    neighbours: Rows<Vertex>,
    /// The vertices in depth-first order, and the position of each.
    order: Vec<Vertex>,
    number: Vec<usize>,
}

impl<'a> Separator<'a> {
    pub(super) fn new(net: &'a WorkflowNet) -> Self {
        let graph = net.graph();
        let count = graph.vertex_count();
        let outside = Vertex::new(count);
        let forward = |(u, v): (u32, u32)| (u, Vertex::from_vertex(v));
        let backward = |(u, v): (u32, u32)| (v, Vertex::from_vertex(u));
        let ends = [net.source(), net.sink()].map(|p| (outside.vertex(), graph.vertex(p)));
        let edges = graph.arcs().chain(ends);
        Self {
            graph,
            outside,
            successors: Rows::new(count, graph.arcs().map(forward)),
            predecessors: Rows::new(count, graph.arcs().map(backward)),
            neighbours: Rows::new(count + 1, edges.flat_map(|e| [forward(e), backward(e)])),
            order: Vec::new(),
            number: Vec::new(),
        }
    }

    /// The branching nodes, those nearest to the rarer kind first: in a large state machine or
    /// marked graph, that is where the mixing is.
    pub(super) fn candidates(&self) -> Vec<Vertex> {
        let branches = |v: &Vertex| self.neighbours.row(v.vertex()).len() > 2;
        let all = Vertex::below(self.graph.vertex_count()).filter(branches);
        let (places, transitions): (Vec<Vertex>, _) = all.partition(|&v| self.is_place(v));
        let mut queue = std::cmp::min_by_key(places, transitions, Vec::len);
        let mut seen = vec![false; self.neighbours.row_count()];
        for &v in &queue {
            seen[v] = true;
        }
        let mut next = 0;
        while let Some(&v) = queue.get(next) {
            next += 1;
            for &w in self.neighbours.row(v.vertex()) {
                if !seen[w] {
                    seen[w] = true;
                    queue.push(w);
                }
            }
        }
        queue.retain(branches);
        queue
    }

    /// The smallest fragments that start at `entry`. They do not overlap.
    pub(super) fn fragments_from(&mut self, entry: Vertex) -> Vec<Fragment> {
        let mut cut_off = self.cut_off_without(entry);
        cut_off.sort_by_key(|(exit, subtree)| (*exit, subtree.start));
        let entry_arcs = self.arcs_of(entry);
        let mut found: Vec<Between> = Vec::new();
        for same_exit in cut_off.chunk_by(|a, b| a.0 == b.0) {
            let exit = same_exit[0].0;
            let subtrees = same_exit.iter().map(|(_, subtree)| subtree.clone());
            let sets = if exit == entry {
                rounds_of_a_loop(&entry_arcs, subtrees.collect())
            } else {
                passages(&entry_arcs, subtrees.collect(), &self.arcs_of(exit))
            };
            found.extend(sets.into_iter().map(|subtrees| Between { exit, subtrees }));
        }

        // Two subtrees overlap only if one holds the other's root. Smaller ones come first, so it
        // is enough to look for the roots that are taken.
        found.sort_by_key(|between| size(&between.subtrees));
        let mut taken_roots = BTreeSet::new();
        let mut fragments = Vec::new();
        for Between { exit, subtrees } in found {
            let is_free = |subtree: &Subtree| taken_roots.range(subtree.clone()).next().is_none();
            if subtrees.iter().all(is_free) {
                taken_roots.extend(subtrees.iter().map(|subtree| subtree.start));
                let numbers = subtrees.into_iter().flatten();
                let inner = numbers.map(|number| self.order[number]).collect();
                fragments.push(Fragment { entry, inner, exit });
            }
        }
        fragments
    }

    /// Numbers the vertices but `entry`. Returns each subtree that `entry` and one more vertex cut
    /// off from the outside, with that vertex; or with `entry`, if that does it alone.
    fn cut_off_without(&mut self, entry: Vertex) -> Vec<(Vertex, Subtree)> {
        self.order.clear();
        self.number.clear();
        self.number.resize(self.neighbours.row_count(), UNSEEN);
        let mut cut_off = self.search(self.outside, entry);
        for i in 0..self.successors.row(entry.vertex()).len() {
            let next = self.successors.row(entry.vertex())[i];
            if self.number[next] == UNSEEN {
                let first = self.order.len();
                cut_off.extend(self.search(next, entry));
                cut_off.push((entry, first..self.order.len()));
            }
        }
        cut_off
    }

    /// A search that avoids `removed`. Returns each vertex but the root whose removal would cut a
    /// subtree off, with that subtree.
    fn search(&mut self, root: Vertex, removed: Vertex) -> Vec<(Vertex, Subtree)> {
        let mut cut_off = Vec::new();
        let mut path = vec![self.visit(root)];
        while let Some(top) = path.last_mut() {
            if let Some(&next) = self.neighbours.row(top.vertex.vertex()).get(top.scanned) {
                top.scanned += 1;
                if self.number[next] != UNSEEN {
                    top.low = top.low.min(self.number[next]);
                } else if next != removed {
                    path.push(self.visit(next));
                }
                continue;
            }
            let subtree = self.number[top.vertex]..self.order.len();
            let low = top.low;
            path.pop();
            let parent_is_root = path.len() == 1;
            if let Some(parent) = path.last_mut() {
                parent.low = parent.low.min(low);
                // No edge leads from the subtree to above its parent.
                if !parent_is_root && low >= self.number[parent.vertex] {
                    cut_off.push((parent.vertex, subtree));
                }
            }
        }
        cut_off
    }

    fn visit(&mut self, vertex: Vertex) -> Visit {
        self.number[vertex] = self.order.len();
        self.order.push(vertex);
        Visit {
            vertex,
            scanned: 0,
            low: self.number[vertex],
        }
    }

    fn arcs_of(&self, vertex: Vertex) -> Arcs {
        let numbers = |rows: &Rows<Vertex>| {
            let far_ends = rows.row(vertex.vertex()).iter();
            let mut numbers: Vec<usize> = far_ends.map(|&v| self.number[v]).collect();
            numbers.sort_unstable();
            numbers
        };
        Arcs {
            is_place: self.is_place(vertex),
            before: numbers(&self.predecessors),
            after: numbers(&self.successors),
        }
    }

    fn is_place(&self, vertex: Vertex) -> bool {
        self.graph.is_place(vertex.vertex())
    }
}

/// The sets of subtrees that are fragments from a node back to itself: each alone, and all.
fn rounds_of_a_loop(node: &Arcs, subtrees: Vec<Subtree>) -> Vec<Vec<Subtree>> {
    let singles = subtrees.iter().map(|subtree| vec![subtree.clone()]);
    let mut sets: Vec<Vec<Subtree>> = singles.collect();
    sets.push(subtrees);
    // What leaves a transition and returns to it could never start.
    sets.retain(|set| node.is_place && size(set) > replacement_size(node, node));
    sets
}

/// The sets of subtrees that are fragments between two nodes: each alone, those that lead only from
/// the entry to the exit, and all.
fn passages(entry: &Arcs, subtrees: Vec<Subtree>, exit: &Arcs) -> Vec<Vec<Subtree>> {
    let singles = subtrees.iter().map(|subtree| vec![subtree.clone()]);
    let mut sets: Vec<Vec<Subtree>> = singles.collect();
    let one_way = sets
        .iter()
        .filter(|set| entry.incoming(set) + exit.outgoing(set) == 0);
    sets.push(one_way.flatten().cloned().collect());
    sets.push(subtrees);
    sets.retain(|set| {
        size(set) > replacement_size(entry, exit) && entry.is_entry_of(set) && exit.is_exit_of(set)
    });
    sets
}

fn size(subtrees: &[Subtree]) -> usize {
    subtrees.iter().map(Subtree::len).sum()
}

/// A fragment collapses into a transition, with a place at each end that is not one. It must be
/// larger than that, or collapsing would go on for ever.
fn replacement_size(entry: &Arcs, exit: &Arcs) -> usize {
    1 + usize::from(!entry.is_place) + usize::from(!exit.is_place)
}

/// The far ends of a vertex's arcs, by their sorted search numbers.
struct Arcs {
    is_place: bool,
    before: Vec<usize>,
    after: Vec<usize>,
}

impl Arcs {
    /// A token that comes back to the entry must have no way on but inside again. Otherwise the
    /// fragment could be left without passing its exit.
    fn is_entry_of(&self, inside: &[Subtree]) -> bool {
        let into = self.outgoing(inside);
        into > 0 && (self.incoming(inside) == 0 || self.is_place && into == self.after.len())
    }

    /// The mirror image.
    fn is_exit_of(&self, inside: &[Subtree]) -> bool {
        let out_of = self.incoming(inside);
        out_of > 0 && (self.outgoing(inside) == 0 || self.is_place && out_of == self.before.len())
    }

    fn incoming(&self, from: &[Subtree]) -> usize {
        count_within(&self.before, from)
    }

    fn outgoing(&self, to: &[Subtree]) -> usize {
        count_within(&self.after, to)
    }
}

fn count_within(sorted: &[usize], subtrees: &[Subtree]) -> usize {
    let below = |bound: usize| sorted.partition_point(|&number| number < bound);
    subtrees
        .iter()
        .map(|subtree| below(subtree.end) - below(subtree.start))
        .sum()
}
