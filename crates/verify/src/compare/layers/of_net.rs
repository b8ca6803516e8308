//! The tree of a separable net.
//!
//! A region whose own vertices are all places is a state machine, and one whose own vertices are
//! all forks and joins is a marked graph. Either passes on each token once and is then empty, the
//! marked graph if it has no cycle. So it can stand in for an edge, and a net that has no other
//! regions is safe and sound.

use wf2powl_net::{PlaceId, TransitionId, WorkflowNet};

use super::tree::{Edge, Frame, Junction, Kind, Letter, Part, Tree, is_acyclic};
use crate::compare::enclose::{Arc, Arcs, OUTSIDE, Region, Regions, Vertex, WORLD};
use crate::index::{Id, Table};

/// `None` if some region mixes the two kinds, or is a marked graph with a cycle.
pub(super) fn tree(net: &WorkflowNet) -> Option<Tree> {
    let graph = Graph::of(net);
    let regions = Regions::find(graph.kinds.len(), &graph.arcs)?;
    let mut tree = Tree::default();
    let mut part_of: Table<Region, Option<Part>> = Table::filled(regions.count(), None);
    let mut junction_of = Table::filled(graph.kinds.len(), Junction::at(0));
    let add_chain = |tree: &mut Tree, first: Arc, part_of: &Table<Region, Option<Part>>| {
        let mut ends = [OUTSIDE; 2];
        let chain = tree.add_chain(|parts| {
            ends = regions.follow(first, |arc, region| {
                parts.extend(graph.letters[arc].map(Part::Letter));
                parts.extend(region.and_then(|region| part_of[region]));
            });
        });
        (ends, chain)
    };
    let mut edges = Vec::new();
    for region in regions.innermost_first() {
        if regions.chains(region).is_empty() {
            continue;
        }
        let members = regions.members(region);
        let kind = graph.kinds[members[0]];
        for (number, &vertex) in members.iter().enumerate() {
            if graph.kinds[vertex] != kind {
                return None;
            }
            junction_of[vertex] = Junction::new(number);
        }
        edges.clear();
        for &first in regions.chains(region) {
            let (ends, chain) = add_chain(&mut tree, first, &part_of);
            let ends = ends.map(|vertex| junction_of[vertex]);
            edges.push(Edge { ends, chain });
        }
        let frame = Frame {
            kind,
            junctions: members.len(),
            ends: regions.ends(region).map(|vertex| junction_of[vertex]),
        };
        if kind == Kind::Order && !is_acyclic(frame, &edges) {
            return None;
        }
        part_of[region] = tree.add_block(frame, &edges);
    }
    let &[whole] = regions.chains(WORLD) else {
        return None;
    };
    tree.root = add_chain(&mut tree, whole, &part_of).1;
    Some(tree)
}

/// The net with each transition as an arc, between a silent join of its inputs and a silent fork
/// to its outputs. The complete runs stay the same, as such a step can fire next to its transition.
#[derive(Default)]
struct Graph {
    /// A place is a junction of a machine, and a fork or a join is one of an order.
    kinds: Table<Vertex, Kind>,
    arcs: Arcs,
    letters: Table<Arc, Option<Letter>>,
}

/// One side of the transitions. All arcs are added as if they led towards the transition.
#[derive(Clone, Copy)]
enum Side {
    Inputs,
    Outputs,
}

impl Side {
    fn places(self, net: &WorkflowNet, t: TransitionId) -> &[PlaceId] {
        match self {
            Self::Inputs => net.inputs(t),
            Self::Outputs => net.outputs(t),
        }
    }

    /// The transitions that have `p` on this side.
    fn users(self, net: &WorkflowNet, p: PlaceId) -> &[TransitionId] {
        match self {
            Self::Inputs => net.consumers(p),
            Self::Outputs => net.producers(p),
        }
    }

    fn directed(self, far: Vertex, near: Vertex) -> [Vertex; 2] {
        match self {
            Self::Inputs => [far, near],
            Self::Outputs => [near, far],
        }
    }
}

impl Graph {
    fn of(net: &WorkflowNet) -> Self {
        let mut graph = Self::default();
        let outside = graph.kinds.push(Kind::Machine);
        debug_assert_eq!(outside, OUTSIDE);
        let (filled, emptied): (Vec<_>, Vec<_>) = net.places().map(|p| graph.place(net, p)).unzip();
        graph.arc([OUTSIDE, filled[net.source().index()]], None);
        graph.arc([emptied[net.sink().index()], OUTSIDE], None);
        let starts = graph.ends(net, Side::Inputs, &emptied);
        let ends = graph.ends(net, Side::Outputs, &filled);
        for (t, ends) in net.transitions().zip(starts.into_iter().zip(ends)) {
            graph.arc(ends.into(), net.label(t).map(|_| Letter::new(t.index())));
        }
        graph
    }

    /// The vertices where tokens arrive and leave. They differ for a place that merges and
    /// branches, so that one region can end and another begin in it.
    fn place(&mut self, net: &WorkflowNet, p: PlaceId) -> (Vertex, Vertex) {
        let filled = self.kinds.push(Kind::Machine);
        if net.producers(p).len() < 2 || net.consumers(p).len() < 2 {
            return (filled, filled);
        }
        let emptied = self.kinds.push(Kind::Machine);
        self.arc([filled, emptied], None);
        (filled, emptied)
    }

    /// The vertex on one side of each transition's arc. Transitions with the same places there
    /// share one join or fork, and choose in a new place beside it.
    fn ends(&mut self, net: &WorkflowNet, side: Side, of_place: &[Vertex]) -> Vec<Vertex> {
        let mut ends: Vec<Vertex> = Vec::with_capacity(net.transition_count());
        for t in net.transitions() {
            let places = side.places(net, t);
            if let [only] = places {
                ends.push(of_place[only.index()]);
                continue;
            }
            let users = side.users(net, places[0]);
            if users[0] != t && side.places(net, users[0]) == places {
                ends.push(ends[users[0].index()]);
                continue;
            }
            let gateway = self.kinds.push(Kind::Order);
            for p in places {
                self.arc(side.directed(of_place[p.index()], gateway), None);
            }
            if users.len() == 1 {
                ends.push(gateway);
            } else {
                let shared = self.kinds.push(Kind::Machine);
                self.arc(side.directed(gateway, shared), None);
                ends.push(shared);
            }
        }
        ends
    }

    fn arc(&mut self, ends: [Vertex; 2], letter: Option<Letter>) {
        self.arcs.push(ends);
        self.letters.push(letter);
    }
}
