//! Where a net may have regions with one way in and one way out.
//!
//! Two edges of a graph enclose such a region iff they lie on the same cycles. What is found here
//! is only a proposal, made from the ordinary arcs; `blocks` tests each one.

use wf2powl_graph::{Rows, cycle_classes, flow_order};
use wf2powl_net::{PlaceId, TransitionId};

use crate::extended::ExtendedNet;

/// A region from the place where its token arrives to the place from which it leaves.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Region {
    pub(crate) entry: PlaceId,
    pub(crate) exit: PlaceId,
    /// The one consumer of the exit that lies outside; `None` if all do.
    pub(crate) leaving: Option<TransitionId>,
}

/// What an edge of the graph stands for.
#[derive(Clone, Copy)]
enum Link {
    Output(PlaceId),
    /// A place is an edge too, from its producers' side to its consumers'.
    Through(PlaceId),
    Input(PlaceId, TransitionId),
    Other,
}

/// The vertex outside the net, which starts it and takes what ends.
const OUTSIDE: u32 = 0;

/// The proposals, inner ones before those around them. Near-linear time.
pub(crate) fn regions(net: &ExtendedNet) -> Vec<Region> {
    let vertex_count = 1 + 2 * net.place_count() + net.transition_count();
    let mut edges = edges(net);
    let successors = |edges: &[(u32, u32, Link)]| {
        Rows::new(
            vertex_count,
            edges.iter().map(|&(tail, head, _)| (tail, head)),
        )
    };
    // Cycle equivalence needs every edge on a cycle.
    let reached = successors(&edges).reachable([OUTSIDE]);
    let reaching = Rows::new(vertex_count, edges.iter().map(|&(u, v, _)| (v, u)));
    let reaching = reaching.reachable([OUTSIDE]);
    for vertex in 1..vertex_count as u32 {
        if !reached[vertex as usize] {
            edges.push((OUTSIDE, vertex, Link::Other));
        }
        if !reaching[vertex as usize] {
            edges.push((vertex, OUTSIDE, Link::Other));
        }
    }
    let incident = (edges.iter().enumerate())
        .flat_map(|(edge, &(u, v, _))| [(u, (v, edge as u32)), (v, (u, edge as u32))]);
    let class = cycle_classes(&Rows::new(vertex_count, incident));

    // The edges of a class dominate one another, and a region's entry dominates all inside it.
    // So against the flow, the exit comes before the entry, and inner regions come first.
    let mut rank = vec![0; vertex_count];
    for (position, vertex) in flow_order(&successors(&edges), [OUTSIDE])
        .iter()
        .enumerate()
    {
        rank[*vertex as usize] = position;
    }
    let mut against_flow: Vec<usize> = (0..edges.len()).collect();
    against_flow.sort_by_key(|&edge| std::cmp::Reverse(rank[edges[edge].0 as usize]));

    let mut chains = vec![Chain::default(); edges.len()];
    let mut regions = Vec::new();
    for edge in against_flow {
        chains[class[edge] as usize].pass(edges[edge].2, &mut regions);
    }
    regions
}

/// The exits that lie ahead on the edges of one class, which are passed against the flow.
#[derive(Clone, Copy, Default)]
struct Chain {
    /// A place, with the one consumer that leaves it unless all do.
    next: Option<(PlaceId, Option<TransitionId>)>,
    /// The place after the transition that leaves `next`.
    beyond: Option<(PlaceId, Option<TransitionId>)>,
}

impl Chain {
    fn pass(&mut self, link: Link, regions: &mut Vec<Region>) {
        if let Link::Output(entry) | Link::Through(entry) = link {
            // First the region up to the next exit, then that with all that follows it. So a whole
            // chain becomes one block, and each proposal is small once those before it are folded.
            for (exit, leaving) in self.next.into_iter().chain(self.beyond.take()) {
                // Between a place and its only producer or consumer there is nothing.
                let is_empty =
                    entry == exit && (leaving.is_none() || matches!(link, Link::Through(_)));
                if !is_empty {
                    regions.push(Region {
                        entry,
                        exit,
                        leaving,
                    });
                }
            }
        }
        match link {
            Link::Through(p) => self.next = Some((p, None)),
            Link::Input(p, t) => self.beyond = self.next.replace((p, Some(t))),
            Link::Output(_) | Link::Other => {}
        }
    }
}

fn edges(net: &ExtendedNet) -> Vec<(u32, u32, Link)> {
    let before = |p: PlaceId| 1 + 2 * p.index() as u32;
    let after = |p: PlaceId| before(p) + 1;
    let vertex = |t: TransitionId| (1 + 2 * net.place_count() + t.index()) as u32;
    let closers = closers(net);
    let end_after = |p: PlaceId| closers[p.index()].map_or(OUTSIDE, vertex);

    let mut edges = Vec::new();
    for p in net.places() {
        edges.push((before(p), after(p), Link::Through(p)));
        if net.consumers(p).is_empty() {
            edges.push((after(p), end_after(p), Link::Other));
        }
    }
    for t in net.transitions() {
        let (inputs, outputs) = (net.inputs(t), net.outputs(t));
        edges.extend((inputs.iter()).map(|&p| (after(p), vertex(t), Link::Input(p, t))));
        edges.extend((outputs.iter()).map(|&p| (vertex(t), before(p), Link::Output(p))));
        if outputs.is_empty() {
            let end = inputs.first().map(|&p| end_after(p));
            let end = end.filter(|&end| end != vertex(t));
            edges.push((vertex(t), end.unwrap_or(OUTSIDE), Link::Other));
        }
    }
    let initial = net.game.initial.iter();
    edges.extend(initial.map(|&(p, _)| (OUTSIDE, before(p), Link::Output(p))));
    let finals = net.game.finals.iter().flatten();
    let finals = finals.filter(|&&(p, _)| !net.consumers(p).is_empty());
    edges.extend(finals.map(|&(p, _)| (after(p), OUTSIDE, Link::Other)));
    edges
}

/// For each place, the innermost step that waits for places to be empty, and watches this one.
/// That is how a subprocess closes, so a path that ends inside one is taken to lead there.
fn closers(net: &ExtendedNet) -> Vec<Option<TransitionId>> {
    let mut waiting: Vec<TransitionId> = net.transitions().collect();
    waiting.retain(|&t| !net.game.step(t).inhibitors.is_empty());
    waiting.sort_by_key(|&t| net.game.step(t).inhibitors.len());
    let mut closers = vec![None; net.place_count()];
    for t in waiting {
        let step = net.game.step(t);
        for p in (step.inhibitors.iter().map(|(p, _)| p)).chain(&step.resets) {
            closers[p.index()].get_or_insert(t);
        }
    }
    closers
}
