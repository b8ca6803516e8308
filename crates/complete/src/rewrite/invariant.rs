//! Telling from a marking alone that it has too many tokens to complete.
//!
//! A place sub-invariant gives each place a weight such that no step lowers the weighted sum of the
//! tokens. A marking whose sum is above that of every final marking can then never become one. If
//! two parallel branches are merged as alternatives, say, each of their tokens weighs as much as
//! the final one, and the marking with both is ruled out without a look at what follows it.

use std::collections::VecDeque;

use wf2powl_graph::Rows;
use wf2powl_net::{Meter, PlaceId, TransitionId};

use crate::extended::game::{Count, Game};

/// The weight of a token in a final marking. Joins divide it, so it has many small factors.
const UNIT: u64 = 720_720 << 20;
/// Where the weights start: more than any final marking, and too little to overflow a sum.
const MAX_WEIGHT: u64 = u64::MAX >> 1;
/// How often, on average, the weights may be lowered by each arc before the attempt is given up.
const ROUNDS: usize = 200;

pub(super) struct SubInvariant {
    of_place: Vec<u64>,
    most: u128,
}

impl SubInvariant {
    /// `loses_tokens` names places that may get rid of tokens in ways that the game does not show.
    pub(super) fn of(game: &Game, loses_tokens: impl Fn(PlaceId) -> bool) -> Self {
        let of_place = lower_until_stable(game, first_guess(game, loses_tokens));
        let mut invariant = Self {
            of_place: of_place.unwrap_or_else(|| vec![0; game.places.len()]),
            most: 0,
        };
        let finals = game.finals.iter().map(|end| sum(&invariant.of_place, end));
        invariant.most = finals.max().unwrap_or(0);
        invariant
    }

    pub(super) fn rules_out(&self, marking: &[Count]) -> bool {
        sum(&self.of_place, marking) > self.most
    }
}

fn first_guess(game: &Game, loses_tokens: impl Fn(PlaceId) -> bool) -> Vec<u64> {
    let mut weights = vec![MAX_WEIGHT; game.places.len()];
    for (p, _) in game.finals.iter().flatten() {
        weights[p.index()] = UNIT;
    }
    for p in (0..game.places.len()).map(PlaceId::new) {
        let rule = game.rule(p);
        if rule.may_remain || rule.capacity.is_some() || loses_tokens(p) {
            weights[p.index()] = 0;
        }
    }
    for p in game.steps.iter().flat_map(|step| &step.resets) {
        weights[p.index()] = 0;
    }
    weights
}

/// Wherever a step takes more than it gives, its inputs share what it gives equally.
fn lower_until_stable(game: &Game, mut weights: Vec<u64>) -> Option<Vec<u64>> {
    let outputs = game.steps.iter().enumerate().flat_map(|(t, step)| {
        (step.gives.iter()).map(move |(p, _)| (p.index() as u32, TransitionId::new(t)))
    });
    let producers = Rows::new(game.places.len(), outputs);
    let arcs = game.steps.iter().map(|s| 1 + s.takes.len() + s.gives.len());
    let mut work = Meter::new(arcs.sum::<usize>().saturating_mul(ROUNDS));
    let mut queue: VecDeque<_> = (0..game.steps.len()).rev().map(TransitionId::new).collect();
    let mut is_queued = vec![true; game.steps.len()];
    while let Some(t) = queue.pop_front() {
        is_queued[t.index()] = false;
        let step = game.step(t);
        work.spend(1 + step.takes.len() + step.gives.len()).ok()?;
        let given = sum(&weights, &step.gives);
        if sum(&weights, &step.takes) <= given {
            continue;
        }
        let taken: u128 = step.takes.iter().map(|&(_, n)| u128::from(n)).sum();
        let share = u64::try_from(given / taken).unwrap_or(MAX_WEIGHT);
        for &(p, _) in &step.takes {
            if share < weights[p.index()] {
                weights[p.index()] = share;
                for &u in producers.row(p.index() as u32) {
                    if !std::mem::replace(&mut is_queued[u.index()], true) {
                        queue.push_back(u);
                    }
                }
            }
        }
    }
    Some(weights)
}

fn sum(weights: &[u64], tokens: &[Count]) -> u128 {
    let weight = |&(p, n): &Count| u128::from(weights[p.index()]) * u128::from(n);
    tokens.iter().map(weight).sum()
}
