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

use wf2powl_graph::{Cycle, topological_order};

use crate::budget::{Meter, Metered};
use crate::flat::{Flat, NONE, SINK};
use crate::game::Game;
use crate::store::scatter;

/// Whether transitions that share an input have the same pre-set.
pub(super) fn is_free_choice(net: &Flat) -> bool {
    let leader = |p: u32| net.consumers.row(p)[0];
    net.transitions().all(|t| {
        let inputs = net.inputs.row(t);
        let first = leader(inputs[0]);
        inputs == net.inputs.row(first) && inputs.iter().all(|&p| leader(p) == first)
    })
}

/// A run that shows a fault, or `None` if the net is safe and sound.
pub(super) fn doomed_run(net: &Flat, meter: &mut Meter) -> Metered<Option<Vec<u32>>> {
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
            match game.proposal().filter(|_| !game.overflowed) {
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
    debug_assert!(!completed, "the culprit makes a difference");
    match completed {
        true => Err(meter.exhausted()),
        false => Ok(Some(game.run)),
    }
}

/// Fires exits. This ends soon: without a second token, an exit fires at most once more often
/// than the next one on its way to the sink.
fn completes(game: &mut Game<'_>, meter: &mut Meter) -> Metered<bool> {
    while let Some(exit) = game.proposal().filter(|_| !game.overflowed) {
        meter.work(game.fire(exit))?;
    }
    Ok(game.is_final() && !game.overflowed)
}

struct Exits<'a> {
    net: &'a Flat,
    /// The exit of each place's cluster; `NONE` for the sink.
    of_place: Vec<u32>,
}

impl<'a> Exits<'a> {
    fn new(net: &'a Flat) -> Self {
        let nearness = net.nearness_to_sink();
        let exit = |p| {
            let consumers = net.consumers.row(p).iter().copied();
            consumers.min_by_key(|&t| nearness[t as usize])
        };
        let of_place = (0..net.place_count() as u32).map(|p| exit(p).unwrap_or(NONE));
        Self {
            net,
            of_place: of_place.collect(),
        }
    }

    fn is_exit(&self, t: u32) -> bool {
        self.of_place[self.net.inputs.row(t)[0] as usize] == t
    }

    /// A game that proposes exits, the earliest first, so that tokens meet where they can.
    fn game(&self) -> Game<'a> {
        let (_, mut ranks) = self.net.ranks();
        for t in self.net.transitions().filter(|&t| !self.is_exit(t)) {
            ranks[t as usize] = NONE;
        }
        Game::new(self.net, ranks)
    }

    /// A transition that breaks one of the two conditions.
    fn culprit(&self, meter: &mut Meter) -> Metered<Option<u32>> {
        let net = self.net;
        let mut edges = Vec::new();
        for t in net.transitions().filter(|&t| self.is_exit(t)) {
            let inner = net.outputs.row(t).iter().filter(|&&p| p != SINK);
            edges.extend(inner.map(|&p| (t, self.of_place[p as usize])));
        }
        let order = match topological_order(net.labels.len(), &edges) {
            Ok(order) => order,
            Err(Cycle(cycle)) => return Ok(cycle.first().copied()),
        };
        if let Some(t) = self.unbalanced(&order) {
            return Ok(Some(t));
        }
        let mut position = vec![0; order.len()];
        (order.iter().zip(0..)).for_each(|(&t, i)| position[t as usize] = i);
        for t in net.transitions().filter(|&t| !self.is_exit(t)) {
            if !self.is_sum_of_exits(t, &position, meter)? {
                return Ok(Some(t));
            }
        }
        Ok(None)
    }

    /// Finds nearly every culprit in linear time: under arbitrary weights of the places that no
    /// exit changes in total, no sum of exits does either.
    fn unbalanced(&self, order: &[u32]) -> Option<u32> {
        let net = self.net;
        let mut weights: Vec<u64> = (0..net.place_count() as u32).map(scatter).collect();
        let gain = |weights: &[u64], t| {
            let sum = |places: &[u32]| {
                (places.iter()).fold(0, |sum: u64, &p| sum.wrapping_add(weights[p as usize]))
            };
            sum(net.outputs.row(t)).wrapping_sub(sum(net.inputs.row(t)))
        };
        for &t in order.iter().rev().filter(|&&t| self.is_exit(t)) {
            let p = net.inputs.row(t)[0] as usize;
            weights[p] = weights[p].wrapping_add(gain(&weights, t));
        }
        net.transitions().find(|&t| gain(&weights, t) != 0)
    }

    /// Cancels the effect of `t`, cluster by cluster in the order of the exits.
    fn is_sum_of_exits(&self, t: u32, position: &[u32], meter: &mut Meter) -> Metered<bool> {
        let mut rest: BTreeMap<(u32, u32), i32> = BTreeMap::new();
        let key = |p: u32| match p {
            SINK => (NONE, p),
            _ => (position[self.of_place[p as usize] as usize], p),
        };
        let (mut step, mut times) = (t, 1);
        loop {
            for (places, change) in [(&self.net.inputs, -times), (&self.net.outputs, times)] {
                meter.work(4 * places.row(step).len())?;
                for &p in places.row(step) {
                    let tokens = rest.remove(&key(p)).unwrap_or(0) + change;
                    if tokens != 0 {
                        rest.insert(key(p), tokens);
                    }
                }
            }
            let Some((&(_, p), &tokens)) = rest.first_key_value() else {
                return Ok(true);
            };
            (step, times) = (self.of_place[p as usize], tokens);
            let even = |&q: &u32| rest.get(&key(q)) == Some(&tokens);
            if p == SINK || tokens.abs() > 1 || !self.net.inputs.row(step).iter().all(even) {
                return Ok(false);
            }
        }
    }
}
