//! The markings in which a net comes to rest.

use rustc_hash::FxHashSet;
use wf2powl_graph::{Rows, flow_order};
use wf2powl_net::{PetriNet, PlaceId, TransitionId};

/// How many tokens and arcs a search may handle, beyond a few for each arc of the net.
const MAX_WORK: usize = 1 << 24;

pub(crate) enum Search {
    /// The markings that have every token in a sink, sorted. Each sink is in one.
    Ends(Vec<Vec<PlaceId>>),
    /// There is a deadlock, a second token in a place, or a sink that is in no end.
    Fault,
    TooManyStates,
}

/// With `reduced`, concurrent steps are tried in one order only. That finds every marking at rest,
/// but may miss a second token on the way.
pub(crate) fn explore(net: &PetriNet, source: PlaceId, reduced: bool) -> Search {
    let clusters = Clusters::of(net, source);
    let budget = MAX_WORK + 8 * net.arc_count();
    let (mut work, mut ends) = (0, Vec::new());
    let mut seen = FxHashSet::default();
    let mut stack = vec![vec![source]];
    while let Some(marking) = stack.pop() {
        let is_marked = |p: &PlaceId| marking.binary_search(p).is_ok();
        let ready = reduced.then(|| clusters.first_ready(&marking)).flatten();
        let mut steps: Vec<TransitionId> = Vec::new();
        for &p in ready.unwrap_or(&marking) {
            work += net.consumers(p).len();
            for &t in net.consumers(p).iter().filter(|&&t| net.inputs(t)[0] == p) {
                let marked = net.inputs(t).iter().take_while(|p| is_marked(p)).count();
                work += marked;
                steps.extend((marked == net.inputs(t).len()).then_some(t));
            }
        }
        for &t in &steps {
            let is_kept = |p: &&PlaceId| net.inputs(t).binary_search(p).is_err();
            let mut next: Vec<PlaceId> = marking.iter().filter(is_kept).copied().collect();
            next.extend(net.outputs(t));
            next.sort();
            if next.windows(2).any(|pair| pair[0] == pair[1]) {
                return Search::Fault;
            }
            work += marking.len() + next.len() + 8;
            if work > budget {
                return Search::TooManyStates;
            }
            if seen.insert(next.clone()) {
                stack.push(next);
            }
        }
        if steps.is_empty() {
            if marking.iter().any(|&p| !net.consumers(p).is_empty()) {
                return Search::Fault;
            }
            ends.push(marking);
        }
    }
    let reached: FxHashSet<PlaceId> = ends.iter().flatten().copied().collect();
    if (net.places()).any(|p| net.consumers(p).is_empty() && !reached.contains(&p)) {
        return Search::Fault;
    }
    ends.sort_unstable();
    Search::Ends(ends)
}

/// The classes of places that compete for transitions. Once all places of a cluster are marked,
/// nothing outside it can change which of its transitions are enabled.
struct Clusters {
    /// Clusters are numbered along the flow, so that the branches of a choice meet again.
    of_place: Vec<Option<u32>>,
    places: Rows<PlaceId>,
}

impl Clusters {
    fn of(net: &PetriNet, source: PlaceId) -> Self {
        let first_transition = net.place_count() as u32;
        let arcs = net.transitions().flat_map(|t| {
            let node = first_transition + t.index() as u32;
            let inputs = net.inputs(t).iter().map(move |p| (p.index() as u32, node));
            inputs.chain(net.outputs(t).iter().map(move |p| (node, p.index() as u32)))
        });
        let successors = Rows::new(net.place_count() + net.transition_count(), arcs);
        let order = flow_order(&successors, [source.index() as u32]);
        let places = order.iter().filter(|&&node| node < first_transition);

        let mut of_place = vec![None; net.place_count()];
        let mut transition_seen = vec![false; net.transition_count()];
        let mut members = Vec::new();
        for (cluster, &first) in (0..).zip(places) {
            let mut stack = vec![PlaceId::new(first as usize)];
            while let Some(p) = stack.pop() {
                if of_place[p.index()].is_some() || net.consumers(p).is_empty() {
                    continue;
                }
                of_place[p.index()] = Some(cluster);
                members.push((cluster, p));
                for &t in net.consumers(p) {
                    if !std::mem::replace(&mut transition_seen[t.index()], true) {
                        stack.extend(net.inputs(t));
                    }
                }
            }
        }
        let places = Rows::new(net.place_count(), members.iter().copied());
        Self { of_place, places }
    }

    /// The places of the earliest cluster that is fully marked.
    fn first_ready(&self, marking: &[PlaceId]) -> Option<&[PlaceId]> {
        let clusters = marking.iter().filter_map(|p| self.of_place[p.index()]);
        let mut clusters: Vec<u32> = clusters.collect();
        clusters.sort_unstable();
        clusters.chunk_by(|a, b| a == b).find_map(|tokens| {
            let places = self.places.row(tokens[0]);
            (places.len() == tokens.len()).then_some(places)
        })
    }
}
