//! Dropping places that never hold a transition back.
//!
//! An arc that skips over a choice, as from a fork to the last join, hides that the choice is a
//! block. Its place `p` is *implied* if its only consumer also needs a token from a set of other
//! places, and no transition adds more tokens to that set than to `p`.

use crate::Budget;
use crate::budget::{Meter, Metered};
use crate::flat::{Flat, Place, SOURCE, Sketch, Transition};
use crate::index::{Marks, Table};

/// Each place can cost a walk through the net, so a large net gets only some of them.
const EFFORT: Budget = Budget::states(2_000);
/// One in this many arcs adds its allowance of linear work to that.
const ARCS_PER_ALLOWANCE: usize = 8;

/// A safe and sound net without the implied places that were found, if there are any.
pub(super) fn without_implied_places(net: &Flat) -> Option<Flat> {
    let mut finder = Finder {
        net,
        dropped: Table::filled(net.place_count(), false),
        beside: Marks::new(),
        cover: Marks::new(),
        meter: Meter::new(EFFORT).allow_for(net.size() / ARCS_PER_ALLOWANCE),
    };
    for p in net.places() {
        match finder.is_implied(p) {
            Ok(implied) => finder.dropped[p] = implied,
            Err(_) => break,
        }
    }
    finder.dropped.values().contains(&true).then(|| {
        let stays = |p: &Place| !finder.dropped[*p];
        let mut sketch = Sketch::with_places_of(net);
        for t in net.transitions() {
            let [inputs, outputs] =
                [&net.inputs, &net.outputs].map(|places| places[t].iter().copied().filter(stays));
            sketch.transition(inputs, net.labels[t], outputs);
        }
        sketch.finish()
    })
}

struct Finder<'a> {
    net: &'a Flat,
    dropped: Table<Place, bool>,
    /// The places that the producers of `p` lead to without its consumer.
    beside: Marks<Place>,
    /// The set that `p` is compared with.
    cover: Marks<Place>,
    meter: Meter,
}

impl Finder<'_> {
    fn is_implied(&mut self, p: Place) -> Metered<bool> {
        let net = self.net;
        let &[join] = &net.consumers[p] else {
            return Ok(false);
        };
        let forks = |&t: &Transition| net.outputs[t].len() > 1;
        if p == SOURCE || net.inputs[join].len() < 2 || !net.producers[p].iter().all(forks) {
            return Ok(false);
        }
        self.look_beside(p, join)?;
        // The cover is a guess: a way back from the join to the producers. The count is the proof.
        self.cover.clear();
        let (mut pending, mut concerned) = (vec![join], vec![join]);
        while let Some(t) = pending.pop() {
            let inputs = &net.inputs[t];
            self.meter.work(inputs.len())?;
            if inputs.iter().any(|&q| self.cover.contains(q)) {
                continue;
            }
            let Some(&q) = inputs.iter().find(|&&q| self.beside.contains(q)) else {
                return Ok(false);
            };
            self.cover.insert(q);
            concerned.extend(&net.producers[q]);
            let earlier = net.producers[q].iter();
            pending.extend(earlier.filter(|&&u| net.outputs[u].binary_search(&p).is_err()));
        }
        let lead = |places: &[Place]| -> isize {
            let weight = |&q: &Place| isize::from(q == p) - isize::from(self.cover.contains(q));
            places.iter().map(weight).sum()
        };
        for t in concerned {
            let (inputs, outputs) = (&net.inputs[t], &net.outputs[t]);
            self.meter.work(inputs.len() + outputs.len())?;
            if lead(outputs) < lead(inputs) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn look_beside(&mut self, p: Place, join: Transition) -> Metered<()> {
        self.beside.clear();
        let mut pending = self.net.producers[p].to_vec();
        while let Some(t) = pending.pop() {
            self.meter.work(self.net.outputs[t].len())?;
            for &q in &self.net.outputs[t] {
                if q != p && !self.dropped[q] && self.beside.insert(q) {
                    let consumers = &self.net.consumers[q];
                    self.meter.work(consumers.len())?;
                    pending.extend(consumers.iter().filter(|&&u| u != join));
                }
            }
        }
        Ok(())
    }
}
