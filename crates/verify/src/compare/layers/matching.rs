//! Finding the atoms of one tree, the *guide*, in the other.
//!
//! The letters are numbered as the other tree has them from left to right, so each run of parts in
//! one of its chains has an interval of positions. An atom of the guide is matched with the run
//! that has exactly its letters, and the two are claimed to be equal. Each claim is reduced to
//! that of one layer and the claims of its atoms, which are smaller.

use super::NoProof;
use super::follow::{Atom, Layer, same_followers};
use super::tree::{BlockId, Chain, Edge, Junction, Kind, Letter, Part, Tree};
use crate::budget::Meter;
use crate::index::{Id, Table, id_type};

id_type!(Position);

/// Both trees must have the same letters, which are below `letters`.
pub(super) fn prove_equal(
    guide: &Tree,
    other: &Tree,
    letters: usize,
    meter: &mut Meter,
) -> Result<(), NoProof> {
    let positions = positions(other, letters);
    let mut matching = Matching {
        guide: Placed::new(guide, &positions),
        other: Placed::new(other, &positions),
        atom_at: Table::filled(letters, None),
        atoms: Table::default(),
        claims: vec![Claim {
            kind: Kind::Machine,
            chains: [guide.root, other.root],
        }],
    };
    while let Some(Claim { kind, chains }) = matching.claims.pop() {
        let layers = [
            matching.open_guide(kind, chains[0])?,
            matching.open_other(kind, chains[1])?,
        ];
        if !same_followers(kind, &layers, matching.atoms.len(), meter)? {
            return Err(NoProof::Followers);
        }
    }
    Ok(())
}

/// Two chains have the same language. Blocks of this kind make their outermost layer.
struct Claim {
    kind: Kind,
    chains: [Chain; 2],
}

struct Matching<'a> {
    guide: Placed<'a>,
    other: Placed<'a>,
    /// The atom that starts at a position, until it is found in the other tree.
    atom_at: Table<Position, Option<Atom>>,
    /// Those of the current layer, each as a chain of one part of the guide.
    atoms: Table<Atom, Chain>,
    claims: Vec<Claim>,
}

impl Matching<'_> {
    fn open_guide(&mut self, kind: Kind, root: Chain) -> Result<Layer, NoProof> {
        let tree = self.guide.tree;
        self.atoms = Table::default();
        let mut opening = Opening::new(root);
        while let Some(edge) = opening.next_edge() {
            let (first, rest) = edge.chain.split_first();
            let ends = opening.take(edge, rest);
            match tree.parts(first)[0] {
                Part::Block(block) if tree.frame(block).kind == kind => {
                    opening.open(tree, block, ends);
                }
                part => {
                    let extent = self.guide.extent(part);
                    if !extent.is_interval() {
                        return Err(NoProof::Nesting);
                    }
                    let atom = self.atoms.push(first);
                    self.atom_at[extent.first] = Some(atom);
                    (opening.layer).add_atom(ends, atom, kind, tree.is_nullable(part));
                }
            }
        }
        Ok(opening.layer)
    }

    /// The atoms' intervals divide those of `root`, so if each part falls into a match, each atom
    /// is matched once.
    fn open_other(&mut self, kind: Kind, root: Chain) -> Result<Layer, NoProof> {
        let (guide, tree) = (self.guide.tree, self.other.tree);
        let mut opening = Opening::new(root);
        while let Some(edge) = opening.next_edge() {
            let first = tree.parts(edge.chain)[0];
            let extent = self.other.extent(first);
            let atom = self.atom_at[extent.first].ok_or(NoProof::Nesting)?;
            let wanted = guide.parts(self.atoms[atom])[0];
            let last = self.guide.extent(wanted).last;
            if let Part::Block(block) = first
                && tree.frame(block).kind == kind
                && extent.last >= last
            {
                let ends = opening.take(edge, edge.chain.split_first().1);
                opening.open(tree, block, ends);
                continue;
            }
            let rest = self.other.after(edge.chain, last).ok_or(NoProof::Nesting)?;
            let run = edge.chain.before(rest);
            match wanted {
                Part::Letter(_) if tree.parts(run) == [wanted] => {}
                Part::Letter(_) => return Err(NoProof::Nesting),
                Part::Block(block) => self.claims.push(Claim {
                    kind: guide.frame(block).kind,
                    chains: [self.atoms[atom], run],
                }),
            }
            self.atom_at[extent.first] = None;
            let ends = opening.take(edge, rest);
            // If the claim holds, the run is nullable iff the atom is.
            (opening.layer).add_atom(ends, atom, kind, guide.is_nullable(wanted));
        }
        Ok(opening.layer)
    }
}

/// A layer in the making, and its edges whose chains are still to be taken apart.
struct Opening {
    layer: Layer,
    pending: Vec<Edge>,
}

impl Opening {
    fn new(chain: Chain) -> Self {
        let ends = Layer::ENDS;
        Self {
            layer: Layer::new(),
            pending: vec![Edge { ends, chain }],
        }
    }

    /// The next edge that is not silent.
    fn next_edge(&mut self) -> Option<Edge> {
        loop {
            let edge = self.pending.pop()?;
            if !edge.chain.is_empty() {
                return Some(edge);
            }
            self.layer.add_silent(edge.ends);
        }
    }

    /// Leaves the `rest` of an edge's chain for later, and returns the ends of what precedes it.
    fn take(&mut self, edge: Edge, rest: Chain) -> [Junction; 2] {
        if rest.is_empty() {
            return edge.ends;
        }
        let ([from, to], middle) = (edge.ends, self.layer.add_junctions(1));
        self.pending.push(Edge {
            ends: [middle, to],
            chain: rest,
        });
        [from, middle]
    }

    /// Puts the edges of a block between two junctions.
    fn open(&mut self, tree: &Tree, block: BlockId, [from, to]: [Junction; 2]) {
        let frame = tree.frame(block);
        let first = self.layer.add_junctions(frame.junctions);
        let outer = |inner: Junction| Junction::new(first.index() + inner.index());
        let [entry, exit] = frame.ends.map(outer);
        self.layer.add_silent([from, entry]);
        self.layer.add_silent([exit, to]);
        self.pending
            .extend(tree.edges(block).iter().map(|edge| Edge {
                ends: edge.ends.map(outer),
                chain: edge.chain,
            }));
    }
}

/// Where the letters of a part are.
#[derive(Clone, Copy)]
struct Extent {
    first: Position,
    last: Position,
    letters: u32,
}

impl Extent {
    fn is_interval(self) -> bool {
        self.last.number() - self.first.number() + 1 == self.letters
    }

    fn and(self, other: Self) -> Self {
        Self {
            first: self.first.min(other.first),
            last: self.last.max(other.last),
            letters: self.letters + other.letters,
        }
    }
}

/// A tree with the extents of its parts.
struct Placed<'a> {
    tree: &'a Tree,
    positions: &'a Table<Letter, Position>,
    extents: Table<BlockId, Extent>,
}

impl<'a> Placed<'a> {
    fn new(tree: &'a Tree, positions: &'a Table<Letter, Position>) -> Self {
        let mut placed = Self {
            tree,
            positions,
            extents: Table::default(),
        };
        for block in tree.blocks() {
            let extents = tree.children(block).map(|part| placed.extent(part));
            let extent = extents.reduce(Extent::and).expect("a block has a part");
            placed.extents.push(extent);
        }
        placed
    }

    fn extent(&self, part: Part) -> Extent {
        match part {
            Part::Block(block) => self.extents[block],
            Part::Letter(letter) => Extent {
                first: self.positions[letter],
                last: self.positions[letter],
                letters: 1,
            },
        }
    }

    /// What follows the part of a chain that ends at `last`, if one does.
    fn after(&self, mut chain: Chain, last: Position) -> Option<Chain> {
        while !chain.is_empty() {
            let (first, rest) = chain.split_first();
            let reached = self.extent(self.tree.parts(first)[0]).last;
            if reached >= last {
                return (reached == last).then_some(rest);
            }
            chain = rest;
        }
        None
    }
}

/// Numbers the letters of a tree from left to right.
fn positions(tree: &Tree, letters: usize) -> Table<Letter, Position> {
    let mut positions = Table::filled(letters, Position::at(0));
    let mut count = 0;
    let mut pending = Vec::from_iter(tree.parts(tree.root).iter().rev().copied());
    while let Some(part) = pending.pop() {
        match part {
            Part::Letter(letter) => {
                positions[letter] = Position::new(count);
                count += 1;
            }
            Part::Block(block) => {
                let first = pending.len();
                pending.extend(tree.children(block));
                pending[first..].reverse();
            }
        }
    }
    positions
}
