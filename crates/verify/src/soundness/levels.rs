//! The order of the places in a decision diagram.
//!
//! A diagram must remember, at each level, whatever links the places above with those below. So it
//! is small if the places of each transition are near each other. Any order is correct.

use std::cmp::Reverse;

use crate::budget::{Meter, Metered};
use crate::flat::{Flat, Place, SOURCE, Transition};
use crate::index::{Id, Table, id_type};

id_type!(
    /// A place's position in a diagram, from the root down.
    pub(super) Level
);

/// Saturation finishes the lower levels first, which suits some nets one way up and some the other.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Order {
    SourceFirst,
    SourceLast,
}

/// What one place pulls with in all. Whole numbers give the same order on every machine.
const PULL_OF_A_PLACE: u64 = 1 << 40;

/// Starts at the source, and goes on with the place that those so far pull on most.
///
/// A place divides its pull among its transitions, and each of those among its places that are
/// still to come; a transition passes on less, the wider it is. So a shared resource or a wide fork
/// pulls little, and one branch is finished before the next begins.
pub(super) fn places(net: &Flat, order: Order, meter: &mut Meter) -> Metered<Table<Level, Place>> {
    let around = |t: Transition| net.inputs[t].iter().chain(&net.outputs[t]).copied();
    let mut arcs_left: Table<Transition, u64> = net
        .transitions()
        .map(|t| around(t).count() as u64)
        .collect();
    let mut pull_through = Table::filled(net.transition_count(), 0);
    let mut pull_on: Table<Place, u64> = Table::filled(net.place_count(), 0);
    let mut waiting = Vec::from_iter(net.places().filter(|&p| p != SOURCE));
    let mut placed = vec![SOURCE];
    while !waiting.is_empty() {
        let p = placed[placed.len() - 1];
        let degree = net.producers[p].len() + net.consumers[p].len();
        for &t in net.producers[p].iter().chain(&net.consumers[p]) {
            let width = net.inputs[t].len() + net.outputs[t].len();
            meter.work(width)?;
            let before = pull_through[t] / arcs_left[t];
            pull_through[t] += PULL_OF_A_PLACE / degree as u64 / width as u64;
            arcs_left[t] -= 1;
            let after = pull_through[t] / arcs_left[t].max(1);
            for q in around(t) {
                pull_on[q] += after - before;
            }
        }
        meter.work(waiting.len())?;
        let strongest = (0..waiting.len()).min_by_key(|&i| Reverse(pull_on[waiting[i]]));
        placed.extend(strongest.map(|i| waiting.remove(i)));
    }
    if order == Order::SourceLast {
        placed.reverse();
    }
    Ok(Table::from_iter(placed))
}

/// The level of each place.
pub(super) fn levels(places: &Table<Level, Place>) -> Table<Place, Level> {
    let mut levels = Table::filled(places.len(), Level::new(0));
    for (level, &p) in places.iter() {
        levels[p] = level;
    }
    levels
}
