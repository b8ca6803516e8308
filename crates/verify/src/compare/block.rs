//! The blocks that a net folds into.
//!
//! A transition that is labelled with a block takes its tokens, runs a word of the block while
//! other transitions fire, and then gives its tokens.

use crate::flat::{Flat, SILENT};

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
    Pair(Operator, [u32; 2]),
    /// A safe and sound net, labelled with blocks.
    Net(Box<Flat>),
}

/// The blocks of one net, each after its parts. They are numbered after `SILENT` and the letters.
pub(super) struct Blocks {
    pub(super) first: u32,
    pub(super) list: Vec<Block>,
}

impl Blocks {
    pub(super) fn new(letters: usize) -> Self {
        Self {
            first: letters as u32 + 1,
            list: Vec::new(),
        }
    }

    /// `None` for a letter or `SILENT`.
    pub(super) fn get(&self, label: u32) -> Option<&Block> {
        self.list.get(label.checked_sub(self.first)? as usize)
    }

    pub(super) fn pair(&mut self, operator: Operator, a: u32, b: u32) -> u32 {
        match (operator, a, b) {
            (_, SILENT, SILENT) => SILENT,
            (Operator::Sequence | Operator::Parallel, SILENT, only)
            | (Operator::Sequence | Operator::Parallel, only, SILENT) => only,
            _ => self.add(Block::Pair(operator, [a, b])),
        }
    }

    pub(super) fn net(&mut self, net: Flat) -> u32 {
        match net.labels[..] {
            [only] => only,
            _ => self.add(Block::Net(Box::new(net))),
        }
    }

    fn add(&mut self, block: Block) -> u32 {
        self.list.push(block);
        self.first + self.list.len() as u32 - 1
    }
}
