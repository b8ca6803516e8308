//! Lower bounds on how many labels are still to come after a marking.

use std::collections::{BTreeSet, VecDeque};

use crate::Budget;
use crate::budget::{Meter, Metered, QUEUE_STEPS};
use crate::flat::{Flat, MarkingId, Place, SILENT, SINK, SOURCE, marks_all};
use crate::index::{Id, Lists, Table};
use crate::store::Store;

/// Each kind of bound gets one in this many parts of the budget.
const BUDGET_PARTS: usize = 4;
/// The words for each step between two markings, in the list of edges and in the reversed graph.
const EDGE_WORDS: usize = 5;
/// A total of weights is lowered by this before it is rounded up. Rounding errors are far below it.
const ROUNDING_MARGIN: f64 = 0.25;
/// A weight changes only if it falls below this share of itself, so that a loop ends.
const IMPROVEMENT: f64 = 1.0 - 1e-14;

pub(super) enum Distance {
    /// By the marking. Only this tells that an unsound net cannot complete.
    Exact(Store<MarkingId, Place>, Table<MarkingId, Option<u32>>),
    /// A weight for each place, such that no transition lowers the total by more than its number
    /// of labels. It is exact in a sound free-choice net.
    Weights(Table<Place, f64>),
}

impl Distance {
    pub(super) fn new(net: &Flat, is_sound: bool, budget: Budget) -> Self {
        let meter = || Meter::share(budget, BUDGET_PARTS);
        if !is_sound && let Ok(exact) = exact(net, &mut meter()) {
            return exact;
        }
        // Zero is a lower bound too: it only makes the search longer.
        let weights = weights(net, &mut meter().allow_for(net.size()));
        Self::Weights(weights.unwrap_or_else(|_| Table::filled(net.place_count(), 0.0)))
    }

    /// `None` if the net cannot complete.
    pub(super) fn at_least(&self, marking: &[Place]) -> Option<usize> {
        match self {
            Self::Exact(markings, distances) => Some(distances[markings.find(marking)?]? as usize),
            Self::Weights(weights) => {
                let total: f64 = marking.iter().map(|&p| weights[p]).sum();
                (total.is_finite()).then(|| (total - ROUNDING_MARGIN).ceil() as usize)
            }
        }
    }
}

/// Each transition shares its label and the weight of its outputs among its inputs.
fn weights(net: &Flat, meter: &mut Meter) -> Metered<Table<Place, f64>> {
    let ranks = net.ranks().transitions;
    let mut weights = Table::filled(net.place_count(), f64::INFINITY);
    weights[SINK] = 0.0;
    let producers = |p| net.producers[p].iter().map(|&t| (ranks[t], t));
    let mut pending = BTreeSet::from_iter(producers(SINK));
    while let Some((_, t)) = pending.pop_last() {
        let (inputs, outputs) = (&net.inputs[t], &net.outputs[t]);
        meter.work(QUEUE_STEPS + inputs.len() + outputs.len())?;
        let after: f64 = outputs.iter().map(|&p| weights[p]).sum();
        let share = (after + f64::from(net.labels[t] != SILENT)) / inputs.len() as f64;
        for &p in inputs {
            if share < weights[p] * IMPROVEMENT {
                weights[p] = share;
                meter.work(net.producers[p].len())?;
                pending.extend(producers(p));
            }
        }
    }
    Ok(weights)
}

fn exact(net: &Flat, meter: &mut Meter) -> Metered<Distance> {
    let mut markings: Store<MarkingId, Place> = Store::default();
    markings.insert(&[SOURCE]);
    let (mut back_edges, mut next, mut visited) = (Vec::new(), Vec::new(), 0);
    while visited < markings.len() {
        meter.state()?;
        let current = MarkingId::new(visited);
        visited += 1;
        let marking = markings.get(current).to_vec();
        // Any further step would lead to a second token in the sink.
        if marking.contains(&SINK) {
            continue;
        }
        for p in marking.chunk_by(Place::eq).map(|tokens| tokens[0]) {
            meter.work(marking.len() + net.consumers[p].len())?;
            for &t in &net.consumers[p] {
                if net.inputs[t][0] == p && marks_all(&marking, &net.inputs[t]) {
                    net.fire(&marking, t, &mut next);
                    meter.memory(EDGE_WORDS)?;
                    let target = markings.add(&next, meter)?.0;
                    back_edges.push((target, (current, net.labels[t] != SILENT)));
                }
            }
        }
    }
    let before = Lists::new(markings.len(), back_edges.iter().copied());
    let mut distances = Table::filled(markings.len(), None);
    // Silent steps go to the front, so the queue stays sorted by distance.
    let mut queue = VecDeque::from_iter(markings.find(&[SINK]).map(|end| (end, 0)));
    while let Some((marking, distance)) = queue.pop_front() {
        if distances[marking].is_some() {
            continue;
        }
        distances[marking] = Some(distance);
        for &(earlier, is_visible) in &before[marking] {
            if is_visible {
                queue.push_back((earlier, distance + 1));
            } else {
                queue.push_front((earlier, distance));
            }
        }
    }
    Ok(Distance::Exact(markings, distances))
}
