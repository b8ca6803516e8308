//! State machines and partial orders inside each other: the form that both sides are given.

use std::ops::Range;

use crate::index::{Table, id_type, in_topological_order, reachable};

id_type!(
    /// A visible transition, by its number in the net, or the activity that it is paired with.
    pub(super) Letter
);
id_type!(
    /// Each block comes after those inside it.
    pub(super) BlockId
);
id_type!(
    /// A vertex of one block, or of one layer.
    pub(super) Junction
);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    /// The edges of one path from the entry to the exit run.
    Machine,
    /// All edges run, each after all that lead to its first junction.
    Order,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Part {
    Letter(Letter),
    Block(BlockId),
}

/// Parts that run one after another, by their positions in [`Tree::parts`].
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Chain {
    start: u32,
    end: u32,
}

impl Chain {
    pub(super) fn is_empty(self) -> bool {
        self.start == self.end
    }

    /// The first part as a chain of its own, and the rest. There must be one.
    pub(super) fn split_first(self) -> (Self, Self) {
        debug_assert!(!self.is_empty());
        let second = self.start + 1;
        let first = Self {
            end: second,
            ..self
        };
        let rest = Self {
            start: second,
            ..self
        };
        (first, rest)
    }

    /// What comes before `rest`, which is an end of this chain.
    pub(super) fn before(self, rest: Self) -> Self {
        debug_assert!(self.start <= rest.start && self.end == rest.end);
        Self {
            end: rest.start,
            ..self
        }
    }
}

/// With an empty chain, an edge is silent.
#[derive(Clone, Copy, Debug)]
pub(super) struct Edge {
    pub(super) ends: [Junction; 2],
    pub(super) chain: Chain,
}

/// What a block is, but for its edges. Each edge lies on a path from the entry to the exit.
#[derive(Clone, Copy, Debug)]
pub(super) struct Frame {
    pub(super) kind: Kind,
    pub(super) junctions: usize,
    /// The entry and the exit.
    pub(super) ends: [Junction; 2],
}

struct Block {
    frame: Frame,
    edges: Range<u32>,
    nullable: bool,
}

/// Each letter and each block is a part of one chain at most.
#[derive(Default)]
pub(super) struct Tree {
    blocks: Table<BlockId, Block>,
    edges: Vec<Edge>,
    parts: Vec<Part>,
    pub(super) root: Chain,
}

impl Tree {
    pub(super) fn blocks(&self) -> impl DoubleEndedIterator<Item = BlockId> + use<> {
        self.blocks.ids()
    }

    pub(super) fn frame(&self, block: BlockId) -> Frame {
        self.blocks[block].frame
    }

    pub(super) fn edges(&self, block: BlockId) -> &[Edge] {
        let Range { start, end } = self.blocks[block].edges;
        &self.edges[start as usize..end as usize]
    }

    pub(super) fn parts(&self, chain: Chain) -> &[Part] {
        &self.parts[chain.start as usize..chain.end as usize]
    }

    /// The parts on all edges of a block.
    pub(super) fn children(&self, block: BlockId) -> impl Iterator<Item = Part> {
        let chains = self.edges(block).iter().map(|edge| self.parts(edge.chain));
        chains.flatten().copied()
    }

    /// Whether the empty word is in its language.
    pub(super) fn is_nullable(&self, part: Part) -> bool {
        match part {
            Part::Letter(_) => false,
            Part::Block(block) => self.blocks[block].nullable,
        }
    }

    /// Adds the chain of the parts that `fill` pushes.
    pub(super) fn add_chain(&mut self, fill: impl FnOnce(&mut Vec<Part>)) -> Chain {
        let start = self.parts.len() as u32;
        fill(&mut self.parts);
        let end = self.parts.len() as u32;
        Chain { start, end }
    }

    /// A part with the language of a block; `None` if that is the empty word alone. A block that
    /// adds nothing to its only part is left out, since it could be of either kind.
    pub(super) fn add_block(&mut self, frame: Frame, edges: &[Edge]) -> Option<Part> {
        let mut filled = edges.iter().filter(|edge| !edge.chain.is_empty());
        let first = filled.next()?;
        if let (&[only], None) = (self.parts(first.chain), filled.next())
            && self.is_just(only, first, frame, edges)
        {
            return Some(only);
        }
        let is_nullable = |edge: &Edge| {
            let mut parts = self.parts(edge.chain).iter();
            parts.all(|&part| self.is_nullable(part))
        };
        let nullable = match frame.kind {
            Kind::Order => edges.iter().all(is_nullable),
            Kind::Machine => has_path(frame, edges, is_nullable, frame.ends),
        };
        let start = self.edges.len() as u32;
        self.edges.extend_from_slice(edges);
        Some(Part::Block(self.blocks.push(Block {
            frame,
            edges: start..self.edges.len() as u32,
            nullable,
        })))
    }

    /// Whether a block whose other edges are silent neither repeats nor skips the part on `edge`.
    fn is_just(&self, part: Part, edge: &Edge, frame: Frame, edges: &[Edge]) -> bool {
        let silently = |ends| has_path(frame, edges, |edge| edge.chain.is_empty(), ends);
        let [from, to] = edge.ends;
        frame.kind == Kind::Order
            || !silently([to, from]) && (self.is_nullable(part) || !silently(frame.ends))
    }
}

/// Whether no junction of a block waits for itself.
pub(super) fn is_acyclic(frame: Frame, edges: &[Edge]) -> bool {
    in_topological_order(frame.junctions, edges.iter().map(|edge| edge.ends)).is_ok()
}

fn has_path(
    frame: Frame,
    edges: &[Edge],
    is_open: impl Fn(&Edge) -> bool,
    [from, to]: [Junction; 2],
) -> bool {
    let open = edges.iter().filter(|edge| is_open(edge));
    let open = Vec::from_iter(open.map(|edge| edge.ends));
    if open.is_empty() {
        return from == to;
    }
    reachable(frame.junctions, open.iter().copied(), [from])[to]
}
