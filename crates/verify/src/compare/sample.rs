//! Looking for a difference among random traces.

use fastrand::Rng;
use rustc_hash::FxHashSet;

use super::{Difference, Side};
use crate::Budget;
use crate::budget::{Meter, Metered};
use crate::flat::{Flat, SILENT};
use crate::game::Game;
use crate::language::Automaton;
use crate::store::Marks;

/// How many runs of each net are drawn.
const RUNS: usize = 500;
/// Sampling stores little, so it gets this budget even where the search had none.
const LEAST_BUDGET: usize = 100_000;

/// The shortest of the differences found, or else the number of traces that both nets have.
/// Runs are drawn from `nets`, and traces are looked for in their `tight` forms.
pub(super) fn find_difference(
    nets: &[Flat; 2],
    tight: &[Flat; 2],
    budget: Budget,
) -> Result<Difference, usize> {
    let budget = Budget::states(budget.max_states().max(LEAST_BUDGET));
    let mut shared = FxHashSet::default();
    let mut best: Option<Difference> = None;
    for (side, net, other) in [
        (Side::A, &nets[0], &tight[1]),
        (Side::B, &nets[1], &tight[0]),
    ] {
        let mut meter = Meter::share(budget, 4).allow_for(8 * (net.size() + other.size()));
        let (mut sampler, mut automaton) = (Sampler::new(net), Automaton::new(other));
        let mut part = meter.split_off(2);
        if let Some(t) = with_foreign_label(net, other)
            && let Ok(Some(word)) = sampler.through(t, &mut part)
            && best.as_ref().is_none_or(|best| word.len() < best.0.len())
        {
            best = Some((word, side));
        }
        meter.take_back(&part);
        for round in 0..RUNS {
            let Ok(word) = sampler.draw(round, &mut meter) else {
                break;
            };
            let shorter =
                |word: &Vec<u32>| best.as_ref().is_none_or(|best| word.len() < best.0.len());
            let Some(word) = word.filter(|word| shorter(word) && !shared.contains(word)) else {
                continue;
            };
            // One hard trace must not use up the time of all the others.
            let mut part = meter.split_off(4);
            match automaton.accepts(&word, &mut part) {
                Ok(true) => _ = shared.insert(word),
                Ok(false) => best = Some((word, side)),
                Err(_) => {}
            }
            automaton.forget();
            meter.take_back(&part);
        }
    }
    best.ok_or(shared.len())
}

/// A transition whose label the other net lacks. Random runs may never get that far.
fn with_foreign_label(net: &Flat, other: &Flat) -> Option<u32> {
    let mut known = Marks::new();
    known.set(&other.labels);
    known.insert(SILENT);
    net.transitions().find(|&t| !known.contains(net.label(t)))
}

struct Sampler<'a> {
    net: &'a Flat,
    rng: Rng,
    nearness: Vec<u32>,
    ever_fired: Vec<bool>,
}

impl<'a> Sampler<'a> {
    fn new(net: &'a Flat) -> Self {
        Self {
            net,
            rng: Rng::with_seed(0),
            nearness: net.nearness_to_sink(),
            ever_fired: vec![false; net.labels.len()],
        }
    }

    /// The word of a random run, if that completes.
    ///
    /// Random priorities let one branch run far ahead of another, which a fair coin at each step
    /// would rarely do. Transitions that no run has fired go first.
    fn draw(&mut self, round: usize, meter: &mut Meter) -> Metered<Option<Vec<u32>>> {
        let (net, count) = (self.net, self.net.labels.len());
        meter.work(2 * count)?;
        let priorities = net.transitions().map(|t| self.random_priority(t)).collect();
        let mut game = Game::new(net, priorities);
        // The first runs head straight for the sink, for short differences.
        let free_steps = round.min(1) * self.rng.u32(1..=count as u32) as usize * (1 + round % 3);
        while let Some(t) = game.proposal().filter(|_| game.run.len() < free_steps) {
            meter.work(game.fire(t))?;
            self.ever_fired[t as usize] = true;
            game.set_priority(t, self.random_priority(t));
        }
        self.complete(game, meter)
    }

    /// The word of a run that makes for `target`, if that completes.
    fn through(&self, target: u32, meter: &mut Meter) -> Metered<Option<Vec<u32>>> {
        let mut game = Game::new(self.net, self.nearness.clone());
        for step in self.net.path_to(target) {
            while !game.is_enabled(step) {
                let Some(t) = game.proposal().filter(|_| !game.overflowed) else {
                    return Ok(None);
                };
                meter.work(game.fire(t))?;
            }
            meter.work(game.fire(step))?;
        }
        self.complete(game, meter)
    }

    /// Heads for the sink, and returns the word of the whole run if it gets there.
    fn complete(&self, mut game: Game<'_>, meter: &mut Meter) -> Metered<Option<Vec<u32>>> {
        let (net, count) = (self.net, self.net.labels.len());
        (net.transitions()).for_each(|t| game.set_priority(t, self.nearness[t as usize]));
        let limit = game.run.len() + 4 * count + 100;
        while let Some(t) = game.proposal().filter(|_| game.run.len() < limit) {
            meter.work(game.fire(t))?;
            // A loop near the sink must not starve the branch that its exit waits for.
            game.set_priority(t, game.priority(t).saturating_add(count as u32));
        }
        let labels = game.run.iter().map(|&t| net.label(t));
        Ok((game.is_final()).then(|| labels.filter(|&label| label != SILENT).collect()))
    }

    fn random_priority(&mut self, t: u32) -> u32 {
        u32::from(self.ever_fired[t as usize]) << 30 | self.rng.u32(..1 << 30)
    }
}
