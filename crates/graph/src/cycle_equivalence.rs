//! Cycle equivalence, after Johnson, Pearson and Pingali, "The Program Structure Tree" (1994).
//!
//! In a depth-first tree, the *brackets* of a tree edge are the back edges that jump over it. Two
//! tree edges are cycle equivalent iff they have the same brackets, and that set is identified by
//! its size and its topmost member. The brackets of a subtree are contiguous on one stack, so we
//! need no linked lists: a bracket that has ended is dropped when it comes to the top.

use crate::Rows;

const NONE: u32 = u32::MAX;

/// Groups the edges of an undirected graph so that two are in one class iff they lie on the same
/// cycles. Returns, for each edge, one edge of its class, the same for the whole class.
///
/// `incident` lists `(neighbour, edge)` for each vertex, with the edges numbered from 0. The graph
/// must be connected, with no bridge and no edge from a vertex to itself. Linear time and space.
pub fn cycle_classes(incident: &Rows<(u32, u32)>) -> Vec<u32> {
    let mut search = Search {
        incident,
        class: (0..incident.values().len() as u32 / 2).collect(),
        depth: vec![NONE; incident.row_count()],
        path: Vec::with_capacity(incident.row_count().min(1024)),
        brackets: Vec::with_capacity(incident.row_count().min(1024)),
    };
    if incident.row_count() > 0 {
        search.enter(0, NONE);
    }
    while let Some(top) = search.path.last_mut() {
        let Some(&(next, edge)) = incident.row(top.vertex).get(top.scanned as usize) else {
            search.leave();
            continue;
        };
        top.scanned += 1;
        if search.depth[next as usize] == NONE {
            search.enter(next, edge);
        }
    }
    search.class
}

/// A vertex on the path from the root.
struct Visit {
    vertex: u32,
    tree_edge: u32,
    scanned: u32,
    /// The brackets that come up from its children, and how many of them end here.
    arriving: u32,
    ending: u32,
    /// The least depths that the brackets of its two highest-reaching children reach.
    highest: [u32; 2],
}

struct Bracket {
    /// `NONE` for a capping bracket, which stands for no edge.
    edge: u32,
    ends_at: u32,
    /// The size of the set that it last topped, and that set's class.
    recent: (u32, u32),
}

struct Search<'a> {
    incident: &'a Rows<(u32, u32)>,
    class: Vec<u32>,
    /// For a vertex that has been left, a depth below all others.
    depth: Vec<u32>,
    path: Vec<Visit>,
    brackets: Vec<Bracket>,
}

impl Search<'_> {
    fn enter(&mut self, vertex: u32, tree_edge: u32) {
        self.depth[vertex as usize] = self.path.len() as u32;
        self.path.push(Visit {
            vertex,
            tree_edge,
            scanned: 0,
            arriving: 0,
            ending: 0,
            highest: [NONE; 2],
        });
    }

    fn leave(&mut self) {
        let Some(visit) = self.path.pop() else { return };
        let depth = self.path.len() as u32;
        self.depth[visit.vertex as usize] = NONE - 1;
        let (mut size, mut own_highest) = (visit.arriving - visit.ending, NONE);
        for &(neighbour, edge) in self.incident.row(visit.vertex) {
            let reach = self.depth[neighbour as usize];
            if reach < depth && edge != visit.tree_edge {
                self.open_bracket(edge, reach);
                (size, own_highest) = (size + 1, own_highest.min(reach));
            }
        }
        // Where two subtrees both reach past this vertex, a cap tells their union from either.
        if visit.highest[1] < own_highest.min(depth) {
            self.open_bracket(NONE, visit.highest[1]);
            size += 1;
        }
        while (self.brackets.last()).is_some_and(|top| self.depth[top.ends_at as usize] >= depth) {
            self.brackets.pop();
        }
        let (Some(parent), Some(top)) = (self.path.last_mut(), self.brackets.last_mut()) else {
            return;
        };
        if top.recent.0 != size {
            top.recent = (size, if size == 1 { top.edge } else { visit.tree_edge });
        }
        self.class[visit.tree_edge as usize] = top.recent.1;

        let highest = own_highest.min(visit.highest[0]);
        let [first, second] = parent.highest;
        parent.highest = [first.min(highest), second.min(first.max(highest))];
        parent.arriving += size;
    }

    fn open_bracket(&mut self, edge: u32, reach: u32) {
        let upper = &mut self.path[reach as usize];
        upper.ending += 1;
        self.brackets.push(Bracket {
            edge,
            ends_at: upper.vertex,
            recent: (0, NONE),
        });
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Without bridges, two edges lie on the same cycles iff removing both cuts the graph.
    #[test]
    fn classes_are_the_two_edge_cuts() {
        let mut rng = fastrand::Rng::with_seed(3);
        for _ in 0..1500 {
            let (mut n, mut edges) = (1, Vec::new());
            for _ in 0..rng.u32(1..8) {
                let (mut at, to) = (rng.u32(..n), rng.u32(..n));
                for _ in 0..rng.u32(u32::from(at == to)..3) {
                    edges.push((at, n));
                    (at, n) = (n, n + 1);
                }
                edges.push((at, to));
            }
            rng.shuffle(&mut edges);
            let both = (0..)
                .zip(&edges)
                .flat_map(|(e, &(u, v))| [(u, (v, e)), (v, (u, e))]);
            let class = cycle_classes(&Rows::new(n as usize, both.clone()));
            for a in 0..edges.len() as u32 {
                for b in 0..a {
                    let rest = both.clone().filter(|&(_, (_, e))| e != a && e != b);
                    let rest = Rows::new(n as usize, rest.map(|(u, (v, _))| (u, v)));
                    let cut = rest.reachable([0]).contains(&false);
                    assert_eq!(class[a as usize] == class[b as usize], cut, "{edges:?}");
                }
            }
        }
    }
}
