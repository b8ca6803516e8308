//! The rules that take one pass. They keep the language, safeness and soundness,
//! and equally their absence.

use std::borrow::Cow;
use std::slice;

use wf2powl_net::{PlaceId, TransitionId, WorkflowNet};

use crate::draft::Direction::{self, Backward, Forward};
use crate::draft::Draft;

/// Applies [`drop_duplicate_places`], [`join_shared_consumers`] and [`split_shared_producers`]
/// together, in linear time but for sorting the places of each transition. Afterwards none of them
/// applies.
pub fn reduce(net: &WorkflowNet) -> Cow<'_, WorkflowNet> {
    let _span = tracing::debug_span!("reduce").entered();
    let dropped = duplicates(net);
    let joined = sharing(net, Forward, &dropped);
    let split = sharing(net, Backward, &dropped);
    rewrite(net, &dropped, &joined, &split).map_or(Cow::Borrowed(net), Cow::Owned)
}

/// Drops each place that has the same producers and consumers as an earlier one.
pub fn drop_duplicate_places(net: &WorkflowNet) -> Option<WorkflowNet> {
    rewrite(net, &duplicates(net), &[], &[])
}

/// Where several places share all of their two or more consumers, joins them by a silent step
/// into one new place, from which the consumers take.
pub fn join_shared_consumers(net: &WorkflowNet) -> Option<WorkflowNet> {
    rewrite(net, &[], &sharing(net, Forward, &[]), &[])
}

/// Where several places share all of their two or more producers, lets those feed one new place,
/// from which a silent step marks them.
pub fn split_shared_producers(net: &WorkflowNet) -> Option<WorkflowNet> {
    rewrite(net, &[], &[], &sharing(net, Backward, &[]))
}

/// Splits each place with several producers and several consumers into a place that joins, a
/// silent step and a place that splits. The paper's Algorithm 1 needs this.
pub fn separate_joins_from_splits(net: &WorkflowNet) -> Option<WorkflowNet> {
    let is_both = |p: PlaceId| net.producers(p).len() > 1 && net.consumers(p).len() > 1;
    net.places().find(|&p| is_both(p))?;
    let mut draft = Draft::new(net);
    for p in net.places() {
        if is_both(p) {
            tracing::debug!("separate_joins_from_splits applies to {}", net.describe(p));
            let step = draft.silent();
            draft.place(p, Forward, net.producers(p), &[step]);
            draft.place(p, Forward, &[step], net.consumers(p));
        } else {
            draft.keep(p);
        }
    }
    draft.finish()
}

/// [`separate_joins_from_splits`], under its first name.
pub fn split_busy_places(net: &WorkflowNet) -> Option<WorkflowNet> {
    separate_joins_from_splits(net)
}

/// A place, and the first place that has the same key.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Twin {
    place: PlaceId,
    first: PlaceId,
}

/// The twins, sorted. Places with the same key must be followed by the same transitions. Then they
/// meet before the first of those, and no table of all places is needed.
fn twins<K: Ord>(
    net: &WorkflowNet,
    direction: Direction,
    key: impl Fn(PlaceId) -> Option<K>,
) -> Vec<Twin> {
    let mut twins = Vec::new();
    let mut keyed = Vec::new();
    for t in net.transitions() {
        let places = direction.places_before(net, t);
        if places.len() < 2 {
            continue;
        }
        let own = places.iter().filter(|&&p| direction.after(net, p)[0] == t);
        keyed.clear();
        keyed.extend(own.filter_map(|&p| Some((key(p)?, p))));
        keyed.sort_unstable();
        for equal in keyed.chunk_by(|a, b| a.0 == b.0) {
            let first = equal[0].1;
            twins.extend(equal[1..].iter().map(|&(_, place)| Twin { place, first }));
        }
    }
    twins.sort_unstable();
    twins
}

fn duplicates(net: &WorkflowNet) -> Vec<PlaceId> {
    let key = |p| Some((net.producers(p), net.consumers(p)));
    twins(net, Forward, key)
        .iter()
        .map(|twin| twin.place)
        .collect()
}

fn sharing(net: &WorkflowNet, direction: Direction, dropped: &[PlaceId]) -> Vec<Twin> {
    twins(net, direction, |p| {
        let after = direction.after(net, p);
        (after.len() > 1 && dropped.binary_search(&p).is_err()).then_some(after)
    })
}

/// The net without the `dropped` places, with a silent step that joins each group of `joined`
/// twins, and one that marks each group of `split` twins.
fn rewrite(
    net: &WorkflowNet,
    dropped: &[PlaceId],
    joined: &[Twin],
    split: &[Twin],
) -> Option<WorkflowNet> {
    if dropped.is_empty() && joined.is_empty() && split.is_empty() {
        return None;
    }
    debug_assert!(dropped.is_sorted());
    if !dropped.is_empty() {
        tracing::debug!("drop_duplicate_places drops {}", net.describe_all(dropped));
    }
    let mut draft = Draft::new(net);
    let joins = silent_steps(&mut draft, net, Forward, joined);
    let splits = silent_steps(&mut draft, net, Backward, split);
    let mut dropped = dropped.iter().copied().peekable();
    for p in net.places().filter(|p| dropped.next_if_eq(p).is_none()) {
        let consumers = match &joins[p.index()] {
            Some(step) => slice::from_ref(step),
            None => net.consumers(p),
        };
        let producers = match &splits[p.index()] {
            Some(step) => slice::from_ref(step),
            None => net.producers(p),
        };
        draft.place(p, Forward, producers, consumers);
    }
    draft.finish()
}

/// Gives each group of twins a silent step, and after that a place from which their common
/// transitions take. Returns the step of each place that is in a group.
///
/// Twins lose their tokens only together and to the same transitions, so taking them early, by the
/// silent step, disables nothing.
fn silent_steps(
    draft: &mut Draft<'_>,
    net: &WorkflowNet,
    direction: Direction,
    twins: &[Twin],
) -> Vec<Option<TransitionId>> {
    let mut steps = vec![None; net.place_count()];
    for &Twin { place, first } in twins {
        tracing::debug!(
            "{} applies to {}",
            direction.name("join_shared_consumers", "split_shared_producers"),
            net.describe_all(&[first, place])
        );
        let step = *steps[first.index()].get_or_insert_with(|| {
            let step = draft.silent();
            draft.place(first, direction, &[step], direction.after(net, first));
            step
        });
        steps[place.index()] = Some(step);
    }
    steps
}
