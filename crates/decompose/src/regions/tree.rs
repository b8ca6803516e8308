//! The tree of a net's single-entry single-exit regions, in linear time.
//!
//! With an arc from the sink to the source, the arcs of one cycle equivalence class lie in a row,
//! and a depth-first search along the arcs meets them in that order. A *region* lies between two
//! consecutive ones, and the class is a *chain* of regions. To its parent region a chain is just
//! an edge between two of the parent's own nodes.

use wf2powl_graph::{Rows, cycle_classes};
use wf2powl_net::WorkflowNet;

use super::vertices;

const NONE: u32 = u32::MAX;

/// Regions are numbered after the region that holds them.
pub(super) struct RegionTree {
    pub(super) regions: Vec<Region>,
    pub(super) chains: Vec<Chain>,
}

/// Its own nodes are its entry, its exit and the ends of its chains.
pub(super) struct Region {
    pub(super) entry: u32,
    pub(super) exit: u32,
    /// The next region of its chain.
    next: u32,
    last_chain: u32,
}

/// The regions between two own nodes of a region; none for a plain arc.
pub(super) struct Chain {
    pub(super) from: u32,
    pub(super) to: u32,
    first_region: u32,
    parent: u32,
    /// The previous chain of its parent.
    previous: u32,
}

/// What the search knows of a class.
#[derive(Clone, Copy)]
struct Class {
    arcs_left: u32,
    chain: u32,
}

impl RegionTree {
    /// The chain that is the whole net.
    pub(super) const ROOT: usize = 0;

    pub(super) fn of(net: &WorkflowNet) -> Self {
        let (source, sink) = (
            vertices::of_place(net.source()),
            vertices::of_place(net.sink()),
        );
        let mut arcs = vertices::arcs(net);
        arcs.push((sink, source));
        let forward = (0..).zip(&arcs).map(|(arc, &(u, v))| (u, (v, arc)));
        let backward = (0..).zip(&arcs).map(|(arc, &(u, v))| (v, (u, arc)));
        let incident = Rows::new(vertices::count(net), forward.chain(backward));
        let class_of = cycle_classes(&incident);

        let unseen = Class {
            arcs_left: 0,
            chain: NONE,
        };
        let mut classes = vec![unseen; arcs.len()];
        (class_of.iter()).for_each(|&class| classes[class as usize].arcs_left += 1);
        let mut tree = Self {
            regions: Vec::with_capacity(incident.row_count()),
            chains: Vec::with_capacity(arcs.len() / 2),
        };
        // The added arc is passed twice: it opens the root chain, and it closes it.
        let closing = arcs.len() as u32 - 1;
        classes[class_of[closing as usize] as usize].arcs_left += 1;
        let mut seen = vec![false; incident.row_count()];
        let mut stack = vec![(closing, NONE)];
        while let Some((arc, region)) = stack.pop() {
            let (tail, head) = arcs[arc as usize];
            let class = &mut classes[class_of[arc as usize] as usize];
            let region = tree.pass(class, region, tail, head);
            if !std::mem::replace(&mut seen[head as usize], true) {
                let out_degree = match vertices::node(net, head) {
                    wf2powl_net::NodeId::Place(p) => net.consumers(p).len().max(1),
                    wf2powl_net::NodeId::Transition(t) => net.outputs(t).len(),
                };
                let outgoing = &incident.row(head)[..out_degree];
                stack.extend(outgoing.iter().map(|&(_, arc)| (arc, region)));
            }
        }
        tree
    }

    /// The chains of a region.
    pub(super) fn chains_of(&self, region: usize) -> impl Iterator<Item = &Chain> + Clone {
        let get = |chain: u32| self.chains.get(chain as usize);
        std::iter::successors(get(self.regions[region].last_chain), move |c| {
            get(c.previous)
        })
    }

    /// The regions of a chain, in order.
    pub(super) fn regions_of(&self, chain: &Chain) -> impl Iterator<Item = usize> {
        let valid = |region: u32| (region != NONE).then_some(region as usize);
        std::iter::successors(valid(chain.first_region), move |&r| {
            valid(self.regions[r].next)
        })
    }

    /// Follows an arc whose tail lies in `region`, and returns the region of its head.
    fn pass(&mut self, class: &mut Class, region: u32, tail: u32, head: u32) -> u32 {
        class.arcs_left -= 1;
        let next = match class.arcs_left {
            0 => NONE,
            _ => self.regions.len() as u32,
        };
        if class.chain == NONE {
            class.chain = self.chains.len() as u32;
            let parent = self.regions.get_mut(region as usize);
            self.chains.push(Chain {
                from: tail,
                to: head,
                first_region: next,
                parent: region,
                previous: parent
                    .map_or(NONE, |p| std::mem::replace(&mut p.last_chain, class.chain)),
            });
        } else {
            let left = &mut self.regions[region as usize];
            (left.exit, left.next) = (tail, next);
        }
        if next == NONE {
            let chain = &mut self.chains[class.chain as usize];
            chain.to = head;
            return chain.parent;
        }
        self.regions.push(Region {
            entry: head,
            exit: head,
            next: NONE,
            last_chain: NONE,
        });
        next
    }
}
