//! Soundness of free-choice nets, without a state space.
//!
//! A *cluster* is a set of transitions with the same pre-set. Let each cluster choose a transition
//! that is nearest to the sink: its *exit*. The net is safe and sound iff
//!
//! 1. the exits form no cycle, and
//! 2. the effect of each transition, and the change from the initial marking to the final one, is
//!    a sum of whole multiples of the effects of exits.
//!
//! If both hold, every reachable marking differs from the final one by such a sum. The first
//! cluster in it then has equally many tokens in all its places, so firing exits in their order
//! reaches the final marking. Two tokens in one place would become two in the sink, and each
//! transition is enabled in turn along a path from the source.
//!
//! Conversely, firing exits completes every reachable marking of a sound net, and fires no exit
//! twice, as the sink would again get two tokens. So if a transition breaks a condition, firing
//! exits goes wrong either just before or just after it, and that is the witness.

use std::collections::BTreeMap;

use crate::budget::{Meter, Metered, QUEUE_STEPS};
use crate::flat::{Flat, Place, Transition};
use crate::game::{Game, NEVER};
use crate::index::{Table, in_topological_order, positions};
use crate::store::scatter;

/// Whether transitions that share an input have the same pre-set.
pub(super) fn is_free_choice(net: &Flat) -> bool {
    let leader = |p: Place| net.consumers[p][0];
    net.transitions().all(|t| {
        let inputs = &net.inputs[t];
        let first = leader(inputs[0]);
        *inputs == net.inputs[first] && inputs.iter().all(|&p| leader(p) == first)
    })
}

/// A run that shows a fault, or `None` if the net is safe and sound.
pub(super) fn doomed_run(net: &Flat, meter: &mut Meter) -> Metered<Option<Vec<Transition>>> {
    let exits = Exits::new(net);
    let mut game = exits.game();
    if !completes(&mut game, meter)? {
        return Ok(Some(game.run));
    }
    let Some(culprit) = exits.culprit(meter)? else {
        return Ok(None);
    };
    let mut game = exits.game();
    for t in net.path_to(culprit) {
        while !game.is_enabled(t) {
            match game.safe_proposal() {
                Some(exit) => meter.work(game.fire(exit))?,
                None => return Ok(Some(game.run)),
            }
        }
        if t == culprit {
            let mut without = game.clone();
            if !completes(&mut without, meter)? {
                return Ok(Some(without.run));
            }
        }
        meter.work(game.fire(t))?;
    }
    let completed = completes(&mut game, meter)?;
    assert!(!completed, "the culprit makes a difference");
    Ok(Some(game.run))
}

/// Fires exits. This ends soon: without a second token, an exit fires at most once more often
/// than the next one on its way to the sink.
fn completes(game: &mut Game<'_>, meter: &mut Meter) -> Metered<bool> {
    while let Some(exit) = game.safe_proposal() {
        meter.work(game.fire(exit))?;
    }
    Ok(game.is_final() && !game.was_unsafe)
}

struct Exits<'a> {
    net: &'a Flat,
    /// The exit of each place's cluster. The sink has none.
    of_place: Table<Place, Option<Transition>>,
}

impl<'a> Exits<'a> {
    fn new(net: &'a Flat) -> Self {
        let nearness = net.nearness_to_sink();
        let exit = |p| {
            net.consumers[p]
                .iter()
                .copied()
                .min_by_key(|&t| nearness[t])
        };
        Self {
            net,
            of_place: net.places().map(exit).collect(),
        }
    }

    fn is_exit(&self, t: Transition) -> bool {
        self.of_place[self.net.inputs[t][0]] == Some(t)
    }

    /// A game that proposes exits, the earliest first, so that tokens meet where they can.
    fn game(&self) -> Game<'a> {
        let mut priorities = self.net.ranks().transitions;
        for t in self.net.transitions().filter(|&t| !self.is_exit(t)) {
            priorities[t] = NEVER;
        }
        Game::new(self.net, priorities)
    }

    /// A transition that breaks one of the two conditions.
    fn culprit(&self, meter: &mut Meter) -> Metered<Option<Transition>> {
        let net = self.net;
        let edges = net
            .transitions()
            .filter(|&t| self.is_exit(t))
            .flat_map(|t| {
                let next_exits = net.outputs[t].iter().filter_map(|&p| self.of_place[p]);
                next_exits.map(move |next| [t, next])
            });
        let order = match in_topological_order(net.transition_count(), edges) {
            Ok(order) => order,
            Err(on_cycle) => return Ok(Some(on_cycle)),
        };
        if let Some(t) = self.unbalanced(&order) {
            return Ok(Some(t));
        }
        let position = positions(&order);
        for t in net.transitions().filter(|&t| !self.is_exit(t)) {
            if !self.is_sum_of_exits(t, &position, meter)? {
                return Ok(Some(t));
            }
        }
        Ok(None)
    }

    /// Finds nearly every culprit in linear time: under arbitrary weights of the places that no
    /// exit changes in total, no sum of exits does either.
    fn unbalanced(&self, order: &[Transition]) -> Option<Transition> {
        let net = self.net;
        let mut weights: Table<Place, u64> = net.places().map(scatter).collect();
        let gain = |weights: &Table<Place, u64>, t| {
            let sum = |places: &[Place]| {
                places
                    .iter()
                    .map(|&p| weights[p])
                    .fold(0, u64::wrapping_add)
            };
            sum(&net.outputs[t]).wrapping_sub(sum(&net.inputs[t]))
        };
        // Only earlier exits touch the inputs of an exit, so a later one stays balanced.
        for &t in order.iter().rev().filter(|&&t| self.is_exit(t)) {
            let p = net.inputs[t][0];
            weights[p] = weights[p].wrapping_add(gain(&weights, t));
        }
        net.transitions().find(|&t| gain(&weights, t) != 0)
    }

    /// Cancels the effect of `t`, cluster by cluster in the order of the exits. No later exit
    /// touches the first cluster that is left, so its own exit must cancel it.
    fn is_sum_of_exits(
        &self,
        t: Transition,
        position: &Table<Transition, u32>,
        meter: &mut Meter,
    ) -> Metered<bool> {
        let net = self.net;
        let key = |p: Place| (self.of_place[p].map_or(u32::MAX, |exit| position[exit]), p);
        let mut rest: BTreeMap<(u32, Place), i32> = BTreeMap::new();
        let (mut step, mut times) = (t, 1);
        loop {
            for (places, change) in [(&net.inputs[step], -times), (&net.outputs[step], times)] {
                meter.work(QUEUE_STEPS * places.len())?;
                for &p in places {
                    let tokens = rest.remove(&key(p)).unwrap_or(0) + change;
                    if tokens != 0 {
                        rest.insert(key(p), tokens);
                    }
                }
            }
            let Some((&(_, p), &tokens)) = rest.first_key_value() else {
                return Ok(true);
            };
            let is_even = |&q: &Place| rest.get(&key(q)) == Some(&tokens);
            match self.of_place[p] {
                // Two safe markings differ by one token at most in each place.
                Some(exit) if tokens.abs() == 1 && net.inputs[exit].iter().all(is_even) => {
                    step = exit;
                    times = tokens;
                }
                _ => return Ok(false),
            }
        }
    }
}
