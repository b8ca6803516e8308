//! The token game.

use std::collections::BTreeMap;

use crate::{PetriNet, PlaceId, TransitionId, WorkflowNet};

/// A multi-set of places. Collect it from places, one for each token.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Marking(pub(crate) BTreeMap<PlaceId, u32>);

/// A transition was fired while an input place was empty.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{name} is not enabled")]
pub struct NotEnabled {
    transition: TransitionId,
    name: String,
}

impl NotEnabled {
    /// The transition that could not fire.
    pub fn transition(&self) -> TransitionId {
        self.transition
    }
}

impl Marking {
    /// The number of tokens in a place.
    pub fn tokens(&self, place: PlaceId) -> u32 {
        self.0.get(&place).copied().unwrap_or(0)
    }

    /// The marked places in order, with their numbers of tokens.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (PlaceId, u32)> + Clone + '_ {
        self.0.iter().map(|(&place, &tokens)| (place, tokens))
    }

    fn add(&mut self, place: PlaceId) {
        let tokens = self.0.entry(place).or_insert(0);
        *tokens = tokens.saturating_add(1);
    }
}

impl FromIterator<PlaceId> for Marking {
    fn from_iter<I: IntoIterator<Item = PlaceId>>(places: I) -> Self {
        let mut marking = Self::default();
        places.into_iter().for_each(|place| marking.add(place));
        marking
    }
}

impl PetriNet {
    /// Whether each input place of `t` holds a token.
    pub fn is_enabled(&self, marking: &Marking, t: TransitionId) -> bool {
        self.inputs(t).iter().all(|p| marking.0.contains_key(p))
    }

    /// Fires `t`.
    ///
    /// # Errors
    /// `t` is not enabled; the marking is then unchanged.
    pub fn fire(&self, marking: &mut Marking, t: TransitionId) -> Result<(), NotEnabled> {
        if !self.is_enabled(marking, t) {
            return Err(NotEnabled {
                transition: t,
                name: self.describe(t),
            });
        }
        for &p in self.inputs(t) {
            match marking.tokens(p) {
                1 => marking.0.remove(&p),
                tokens => marking.0.insert(p, tokens - 1),
            };
        }
        self.outputs(t).iter().for_each(|&p| marking.add(p));
        Ok(())
    }
}

impl WorkflowNet {
    /// One token in the source.
    pub fn initial_marking(&self) -> Marking {
        Marking::from_iter([self.source()])
    }

    /// One token in the sink.
    pub fn final_marking(&self) -> Marking {
        Marking::from_iter([self.sink()])
    }

    /// The marking that a firing sequence reaches from the initial one.
    ///
    /// # Errors
    /// The first transition that is not enabled in its turn.
    pub fn replay(&self, run: &[TransitionId]) -> Result<Marking, NotEnabled> {
        let mut marking = self.initial_marking();
        run.iter().try_for_each(|&t| self.fire(&mut marking, t))?;
        Ok(marking)
    }
}
