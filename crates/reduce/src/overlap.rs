//! The rules for two places whose producers or consumers overlap in part.
//!
//! They keep the language of a safe net, but may turn a sound net into an unsound one. If the
//! result is separable and sound, the input was safe and sound; otherwise judge the input itself.
//!
//! Each call rewrites the pair that has the most in common, as that is the innermost block.

use std::cmp::Reverse;

use wf2powl_net::{PlaceId, TransitionId, WorkflowNet};

use crate::draft::Direction::{self, Backward, Forward};
use crate::draft::Draft;

/// For two places with the same producers and a common consumer: the producers feed a new place,
/// from which either the common consumers fire or a silent step marks the two places.
pub fn choose_before_split(net: &WorkflowNet) -> Option<WorkflowNet> {
    decide_first(net, Forward)
}

/// The mirror image of [`choose_before_split`], for two places with the same consumers and a
/// common producer.
pub fn merge_after_join(net: &WorkflowNet) -> Option<WorkflowNet> {
    decide_first(net, Backward)
}

/// For two places with two or more common consumers: those take from a new place, which a silent
/// step marks by joining the two.
pub fn route_common_consumers(net: &WorkflowNet) -> Option<WorkflowNet> {
    route(net, Forward)
}

/// The mirror image of [`route_common_consumers`], for two or more common producers.
pub fn route_common_producers(net: &WorkflowNet) -> Option<WorkflowNet> {
    route(net, Backward)
}

/// The two places are always marked together. Until one of them loses its token, the new place can
/// stand for both; the silent step is the decision against the common transitions.
fn decide_first(net: &WorkflowNet, direction: Direction) -> Option<WorkflowNet> {
    // A place that only common transitions follow would be left as a second sink.
    let overlap = Overlap::largest(net, direction, |p, q, common| {
        let has_own = |place| direction.after(net, place).len() > common;
        direction.before(net, p) == direction.before(net, q) && has_own(p) && has_own(q)
    })?;
    tracing::debug!(
        "{} applies to {}",
        direction.name("choose_before_split", "merge_after_join"),
        net.describe_all(&overlap.places)
    );
    let (mut draft, step) = overlap.draft(net);
    let [p, _] = overlap.places;
    let choices = [&overlap.common[..], &[step]].concat();
    draft.place(p, direction, direction.before(net, p), &choices);
    for place in overlap.places {
        draft.place(place, direction, &[step], &overlap.own(net, place));
    }
    draft.finish()
}

/// The silent step can always be put off until just before a common transition fires, so no trace
/// is lost. Fired earlier it may lead to a deadlock, which is no complete run and adds no trace.
fn route(net: &WorkflowNet, direction: Direction) -> Option<WorkflowNet> {
    let overlap = Overlap::largest(net, direction, |_, _, common| common > 1)?;
    tracing::debug!(
        "{} applies to {}",
        direction.name("route_common_consumers", "route_common_producers"),
        net.describe_all(&overlap.places)
    );
    let (mut draft, step) = overlap.draft(net);
    draft.place(overlap.places[0], direction, &[step], &overlap.common);
    for place in overlap.places {
        let mut after = overlap.own(net, place);
        after.push(step);
        draft.place(place, direction, direction.before(net, place), &after);
    }
    draft.finish()
}

/// Two places, and the transitions that follow both.
struct Overlap {
    direction: Direction,
    places: [PlaceId; 2],
    common: Vec<TransitionId>,
}

impl Overlap {
    /// Takes time in the sum, over the transitions, of the square of their number of arcs.
    fn largest(
        net: &WorkflowNet,
        direction: Direction,
        fits: impl Fn(PlaceId, PlaceId, usize) -> bool,
    ) -> Option<Self> {
        // For the current p: how many transitions follow both it and q, and the q that have any.
        let mut shared = vec![0; net.place_count()];
        let mut partners = Vec::new();
        let mut best = None;
        for p in net.places().filter(|&p| direction.after(net, p).len() > 1) {
            for &t in direction.after(net, p) {
                for &q in direction.places_before(net, t).iter().filter(|&&q| q > p) {
                    if shared[q.index()] == 0 {
                        partners.push(q);
                    }
                    shared[q.index()] += 1;
                }
            }
            for q in partners.drain(..) {
                let common = std::mem::take(&mut shared[q.index()]);
                if fits(p, q, common) {
                    best = best.max(Some((common, Reverse([p, q]))));
                }
            }
        }
        let (_, Reverse(places @ [p, q])) = best?;
        let mut common = direction.after(net, p).to_vec();
        common.retain(|t| direction.after(net, q).binary_search(t).is_ok());
        Some(Self {
            direction,
            places,
            common,
        })
    }

    /// The net without the two places, and with a new silent step.
    fn draft<'a>(&self, net: &'a WorkflowNet) -> (Draft<'a>, TransitionId) {
        let mut draft = Draft::new(net);
        for p in net.places().filter(|p| !self.places.contains(p)) {
            draft.keep(p);
        }
        let step = draft.silent();
        (draft, step)
    }

    /// The transitions that follow only this one of the two places.
    fn own(&self, net: &WorkflowNet, place: PlaceId) -> Vec<TransitionId> {
        let mut own = self.direction.after(net, place).to_vec();
        own.retain(|t| self.common.binary_search(t).is_err());
        own
    }
}
