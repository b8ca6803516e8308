//! One order for the nodes of a net that come out of sets, so that each run has the same result.
//!
//! Nodes are sorted by their text. pm4py does not ask for unique names, so nodes with the same
//! text are told apart by their surroundings (colour refinement); those that still look alike are
//! singled out one at a time.

use std::hash::{DefaultHasher, Hash, Hasher};

use wf2powl::net::{NetBuilder, NetGraph, NodeId, PetriNet, PlaceId};

use crate::errors::Failure;

/// How many nodes and arcs the refinement may visit, as it is quadratic on a uniform net.
const MAX_WORK: usize = 20_000_000;

pub(crate) struct Sorted {
    pub(crate) net: PetriNet,
    /// What each place of the input has become.
    pub(crate) places: Vec<PlaceId>,
    /// Whether the order is independent of the input's.
    pub(crate) is_settled: bool,
}

/// The same net with its nodes in order. Places that differ in `markings` do not look alike.
pub(crate) fn sort(net: &PetriNet, markings: [&[PlaceId]; 2]) -> Result<Sorted, Failure> {
    let mut ranks = Ranks::by_text(net);
    let is_settled = ranks.is_total() || ranks.break_ties(markings);
    let mut builder = NetBuilder::new();
    if let Some(name) = net.name() {
        builder.set_name(name);
    }
    let mut places: Vec<PlaceId> = net.places().collect();
    for &node in &ranks.order {
        match node {
            NodeId::Place(p) => places[p.index()] = builder.place_like(net, p),
            NodeId::Transition(t) => {
                let copy = builder.transition(net.transition_id(t), net.label(t));
                (net.inputs(t).iter()).for_each(|p| builder.input(places[p.index()], copy));
                (net.outputs(t).iter()).for_each(|p| builder.output(copy, places[p.index()]));
            }
        }
    }
    Ok(Sorted {
        net: builder.build().map_err(Failure::invalid)?,
        places,
        is_settled,
    })
}

struct Ranks<'a> {
    net: &'a PetriNet,
    graph: NetGraph<'a>,
    /// Places come first.
    order: Vec<NodeId>,
    /// For each node's vertex, the first position in `order` of the nodes that look like it.
    ranks: Vec<usize>,
    classes: usize,
}

impl<'a> Ranks<'a> {
    /// Labels come before ids, which pm4py often draws at random.
    fn by_text(net: &'a PetriNet) -> Self {
        let order: Vec<_> = net.graph().nodes().collect();
        let mut ranks = Self {
            net,
            graph: net.graph(),
            ranks: vec![0; order.len()],
            order,
            classes: 0,
        };
        ranks.split(|_, node| match node {
            NodeId::Place(p) => (false, None, net.place_id(p)),
            NodeId::Transition(t) => (true, net.label(t), net.transition_id(t)),
        });
        ranks
    }

    fn is_total(&self) -> bool {
        self.classes == self.order.len()
    }

    /// Whether that was possible within [`MAX_WORK`].
    fn break_ties(&mut self, markings: [&[PlaceId]; 2]) -> bool {
        for marking in markings {
            let mut is_marked = vec![false; self.order.len()];
            marking.iter().for_each(|p| is_marked[p.index()] = true);
            self.split(|ranks, node| is_marked[ranks.graph.index(node)]);
        }
        for _ in 0..=MAX_WORK / (self.order.len() + self.net.arc_count()) {
            let before = self.classes;
            self.split(Self::surroundings);
            let is_tie = |pair: &&[NodeId]| self.rank(pair[0]) == self.rank(pair[1]);
            match self.order.windows(2).find(is_tie) {
                None => return true,
                Some(&[first, _]) if self.classes == before => self.split(|_, node| node != first),
                Some(_) => {}
            }
        }
        self.is_total()
    }

    /// A digest of the ranks before and of those after a node, whatever their order.
    fn surroundings(&self, node: NodeId) -> (u64, u64) {
        let before = self.digest(self.graph.predecessors(node));
        (before, self.digest(self.graph.successors(node)))
    }

    fn digest(&self, nodes: impl Iterator<Item = NodeId>) -> u64 {
        nodes.fold(0, |sum, node| {
            let mut hasher = DefaultHasher::new();
            self.rank(node).hash(&mut hasher);
            sum.wrapping_add(hasher.finish())
        })
    }

    /// Orders the nodes of equal rank by a key.
    fn split<K: Ord>(&mut self, key: impl Fn(&Self, NodeId) -> K) {
        let mut keyed: Vec<_> = (self.order.iter())
            .map(|&node| ((self.rank(node), key(self, node)), node))
            .collect();
        keyed.sort_by(|a, b| a.0.cmp(&b.0));
        self.order.clear();
        self.classes = 0;
        for class in keyed.chunk_by(|a, b| a.0 == b.0) {
            let rank = self.order.len();
            self.classes += 1;
            for &(_, node) in class {
                self.ranks[self.graph.index(node)] = rank;
                self.order.push(node);
            }
        }
    }

    fn rank(&self, node: NodeId) -> usize {
        self.ranks[self.graph.index(node)]
    }
}
