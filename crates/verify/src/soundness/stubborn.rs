//! Stubborn sets: the few enabled transitions that a search must try in a marking.
//!
//! With an enabled transition, the set holds all that compete for its tokens. With a disabled one,
//! it holds the producers of one empty input. Transitions outside the set can then neither enable
//! nor disable one inside, so they can wait.

use crate::budget::{Meter, Metered};
use crate::flat::{Flat, Place, Ranks, Transition};
use crate::index::Marks;

/// How many enabled transitions are tried as the seed of a set.
const SEEDS: usize = 16;

pub(super) struct Stubborn<'a> {
    net: &'a Flat,
    /// Also holds the producers of a place before its token is taken, so that no second token
    /// goes unseen.
    pub(super) watch_safeness: bool,
    ranks: Ranks,
    marked: Marks<Place>,
    enabled: Marks<Transition>,
    members: Marks<Transition>,
    /// The places whose consumers or producers are members already.
    handled: Marks<Place>,
}

impl<'a> Stubborn<'a> {
    pub(super) fn new(net: &'a Flat) -> Self {
        Self {
            net,
            watch_safeness: false,
            ranks: net.ranks(),
            marked: Marks::new(),
            enabled: Marks::new(),
            members: Marks::new(),
            handled: Marks::new(),
        }
    }

    /// The enabled transitions of a small stubborn set; none only in a dead marking.
    pub(super) fn select(
        &mut self,
        marking: &[Place],
        meter: &mut Meter,
    ) -> Metered<Vec<Transition>> {
        let net = self.net;
        self.marked.set(marking);
        let mut enabled = Vec::new();
        for &p in marking {
            meter.work(1 + net.consumers[p].len())?;
            enabled.extend(net.consumers[p].iter().filter(|&&t| {
                let inputs = &net.inputs[t];
                inputs[0] == p && inputs.iter().all(|&q| self.marked.contains(q))
            }));
        }
        self.enabled.set(&enabled);
        // Early seeds first: a branch's choices then merge again before the next branch makes its own.
        enabled.sort_unstable_by_key(|&t| self.ranks.transitions[t]);
        let mut best = enabled.clone();
        for &seed in enabled.iter().take(SEEDS) {
            let is_taken = |p| net.inputs[seed].binary_search(p).is_ok();
            let is_in_conflict = |&t: &Transition| net.inputs[t].iter().any(is_taken);
            // A set that is one conflict is not worth improving on.
            if !best.iter().all(is_in_conflict)
                && let Some(set) = self.close(seed, best.len(), meter)?
            {
                best = set;
            }
            if best.iter().all(is_in_conflict) {
                break;
            }
        }
        Ok(best)
    }

    /// The enabled members of the set around `seed`, if they are fewer than `limit`.
    fn close(
        &mut self,
        seed: Transition,
        limit: usize,
        meter: &mut Meter,
    ) -> Metered<Option<Vec<Transition>>> {
        let net = self.net;
        self.members.set(&[seed]);
        self.handled.clear();
        let (mut pending, mut enabled) = (vec![seed], Vec::new());
        let mut needed = Vec::new();
        while let Some(t) = pending.pop() {
            if self.enabled.contains(t) {
                enabled.push(t);
                if enabled.len() >= limit {
                    return Ok(None);
                }
                for &p in net.inputs[t].iter().filter(|&&p| self.handled.insert(p)) {
                    needed.extend(&net.consumers[p]);
                    if self.watch_safeness {
                        needed.extend(&net.producers[p]);
                    }
                }
            } else {
                let p = self.scapegoat(t, seed);
                if self.handled.insert(p) {
                    needed.extend(&net.producers[p]);
                }
            }
            meter.work(net.inputs[t].len() + needed.len())?;
            pending.extend(needed.drain(..).filter(|&u| self.members.insert(u)));
        }
        Ok(Some(enabled))
    }

    /// The empty input that keeps `t` disabled. Any would do, but one that is handled adds no
    /// member, and one just after the seed is likely in the seed's own branch.
    fn scapegoat(&self, t: Transition, seed: Transition) -> Place {
        let from_seed = |p| self.ranks.places[p].wrapping_sub(self.ranks.transitions[seed]);
        let inputs = self.net.inputs[t].iter().copied();
        let empty = inputs.filter(|&p| !self.marked.contains(p));
        let best = empty.min_by_key(|&p| (!self.handled.contains(p), from_seed(p)));
        best.expect("a disabled transition has an empty input")
    }
}
