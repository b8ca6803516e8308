//! Making a failing diagram small.

use super::diagram::{Diagram, Guard, Kind, NodeId, Repeat};

/// A diagram for which `still_fails` holds as it does for `diagram`, and from which no single
/// node, flow, message, condition or marker can be taken.
pub fn shrink(mut diagram: Diagram, mut still_fails: impl FnMut(&Diagram) -> bool) -> Diagram {
    while let Some(next) = smaller(&diagram).into_iter().find(&mut still_fails) {
        diagram = next;
    }
    diagram
}

fn smaller(diagram: &Diagram) -> Vec<Diagram> {
    let mut candidates = Vec::new();
    for node in diagram.node_ids() {
        candidates.push(pruned(diagram.without(|other| other == node)));
        candidates.push(pruned(bypassed(diagram, node)));
        if diagram[node].kind == Kind::Subprocess {
            let mut collapsed = diagram.clone();
            collapsed[node].kind = Kind::Task;
            candidates.push(collapsed.without(|other| diagram[other].scope == Some(node)));
        }
    }
    let mut edit = |change: &dyn Fn(&mut Diagram)| {
        let mut copy = diagram.clone();
        change(&mut copy);
        candidates.push(pruned(copy));
    };
    for message in 0..diagram.messages.len() {
        edit(&|copy| _ = copy.messages.remove(message));
    }
    for flow in diagram.flow_ids() {
        edit(&|copy| _ = copy.flows.remove(flow.0));
        if diagram[flow].guard != Guard::Always {
            edit(&|copy| copy.flows[flow.0].guard = Guard::Always);
        }
    }
    for node in diagram.node_ids() {
        if diagram[node].repeat != Repeat::Once {
            edit(&|copy| copy[node].repeat = Repeat::Once);
        }
        for trigger in 0..diagram[node].triggers.len() {
            edit(&|copy| _ = copy[node].triggers.remove(trigger));
        }
    }
    candidates
}

/// Without the node, and with the flows into it going on to its first successor.
fn bypassed(diagram: &Diagram, node: NodeId) -> Diagram {
    let mut copy = diagram.clone();
    if let Some(onward) = diagram.flows.iter().find(|flow| flow.from == node) {
        for flow in copy.flows.iter_mut().filter(|flow| flow.to == node) {
            flow.to = onward.to;
        }
    }
    copy.without(|other| other == node)
}

/// Without the gateways and events that no flow leads to any more.
fn pruned(diagram: Diagram) -> Diagram {
    diagram.without(|node| {
        let needs_flow = matches!(
            diagram[node].kind,
            Kind::End | Kind::Exclusive | Kind::Parallel | Kind::Inclusive | Kind::EventBased
        );
        needs_flow && diagram.flows.iter().all(|flow| flow.to != node)
    })
}
