//! Mining choice graphs: Algorithm 2, concurrency-hiding partitions and their execution flow.

use wf2powl_model::Vertex;
use wf2powl_net::WorkflowNet;

use super::partition::{Groups, Partition};
use super::reachability::{Direction, Reachability};

/// Algorithm 2: merges each AND-split and each AND-join with what is exclusive to some of its
/// threads. It takes a traversal for each thread.
pub fn partition_choice_graph(net: &WorkflowNet) -> Partition<'_> {
    let mut groups = Groups::singletons(net);
    let mut reachability = Reachability::new(net);
    for direction in [Direction::Forward, Direction::Backward] {
        for t in net.transitions() {
            let places = direction.places(net, t);
            if places.len() > 1 {
                let branches = places.iter().map(|&p| direction.transitions(net, p));
                let threads = reachability.exclusive(direction, branches, Some(t));
                groups.merge(threads.into_iter().chain([t]));
            }
        }
    }
    // Repair 4: inside a loop every thread can reach the others, so the merging can stop short.
    loop {
        let partition = Partition::new(net, &mut groups);
        let open = (0..partition.parts().len()).filter(|&i| partition.exit_points(i).len() > 1);
        let mut merged = false;
        for i in open {
            let consumers = (partition.exit_points(i).iter()).flat_map(|&p| net.consumers(p));
            groups.merge(consumers.copied().chain([partition.parts()[i][0]]));
            merged = true;
        }
        if !merged {
            return partition;
        }
    }
}

impl Partition<'_> {
    /// Whether each part has exactly one entry point and one exit point.
    pub fn is_concurrency_hiding(&self) -> bool {
        (0..self.parts().len())
            .all(|i| self.entry_points(i).len() == 1 && self.exit_points(i).len() == 1)
    }

    /// The edges of flow(N, G): those of the execution order, and those of the source and the sink.
    /// A place that m parts feed and n parts take from gives m·n of them.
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
