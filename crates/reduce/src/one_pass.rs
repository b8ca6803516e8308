//! The rules that take one pass. They keep the language, safeness and soundness,
//! and equally their absence.

use std::borrow::Cow;

use wf2powl_net::{PlaceId, TransitionId, WorkflowNet};

use crate::draft::Direction::{self, Backward, Forward};
use crate::draft::Draft;

/// Applies [`drop_duplicate_places`], [`join_shared_consumers`] and [`split_shared_producers`]
/// together, in linear time but for sorting the places of each transition. Afterwards none of them applies.
pub fn reduce(net: &WorkflowNet) -> Cow<'_, WorkflowNet> {
    let _span = tracing::debug_span!("reduce").entered();
    let dropped = duplicates(net);
    let groups = [Forward, Backward].map(|direction| sharing(net, direction, &dropped));
    rewrite(net, &dropped, groups).map_or(Cow::Borrowed(net), Cow::Owned)
}

/// Drops each place that has the same producers and consumers as an earlier one.
pub fn drop_duplicate_places(net: &WorkflowNet) -> Option<WorkflowNet> {
    rewrite(net, &duplicates(net), Default::default())
}

/// Where several places share all of their two or more consumers, joins them by a silent step
/// into one new place, from which the consumers take.
pub fn join_shared_consumers(net: &WorkflowNet) -> Option<WorkflowNet> {
    rewrite(net, &[], [sharing(net, Forward, &[]), Vec::new()])
}

/// Where several places share all of their two or more producers, lets those feed one new place,
/// from which a silent step marks them.
pub fn split_shared_producers(net: &WorkflowNet) -> Option<WorkflowNet> {
    rewrite(net, &[], [Vec::new(), sharing(net, Backward, &[])])
}

/// Splits each place with several producers and several consumers into a place that joins, a
/// silent step and a place that splits. The paper's Algorithm 1 needs this.
pub fn split_busy_places(net: &WorkflowNet) -> Option<WorkflowNet> {
    let is_busy = |p: PlaceId| net.producers(p).len() > 1 && net.consumers(p).len() > 1;
    net.places().find(|&p| is_busy(p))?;
    let mut draft = Draft::new(net);
    for p in net.places() {
        if is_busy(p) {
            let step = draft.silent();
            draft.place(p, Forward, net.producers(p), &[step]);
            draft.place(p, Forward, &[step], net.consumers(p));
        } else {
            draft.keep(p);
        }
    }
    draft.finish()
}

/// Pairs `(place, first)` of a place and the first that has the same key, sorted by place.
type Twins = Vec<(PlaceId, PlaceId)>;

/// Twins are followed by the same transitions, so they meet before the first of those.
fn twins<K: Ord>(
    net: &WorkflowNet,
    direction: Direction,
    key: impl Fn(PlaceId) -> Option<K>,
) -> Twins {
    let (mut twins, mut keyed) = (Twins::new(), Vec::new());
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
            twins.extend(equal[1..].iter().map(|&(_, p)| (p, equal[0].1)));
        }
    }
    twins.sort_unstable();
    twins
}

fn duplicates(net: &WorkflowNet) -> Vec<PlaceId> {
    let key = |p| Some((net.producers(p), net.consumers(p)));
    (twins(net, Forward, key).iter()).map(|&(p, _)| p).collect()
}

fn sharing(net: &WorkflowNet, direction: Direction, dropped: &[PlaceId]) -> Twins {
    twins(net, direction, |p| {
        let after = direction.after(net, p);
        (after.len() > 1 && dropped.binary_search(&p).is_err()).then_some(after)
    })
}

fn rewrite(net: &WorkflowNet, dropped: &[PlaceId], groups: [Twins; 2]) -> Option<WorkflowNet> {
    if dropped.is_empty() && groups.iter().all(Vec::is_empty) {
        return None;
    }
    let mut draft = Draft::new(net);
    // For each place, the silent steps that replace its consumers and its producers.
    let mut steps: Vec<[Option<TransitionId>; 2]> = vec![[None; 2]; net.place_count()];
    for (side, direction) in [Forward, Backward].into_iter().enumerate() {
        for &(p, first) in &groups[side] {
            let step = *steps[first.index()][side].get_or_insert_with(|| {
                let step = draft.silent();
                draft.place(first, direction, &[step], direction.after(net, first));
                step
            });
            steps[p.index()][side] = Some(step);
        }
    }
    let mut dropped = dropped.iter().copied().peekable();
    for p in net.places().filter(|p| dropped.next_if_eq(p).is_none()) {
        let [join, split] = &steps[p.index()];
        let consumers = join.as_ref().map_or(net.consumers(p), std::slice::from_ref);
        let producers = split
            .as_ref()
            .map_or(net.producers(p), std::slice::from_ref);
        draft.place(p, Forward, producers, consumers);
    }
    draft.finish()
}
