//! The token game on sorted lists, for searches that hold many markings.
//!
//! Here a marking is a sorted slice with one place for each token, so equal markings are equal
//! slices, and a step needs no allocation. [`Marking`](crate::Marking) is the checked form, for
//! replaying one run. On a list that is not sorted, the answers mean nothing.
//!
//! ```
//! use wf2powl_net::{NetBuilder, tokens};
//!
//! let mut builder = NetBuilder::new();
//! let [start, left, right] = ["start", "left", "right"].map(|id| builder.place(id));
//! let fork = builder.transition("fork", None);
//! builder.connect(&[start], fork, &[left, right]);
//! let net = builder.build()?;
//!
//! assert!(tokens::enabled(&net, &[start]).eq([fork]));
//! let mut next = Vec::new();
//! tokens::fire(&net, &[start], fork, &mut next);
//! assert_eq!(next, [left, right]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

use crate::{PetriNet, PlaceId, TransitionId};

/// Whether each of `places` holds a token.
#[inline]
pub fn covers(marking: &[PlaceId], places: &[PlaceId]) -> bool {
    places.iter().all(|p| marking.binary_search(p).is_ok())
}

/// Whether no place holds two tokens.
#[inline]
pub fn is_safe(marking: &[PlaceId]) -> bool {
    marking.windows(2).all(|pair| pair[0] != pair[1])
}

/// The enabled transitions, each once, ordered by their first input place and then by id.
///
/// Only the consumers of marked places are looked at, so a transition without inputs is left out.
pub fn enabled<'a>(
    net: &'a PetriNet,
    marking: &'a [PlaceId],
) -> impl Iterator<Item = TransitionId> + 'a {
    marking.chunk_by(PlaceId::eq).flat_map(move |same| {
        let place = same[0];
        net.consumers(place).iter().copied().filter(move |&t| {
            // A transition is met once for each marked input, and counts at its first.
            let inputs = net.inputs(t);
            inputs[0] == place && covers(marking, &inputs[1..])
        })
    })
}

/// How many tokens and transitions [`enabled`] looks at, to be paid to a [`Meter`](crate::Meter).
pub fn enabling_work(net: &PetriNet, marking: &[PlaceId]) -> usize {
    marking.iter().map(|&p| 1 + net.consumers(p).len()).sum()
}

/// Overwrites `next` with the marking after `t`, which must be enabled.
#[inline]
pub fn fire(net: &PetriNet, marking: &[PlaceId], t: TransitionId, next: &mut Vec<PlaceId>) {
    debug_assert!(covers(marking, net.inputs(t)), "{t:?} is not enabled");
    next.clear();
    next.extend_from_slice(marking);
    take(next, net.inputs(t));
    give(next, net.outputs(t));
}

/// Removes one token for each of the sorted `places`. An empty place stays empty.
#[inline]
pub fn take(marking: &mut Vec<PlaceId>, places: &[PlaceId]) {
    let mut places = places.iter().peekable();
    marking.retain(|token| {
        while places.next_if(|&place| place < token).is_some() {}
        places.next_if_eq(&token).is_none()
    });
}

/// Adds one token for each of the sorted `places`.
#[inline]
pub fn give(marking: &mut Vec<PlaceId>, places: &[PlaceId]) {
    let mut unmoved = marking.len();
    marking.extend_from_slice(places);
    // A merge from the back, which never overwrites a token that has yet to move.
    for (earlier, &place) in places.iter().enumerate().rev() {
        while unmoved > 0 && marking[unmoved - 1] > place {
            marking[unmoved + earlier] = marking[unmoved - 1];
            unmoved -= 1;
        }
        marking[unmoved + earlier] = place;
    }
}
