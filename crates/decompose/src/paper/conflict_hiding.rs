//! The paper's section "Mining Partial Orders".

use wf2powl_net::{PlaceId, WorkflowNet};

use super::partition::{Groups, Partition};
use super::reachability::{Exclusive, Reachability};

/// Algorithm 1, *Conflict-Hiding Partitioning*: merges what is exclusive to some branches of an
/// XOR-split or of an XOR-join. It takes a traversal for each branch.
pub fn partition_partial_order(net: &WorkflowNet) -> Partition<'_> {
    let mut reachability = Reachability::new(net);
    let mut group = Exclusive::new(net);

    // G ← {{t} | t ∈ T}
    let mut groups = Groups::singletons(net);

    // Forward analysis: XOR-splits.
    for split in net.places().filter(|&p| net.consumers(p).len() > 1) {
        // group ← {t | ∃ t₁, t₂ ∈ split•: t₁ ⇝ t ∧ ¬(t₂ ⇝ t)}
        for &t in net.consumers(split) {
            group.add_branch(reachability.after(t));
        }
        groups.merge(group.take());
    }

    // Backward analysis: XOR-joins.
    for join in net.places().filter(|&p| net.producers(p).len() > 1) {
        // group ← {t | ∃ t₁, t₂ ∈ •join: t ⇝ t₁ ∧ ¬(t ⇝ t₂)}
        for &t in net.producers(join) {
            group.add_branch(reachability.before(t));
        }
        groups.merge(group.take());
    }
    groups.partition(net)
}

impl Partition<'_> {
    /// Definition *Conflict-Hiding Partition*, with its four conditions.
    pub fn is_conflict_hiding(&self) -> bool {
        // 1. No top-level XOR-splits: a place is an entry point of at most one part.
        self.are_disjoint(Self::entry_points)
            // 2. No top-level XOR-joins: a place is an exit point of at most one part.
            && self.are_disjoint(Self::exit_points)
            // 3. Single entry fragments: p ≈ p′ for all entry points of a part.
            && self.are_uniform(Self::entry_points)
            // 4. Single exit fragments: p ≈ p′ for all exit points of a part.
            && self.are_uniform(Self::exit_points)
    }

    /// Definition *Execution Order*, order(N, G): the pairs (i, j) where an exit point of part i is
    /// an entry point of part j.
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
