//! The paper's section "Mining Choice Graphs".

use wf2powl_model::Vertex;
use wf2powl_net::WorkflowNet;

use super::partition::{Groups, Partition};
use super::reachability::{Exclusive, Reachability};

/// Algorithm 2, *Concurrency-Hiding Partitioning*: merges each AND-split and each AND-join with
/// what is exclusive to some of its threads. It takes a traversal for each thread.
pub fn partition_choice_graph(net: &WorkflowNet) -> Partition<'_> {
    let mut reachability = Reachability::new(net);
    let mut threads = Exclusive::new(net);

    // G ← {{t} | t ∈ T}
    let mut groups = Groups::singletons(net);

    // Forward analysis: AND-splits.
    for split in net.transitions().filter(|&t| net.outputs(t).len() > 1) {
        // threads ← {t | ∃ p₁, p₂ ∈ split•: p₁ reaches t without split, and p₂ does not}
        for &p in net.outputs(split) {
            threads.add_branch(reachability.forward_restricted(p, split));
        }
        // group ← {split} ∪ threads
        groups.merge([split].into_iter().chain(threads.take()));
    }

    // Backward analysis: AND-joins.
    for join in net.transitions().filter(|&t| net.inputs(t).len() > 1) {
        // threads ← {t | ∃ p₁, p₂ ∈ •join: t reaches p₁ without join, and does not reach p₂}
        for &p in net.inputs(join) {
            threads.add_branch(reachability.backward_restricted(p, join));
        }
        // group ← {join} ∪ threads
        groups.merge([join].into_iter().chain(threads.take()));
    }
    with_single_exits(net, groups)
}

/// Repair 4: inside a loop every thread can reach the others, so the merging can stop short. A part
/// with several exit points then takes in their consumers.
///
/// An exit point other than the sink has a consumer outside the part, so each round leaves fewer
/// parts.
fn with_single_exits(net: &WorkflowNet, mut groups: Groups) -> Partition<'_> {
    loop {
        let partition = groups.partition(net);
        let mut has_merged = false;
        for (i, part) in partition.parts().iter().enumerate() {
            let exits = partition.exit_points(i);
            if exits.len() > 1 {
                let consumers = exits.iter().flat_map(|&p| net.consumers(p));
                groups.merge(consumers.copied().chain([part[0]]));
                has_merged = true;
            }
        }
        if !has_merged {
            return partition;
        }
    }
}

impl Partition<'_> {
    /// Definition *Concurrency-Hiding Partition*: each part has exactly one entry point and one
    /// exit point.
    pub fn is_concurrency_hiding(&self) -> bool {
        (0..self.parts().len())
            .all(|i| self.entry_points(i).len() == 1 && self.exit_points(i).len() == 1)
    }

    /// Definition *Execution Flow*, the edges of flow(N, G): those of the execution order, one from
    /// the start to each part that the source enters, and one to the end from each that marks the
    /// sink. A place that m parts feed and n parts take from gives m·n of them.
    pub fn execution_flow(&self) -> Vec<(Vertex, Vertex)> {
        let order = self.execution_order().into_iter();
        let mut flow: Vec<_> = order
            .map(|(i, j)| (Vertex::Child(i), Vertex::Child(j)))
            .collect();
        for i in 0..self.parts().len() {
            if self.entry_points(i).contains(&self.net.source()) {
                flow.push((Vertex::Start, Vertex::Child(i)));
            }
            if self.exit_points(i).contains(&self.net.sink()) {
                flow.push((Vertex::Child(i), Vertex::End));
            }
        }
        flow
    }
}
