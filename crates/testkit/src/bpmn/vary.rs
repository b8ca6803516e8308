//! What ties a grown diagram's blocks together, or breaks them: messages and slips.

use fastrand::Rng;

use super::diagram::{Diagram, Flow, Guard, Kind, Node, NodeId, Trigger};
use super::structure::Structure;
use crate::{below, pick};

const GATEWAYS: [Kind; 3] = [Kind::Exclusive, Kind::Parallel, Kind::Inclusive];

pub(super) fn add_messages(rng: &mut Rng, diagram: &mut Diagram) {
    let pools = diagram.all(|node| node.kind == Kind::Pool).len();
    let (senders, readers) = (diagram.all(can_send), diagram.all(can_read));
    for _ in 0..(pools - 1) * (1 + below(rng, 2)) {
        let Some(from) = pick(rng, &senders) else {
            return;
        };
        let mut others = readers.clone();
        others.retain(|&node| diagram.pool(node) != diagram.pool(from));
        let Some(to) = pick(rng, &others) else {
            continue;
        };
        diagram.messages.push((from, to));
        // A reply, from the reader or from a node near it.
        let replier = NodeId(to.0 + below(rng, 3));
        if rng.u32(..100) < 30 && senders.contains(&replier) && readers.contains(&from) {
            diagram.messages.push((replier, from));
        }
    }
    diagram.messages.sort_unstable();
    diagram.messages.dedup();
}

fn can_send(node: &Node) -> bool {
    node.is_activity() || matches!(node.kind, Kind::Throw | Kind::End)
}

fn can_read(node: &Node) -> bool {
    let is_catch = matches!(node.kind, Kind::Start | Kind::Catch | Kind::Boundary(_));
    node.is_activity() || (is_catch && node.triggers.iter().all(|it| *it == Trigger::Message))
}

/// Changes gateways and flows as a careless author might. The diagram stays one that is played.
pub(super) fn add_slips(rng: &mut Rng, diagram: &mut Diagram) {
    // A throw may have been caught further in, which leaves this event to fire at will.
    if Structure::of(diagram).is_err() {
        let is_repeated = |node: &Node| !node.interrupts && node.triggers != [Trigger::Deadline];
        for event in diagram.all(is_repeated) {
            diagram[event].interrupts = true;
        }
    }
    for _ in 0..[0, 0, 0, 1, 1, 2][below(rng, 6)] {
        let mut changed = diagram.clone();
        if slip(rng, &mut changed).is_some() && Structure::of(&changed).is_ok() {
            *diagram = changed;
        }
    }
}

fn slip(rng: &mut Rng, diagram: &mut Diagram) -> Option<()> {
    if rng.bool() {
        let gateway = pick(rng, &diagram.all(|node| GATEWAYS.contains(&node.kind)))?;
        diagram[gateway].kind = pick(rng, &GATEWAYS)?;
        return Some(());
    }
    let flow = pick(rng, &Vec::from_iter(diagram.flow_ids()))?;
    let from = diagram[flow].from;
    let targets = diagram.all(|node| {
        node.scope == diagram[from].scope
            && (node.is_activity() || node.kind == Kind::End || GATEWAYS.contains(&node.kind))
    });
    // What follows an event-based gateway is an event or an activity.
    let to = pick(rng, &targets).filter(|_| diagram[from].kind != Kind::EventBased)?;
    if rng.bool() {
        diagram.flows[flow.0].to = to;
    } else {
        let (id, guard) = (format!("f{}", diagram.flows.len()), Guard::Always);
        diagram.flows.push(Flow {
            id,
            from,
            to,
            guard,
        });
    }
    Some(())
}
