//! Cutting a partial order into a sequence, or into pieces that run in parallel.

use wf2powl_graph::Rows;
use wf2powl_model::{Node, NodeId, Vertex};

/// Some children of a partial order, in their order, and the edges between them.
#[derive(Default)]
pub(super) struct SubOrder {
    pub(super) members: Vec<NodeId>,
    /// Positions among the members. They lead forwards, and are transitively reduced.
    pub(super) edges: Vec<(u32, u32)>,
}

pub(super) enum Cut {
    Sequence(Vec<SubOrder>),
    Parallel(Vec<SubOrder>),
    Rigid(SubOrder),
}

impl SubOrder {
    pub(super) fn of(node: Node<'_>) -> Self {
        let edges = node.edges().filter_map(|edge| match edge {
            (Vertex::Child(u), Vertex::Child(v)) => Some((u as u32, v as u32)),
            _ => None,
        });
        Self {
            members: node.children().map(Node::id).collect(),
            edges: edges.collect(),
        }
    }

    /// Linear time. There must be two members or more.
    pub(super) fn cut(self) -> Cut {
        let components = self.components();
        if components.iter().any(|&component| component > 0) {
            return Cut::Parallel(self.split(&components));
        }
        let stages = self.stages();
        if stages.last() != Some(&0) {
            return Cut::Sequence(self.split(&stages));
        }
        Cut::Rigid(self)
    }

    /// The connected component of each member, numbered as they are met.
    fn components(&self) -> Vec<usize> {
        let both_ways = self.edges.iter().flat_map(|&(u, v)| [(u, v), (v, u)]);
        let neighbours = Rows::new(self.members.len(), both_ways);
        let mut components = vec![None; self.members.len()];
        let (mut count, mut pending) = (0, Vec::new());
        for first in 0..self.members.len() {
            if components[first].is_some() {
                continue;
            }
            pending.push(first as u32);
            while let Some(member) = pending.pop() {
                if components[member as usize].replace(count).is_none() {
                    pending.extend(neighbours.row(member));
                }
            }
            count += 1;
        }
        components.into_iter().flatten().collect()
    }

    /// The stage of each member, where all of one stage precedes all of the next.
    ///
    /// A stage ends before position `k` exactly if each last member before `k` has an edge to each
    /// first member from `k` on. A member is last or first, and an edge joins two such, for a range
    /// of `k`, so all three are counted by their changes.
    fn stages(&self) -> Vec<usize> {
        let count = self.members.len();
        // `u` is last for `k` in `u + 1..last_until[u]`, and `v` is first in `first_from[v]..=v`.
        let mut last_until = vec![count + 1; count];
        let mut first_from = vec![0; count];
        let edges = self.edges.iter().map(|&(u, v)| (u as usize, v as usize));
        for (u, v) in edges.clone() {
            last_until[u] = last_until[u].min(v + 1);
            first_from[v] = first_from[v].max(u + 1);
        }
        let lasts = coverage(count, (0..count).map(|u| (u + 1, last_until[u])));
        let firsts = coverage(count, (0..count).map(|v| (first_from[v], v + 1)));
        let joins = coverage(count, edges.map(|(u, v)| (first_from[v], last_until[u])));
        let mut stage = 0;
        let stage_of = |k: usize| {
            stage += usize::from(k > 0 && joins[k] == lasts[k] * firsts[k]);
            stage
        };
        (0..count).map(stage_of).collect()
    }

    fn split(&self, groups: &[usize]) -> Vec<Self> {
        let mut pieces = Vec::new();
        let mut positions = Vec::with_capacity(groups.len());
        for (&member, &group) in self.members.iter().zip(groups) {
            if group == pieces.len() {
                pieces.push(Self::default());
            }
            positions.push(pieces[group].members.len() as u32);
            pieces[group].members.push(member);
        }
        for &(u, v) in &self.edges {
            let (u, v) = (u as usize, v as usize);
            if groups[u] == groups[v] {
                pieces[groups[u]].edges.push((positions[u], positions[v]));
            }
        }
        pieces
    }
}

/// For each `k` up to `count`, how many of the half-open ranges hold it.
fn coverage(count: usize, ranges: impl Iterator<Item = (usize, usize)>) -> Vec<i64> {
    let mut counts = vec![0; count + 2];
    for (start, end) in ranges.filter(|(start, end)| start < end) {
        counts[start] += 1;
        counts[end] -= 1;
    }
    for k in 1..counts.len() {
        counts[k] += counts[k - 1];
    }
    counts
}
