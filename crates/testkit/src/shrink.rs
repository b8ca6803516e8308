//! Making a failing net small.

use wf2powl_net::WorkflowNet;

use crate::draft::Draft;

/// A net for which `still_fails` holds as it does for `net`, and from which no single transition,
/// place, arc or label can be taken, nor a transition contracted.
pub fn shrink(
    mut net: WorkflowNet,
    mut still_fails: impl FnMut(&WorkflowNet) -> bool,
) -> WorkflowNet {
    loop {
        let mut candidates = smaller(&Draft::of(&net))
            .into_iter()
            .filter_map(Draft::build);
        match candidates.find(&mut still_fails) {
            Some(next) => net = next,
            None => return net,
        }
    }
}

fn smaller(draft: &Draft) -> Vec<Draft> {
    let mut candidates = Vec::new();
    let mut edit = |change: &dyn Fn(&mut Draft)| {
        let mut copy = draft.clone();
        change(&mut copy);
        candidates.push(copy);
    };
    for t in 0..draft.steps.len() {
        edit(&|net| drop(net.steps.remove(t)));
        edit(&|net| contract(net, t, false));
        edit(&|net| contract(net, t, true));
    }
    for place in 0..draft.places {
        edit(&|net| net.arcs_mut().for_each(|set| set.retain(|&p| p != place)));
    }
    for (t, step) in draft.steps.iter().enumerate() {
        for arc in 0..step.inputs.len() {
            edit(&|net| _ = net.steps[t].inputs.remove(arc));
        }
        for arc in 0..step.outputs.len() {
            edit(&|net| _ = net.steps[t].outputs.remove(arc));
        }
        if step.label.is_some() {
            edit(&|net| net.steps[t].label = None);
        }
    }
    candidates
}

/// Removes `t`, and puts its outputs in place of its inputs, or the other way round.
fn contract(net: &mut Draft, t: usize, backwards: bool) {
    let step = net.steps.remove(t);
    let (old, new) = if backwards {
        (step.outputs, step.inputs)
    } else {
        (step.inputs, step.outputs)
    };
    for places in net.arcs_mut() {
        if places.iter().any(|p| old.contains(p)) {
            places.retain(|p| !old.contains(p));
            places.extend(&new);
        }
    }
}
