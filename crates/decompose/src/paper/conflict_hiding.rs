//! Mining partial orders: Algorithm 1, conflict-hiding partitions and their execution order.

use wf2powl_net::{PlaceId, WorkflowNet};

use super::partition::{Groups, Partition};
use super::reachability::{Direction, Reachability};

/// Algorithm 1: merges what is exclusive to some branches of an XOR-split or of an XOR-join.
/// It takes a traversal for each branch.
pub fn partition_partial_order(net: &WorkflowNet) -> Partition<'_> {
    let mut groups = Groups::singletons(net);
    let mut reachability = Reachability::new(net);
    for direction in [Direction::Forward, Direction::Backward] {
        for p in net.places() {
            let branches = direction.transitions(net, p);
            if branches.len() > 1 {
                // Repair 1: reachability is reflexive, so a branch holds its own first transition.
                groups.merge(reachability.exclusive(direction, branches.chunks(1), None));
            }
        }
    }
    Partition::new(net, &mut groups)
}

impl Partition<'_> {
    /// The four conditions of a conflict-hiding partition.
    pub fn is_conflict_hiding(&self) -> bool {
        let no_xor_split = self.are_disjoint(Self::entry_points);
        let no_xor_join = self.are_disjoint(Self::exit_points);
        let single_entry = self.are_uniform(Self::entry_points);
        let single_exit = self.are_uniform(Self::exit_points);
        no_xor_split && no_xor_join && single_entry && single_exit
    }

    /// order(N, G): the pairs (i, j) where an exit point of part i is an entry point of part j.
    pub fn execution_order(&self) -> Vec<(usize, usize)> {
        let mut order = Vec::new();
        for i in 0..self.parts().len() {
            for &p in self.exit_points(i) {
                let parts = self.net.consumers(p).iter().map(|&t| self.part_of(t));
                let is_entered = |&j: &usize| self.entry_points(j).binary_search(&p).is_ok();
                order.extend(parts.filter(is_entered).map(|j| (i, j)));
            }
        }
        order.sort_unstable();
        order.dedup();
        order
    }

    /// Whether no place is such a point of two parts.
    fn are_disjoint(&self, points: fn(&Self, usize) -> &[PlaceId]) -> bool {
        let mut taken = vec![false; self.net.place_count()];
        let mut all = (0..self.parts().len()).flat_map(|i| points(self, i));
        all.all(|p| !std::mem::replace(&mut taken[p.index()], true))
    }

    /// Whether such points of each part are equivalent with respect to it.
    fn are_uniform(&self, points: fn(&Self, usize) -> &[PlaceId]) -> bool {
        (0..self.parts().len()).all(|i| {
            let mut pairs = points(self, i).windows(2);
            pairs.all(|pair| self.are_equivalent(i, pair[0], pair[1]))
        })
    }
}
