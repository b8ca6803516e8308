//! Dropping places that never hold a transition back.
//!
//! An arc that skips over a choice, as from a fork to the last join, hides that the choice is a
//! block. Its place `p` is *implied* if its only consumer also needs a token from a set of other
//! places, and no transition adds more tokens to that set than to `p`.

use crate::Budget;
use crate::budget::{Meter, Metered};
use crate::flat::{Flat, SOURCE, Sketch};
use crate::store::Marks;

/// Each place can cost a walk through the net, so a large net gets only some of them.
const EFFORT: Budget = Budget::states(2_000);

/// A safe and sound net without the implied places that were found, if there are any.
pub(super) fn without_implied_places(net: &Flat) -> Option<Flat> {
    let mut finder = Finder {
        net,
        dropped: vec![false; net.place_count()],
        beside: Marks::new(),
        cover: Marks::new(),
        meter: Meter::new(EFFORT).allow_for(net.size() / 8),
    };
    for p in 0..net.place_count() as u32 {
        match finder.is_implied(p) {
            Ok(implied) => finder.dropped[p as usize] = implied,
            Err(_) => break,
        }
    }
    finder.dropped.contains(&true).then(|| {
        let stays = |p: &u32| !finder.dropped[*p as usize];
        let mut sketch = Sketch::with_places_of(net);
        for t in net.transitions() {
            let [inputs, outputs] =
                [&net.inputs, &net.outputs].map(|rows| rows.row(t).iter().copied().filter(stays));
            sketch.transition(inputs, net.label(t), outputs);
        }
        sketch.finish()
    })
}

struct Finder<'a> {
    net: &'a Flat,
    dropped: Vec<bool>,
    /// The places that the producers of `p` lead to without its consumer.
    beside: Marks,
    /// The set that `p` is compared with.
    cover: Marks,
    meter: Meter,
}

impl Finder<'_> {
    fn is_implied(&mut self, p: u32) -> Metered<bool> {
        let net = self.net;
        let &[join] = net.consumers.row(p) else {
            return Ok(false);
        };
        let forks = |&t: &u32| net.outputs.row(t).len() > 1;
        if p == SOURCE || net.inputs.row(join).len() < 2 || !net.producers.row(p).iter().all(forks)
        {
            return Ok(false);
        }
        self.look_beside(p, join)?;
        // The cover is a guess: a way back from the join to the producers. The count is the proof.
        self.cover.clear();
        let (mut pending, mut concerned) = (vec![join], vec![join]);
        while let Some(t) = pending.pop() {
            let inputs = net.inputs.row(t);
            self.meter.work(inputs.len())?;
            if inputs.iter().any(|&q| self.cover.contains(q)) {
                continue;
            }
            let Some(&q) = inputs.iter().find(|&&q| self.beside.contains(q)) else {
                return Ok(false);
            };
            self.cover.insert(q);
            concerned.extend(net.producers.row(q));
            let earlier = net.producers.row(q).iter();
            pending.extend(earlier.filter(|&&u| net.outputs.row(u).binary_search(&p).is_err()));
        }
        let lead = |places: &[u32]| -> isize {
            let weight = |&q: &u32| isize::from(q == p) - isize::from(self.cover.contains(q));
            places.iter().map(weight).sum()
        };
        for t in concerned {
            let (inputs, outputs) = (net.inputs.row(t), net.outputs.row(t));
            self.meter.work(inputs.len() + outputs.len())?;
            if lead(outputs) < lead(inputs) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn look_beside(&mut self, p: u32, join: u32) -> Metered<()> {
        self.beside.clear();
        let mut pending = self.net.producers.row(p).to_vec();
        while let Some(t) = pending.pop() {
            self.meter.work(self.net.outputs.row(t).len())?;
            for &q in self.net.outputs.row(t) {
                if q != p && !self.dropped[q as usize] && self.beside.insert(q) {
                    let consumers = self.net.consumers.row(q);
                    self.meter.work(consumers.len())?;
                    pending.extend(consumers.iter().filter(|&&u| u != join));
                }
            }
        }
        Ok(())
    }
}
