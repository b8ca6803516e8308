//! Turns the region tree into a model, from the innermost regions out.
//!
//! With its chains collapsed, a region is a small graph: its *own nodes*, and a link for each
//! chain. A net is bipartite, so a chain between two places holds a transition, and so has a model.
//! A chain without a model is an arc, or a place between two transitions.

use wf2powl_model::{ModelBuilder, ModelError, NodeId};
use wf2powl_net::{NodeId as NetNode, PlaceId, WorkflowNet};

use super::tree::{Chain, RegionTree};
use crate::Error;
use crate::index::index_type;
use crate::piece::{FallThrough, FreshPlaces, Piece, Step};
use crate::state_machine::{Machine, State};

/// The model of `net`, with `children[i]` in place of transition `i`. A region that is neither a
/// state machine nor an acyclic marked graph goes to `mixed`.
pub(super) fn assemble(
    builder: &mut ModelBuilder,
    net: &WorkflowNet,
    children: &[NodeId],
    mixed: FallThrough<'_>,
) -> Result<NodeId, Error> {
    let tree = RegionTree::of(net);
    let mut assembly = Assembly {
        builder,
        net,
        children,
        tree: &tree,
        models: vec![None; tree.regions.len()],
        position: vec![UNSEEN; net.graph().vertex_count()],
        own: Vec::with_capacity(ROOM),
        links: Vec::with_capacity(ROOM),
        row: Vec::with_capacity(ROOM),
    };
    // Regions are numbered after the one that holds them, so this finds its children done.
    for region in (0..tree.regions.len()).rev() {
        assembly.models[region] = assembly.region(region, mixed)?;
    }
    let root = assembly.chain(&tree.chains[RegionTree::ROOT])?;
    root.ok_or(Error::Internal("a net has no transition"))
}

/// Few regions have more own nodes or links, so the buffers seldom grow.
const ROOM: usize = 16;

index_type! {
    /// An own node of the current region.
    struct Own;
}

const ENTRY: Own = Own::new(0);
const UNSEEN: Own = Own::from_vertex(u32::MAX);

/// A chain between two own nodes.
#[derive(Clone, Copy)]
struct Link {
    from: Own,
    model: Option<NodeId>,
    to: Own,
}

/// What an own node has become in the net of its region.
#[derive(Clone, Copy)]
enum End {
    Place(PlaceId),
    /// A transition, by its position among the steps.
    Step(usize),
}

struct Assembly<'a> {
    builder: &'a mut ModelBuilder,
    net: &'a WorkflowNet,
    children: &'a [NodeId],
    tree: &'a RegionTree,
    /// For each region that is done, its model. A lone place has none.
    models: Vec<Option<NodeId>>,
    /// For each vertex, which own node it is. It is one of only one region, so this is never reset.
    position: Vec<Own>,
    /// The vertices of the current region's own nodes, and its chains.
    own: Vec<u32>,
    links: Vec<Link>,
    /// A buffer for the children of a sequence or a parallel block.
    row: Vec<NodeId>,
}

impl Assembly<'_> {
    fn region(&mut self, region: usize, mixed: FallThrough<'_>) -> Result<Option<NodeId>, Error> {
        let tree = self.tree;
        if tree.chains_of(region).next().is_none() {
            return Ok(self.child(tree.regions[region].entry));
        }
        self.own.clear();
        self.links.clear();
        let entry = self.enrol(tree.regions[region].entry);
        debug_assert_eq!(entry, ENTRY);
        let exit = self.enrol(tree.regions[region].exit);
        for chain in tree.chains_of(region) {
            let from = self.enrol(chain.from);
            let to = self.enrol(chain.to);
            let model = self.chain(chain)?;
            self.links.push(Link { from, model, to });
        }

        let graph = self.net.graph();
        let places = self.own.iter().filter(|&&v| graph.is_place(v)).count();
        if places == self.own.len() {
            return self.state_machine(exit).map(Some);
        }
        if places == 0
            && let Some(order) = self.marked_graph(exit)?
        {
            return Ok(Some(order));
        }
        let piece = self.skeleton(exit)?;
        mixed(self.builder, piece).map(Some)
    }

    fn chain(&mut self, chain: &Chain) -> Result<Option<NodeId>, ModelError> {
        let models = self.tree.regions_of(chain).filter_map(|r| self.models[r]);
        self.row.clear();
        self.row.extend(models);
        match self.row[..] {
            [] => Ok(None),
            [only] => Ok(Some(only)),
            _ => self.builder.sequence(&self.row).map(Some),
        }
    }

    /// One token walks from the entry to the exit, and runs each link on its way.
    fn state_machine(&mut self, exit: Own) -> Result<NodeId, Error> {
        let state = |own: Own| State::new(own.index());
        let mut machine = Machine::new(self.own.len(), state(ENTRY), state(exit));
        machine.moves.reserve_exact(self.links.len());
        for link in &self.links {
            let Some(model) = link.model else {
                return Err(Error::Internal("an arc joins two places"));
            };
            machine.add(state(link.from), model, state(link.to));
        }
        Ok(machine.choice_graph(self.builder)?)
    }

    /// Each own transition and each link runs once, after all that leads to it. `None` if there is
    /// a cycle, on which no transition can ever fire.
    fn marked_graph(&mut self, exit: Own) -> Result<Option<NodeId>, ModelError> {
        let mut children: Vec<NodeId> = self.own.iter().filter_map(|&v| self.child(v)).collect();
        debug_assert_eq!(children.len(), self.own.len());

        // The commonest case needs no edges: a fork, its branches and a join.
        let is_branch = |link: &Link| link.from == ENTRY && link.to == exit;
        if exit != ENTRY && self.links.iter().all(is_branch) {
            let branches = self.links.iter().filter_map(|link| link.model);
            self.row.clear();
            self.row.extend(branches);
            if !self.row.is_empty() {
                children.insert(1, self.builder.parallel(&self.row)?);
            }
            return self.builder.sequence(&children).map(Some);
        }

        let mut edges = Vec::with_capacity(2 * self.links.len());
        for link in &self.links {
            let from = link.from.index();
            let to = link.to.index();
            if let Some(model) = link.model {
                edges.extend([(from, children.len()), (children.len(), to)]);
                children.push(model);
            } else {
                edges.push((from, to));
            }
        }
        match self.builder.partial_order(&children, &edges) {
            Err(ModelError::Cycle(_)) => Ok(None),
            order => order.map(Some),
        }
    }

    /// The region as a workflow net of its own, with each chain as at most one transition.
    fn skeleton(&mut self, exit: Own) -> Result<Piece, Error> {
        let mut fresh = FreshPlaces::after(self.net);
        let mut steps: Vec<Step<NodeId>> = Vec::new();
        let mut ends: Vec<End> = Vec::with_capacity(self.own.len());
        for &vertex in &self.own {
            match self.net.graph().node(vertex) {
                NetNode::Place(p) => ends.push(End::Place(p)),
                NetNode::Transition(t) => {
                    ends.push(End::Step(steps.len()));
                    steps.push(Step::new(&[], self.children[t.index()], &[]));
                }
            }
        }

        // The entry may have arcs from inside, and the exit to it, so the source and sink are new.
        let outer = [
            (End::Place(fresh.take()), None, ends[ENTRY]),
            (ends[exit], None, End::Place(fresh.take())),
        ];
        let inner = self
            .links
            .iter()
            .map(|l| (ends[l.from], l.model, ends[l.to]));
        for (from, model, to) in outer.into_iter().chain(inner) {
            // The place at each end of the link. A transition gets one of its own.
            let (before, after) = match (from, model, to) {
                (End::Place(p), None, End::Step(_)) | (End::Step(_), None, End::Place(p)) => (p, p),
                (End::Step(_), None, End::Step(_)) => {
                    let between = fresh.take();
                    (between, between)
                }
                _ => {
                    let [before, after] = [from, to].map(|end| match end {
                        End::Place(p) => p,
                        End::Step(_) => fresh.take(),
                    });
                    let child = model.unwrap_or_else(|| self.builder.silent());
                    steps.push(Step::new(&[before], child, &[after]));
                    (before, after)
                }
            };
            if let End::Step(step) = from {
                steps[step].outputs.push(before);
            }
            if let End::Step(step) = to {
                steps[step].inputs.push(after);
            }
        }
        Piece::new(self.net, &steps)
    }

    /// Makes a vertex an own node of the current region, if it is not one yet.
    fn enrol(&mut self, vertex: u32) -> Own {
        let position = &mut self.position[vertex as usize];
        if *position == UNSEEN {
            *position = Own::new(self.own.len());
            self.own.push(vertex);
        }
        debug_assert_eq!(self.own[*position], vertex);
        *position
    }

    fn child(&self, vertex: u32) -> Option<NodeId> {
        match self.net.graph().node(vertex) {
            NetNode::Place(_) => None,
            NetNode::Transition(t) => Some(self.children[t.index()]),
        }
    }
}
