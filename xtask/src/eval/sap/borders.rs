//! Giving an EPC one start and one end.

use super::epc::{Epc, Node, NodeId};

/// The branches that come from starts and first meet in `join`.
struct Group {
    join: NodeId,
    parts: Vec<Vec<NodeId>>,
}

/// The EPC with connectors before its starts and after its ends, or `None` if some branch has
/// several starts, or ends, that no connector of its own ties together.
pub(super) fn close(mut epc: Epc) -> Option<Epc> {
    // The ends are the starts of the reversed graph, and reversing twice restores it.
    for _ in 0..2 {
        // Each round leaves fewer starts. An inner group is smaller than one that holds it, so a
        // part has had its own splits by the time that its group is chosen.
        while let Some(group) = smallest_group(&epc) {
            put_split_before(&mut epc, &group)?;
        }
        epc.reverse();
    }
    Some(epc)
}

fn smallest_group(epc: &Epc) -> Option<Group> {
    let is_join = |&node: &NodeId| {
        !matches!(epc.nodes[node.0], Node::Activity(_)) && epc.predecessors(node).count() > 1
    };
    let groups = epc.ids().filter(is_join).map(|join| group_of(epc, join));
    groups
        .filter(|group| group.parts.len() > 1)
        .min_by_key(|group| group.parts.iter().map(Vec::len).sum::<usize>())
}

fn group_of(epc: &Epc, join: NodeId) -> Group {
    let mut parts = epc.parts(Some(join));
    parts.retain(|part| {
        epc.predecessors(join).any(|node| part.contains(&node))
            && !epc.successors(join).any(|node| part.contains(&node))
            && part.iter().any(|&node| epc.is_start(node))
            && !part.iter().any(|&node| epc.is_end(node))
    });
    Group { join, parts }
}

fn put_split_before(epc: &mut Epc, group: &Group) -> Option<()> {
    let nodes = group.parts.iter().flatten().copied();
    let starts = Vec::from_iter(nodes.filter(|&node| epc.is_start(node)));
    if starts.len() > group.parts.len() {
        return None;
    }
    let split = epc.add(epc.nodes[group.join.0].clone());
    epc.arcs.extend(starts.iter().map(|&start| (split, start)));
    Some(())
}
