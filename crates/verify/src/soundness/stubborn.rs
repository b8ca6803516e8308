//! Stubborn sets: the few enabled transitions that a search must try in a marking.
//!
//! With an enabled transition, the set holds all that compete for its tokens. With a disabled one,
//! it holds the producers of one empty input. Transitions outside the set can then neither enable
//! nor disable one inside, so they can wait.

use crate::budget::{Meter, Metered};
use crate::flat::Flat;
use crate::store::Marks;

/// How many enabled transitions are tried as the seed of a set.
const SEEDS: usize = 16;

pub(super) struct Stubborn<'a> {
    net: &'a Flat,
    /// Also holds the producers of a place before its token is taken, so that no second token
    /// goes unseen.
    pub(super) watch_safeness: bool,
    place_ranks: Vec<u32>,
    pub(super) ranks: Vec<u32>,
    marked: Marks,
    enabled: Marks,
    members: Marks,
    handled: Marks,
}

impl<'a> Stubborn<'a> {
    pub(super) fn new(net: &'a Flat) -> Self {
        let (place_ranks, ranks) = net.ranks();
        Self {
            net,
            watch_safeness: false,
            place_ranks,
            ranks,
            marked: Marks::new(),
            enabled: Marks::new(),
            members: Marks::new(),
            handled: Marks::new(),
        }
    }

    /// The enabled transitions of a small stubborn set; none only in a dead marking.
    pub(super) fn select(&mut self, marking: &[u32], meter: &mut Meter) -> Metered<Vec<u32>> {
        let net = self.net;
        self.marked.set(marking);
        let mut enabled = Vec::new();
        for &p in marking {
            meter.work(1 + net.consumers.row(p).len())?;
            enabled.extend(net.consumers.row(p).iter().filter(|&&t| {
                let inputs = net.inputs.row(t);
                inputs[0] == p && inputs.iter().all(|&q| self.marked.contains(q))
            }));
        }
        self.enabled.set(&enabled);
        // Early seeds first: a branch's choices then merge again before the next branch makes its own.
        enabled.sort_unstable_by_key(|&t| self.ranks[t as usize]);
        let mut best = enabled.clone();
        for &seed in enabled.iter().take(SEEDS) {
            let inputs = net.inputs.row(seed);
            let is_rival = |&t: &u32| {
                net.inputs
                    .row(t)
                    .iter()
                    .any(|p| inputs.binary_search(p).is_ok())
            };
            if best.iter().all(is_rival) {
                break;
            }
            if let Some(set) = self.close(seed, best.len(), meter)? {
                best = set;
                if best.iter().all(is_rival) {
                    break;
                }
            }
        }
        Ok(best)
    }

    /// The enabled members of the set around `seed`, if they are fewer than `limit`.
    fn close(&mut self, seed: u32, limit: usize, meter: &mut Meter) -> Metered<Option<Vec<u32>>> {
        let net = self.net;
        self.members.set(&[seed]);
        self.handled.clear();
        let (mut pending, mut enabled) = (vec![seed], Vec::new());
        while let Some(t) = pending.pop() {
            let (inputs, first_new) = (net.inputs.row(t), pending.len());
            if self.enabled.contains(t) {
                enabled.push(t);
                if enabled.len() >= limit {
                    return Ok(None);
                }
                for &p in inputs.iter().filter(|&&p| self.handled.insert(p)) {
                    pending.extend(net.consumers.row(p));
                    if self.watch_safeness {
                        pending.extend(net.producers.row(p));
                    }
                }
            } else {
                // The place just after the seed is likely in the seed's own branch.
                let from_seed =
                    |p: u32| self.place_ranks[p as usize].wrapping_sub(self.ranks[seed as usize]);
                let empty = inputs.iter().copied().filter(|&p| !self.marked.contains(p));
                let scapegoat = empty.min_by_key(|&p| (!self.handled.contains(p), from_seed(p)));
                if let Some(p) = scapegoat.filter(|&p| self.handled.insert(p)) {
                    pending.extend(net.producers.row(p));
                }
            }
            meter.work(inputs.len() + pending.len() - first_new)?;
            let new = pending.split_off(first_new);
            pending.extend(new.into_iter().filter(|&u| self.members.insert(u)));
        }
        Ok(Some(enabled))
    }
}
