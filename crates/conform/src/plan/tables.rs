//! The parts and blocks of a model, and where each label lies in them.

use std::ops::Range;

use rustc_hash::FxHashMap;
use wf2powl_graph::Rows;
use wf2powl_model::NodeId;

use super::part::{BlockId, Edge, Owner, Part, PartId};
use crate::alphabet::Label;
use crate::search::Game;

/// A model as parts and blocks.
pub(crate) struct Plan {
    pub(crate) parts: Vec<Part>,
    pub(super) blocks: Vec<Block>,
    /// By label, the foreign one too: the numbers of its leaves, sorted.
    pub(super) leaves: Rows<u32>,
    /// The parts that stand for a net with too many markings for an automaton. Their edges mean
    /// nothing.
    pub(crate) large_nets: FxHashMap<PartId, Game>,
    /// Whether there is no such part, and the costs are small enough for scores.
    pub(crate) has_scores: bool,
    /// Whether some block has an [`Order`].
    pub(crate) has_order: bool,
}

/// A partial order that is no sequence, or a single child that is kept apart.
pub(crate) struct Block {
    /// Its edge in the part that holds it.
    pub(crate) edge: Edge,
    /// The indices of its children, in an order that respects the edges. A child's position among
    /// them is its *slot*.
    pub(crate) children: Range<usize>,
    /// `None` if the children are simply parallel.
    pub(crate) order: Option<Order>,
    /// The partial order that it is the whole of, if that can run more than once.
    pub(crate) recurring: Option<NodeId>,
}

/// The edges between the children of a block, by slot.
pub(crate) struct Order {
    pub(crate) predecessors: Rows<u32>,
    pub(crate) successors: Rows<u32>,
}

impl Block {
    #[inline]
    pub(crate) fn slot(&self, child: PartId) -> usize {
        child.index() - self.children.start
    }
}

impl Plan {
    #[inline]
    pub(crate) fn part(&self, part: PartId) -> &Part {
        &self.parts[part.index()]
    }

    #[inline]
    pub(crate) fn block(&self, block: BlockId) -> &Block {
        &self.blocks[block.index()]
    }

    pub(crate) fn block_count(&self) -> usize {
        self.blocks.len()
    }

    /// The edges and the children of a part that have a label, each once. The children of one
    /// block come together, and the blocks in the order of their ids.
    #[inline]
    pub(crate) fn owners(&self, part: PartId, label: Label) -> impl Iterator<Item = Owner> {
        let part = self.part(part);
        let mut leaves = self.leaves.row(label.0);
        let mut lowest = part.leaves.start;
        std::iter::from_fn(move || {
            leaves = &leaves[leaves.partition_point(|&leaf| leaf < lowest)..];
            let &leaf = leaves.first().filter(|&&leaf| leaf < part.leaves.end)?;
            let next = part.owners.partition_point(|&(first, _)| first <= leaf);
            lowest = (part.owners.get(next)).map_or(part.leaves.end, |&(first, _)| first);
            Some(part.owners[next - 1].1)
        })
    }
}
