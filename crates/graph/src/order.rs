//! Acyclic graphs: topological order and transitive reduction.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::{Rows, sort_edges};

/// Evidence that a graph is not acyclic: the vertices of one cycle, in order.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Cycle(pub Vec<u32>);

/// The vertices, each after its predecessors. An order that already fits is kept. Linear time.
///
/// # Errors
/// A cycle, if there is one.
pub fn topological_order(n: usize, edges: &[(u32, u32)]) -> Result<Vec<u32>, Cycle> {
    if edges.iter().all(|(u, v)| u < v) {
        return Ok((0..n as u32).collect());
    }
    #[derive(Clone, Copy, PartialEq)]
    enum Visit {
        New,
        Open,
        Done,
    }
    let before = Rows::new(n, edges.iter().map(|&(u, v)| (v, u)));
    let mut visit = vec![Visit::New; n];
    let mut order = Vec::with_capacity(n);
    let mut stack: Vec<(u32, usize)> = Vec::new();
    for root in 0..n as u32 {
        if visit[root as usize] == Visit::New {
            stack.push((root, 0));
        }
        while let Some((v, next)) = stack.pop() {
            visit[v as usize] = Visit::Open;
            let Some(&u) = before.row(v).get(next) else {
                visit[v as usize] = Visit::Done;
                order.push(v);
                continue;
            };
            stack.push((v, next + 1));
            match visit[u as usize] {
                Visit::New => stack.push((u, 0)),
                Visit::Done => {}
                Visit::Open => {
                    let path = stack.iter().rev().map(|&(w, _)| w);
                    return Err(Cycle(path.take_while(|&w| w != u).chain([u]).collect()));
                }
            }
        }
    }
    Ok(order)
}

/// Removes the repeated and the implied edges, sorts the rest, and returns a topological order.
///
/// An edge between adjacent longest-path layers is never implied, so layered graphs take linear
/// time. The other edges are tested 64 sources at a time, by a sweep that stops at their last
/// target: O(n·m·log n / 64) at worst, in linear space.
///
/// # Errors
/// A cycle, if there is one.
pub fn transitive_reduction(n: usize, edges: &mut Vec<(u32, u32)>) -> Result<Vec<u32>, Cycle> {
    sort_edges(n, edges, |u| u);
    let order = topological_order(n, edges)?;
    if edges.windows(2).all(|pair| pair[0].0 != pair[1].0) {
        return Ok(order);
    }
    let after = Rows::new(n, edges.iter().copied());
    let (mut layer, mut ways_in) = (vec![0u32; n], vec![0u32; n]);
    for &u in &order {
        for &v in after.row(u) {
            layer[v as usize] = layer[v as usize].max(layer[u as usize] + 1);
            ways_in[v as usize] += 1;
        }
    }
    let doubtful = |u: u32, v: u32| {
        layer[v as usize] > layer[u as usize] + 1
            && ways_in[v as usize] > 1
            && after.row(u).len() > 1
    };
    let mut sources = order.clone();
    sources.retain(|&u| after.row(u).iter().any(|&v| doubtful(u, v)));
    if sources.is_empty() {
        return Ok(order);
    }
    let mut implied = vec![false; edges.len()];
    let mut sweep = Sweep {
        after: &after,
        layer: &layer,
        reached: vec![Reached::default(); n],
        touched: Vec::new(),
    };
    for batch in sources.chunks(64) {
        let targets = batch.iter().flat_map(|&u| &edges[after.span(u)]);
        let horizon = targets
            .filter(|&&(u, v)| doubtful(u, v))
            .map(|&(_, v)| layer[v as usize]);
        sweep.run(batch, horizon.max().unwrap_or(0));
        for (bit, &u) in batch.iter().enumerate() {
            for edge in after.span(u) {
                implied[edge] = sweep.reached[edges[edge].1 as usize].by_detour >> bit & 1 == 1;
            }
        }
    }
    let mut implied = implied.into_iter();
    edges.retain(|_| implied.next() == Some(false));
    Ok(order)
}

/// Which sources of a batch reach a vertex, one bit for each.
#[derive(Clone, Copy, Default)]
struct Reached {
    by_edge: u64,
    by_detour: u64,
}

struct Sweep<'a> {
    after: &'a Rows<u32>,
    layer: &'a [u32],
    reached: Vec<Reached>,
    touched: Vec<u32>,
}

impl Sweep<'_> {
    fn run(&mut self, sources: &[u32], horizon: u32) {
        for v in self.touched.drain(..) {
            self.reached[v as usize] = Reached::default();
        }
        let mut queue = BinaryHeap::new();
        for (bit, &u) in sources.iter().enumerate() {
            for &v in self.after.row(u) {
                self.touch(v, &mut queue).by_edge |= 1 << bit;
            }
        }
        while let Some(Reverse((layer, u))) = queue.pop()
            && layer < horizon
        {
            let Reached { by_edge, by_detour } = self.reached[u as usize];
            for &v in self.after.row(u) {
                self.touch(v, &mut queue).by_detour |= by_edge | by_detour;
            }
        }
    }

    fn touch(&mut self, v: u32, queue: &mut BinaryHeap<Reverse<(u32, u32)>>) -> &mut Reached {
        let reached = &mut self.reached[v as usize];
        if reached.by_edge | reached.by_detour == 0 {
            self.touched.push(v);
            queue.push(Reverse((self.layer[v as usize], v)));
        }
        reached
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reduction_agrees_with_the_definition() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..200 {
            let n = rng.u32(2..150);
            let mut name: Vec<u32> = (0..n).collect();
            rng.shuffle(&mut name);
            let mut edges: Vec<_> = (0..rng.u32(0..4 * n))
                .map(|_| (rng.usize(..n as usize), rng.usize(..n as usize)))
                .filter(|(u, v)| u < v)
                .map(|(u, v)| (name[u], name[v]))
                .collect();
            let mut expected = edges.clone();
            expected.sort();
            expected.dedup();
            expected.retain(|&edge| {
                let others = edges.iter().copied().filter(|&other| other != edge);
                !Rows::new(n as usize, others).reachable([edge.0])[edge.1 as usize]
            });
            transitive_reduction(n as usize, &mut edges).unwrap();
            assert_eq!(edges, expected);
        }
    }

    #[test]
    fn a_cycle_is_returned_in_order() {
        let edges = [(0, 1), (1, 2), (2, 3), (3, 1), (3, 4)];
        assert_eq!(topological_order(5, &edges), Err(Cycle(vec![2, 3, 1])));
    }
}
