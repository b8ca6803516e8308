//! The reachability graph of a small net.

use wf2powl_complete::Tokens;
use wf2powl_graph::Rows;
use wf2powl_net::TransitionId;

use crate::search::Game;
use crate::store::Store;

/// A step of a column looks at every edge, so beyond this many A* on the net is faster.
const MAX_EDGES: usize = 4_000;

/// The markings on complete runs, numbered from the initial one.
pub(super) struct ReachabilityGraph {
    pub(super) marking_count: usize,
    pub(super) end: usize,
    pub(super) edges: Vec<(usize, TransitionId, usize)>,
}

impl ReachabilityGraph {
    /// `None` if it is too large, or the net is not sound.
    pub(super) fn of(game: &Game) -> Option<Self> {
        let net = &game.net;
        let mut markings = Store::default();
        markings.intern(net.initial_marking().as_slice());
        let (mut edges, mut end) = (Vec::new(), None);
        let mut from = 0;
        while from < markings.len() {
            let marking = Tokens::from_iter(markings.get(from as u32).iter().copied());
            end = end.or(net.is_complete(&marking).then_some(from));
            for (place, _) in marking.iter() {
                // Each transition is tried at its first input.
                for &t in net.consumers(place) {
                    let is_first = net.inputs(t)[0] == place;
                    if let Some(next) = is_first.then(|| net.fire(&marking, t)).flatten() {
                        edges.push((from, t, markings.intern(next.as_slice()).0 as usize));
                    }
                    if edges.len() > MAX_EDGES {
                        return None;
                    }
                }
            }
            from += 1;
        }
        let backwards = edges.iter().map(|&(from, _, to)| (to as u32, from as u32));
        let can_end = Rows::new(markings.len(), backwards).reachable([end? as u32]);
        (!can_end.contains(&false)).then_some(Self {
            marking_count: markings.len(),
            end: end?,
            edges,
        })
    }
}
