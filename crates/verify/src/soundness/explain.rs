//! From a run that is known to go wrong to the fault that a person would name.

use crate::FaultKind;
use crate::flat::{Flat, SINK, Transition};
use crate::game::Game;
use crate::index::{Id, Lists, Marks, Table, id_type, reachable};

/// Explaining takes this many steps for each arc of the net or the run, and a fixed number more.
/// More effort could only find a plainer fault: any that is named is true.
const STEPS_PER_ARC: usize = 64;
const LEAST_PLAYING_STEPS: usize = 10_000;
const LEAST_ORDERING_STEPS: usize = 100_000;

id_type!(
    /// A position in a run.
    Event
);

/// The fault after a doomed run, and a run that shows it.
pub(super) fn explain(net: &Flat, doomed: &[Transition]) -> (FaultKind, Vec<Transition>) {
    let mut game = play(net, doomed);
    let endless_from = play_on(net, &mut game);
    let causes = Causes::new(net, &game.run);
    if let Some(events) = causes.concurrent_producers() {
        return (FaultKind::Unsafe, play(net, &causes.past(&events)).run);
    }
    let ends = |&t: &Transition| net.outputs[t].contains(&SINK);
    if let Some(position) = game.run.iter().position(ends) {
        // Had this past marked the sink alone, nothing else could have happened.
        let past = play(net, &causes.past(&[Event::new(position)]));
        if past.was_unsafe {
            return (FaultKind::Unsafe, past.run);
        }
        return (FaultKind::LeftoverTokens, past.run);
    }
    match endless_from {
        Some(length) => (FaultKind::Livelock, game.run[..length].to_vec()),
        None => (FaultKind::Deadlock, game.run.clone()),
    }
}

/// Plays a run, up to the first second token.
fn play<'a>(net: &'a Flat, run: &[Transition]) -> Game<'a> {
    let mut game = Game::new(net, net.nearness_to_sink());
    for &t in run {
        if game.was_unsafe {
            break;
        }
        game.fire(t);
    }
    game
}

/// Heads for the sink until a second token or a dead marking. If there is no end to that, returns
/// the length of the run before the first step that is repeated.
fn play_on(net: &Flat, game: &mut Game<'_>) -> Option<usize> {
    let mut fired_at = Table::filled(net.transition_count(), None);
    let (mut repeated, mut steps) = (None, 0);
    while let Some(t) = game.safe_proposal() {
        repeated = repeated.or(fired_at[t].replace(game.run.len()));
        if repeated.is_some() && steps > STEPS_PER_ARC * net.size() + LEAST_PLAYING_STEPS {
            return repeated;
        }
        steps += game.fire(t);
    }
    None
}

/// The causal order of a run.
struct Causes<'a> {
    run: &'a [Transition],
    /// For each event, those that produced its tokens.
    direct: Lists<Event, Event>,
    refills: Vec<Refill>,
}

/// A token in a place, other than the sink, that has had one before.
struct Refill {
    earlier_producer: Event,
    /// `None` if the earlier token is still there.
    earlier_consumer: Option<Event>,
    producer: Event,
}

impl<'a> Causes<'a> {
    fn new(net: &Flat, run: &'a [Transition]) -> Self {
        let mut last_producer = Table::filled(net.place_count(), None);
        let mut last_consumer = Table::filled(net.place_count(), None);
        let (mut direct, mut refills) = (Vec::new(), Vec::new());
        for (event, &t) in Event::first(run.len()).zip(run) {
            for &p in &net.inputs[t] {
                last_consumer[p] = Some(event);
                direct.extend(last_producer[p].map(|producer| (event, producer)));
            }
            for &p in net.outputs[t].iter().filter(|&&p| p != SINK) {
                let earlier_consumer = last_consumer[p].take();
                if let Some(earlier_producer) = last_producer[p].replace(event) {
                    refills.push(Refill {
                        earlier_producer,
                        earlier_consumer,
                        producer: event,
                    });
                }
            }
        }
        Self {
            run,
            direct: Lists::new(run.len(), direct.iter().copied()),
            refills,
        }
    }

    /// Two events that fill one place, of which the second need not wait until it is empty.
    /// Gives up on all but the obvious ones after linear work.
    fn concurrent_producers(&self) -> Option<[Event; 2]> {
        let mut steps_left = STEPS_PER_ARC * self.direct.total() + LEAST_ORDERING_STEPS;
        let mut seen = Marks::new();
        let mut waits_for = |event: Event, consumer: Event| {
            seen.clear();
            let mut pending = vec![event];
            while let Some(later) = pending.pop() {
                if later == consumer || steps_left == 0 {
                    return true;
                }
                let causes = &self.direct[later];
                steps_left = steps_left.saturating_sub(causes.len());
                pending.extend(causes.iter().filter(|&&e| e >= consumer && seen.insert(e)));
            }
            false
        };
        let found = self.refills.iter().find(|refill| {
            let consumer = refill.earlier_consumer;
            consumer.is_none_or(|consumer| !waits_for(refill.producer, consumer))
        })?;
        Some([found.earlier_producer, found.producer])
    }

    /// The run without what these events do not depend on.
    fn past(&self, events: &[Event]) -> Vec<Transition> {
        let all = Event::first(self.run.len());
        let causes = |event| self.direct[event].iter().map(move |&cause| [event, cause]);
        let edges = all.clone().flat_map(causes);
        let is_needed = reachable(self.run.len(), edges, events.iter().copied());
        let needed = all.filter(|&event| is_needed[event]);
        needed.map(|event| self.run[event.index()]).collect()
    }
}
