//! The moves of a task.

use super::Turn;
use crate::bpmn::diagram::Repeat;
use crate::bpmn::state::{Place, State};

impl Turn<'_> {
    pub(super) fn task(&mut self, state: &State) {
        let (game, task) = (self.game, self.node);
        let repeat = game.diagram[task].repeat;
        for arrived in self
            .arrivals(state)
            .into_iter()
            .chain(self.instantiated(state))
        {
            let mut begun = Some(arrived.clone());
            if game[task].awaits_message && !game[task].awaits_reply {
                begun = game.read(&arrived, task);
                // A token that an event-based gateway keeps does not wait at the task.
                let held = |it: &State| {
                    it.tokens()
                        .filter(|place| matches!(place, Place::Held(_)))
                        .count()
                };
                if held(&arrived) == held(state) {
                    self.give_up_waiting(&arrived);
                }
            }
            let Some(begun) = begun else { continue };
            if repeat != Repeat::Once {
                self.record(true, begun.with(Place::Repeating(task)));
            }
            if repeat != Repeat::OnceOrMore {
                self.finish_task(repeat == Repeat::Once, begun);
            }
        }
        if let Some(stopped) = state.less(Place::Repeating(task)) {
            self.record(true, state.clone());
            self.finish_task(false, stopped);
        }
        let mut done = state.less(Place::Done(task));
        if game[task].awaits_reply {
            done = done.and_then(|done| game.read(&done, task));
        }
        if let Some(mut next) = done {
            game.wind_up(&mut next, task);
            game.complete(&mut next, task);
            self.leave(false, &next);
        }
    }

    /// A task that waits for a message happens without it, and is left by a boundary event.
    fn give_up_waiting(&mut self, arrived: &State) {
        let game = self.game;
        for &event in &game[self.node].boundary_events {
            if !game.diagram[event].interrupts {
                continue;
            }
            let unprompted = (!game[event].awaits_message).then(|| arrived.clone());
            for mut next in game.read(arrived, event).into_iter().chain(unprompted) {
                game.wind_up(&mut next, self.node);
                self.record(true, next.with(Place::Ready(event)));
            }
        }
    }

    fn finish_task(&mut self, happens: bool, mut state: State) {
        let (game, task) = (self.game, self.node);
        self.send(&mut state);
        let mut events = game[task].boundary_events.iter();
        if game[task].awaits_reply || events.any(|&event| game.diagram[event].interrupts) {
            self.record(happens, state.with(Place::Done(task)));
        } else {
            game.wind_up(&mut state, task);
            game.complete(&mut state, task);
            self.leave(happens, &state);
        }
    }
}
