//! The blocks that a net folds into.
//!
//! A transition that is labelled with a block takes its tokens, runs a word of the block while
//! other transitions fire, and then gives its tokens.

use crate::flat::{Flat, Label, SILENT};
use crate::index::Id;

/// How a block is made of others.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Operator {
    Sequence,
    Choice,
    Parallel,
    /// The first, then any number of times the second and the first.
    Loop,
}

pub(super) enum Block {
    Pair(Operator, [Label; 2]),
    /// A safe and sound net, labelled with blocks.
    Net(Box<Flat>),
}

/// The blocks of one net, each after its parts. They are numbered after `SILENT` and the letters.
pub(super) struct Blocks {
    pub(super) first: usize,
    pub(super) list: Vec<Block>,
}

impl Blocks {
    pub(super) fn new(letters: usize) -> Self {
        Self {
            first: letters + 1,
            list: Vec::new(),
        }
    }

    /// `None` for a letter or `SILENT`.
    pub(super) fn get(&self, label: Label) -> Option<&Block> {
        self.list.get(label.index().checked_sub(self.first)?)
    }

    pub(super) fn pair(&mut self, operator: Operator, a: Label, b: Label) -> Label {
        match (operator, a, b) {
            (_, SILENT, SILENT) => SILENT,
            (Operator::Sequence | Operator::Parallel, SILENT, only)
            | (Operator::Sequence | Operator::Parallel, only, SILENT) => only,
            _ => self.add(Block::Pair(operator, [a, b])),
        }
    }

    pub(super) fn net(&mut self, net: Flat) -> Label {
        match *net.labels.values() {
            [only] => only,
            _ => self.add(Block::Net(Box::new(net))),
        }
    }

    fn add(&mut self, block: Block) -> Label {
        self.list.push(block);
        Label::new(self.first + self.list.len() - 1)
    }
}
