//! From a run that is known to go wrong to the fault that a person would name.

use wf2powl_graph::Rows;

use crate::FaultKind;
use crate::flat::{Flat, NONE, SINK};
use crate::game::Game;
use crate::store::Marks;

/// The fault after a doomed run, and a run that shows it.
pub(super) fn explain(net: &Flat, doomed: &[u32]) -> (FaultKind, Vec<u32>) {
    let mut game = play(net, doomed);
    let endless_from = play_on(net, &mut game);
    let causes = Causes::new(net, &game.run);
    if let Some(events) = causes.concurrent_producers() {
        return (FaultKind::Unsafe, play(net, &causes.past(&events)).run);
    }
    let ends = |&t: &u32| net.outputs.row(t).contains(&SINK);
    if let Some(event) = game.run.iter().position(ends) {
        // Had this past marked the sink alone, nothing else could have happened.
        let run = play(net, &causes.past(&[event as u32]));
        return match run.overflowed {
            true => (FaultKind::Unsafe, run.run),
            false => (FaultKind::LeftoverTokens, run.run),
        };
    }
    match endless_from {
        Some(length) => (FaultKind::Livelock, game.run[..length].to_vec()),
        None => (FaultKind::Deadlock, game.run.clone()),
    }
}

/// Plays a run, up to the first second token.
fn play<'a>(net: &'a Flat, run: &[u32]) -> Game<'a> {
    let mut game = Game::new(net, net.nearness_to_sink());
    for &t in run {
        if !game.overflowed {
            game.fire(t);
        }
    }
    game
}

/// Heads for the sink until a second token or a dead marking. If there is no end to that, returns
/// the length of the run before the first step that is repeated.
fn play_on(net: &Flat, game: &mut Game<'_>) -> Option<usize> {
    let mut fired_at = vec![None; net.labels.len()];
    let (mut repeated, mut steps) = (None, 0);
    while let Some(t) = game.proposal().filter(|_| !game.overflowed) {
        repeated = repeated.or(fired_at[t as usize].replace(game.run.len()));
        if repeated.is_some() && steps > 64 * net.size() + 10_000 {
            return repeated;
        }
        steps += game.fire(t);
    }
    None
}

/// The causal order of a run. Its *events* are the positions in the run.
struct Causes<'a> {
    run: &'a [u32],
    /// For each event, those that produced its tokens.
    direct: Rows<u32>,
    /// For each token but the first in a place other than the sink: the events that produced the
    /// one before, that consumed that one, and that produced this one.
    refills: Vec<[u32; 3]>,
}

impl<'a> Causes<'a> {
    fn new(net: &Flat, run: &'a [u32]) -> Self {
        let mut last = vec![(NONE, NONE); net.place_count()];
        let (mut direct, mut refills) = (Vec::new(), Vec::new());
        for (&t, event) in run.iter().zip(0..) {
            for &p in net.inputs.row(t) {
                let (producer, consumer) = &mut last[p as usize];
                *consumer = event;
                direct.extend((*producer != NONE).then_some((event, *producer)));
            }
            for &p in net.outputs.row(t).iter().filter(|&&p| p != SINK) {
                let (producer, consumer) = std::mem::replace(&mut last[p as usize], (event, NONE));
                refills.extend((producer != NONE).then_some([producer, consumer, event]));
            }
        }
        Self {
            run,
            direct: Rows::new(run.len(), direct.iter().copied()),
            refills,
        }
    }

    /// Two events that fill one place, of which the second need not wait until it is empty.
    /// Gives up on all but the obvious ones after linear work.
    fn concurrent_producers(&self) -> Option<[u32; 2]> {
        let mut steps_left = 64 * self.direct.values().len() + 100_000;
        let mut seen = Marks::new();
        let mut waits = |consumer: u32, event: u32| {
            seen.clear();
            let mut pending = vec![event];
            while let Some(later) = pending.pop() {
                if later == consumer || steps_left == 0 {
                    return true;
                }
                let causes = self.direct.row(later);
                steps_left = steps_left.saturating_sub(causes.len());
                pending.extend(causes.iter().filter(|&&e| e >= consumer && seen.insert(e)));
            }
            false
        };
        let mut refills = self.refills.iter();
        let found = refills.find(|&&[_, consumer, e]| consumer == NONE || !waits(consumer, e));
        found.map(|&[first, _, second]| [first, second])
    }

    /// The run without what these events do not depend on.
    fn past(&self, events: &[u32]) -> Vec<u32> {
        let needed = self.direct.reachable(events.iter().copied());
        let steps = self.run.iter().zip(needed);
        steps.filter(|step| step.1).map(|step| *step.0).collect()
    }
}
