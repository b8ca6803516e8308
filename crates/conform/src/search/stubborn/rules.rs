//! What a stubborn set must have beside each of its transitions.

use wf2powl_net::{PlaceId, TransitionId};

use crate::search::game::{IndexedNet, Marking};

/// How transitions have to do with a place.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Relation {
    Filling,
    Draining,
    Taking,
    Inhibited,
    Resetting,
}

pub(super) const RELATIONS: usize = 5;

/// The transitions that have to do with one place in one way.
pub(super) type Group = (PlaceId, Relation);

/// A net at one marking.
#[derive(Clone, Copy)]
pub(super) struct Rules<'a> {
    pub(super) net: &'a IndexedNet,
    pub(super) marking: &'a Marking,
    /// The same by place.
    pub(super) tokens: &'a [u32],
}

impl<'a> Rules<'a> {
    #[inline]
    pub(super) fn members(self, (place, relation): Group) -> &'a [TransitionId] {
        match relation {
            Relation::Filling => self.net.filling(place),
            Relation::Draining => self.net.draining(place),
            Relation::Taking => self.net.consumers(place),
            Relation::Inhibited => self.net.inhibited(place),
            Relation::Resetting => self.net.resetting(place),
        }
    }

    /// For each reason why a transition is disabled, those of which one must fire before it can.
    #[inline]
    pub(super) fn enablers(self, t: TransitionId) -> impl Iterator<Item = Group> {
        let arcs = self.net.arcs_of(t);
        let lacking = arcs.takes.iter();
        let lacking = lacking.filter(move |&&(place, n)| self.tokens[place.index()] < n);
        // The inhibitor arcs can name a whole diagram, so the marking is the shorter list to walk.
        let marked = if arcs.inhibitors.is_empty() {
            &[]
        } else {
            self.marking
        };
        let inhibiting = (marked.iter())
            .filter(move |&&(place, n)| (1..=n).contains(&count(arcs.inhibitors, place)));
        (lacking.map(|&(place, _)| (place, Relation::Filling)))
            .chain(inhibiting.map(|&(place, _)| (place, Relation::Draining)))
    }

    /// For each place that differs from a final marking, those of which one must fire to reach it.
    pub(super) fn ways_towards(self, end: &'a Marking) -> impl Iterator<Item = Group> {
        let too_few = end
            .iter()
            .filter(move |&&(p, n)| self.tokens[p.index()] < n);
        let too_many = self.marking.iter();
        let too_many =
            too_many.filter(move |&&(p, n)| !self.net.may_remain(p) && n > count(end, p));
        (too_few.map(|&(place, _)| (place, Relation::Filling)))
            .chain(too_many.map(|&(place, _)| (place, Relation::Draining)))
    }

    /// Visits all that a transition could disable, or with which its effect does not commute.
    #[inline]
    pub(super) fn conflicts(self, t: TransitionId, mut visit: impl FnMut(Group)) {
        use Relation::{Draining, Filling, Inhibited, Resetting, Taking};
        for &(place, change) in self.net.effects(t) {
            // With fewer tokens a taker may be disabled, and with more one that the place inhibits.
            // At a capacity, giving and then taking leaves fewer tokens than the other way round.
            let (disabled, opposite) = match change {
                ..0 => (Taking, Filling),
                _ => (Inhibited, Draining),
            };
            visit((place, disabled));
            visit((place, Resetting));
            if self.net.capacity(place).is_some() {
                visit((place, opposite));
            }
        }
        // A reset commutes with no change, and the transition may give tokens after it.
        for &place in self.net.arcs_of(t).resets {
            for relation in [Filling, Draining, Taking, Inhibited] {
                visit((place, relation));
            }
        }
    }
}

/// The number that a sorted list gives a place, or 0.
#[inline]
fn count(counts: &Marking, place: PlaceId) -> u32 {
    let found = counts.binary_search_by_key(&place, |&(p, _)| p);
    found.map_or(0, |at| counts[at].1)
}
