//! Which model moves are worth trying: a stubborn set (Valmari).
//!
//! The search has a goal at each state: to get past the next event, or after the last one to mark
//! the sink. The set begins with the moves that reach that goal, and is closed under two rules. For
//! an enabled move, it has all that take tokens from the same places. For a disabled one, it has
//! all that mark one of its empty places. Moves outside the set then neither enable nor need the
//! tokens of those inside, so in any completion the first move of the set can be brought forward,
//! at the same cost. Concurrent branches that have no bearing on the goal stay where they are.

use wf2powl_net::{PetriNet, PlaceId, TransitionId};

#[derive(Default)]
pub(super) struct Stubborn {
    /// Tells this call's stamps from those of earlier ones.
    round: u64,
    places: Vec<PlaceStamps>,
    chosen: Vec<u64>,
    pending: Vec<TransitionId>,
    /// The enabled transitions of the set.
    pub(super) enabled: Vec<TransitionId>,
}

#[derive(Clone, Copy, Default)]
struct PlaceStamps {
    marked: u64,
    /// Its consumers, if it is marked, and else its producers, are in the set.
    followed: u64,
}

impl Stubborn {
    /// Finds the set around `goals`, and returns the number of steps that it took.
    pub(super) fn close(
        &mut self,
        net: &PetriNet,
        marking: &[PlaceId],
        goals: &[TransitionId],
    ) -> usize {
        (self.places).resize(net.place_count(), PlaceStamps::default());
        self.chosen.resize(net.transition_count(), 0);
        self.round += 1;
        let round = self.round;
        for place in marking {
            self.places[place.index()].marked = round;
        }
        self.enabled.clear();
        self.pending.extend_from_slice(goals);
        let mut steps = marking.len();
        while let Some(t) = self.pending.pop() {
            steps += 1;
            if std::mem::replace(&mut self.chosen[t.index()], round) == round {
                continue;
            }
            let inputs = net.inputs(t);
            steps += inputs.len();
            let is_empty = |place: &&PlaceId| self.places[place.index()].marked != round;
            if let Some(&empty) = inputs.iter().find(is_empty) {
                self.follow(empty, net.producers(empty));
            } else {
                self.enabled.push(t);
                for &place in inputs {
                    self.follow(place, net.consumers(place));
                }
            }
        }
        steps
    }

    #[inline]
    fn follow(&mut self, place: PlaceId, transitions: &[TransitionId]) {
        let followed = &mut self.places[place.index()].followed;
        if std::mem::replace(followed, self.round) != self.round {
            self.pending.extend(transitions.iter().copied());
        }
    }
}
