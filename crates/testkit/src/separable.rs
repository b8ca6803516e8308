//! Random separable nets.

use fastrand::Rng;
use wf2powl_net::WorkflowNet;

use crate::draft::{Draft, Step};
use crate::{Labels, below, shuffle, split};

const SOURCE: usize = 0;
const SINK: usize = 1;
/// Larger nets keep their nodes in flow order, as files do.
const SHUFFLED_UP_TO: usize = 1000;

/// A separable net, hence safe and sound, with this many transitions (at least one).
///
/// It comes from substituting state machines and acyclic marked graphs for transitions, and may
/// have self-loops, silent transitions, silent cycles and repeated labels. Time is linear, and the
/// nesting depth is logarithmic on average.
pub fn separable_net(seed: u64, transitions: usize) -> WorkflowNet {
    let rng = &mut Rng::with_seed(seed);
    let mut labels = Labels::new(rng);
    let mut net = two_places();
    let mut pending = vec![(step(SOURCE, SINK), transitions.max(1), false)];
    while let Some((mut outer, size, silent)) = pending.pop() {
        if size == 1 {
            outer.label = if silent { None } else { labels.next(rng) };
            net.steps.push(outer);
            continue;
        }
        let width = size.min(2 + below(rng, 8));
        let inner = if rng.bool() {
            state_machine(rng, width)
        } else {
            marked_graph(rng, width)
        };
        let silent = silent || (size <= 4 && labels.silent_percent > 0 && rng.u32(..8) == 0);
        let steps = substitute(&mut net, &outer, inner);
        let parts = steps.into_iter().zip(split(rng, size, width));
        pending.extend(parts.rev().map(|(step, size)| (step, size, silent)));
    }
    if transitions <= SHUFFLED_UP_TO {
        let mut renamed: Vec<usize> = (0..net.places).collect();
        shuffle(rng, &mut renamed);
        shuffle(rng, &mut net.steps);
        net.arcs_mut().flatten().for_each(|p| *p = renamed[*p]);
    }
    net.build().expect("substitution keeps a workflow net")
}

/// Substitutive composition: the transitions of `inner`, as they stand in `net` for `outer`.
fn substitute(net: &mut Draft, outer: &Step, mut inner: Draft) -> Vec<Step> {
    let offset = net.places - 2;
    net.places += inner.places - 2;
    for places in inner.arcs_mut() {
        *places = match places[..] {
            [SOURCE] => outer.inputs.clone(),
            [SINK] => outer.outputs.clone(),
            _ => places.iter().map(|p| p + offset).collect(),
        };
    }
    inner.steps
}

/// A path from the source to the sink, and more paths between any of the places so far.
fn state_machine(rng: &mut Rng, transitions: usize) -> Draft {
    let mut net = two_places();
    let (mut from, mut to) = (SOURCE, SINK);
    while net.steps.len() < transitions {
        let length = (1 + below(rng, 3)).min(transitions - net.steps.len());
        for _ in 1..length {
            let next = net.place();
            net.steps.push(step(from, next));
            from = next;
        }
        net.steps.push(step(from, to));
        from = match 1 + below(rng, net.places - 1) {
            SINK => SOURCE,
            inner => inner,
        };
        to = 1 + below(rng, net.places - 1);
    }
    net
}

/// An acyclic graph of transitions, with a place on each edge. Edges may be implied or doubled.
fn marked_graph(rng: &mut Rng, transitions: usize) -> Draft {
    let mut net = two_places();
    let last = transitions - 1;
    let mut edges: Vec<_> = (1..last).map(|v| (below(rng, v), v)).collect();
    for _ in 0..below(rng, transitions / 2 + 1) {
        let v = 1 + below(rng, last);
        edges.push((below(rng, v), v));
    }
    for u in 0..last {
        if edges.iter().all(|edge| edge.0 != u) {
            edges.push((u, last));
        }
    }
    net.steps = vec![step(SOURCE, SINK); transitions];
    net.steps[1..].iter_mut().for_each(|t| t.inputs.clear());
    net.steps[..last].iter_mut().for_each(|t| t.outputs.clear());
    for (u, v) in edges {
        let place = net.place();
        net.steps[u].outputs.push(place);
        net.steps[v].inputs.push(place);
    }
    net
}

fn two_places() -> Draft {
    Draft {
        places: 2,
        steps: Vec::new(),
    }
}

fn step(from: usize, to: usize) -> Step {
    Step {
        label: None,
        inputs: vec![from],
        outputs: vec![to],
    }
}
