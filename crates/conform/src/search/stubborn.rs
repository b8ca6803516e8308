//! Which transitions are worth trying: a stubborn set (Valmari).
//!
//! A search has a goal at each state: to get past the next event, or to complete the run. The set
//! begins with transitions of which every way to the goal needs one, and is closed under two rules.
//! For a disabled transition, it has all that could remove one of the reasons. For an enabled one,
//! it has all that this could disable, or with which its effect does not commute. Transitions outside
//! the set then neither enable nor need those inside, so on any way to the goal the first one of the
//! set can be brought forward, at the same cost. Concurrent branches that have no bearing on the goal
//! stay where they are.

use wf2powl_net::{PlaceId, TransitionId};

use super::game::{IndexedNet, Marking};

#[derive(Clone, Copy)]
pub(crate) enum Goal<'a> {
    /// One of these fires.
    Fire(&'a [TransitionId]),
    /// The run is complete, which it is not yet.
    Complete,
}

/// The transitions that have to do with a place in one way.
#[derive(Clone, Copy)]
enum Relation {
    Filling,
    Draining,
    Taking,
    Inhibited,
    Resetting,
}

const RELATIONS: usize = 5;

#[derive(Default)]
pub(crate) struct Stubborn {
    /// Tells this call's stamps from those of earlier ones.
    round: u64,
    /// By place; all 0 between two calls.
    tokens: Vec<u32>,
    /// By place and relation: the last round in which those transitions were added.
    added: Vec<[u64; RELATIONS]>,
    chosen: Vec<u64>,
    pending: Vec<TransitionId>,
    /// The enabled transitions of the set.
    pub(crate) enabled: Vec<TransitionId>,
}

impl Stubborn {
    /// Finds the set for the ways to the goal on which each transition `is_usable`. Returns the
    /// number of steps that it took.
    pub(crate) fn close(
        &mut self,
        net: &IndexedNet,
        marking: &Marking,
        goal: Goal<'_>,
        is_usable: impl Fn(TransitionId) -> bool,
    ) -> usize {
        self.tokens.resize(net.place_count(), 0);
        self.added.resize(net.place_count(), [0; RELATIONS]);
        self.chosen.resize(net.transition_count(), 0);
        self.round += 1;
        self.enabled.clear();
        for &(place, tokens) in marking {
            self.tokens[place.index()] = tokens;
        }
        let mut steps = marking.len();
        match goal {
            Goal::Fire(goals) => self.pending.extend_from_slice(goals),
            Goal::Complete => {
                for end in net.final_markings() {
                    steps += marking.len() + end.len();
                    self.add_way_towards(net, marking, end);
                }
            }
        }
        while let Some(t) = self.pending.pop() {
            steps += 1;
            let is_new = std::mem::replace(&mut self.chosen[t.index()], self.round) != self.round;
            if !is_new || !is_usable(t) {
                continue;
            }
            let arcs = net.arcs_of(t);
            steps += arcs.takes.len() + arcs.inhibitors.len();
            let tokens = |place: PlaceId| self.tokens[place.index()];
            let lacking = arcs.takes.iter().filter(|&&(p, needed)| tokens(p) < needed);
            let inhibiting = arcs.inhibitors.iter().filter(|&&(p, n)| tokens(p) >= n);
            let reasons = (lacking.map(|&(place, _)| (place, Relation::Filling)))
                .chain(inhibiting.map(|&(place, _)| (place, Relation::Draining)));
            match self.cheapest(net, reasons) {
                Some((place, relation)) => self.add(net, place, relation),
                None => {
                    self.enabled.push(t);
                    self.add_conflicts(net, t);
                }
            }
        }
        for &(place, _) in marking {
            self.tokens[place.index()] = 0;
        }
        steps
    }

    /// To reach a final marking, each place in which it differs has to change. Any one will do.
    fn add_way_towards(&mut self, net: &IndexedNet, marking: &Marking, end: &Marking) {
        let wanted = |place| {
            let found = end.binary_search_by_key(&place, |&(p, _)| p);
            found.map_or(0, |at| end[at].1)
        };
        let too_few = end.iter().filter(|&&(p, n)| self.tokens[p.index()] < n);
        let too_many = (marking.iter()).filter(|&&(p, n)| !net.may_remain(p) && n > wanted(p));
        let reasons = (too_few.map(|&(place, _)| (place, Relation::Filling)))
            .chain(too_many.map(|&(place, _)| (place, Relation::Draining)));
        if let Some((place, relation)) = self.cheapest(net, reasons) {
            self.add(net, place, relation);
        }
    }

    /// The first of those that add the fewest transitions.
    #[inline]
    fn cheapest(
        &self,
        net: &IndexedNet,
        reasons: impl Iterator<Item = (PlaceId, Relation)>,
    ) -> Option<(PlaceId, Relation)> {
        reasons.min_by_key(|&(place, relation)| {
            let is_added = self.added[place.index()][relation as usize] == self.round;
            if is_added {
                0
            } else {
                related(net, place, relation).len()
            }
        })
    }

    fn add_conflicts(&mut self, net: &IndexedNet, t: TransitionId) {
        for &(place, change) in net.effects(t) {
            // With fewer tokens a taker may be disabled, and with more one that the place inhibits.
            // At a capacity, giving and then taking leaves fewer tokens than the other way round.
            let (disabled, opposite) = match change {
                ..0 => (Relation::Taking, Relation::Filling),
                _ => (Relation::Inhibited, Relation::Draining),
            };
            self.add(net, place, disabled);
            self.add(net, place, Relation::Resetting);
            if net.capacity(place).is_some() {
                self.add(net, place, opposite);
            }
        }
        // A reset commutes with no change, and the transition may give tokens after it.
        for &place in net.arcs_of(t).resets {
            use Relation::{Draining, Filling, Inhibited, Taking};
            for relation in [Filling, Draining, Taking, Inhibited] {
                self.add(net, place, relation);
            }
        }
    }

    #[inline]
    fn add(&mut self, net: &IndexedNet, place: PlaceId, relation: Relation) {
        let added = &mut self.added[place.index()][relation as usize];
        if std::mem::replace(added, self.round) != self.round {
            self.pending.extend(related(net, place, relation));
        }
    }
}

#[inline]
fn related(net: &IndexedNet, place: PlaceId, relation: Relation) -> &[TransitionId] {
    match relation {
        Relation::Filling => net.filling(place),
        Relation::Draining => net.draining(place),
        Relation::Taking => net.consumers(place),
        Relation::Inhibited => net.inhibited(place),
        Relation::Resetting => net.resetting(place),
    }
}
