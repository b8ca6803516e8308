//! Turns the region tree into a model, from the innermost regions out.

use wf2powl_model::{ModelBuilder, ModelError, NodeId};
use wf2powl_net::{NodeId as NetNode, PlaceId, WorkflowNet};

use super::tree::{Chain, RegionTree};
use super::vertices;
use crate::Error;
use crate::piece::{FallThrough, FreshPlaces, Piece, Step};
use crate::state_machine::{self, Move};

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
        position: vec![u32::MAX; vertices::count(net)],
        own: Vec::with_capacity(16),
        links: Vec::with_capacity(16),
        row: Vec::with_capacity(16),
    };
    for region in (0..tree.regions.len()).rev() {
        assembly.models[region] = assembly.region(region, mixed)?;
    }
    let root = assembly.chain(&tree.chains[RegionTree::ROOT])?;
    root.ok_or(Error::Internal("a net has no transition"))
}

/// A chain between two own nodes, by their positions. Without a transition it has no model.
#[derive(Clone, Copy)]
struct Link {
    from: u32,
    model: Option<NodeId>,
    to: u32,
}

struct Assembly<'a> {
    builder: &'a mut ModelBuilder,
    net: &'a WorkflowNet,
    children: &'a [NodeId],
    tree: &'a RegionTree,
    models: Vec<Option<NodeId>>,
    /// For each vertex, its position among the own nodes of its region.
    position: Vec<u32>,
    /// The own nodes of the current region, its entry first, and its chains.
    own: Vec<u32>,
    links: Vec<Link>,
    row: Vec<NodeId>,
}

impl Assembly<'_> {
    fn region(&mut self, region: usize, mixed: FallThrough<'_>) -> Result<Option<NodeId>, Error> {
        let tree = self.tree;
        let (entry, exit) = (tree.regions[region].entry, tree.regions[region].exit);
        if tree.chains_of(region).next().is_none() {
            return Ok(self.child(entry));
        }
        self.own.clear();
        self.links.clear();
        self.enrol(entry);
        let exit = self.enrol(exit);
        for chain in tree.chains_of(region) {
            let (from, to) = (self.enrol(chain.from), self.enrol(chain.to));
            let model = self.chain(chain)?;
            self.links.push(Link { from, model, to });
        }
        let places = (self.own.iter()).filter(|&&v| vertices::is_place(self.net, v));
        let pure = match places.count() {
            0 => self.marked_graph(exit)?,
            all if all == self.own.len() => Some(self.state_machine(exit)?),
            _ => None,
        };
        if pure.is_some() {
            return Ok(pure);
        }
        let piece = self.skeleton(exit)?;
        mixed(self.builder, piece).map(Some)
    }

    fn chain(&mut self, chain: &Chain) -> Result<Option<NodeId>, ModelError> {
        self.row.clear();
        (self.row).extend(self.tree.regions_of(chain).filter_map(|r| self.models[r]));
        match self.row[..] {
            [] => Ok(None),
            [only] => Ok(Some(only)),
            _ => self.builder.sequence(&self.row).map(Some),
        }
    }

    fn state_machine(&mut self, exit: u32) -> Result<NodeId, ModelError> {
        // Between two places there is a transition, so every link has a model.
        let moves = self.links.iter().filter_map(|&Link { from, model, to }| {
            let child = model?;
            Some(Move { from, child, to })
        });
        let moves: Vec<Move> = moves.collect();
        state_machine::choice_graph(self.builder, self.own.len(), (0, exit), &moves)
    }

    /// `None` if it has a cycle, on which no transition can ever fire.
    fn marked_graph(&mut self, exit: u32) -> Result<Option<NodeId>, ModelError> {
        let mut children: Vec<NodeId> = self.own.iter().filter_map(|&v| self.child(v)).collect();
        if exit == 1 && self.links.iter().all(|link| (link.from, link.to) == (0, 1)) {
            self.row.clear();
            self.row
                .extend(self.links.iter().filter_map(|link| link.model));
            if !self.row.is_empty() {
                children.insert(1, self.builder.parallel(&self.row)?);
            }
            return self.builder.sequence(&children).map(Some);
        }
        let mut edges = Vec::with_capacity(2 * self.links.len());
        for link in &self.links {
            let (from, to) = (link.from as usize, link.to as usize);
            match link.model {
                None => edges.push((from, to)),
                Some(model) => {
                    edges.extend([(from, children.len()), (children.len(), to)]);
                    children.push(model);
                }
            }
        }
        match self.builder.partial_order(&children, &edges) {
            Err(ModelError::Cycle(_)) => Ok(None),
            order => order.map(Some),
        }
    }

    /// The region as a net of its own, with each chain as one transition.
    fn skeleton(&mut self, exit: u32) -> Result<Piece, Error> {
        let mut fresh = FreshPlaces::after(self.net);
        let mut steps: Vec<Step<NodeId>> = Vec::new();
        let ends: Vec<Result<PlaceId, usize>> = (self.own.iter())
            .map(|&vertex| match vertices::node(self.net, vertex) {
                NetNode::Place(p) => Ok(p),
                NetNode::Transition(t) => {
                    steps.push(Step::new(&[], self.children[t.index()], &[]));
                    Err(steps.len() - 1)
                }
            })
            .collect();
        let inner =
            (self.links.iter()).map(|l| (ends[l.from as usize], l.model, ends[l.to as usize]));
        let outer = [
            (Ok(fresh.take()), None, ends[0]),
            (ends[exit as usize], None, Ok(fresh.take())),
        ];
        for (from, model, to) in outer.into_iter().chain(inner) {
            let (before, after) = match (from, model, to) {
                (Ok(p), None, Err(_)) | (Err(_), None, Ok(p)) => (p, p),
                (Err(_), None, Err(_)) => [fresh.take(); 2].into(),
                _ => {
                    let [before, after] =
                        [from, to].map(|end| end.unwrap_or_else(|_| fresh.take()));
                    let child = model.unwrap_or_else(|| self.builder.silent());
                    steps.push(Step::new(&[before], child, &[after]));
                    (before, after)
                }
            };
            if let Err(step) = from {
                steps[step].outputs.push(before);
            }
            if let Err(step) = to {
                steps[step].inputs.push(after);
            }
        }
        Piece::new(self.net, &steps)
    }

    fn enrol(&mut self, vertex: u32) -> u32 {
        let position = &mut self.position[vertex as usize];
        if *position == u32::MAX {
            *position = self.own.len() as u32;
            self.own.push(vertex);
        }
        *position
    }

    fn child(&self, vertex: u32) -> Option<NodeId> {
        match vertices::node(self.net, vertex) {
            NetNode::Place(_) => None,
            NetNode::Transition(t) => Some(self.children[t.index()]),
        }
    }
}
