//! Telling from a marking alone that it has too many tokens to complete.
//!
//! Each place gets a worth such that no step lowers the worth of a marking. A marking that is worth
//! more than every final one can then never become one. This is what ends the search in a net whose
//! branches are split in parallel and merged as alternatives, perhaps again and again.

use std::collections::VecDeque;

use wf2powl_graph::Rows;
use wf2powl_net::{Meter, PlaceId, TransitionId};

use crate::game::{Count, Game};

/// The worth of a token in a final marking. Joins divide it, so it has many small factors.
const UNIT: u64 = 720_720 << 20;
/// Where the worths start: more than any final marking, and too little to overflow a sum.
const PRICELESS: u64 = u64::MAX >> 1;
/// How often, on average, the worths may be lowered by each arc before the attempt is given up.
const ROUNDS: usize = 200;

pub(super) struct Worth {
    of_place: Vec<u64>,
    most: u128,
}

impl Worth {
    /// `loses_tokens` names places that may get rid of tokens in ways that the game does not show.
    pub(super) fn of(game: &Game, loses_tokens: impl Fn(PlaceId) -> bool) -> Self {
        let of_place = lower_until_stable(game, first_guess(game, loses_tokens));
        let mut worth = Self {
            of_place: of_place.unwrap_or_else(|| vec![0; game.places.len()]),
            most: 0,
        };
        let finals = game.finals.iter().map(|end| sum(&worth.of_place, end));
        worth.most = finals.max().unwrap_or(0);
        worth
    }

    pub(super) fn rules_out(&self, marking: &[Count]) -> bool {
        sum(&self.of_place, marking) > self.most
    }
}

fn first_guess(game: &Game, loses_tokens: impl Fn(PlaceId) -> bool) -> Vec<u64> {
    let mut worths = vec![PRICELESS; game.places.len()];
    for (p, _) in game.finals.iter().flatten() {
        worths[p.index()] = UNIT;
    }
    for p in (0..game.places.len()).map(PlaceId::new) {
        let rule = game.rule(p);
        if rule.may_remain || rule.capacity.is_some() || loses_tokens(p) {
            worths[p.index()] = 0;
        }
    }
    for p in game.steps.iter().flat_map(|step| &step.resets) {
        worths[p.index()] = 0;
    }
    worths
}

/// Wherever a step takes more than it gives, its inputs share what it gives equally.
fn lower_until_stable(game: &Game, mut worths: Vec<u64>) -> Option<Vec<u64>> {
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
        let given = sum(&worths, &step.gives);
        if sum(&worths, &step.takes) <= given {
            continue;
        }
        let taken: u128 = step.takes.iter().map(|&(_, n)| u128::from(n)).sum();
        let share = u64::try_from(given / taken).unwrap_or(PRICELESS);
        for &(p, _) in &step.takes {
            if share < worths[p.index()] {
                worths[p.index()] = share;
                for &u in producers.row(p.index() as u32) {
                    if !std::mem::replace(&mut is_queued[u.index()], true) {
                        queue.push_back(u);
                    }
                }
            }
        }
    }
    Some(worths)
}

fn sum(worths: &[u64], tokens: &[Count]) -> u128 {
    let worth = |&(p, n): &Count| u128::from(worths[p.index()]) * u128::from(n);
    tokens.iter().map(worth).sum()
}
