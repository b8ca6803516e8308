//! Lower bounds on how many labels are still to come after a marking.

use std::collections::{BTreeSet, VecDeque};

use wf2powl_graph::Rows;

use crate::Budget;
use crate::budget::{Meter, Metered};
use crate::flat::{Flat, NONE, SILENT, SINK, SOURCE};
use crate::store::Store;

pub(super) enum Distance {
    /// By the marking's number. Only this tells that an unsound net cannot complete.
    Exact(Store, Vec<u32>),
    /// A weight for each place, such that no transition lowers the total by more than its number
    /// of labels. It is exact in a sound free-choice net.
    Weights(Vec<f64>),
}

impl Distance {
    pub(super) fn new(net: &Flat, sound: bool, budget: Budget) -> Self {
        let exact = (!sound).then(|| exact(net, &mut Meter::share(budget, 4)).ok());
        exact.flatten().unwrap_or_else(|| {
            let weights = weights(net, &mut Meter::share(budget, 4).allow_for(net.size()));
            Self::Weights(weights.unwrap_or_else(|_| vec![0.0; net.place_count()]))
        })
    }

    /// `None` if the net cannot complete.
    pub(super) fn at_least(&self, marking: &[u32]) -> Option<usize> {
        match self {
            Self::Exact(markings, distances) => {
                let distance = distances[markings.find(marking)? as usize];
                (distance != NONE).then_some(distance as usize)
            }
            Self::Weights(weights) => {
                let total: f64 = marking.iter().map(|&p| weights[p as usize]).sum();
                // Rounding errors are far below this margin.
                total.is_finite().then(|| (total - 0.25).ceil() as usize)
            }
        }
    }
}

/// Each transition shares its label and the weight of its outputs among its inputs.
fn weights(net: &Flat, meter: &mut Meter) -> Metered<Vec<f64>> {
    let (_, ranks) = net.ranks();
    let mut weights = vec![f64::INFINITY; net.place_count()];
    weights[SINK as usize] = 0.0;
    let producers = |p| net.producers.row(p).iter().map(|&t| (ranks[t as usize], t));
    let mut pending: BTreeSet<(u32, u32)> = producers(SINK).collect();
    while let Some((_, t)) = pending.pop_last() {
        let (inputs, outputs) = (net.inputs.row(t), net.outputs.row(t));
        meter.work(4 + inputs.len() + outputs.len())?;
        let after: f64 = outputs.iter().map(|&p| weights[p as usize]).sum();
        let share = (after + f64::from(net.label(t) != SILENT)) / inputs.len() as f64;
        for &p in inputs {
            if share < weights[p as usize] * (1.0 - 1e-14) {
                weights[p as usize] = share;
                meter.work(net.producers.row(p).len())?;
                pending.extend(producers(p));
            }
        }
    }
    Ok(weights)
}

fn exact(net: &Flat, meter: &mut Meter) -> Metered<Distance> {
    let mut markings = Store::default();
    markings.insert(&[SOURCE]);
    let (mut back_edges, mut next, mut state) = (Vec::new(), Vec::new(), 0);
    while (state as usize) < markings.len() {
        meter.state()?;
        let marking = markings.get(state).to_vec();
        for tokens in marking
            .chunk_by(u32::eq)
            .filter(|_| !marking.contains(&SINK))
        {
            meter.work(marking.len() + net.consumers.row(tokens[0]).len())?;
            for &t in net.consumers.row(tokens[0]) {
                let inputs = net.inputs.row(t);
                if inputs[0] == tokens[0] && inputs.iter().all(|p| marking.binary_search(p).is_ok())
                {
                    net.fire(&marking, t, &mut next);
                    meter.memory(5)?;
                    let target = markings.add(&next, meter)?.0;
                    back_edges.push((target, (state, net.label(t) != SILENT)));
                }
            }
        }
        state += 1;
    }
    let before = Rows::new(markings.len(), back_edges.iter().copied());
    let mut distances = vec![NONE; markings.len()];
    let mut queue = VecDeque::from_iter(markings.find(&[SINK]).map(|end| (end, 0)));
    while let Some((state, distance)) = queue.pop_front() {
        if distances[state as usize] == NONE {
            distances[state as usize] = distance;
            for &(earlier, visible) in before.row(state) {
                match visible {
                    true => queue.push_back((earlier, distance + 1)),
                    false => queue.push_front((earlier, distance)),
                }
            }
        }
    }
    Ok(Distance::Exact(markings, distances))
}
