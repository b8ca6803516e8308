//! Small random changes to a net.

use fastrand::Rng;
use wf2powl_net::WorkflowNet;

use crate::draft::{Draft, Step};
use crate::{below, pick};

/// The net after one to three random changes; `None` if that is no workflow net, or the same net.
///
/// Arcs are added, moved or removed, and places and shortcuts are added. Shortcuts keep a sound
/// net sound, and often make it non-separable. Nodes get new ids.
pub fn mutant(net: &WorkflowNet, seed: u64) -> Option<WorkflowNet> {
    // Callers often pass the seed that made the net.
    let rng = &mut Rng::with_seed(!seed);
    let mut mutant = net.clone();
    for _ in 0..[1, 1, 1, 2, 2, 3][below(rng, 6)] {
        mutant = change(&mutant, rng)?.build()?;
    }
    (Some(&mutant) != Draft::of(net).build().as_ref()).then_some(mutant)
}

fn change(net: &WorkflowNet, rng: &mut Rng) -> Option<Draft> {
    let mut draft = Draft::of(net);
    let inner = (net.places()).filter(|&p| p != net.source() && p != net.sink());
    let inner: Vec<usize> = inner.map(|p| p.index()).collect();
    let [t, u] = [(); 2].map(|()| below(rng, draft.steps.len()));
    let Step {
        inputs, outputs, ..
    } = &mut draft.steps[t];
    let arcs = if rng.bool() { inputs } else { outputs };
    let arc = below(rng, arcs.len());
    match below(rng, 12) {
        0 => arcs.push(pick(rng, &inner)?),
        1 => arcs[arc] = pick(rng, &inner)?,
        2 => drop(arcs.remove(arc)),
        3 | 4 => {
            let place = draft.place();
            draft.steps[t].outputs.push(place);
            draft.steps[u].inputs.push(place);
        }
        5 => {
            let place = pick(rng, &inner)?;
            draft.steps[t].inputs.push(place);
            draft.steps[t].outputs.push(place);
        }
        6 => {
            let (from, to) = (pick(rng, &inner)?, pick(rng, &inner)?);
            add(&mut draft, rng, vec![from], vec![to]);
        }
        7..=9 => {
            let (inputs, outputs) = both_at_once(&draft, t, rng)?;
            add(&mut draft, rng, inputs, outputs);
        }
        _ => {
            let (from, to) = (some_marking(net, rng), some_marking(net, rng));
            add(&mut draft, rng, from, to);
        }
    }
    Some(draft)
}

fn add(draft: &mut Draft, rng: &mut Rng, inputs: Vec<usize>, outputs: Vec<usize>) {
    let label = (rng.u32(..4) > 0).then(|| format!("x{}", draft.steps.len()));
    draft.steps.push(Step {
        label,
        inputs,
        outputs,
    });
}

/// The inputs and outputs of `t` and one of its successors, fired as one.
fn both_at_once(draft: &Draft, t: usize, rng: &mut Rng) -> Option<(Vec<usize>, Vec<usize>)> {
    let first = &draft.steps[t];
    let follows = |step: &&Step| step.inputs.iter().any(|p| first.outputs.contains(p));
    let second = pick(rng, &draft.steps.iter().filter(follows).collect::<Vec<_>>())?;
    let needed = second.inputs.iter().filter(|p| !first.outputs.contains(p));
    let left = first.outputs.iter().filter(|p| !second.inputs.contains(p));
    Some((
        needed.chain(&first.inputs).copied().collect(),
        left.chain(&second.outputs).copied().collect(),
    ))
}

/// The marked places after a random run that stops before the sink.
fn some_marking(net: &WorkflowNet, rng: &mut Rng) -> Vec<usize> {
    let mut marking = net.initial_marking();
    for _ in 0..=below(rng, net.transition_count().min(30)) {
        let enabled = (net.transitions())
            .filter(|&t| net.is_enabled(&marking, t) && !net.outputs(t).contains(&net.sink()));
        if let Some(t) = pick(rng, &enabled.collect::<Vec<_>>()) {
            net.fire(&mut marking, t).expect("it is enabled");
        }
    }
    marking.iter().map(|(place, _)| place.index()).collect()
}
