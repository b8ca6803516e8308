//! What breaks a grown diagram.

use fastrand::Rng;

use crate::bpmn::diagram::{Diagram, Guard, Kind, Node, Trigger};
use crate::bpmn::structure::Structure;
use crate::{below, pick};

const GATEWAYS: [Kind; 3] = [Kind::Exclusive, Kind::Parallel, Kind::Inclusive];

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
        if let Some(changed) = diagram.with_slip(rng.u64(..)) {
            *diagram = changed;
        }
    }
}

impl Diagram {
    /// With one gateway or flow changed, which mostly changes the language too.
    pub fn with_slip(&self, seed: u64) -> Option<Self> {
        let mut changed = self.clone();
        slip(&mut Rng::with_seed(seed), &mut changed)?;
        Structure::of(&changed).is_ok().then_some(changed)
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
            && !node.is_for_compensation
            && (node.is_activity() || node.kind == Kind::End || GATEWAYS.contains(&node.kind))
    });
    // What follows an event-based gateway is an event or an activity.
    let to = pick(rng, &targets).filter(|_| diagram[from].kind != Kind::EventBased)?;
    if rng.bool() {
        diagram.flows[flow.0].to = to;
    } else {
        diagram.connect(from, to, Guard::Always);
    }
    Some(())
}
