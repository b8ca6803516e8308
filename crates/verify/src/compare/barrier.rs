//! Giving a partial order back the joins that its edges only imply.
//!
//! `(a ∥ b) → (c ∥ d)` can be written with one silent step in the middle, or with a place for each
//! of the four edges. Only the first form folds.

use rustc_hash::FxHashMap;

use crate::flat::{Flat, Place, SILENT, Sketch, Transition};
use crate::index::Table;

/// The net in which transitions that wait for the same others, through places of their own, wait
/// for one silent *barrier* instead.
///
/// Either way such a transition can fire while it has fired less often than each of those others,
/// so the language is the same. No new place holds more tokens than an old one could.
pub(super) fn with_barriers(net: &Flat) -> Flat {
    let awaited = |t: Transition| {
        let producer = |&p: &Place| match (&net.producers[p], &net.consumers[p]) {
            (&[only], [_]) => Some(only),
            _ => None,
        };
        let inputs = Some(&net.inputs[t]).filter(|inputs| inputs.len() > 1)?;
        let mut producers: Vec<Transition> = inputs.iter().map(producer).collect::<Option<_>>()?;
        producers.sort_unstable();
        Some(producers)
    };
    let mut leaders: FxHashMap<Vec<Transition>, Transition> = FxHashMap::default();
    let mut followers: FxHashMap<Transition, Vec<Transition>> = FxHashMap::default();
    let mut follows = Table::filled(net.transition_count(), false);
    for t in net.transitions() {
        let leader = awaited(t).map_or(t, |producers| *leaders.entry(producers).or_insert(t));
        if leader != t {
            followers.entry(leader).or_default().push(t);
            follows[t] = true;
        }
    }
    // The barrier takes over the leader's places, and those of the followers go.
    let stays = |&p: &Place| !matches!(&net.consumers[p], &[t] if follows[t]);
    let outputs = |t: Transition| net.outputs[t].iter().copied().filter(stays);
    let mut sketch = Sketch::with_places_of(net);
    for t in net.transitions().filter(|&t| !follows[t]) {
        let inputs = net.inputs[t].iter().copied();
        let Some(others) = followers.get(&t) else {
            sketch.transition(inputs, net.labels[t], outputs(t));
            continue;
        };
        let barrier = sketch.transition(inputs, SILENT, []);
        for &u in [t].iter().chain(others) {
            let released = sketch.place();
            sketch.output(barrier, released);
            sketch.transition([released], net.labels[u], outputs(u));
        }
    }
    sketch.finish()
}
