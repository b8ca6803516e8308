//! Looking for a difference among random traces.

use fastrand::Rng;
use rustc_hash::FxHashSet;

use super::outcome::{Difference, Side};
use crate::Budget;
use crate::budget::{Meter, Metered};
use crate::flat::{Flat, Label, SILENT, Transition};
use crate::game::{Game, Priorities};
use crate::index::{Marks, Table};
use crate::language::Automaton;

/// How many runs of each net are drawn.
const RUNS: usize = 500;
/// Sampling stores little, so it gets this budget even where the search had none.
const LEAST_BUDGET: usize = 100_000;
/// Each net gets one in this many parts of the budget, and time for this many linear passes.
const BUDGET_PARTS: usize = 4;
const LINEAR_PASSES: usize = 8;
/// The run to a foreign label gets one in this many parts of a net's time.
const FOREIGN_LABEL_PARTS: u64 = 2;
/// One trace gets one in this many parts of what is left, so that a hard one spares the others.
const TRACE_PARTS: u64 = 4;
/// A run wanders for up to this many steps for each transition, before it heads for the sink.
const WANDERING_STEPS: usize = 3;
/// It gives up on the sink after this many steps for each transition, and a few more.
const HOMING_STEPS: usize = 4;
const LEAST_HOMING_STEPS: usize = 100;
/// Random priorities are below this. It is added for a transition that has fired.
const FIRED: u32 = 1 << 30;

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
        let size = LINEAR_PASSES * (net.size() + other.size());
        let mut meter = Meter::share(budget, BUDGET_PARTS).allow_for(size);
        let (mut sampler, mut automaton) = (Sampler::new(net), Automaton::new(other));
        let mut part = meter.split_off(FOREIGN_LABEL_PARTS);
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
                |word: &Vec<Label>| best.as_ref().is_none_or(|best| word.len() < best.0.len());
            let Some(word) = word.filter(|word| shorter(word) && !shared.contains(word)) else {
                continue;
            };
            let mut part = meter.split_off(TRACE_PARTS);
            match automaton.accepts(&word, &mut part) {
                Ok(true) => shared.extend([word]),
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
fn with_foreign_label(net: &Flat, other: &Flat) -> Option<Transition> {
    let mut known = Marks::new();
    known.set(other.labels.values());
    known.insert(SILENT);
    net.transitions().find(|&t| !known.contains(net.labels[t]))
}

struct Sampler<'a> {
    net: &'a Flat,
    rng: Rng,
    nearness: Priorities,
    ever_fired: Table<Transition, bool>,
}

impl<'a> Sampler<'a> {
    fn new(net: &'a Flat) -> Self {
        Self {
            net,
            rng: Rng::with_seed(0),
            nearness: net.nearness_to_sink(),
            ever_fired: Table::filled(net.transition_count(), false),
        }
    }

    /// The word of a random run, if that completes.
    ///
    /// Random priorities let one branch run far ahead of another, which a fair coin at each step
    /// would rarely do. Transitions that no run has fired go first.
    fn draw(&mut self, round: usize, meter: &mut Meter) -> Metered<Option<Vec<Label>>> {
        let (net, count) = (self.net, self.net.transition_count());
        // Each transition gets two priorities.
        meter.work(2 * count)?;
        let priorities = net.transitions().map(|t| self.random_priority(t)).collect();
        let mut game = Game::new(net, priorities);
        // The first runs head straight for the sink, for short differences.
        let free_steps =
            round.min(1) * self.rng.u32(1..=count as u32) as usize * (1 + round % WANDERING_STEPS);
        while let Some(t) = game.proposal().filter(|_| game.run.len() < free_steps) {
            meter.work(game.fire(t))?;
            self.ever_fired[t] = true;
            game.set_priority(t, self.random_priority(t));
        }
        self.complete(game, meter)
    }

    /// The word of a run that makes for `target`, if that completes.
    fn through(&self, target: Transition, meter: &mut Meter) -> Metered<Option<Vec<Label>>> {
        let mut game = Game::new(self.net, self.nearness.clone());
        for step in self.net.path_to(target) {
            while !game.is_enabled(step) {
                let Some(t) = game.safe_proposal() else {
                    return Ok(None);
                };
                meter.work(game.fire(t))?;
            }
            meter.work(game.fire(step))?;
        }
        self.complete(game, meter)
    }

    /// Heads for the sink, and returns the word of the whole run if it gets there.
    fn complete(&self, mut game: Game<'_>, meter: &mut Meter) -> Metered<Option<Vec<Label>>> {
        let (net, count) = (self.net, self.net.transition_count());
        for t in net.transitions() {
            game.set_priority(t, self.nearness[t]);
        }
        let limit = game.run.len() + HOMING_STEPS * count + LEAST_HOMING_STEPS;
        while let Some(t) = game.proposal().filter(|_| game.run.len() < limit) {
            meter.work(game.fire(t))?;
            // A loop near the sink must not starve the branch that its exit waits for.
            game.set_priority(t, game.priority(t).saturating_add(count as u32));
        }
        let labels = game.run.iter().map(|&t| net.labels[t]);
        Ok((game.is_final()).then(|| labels.filter(|&label| label != SILENT).collect()))
    }

    fn random_priority(&mut self, t: Transition) -> u32 {
        u32::from(self.ever_fired[t]) * FIRED + self.rng.u32(..FIRED)
    }
}
