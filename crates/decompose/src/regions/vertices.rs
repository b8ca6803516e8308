//! A net as a plain graph: its places are numbered first, then its transitions.

use wf2powl_net::{NodeId, PetriNet, PlaceId, TransitionId};

pub(super) fn count(net: &PetriNet) -> usize {
    net.place_count() + net.transition_count()
}

#[inline]
pub(super) fn of_place(p: PlaceId) -> u32 {
    p.index() as u32
}

#[inline]
pub(super) fn of_transition(net: &PetriNet, t: TransitionId) -> u32 {
    (net.place_count() + t.index()) as u32
}

#[inline]
pub(super) fn node(net: &PetriNet, vertex: u32) -> NodeId {
    match (vertex as usize).checked_sub(net.place_count()) {
        None => PlaceId::new(vertex as usize).into(),
        Some(t) => TransitionId::new(t).into(),
    }
}

/// Every arc, as `(tail, head)`.
pub(super) fn arcs(net: &PetriNet) -> Vec<(u32, u32)> {
    let mut arcs = Vec::with_capacity(net.arc_count() + 2);
    for t in net.transitions() {
        let vertex = of_transition(net, t);
        arcs.extend(net.inputs(t).iter().map(|&p| (of_place(p), vertex)));
        arcs.extend(net.outputs(t).iter().map(|&p| (vertex, of_place(p))));
    }
    arcs
}
