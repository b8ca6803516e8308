//! The token game of a net with weights, inhibitor and reset arcs, without any names.

use wf2powl_graph::Rows;
use wf2powl_net::{PlaceId, TransitionId};

/// A place with a number: its tokens, or the weight of an arc. Lists of these are sorted by place.
pub(crate) type Count = (PlaceId, u32);

/// The number that a sorted list gives a place, or 0.
pub(crate) fn count(counts: &[Count], place: PlaceId) -> u32 {
    let position = counts.binary_search_by_key(&place, |&(p, _)| p);
    position.map_or(0, |position| counts[position].1)
}

/// Sorts a list by place, adds up the numbers of one place, and drops the zeros.
pub(crate) fn summed(mut counts: Vec<Count>) -> Vec<Count> {
    counts.retain(|&(_, n)| n > 0);
    counts.sort_unstable();
    counts.dedup_by(|later, first| {
        let is_same = later.0 == first.0;
        if is_same {
            first.1 = first.1.saturating_add(later.1);
        }
        is_same
    });
    counts
}

/// What the tokens of a place mean.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct PlaceRule {
    /// Its tokens do not keep a run from being complete.
    pub(crate) may_remain: bool,
    /// A second token is no fault.
    pub(crate) is_buffer: bool,
    /// Tokens beyond this number are dropped.
    pub(crate) capacity: Option<u32>,
}

/// The arcs of a transition. It takes, then resets, then gives.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Step {
    pub(crate) takes: Vec<Count>,
    pub(crate) gives: Vec<Count>,
    /// Each place must hold fewer tokens than its number.
    pub(crate) inhibitors: Vec<Count>,
    pub(crate) resets: Vec<PlaceId>,
}

impl Step {
    pub(crate) fn is_enabled(&self, marking: &[Count]) -> bool {
        // An inhibitor list can name a whole diagram, so the marking is the shorter one to walk.
        let inhibits = |&(p, tokens): &Count| (1..=tokens).contains(&count(&self.inhibitors, p));
        (self.takes.iter()).all(|&(p, weight)| count(marking, p) >= weight)
            && (self.inhibitors.is_empty() || !marking.iter().any(inhibits))
    }

    pub(crate) fn resets(&self, place: PlaceId) -> bool {
        self.resets.binary_search(&place).is_ok()
    }

    /// Whether more tokens in the place can disable the step or change its effect.
    pub(crate) fn watches(&self, place: PlaceId) -> bool {
        count(&self.inhibitors, place) > 0 || self.resets(place)
    }

    /// Whether all its arcs are ordinary ones of weight 1.
    pub(crate) fn is_ordinary(&self) -> bool {
        let mut arcs = self.takes.iter().chain(&self.gives);
        self.inhibitors.is_empty() && self.resets.is_empty() && arcs.all(|&(_, n)| n == 1)
    }
}

/// A net with its markings. A subnet of a net is a game too, with ids of its own.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Game {
    pub(crate) places: Vec<PlaceRule>,
    pub(crate) steps: Vec<Step>,
    pub(crate) initial: Vec<Count>,
    /// Sorted, and without the places whose tokens may remain.
    pub(crate) finals: Vec<Vec<Count>>,
    /// The steps by their first input place; in one more row, those without inputs.
    by_first_input: Rows<TransitionId>,
}

impl Game {
    pub(crate) fn new(
        places: Vec<PlaceRule>,
        steps: Vec<Step>,
        initial: Vec<Count>,
        mut finals: Vec<Vec<Count>>,
    ) -> Self {
        for marking in &mut finals {
            marking.retain(|&(p, _)| !places[p.index()].may_remain);
        }
        finals.sort_unstable();
        finals.dedup();
        let rows = steps.iter().enumerate().map(|(t, step)| {
            let row = step.takes.first().map_or(places.len(), |&(p, _)| p.index());
            (row as u32, TransitionId::new(t))
        });
        Self {
            by_first_input: Rows::new(places.len() + 1, rows),
            places,
            steps,
            initial,
            finals,
        }
    }

    pub(crate) fn step(&self, t: TransitionId) -> &Step {
        &self.steps[t.index()]
    }

    pub(crate) fn rule(&self, p: PlaceId) -> PlaceRule {
        self.places[p.index()]
    }

    /// Each step that may be enabled, once.
    pub(crate) fn candidates<'a>(
        &'a self,
        marking: &'a [Count],
    ) -> impl Iterator<Item = TransitionId> + 'a {
        let rows = marking.iter().map(|&(p, _)| p.index());
        let rows = rows.chain([self.places.len()]);
        rows.flat_map(|row| self.by_first_input.row(row as u32).iter().copied())
    }

    /// Whether nothing can fire.
    pub(crate) fn is_stuck(&self, marking: &[Count]) -> bool {
        !(self.candidates(marking)).any(|t| self.step(t).is_enabled(marking))
    }

    /// Overwrites `next` with the marking after an enabled step. A count stops at `u32::MAX`.
    pub(crate) fn fire(&self, marking: &[Count], t: TransitionId, next: &mut Vec<Count>) {
        let step = self.step(t);
        next.clear();
        for &(p, tokens) in marking {
            let left = tokens - count(&step.takes, p);
            if left > 0 && !step.resets(p) {
                next.push((p, left));
            }
        }
        for &(p, weight) in &step.gives {
            let capacity = self.rule(p).capacity.unwrap_or(u32::MAX);
            match next.binary_search_by_key(&p, |&(q, _)| q) {
                Ok(at) => next[at].1 = next[at].1.saturating_add(weight).min(capacity),
                Err(at) => next.insert(at, (p, weight.min(capacity))),
            }
        }
    }

    pub(crate) fn is_complete(&self, marking: &[Count]) -> bool {
        let counted = || marking.iter().filter(|&&(p, _)| !self.rule(p).may_remain);
        (self.finals)
            .binary_search_by(|candidate| candidate.iter().cmp(counted()))
            .is_ok()
    }

    /// The places, other than buffers, with more than one token.
    pub(crate) fn unsafe_places<'a>(
        &'a self,
        marking: &'a [Count],
    ) -> impl Iterator<Item = PlaceId> + 'a {
        let is_unsafe = |&&(p, tokens): &&Count| tokens > 1 && !self.rule(p).is_buffer;
        marking.iter().filter(is_unsafe).map(|&(p, _)| p)
    }
}
