//! Proving two safe and sound nets equal, block by block.
//!
//! Each term of the second net is compared with those of the first that have the same letters, and
//! is replaced by one that is equal. The blocks around the two then share it, and are either
//! written alike or have few states, as a shared term stays closed.

use rustc_hash::FxHashMap;

use super::block::{Block, Blocks, Operator};
use super::order::same_order;
use super::product::Product;
use super::regions::block_of;
use super::term::Terms;
use super::unfold::{in_steps, unfold};
use crate::budget::{Meter, Metered};
use crate::flat::{Flat, NONE};

/// How many terms with the same letters are tried.
const CANDIDATES: usize = 4;

/// `false` means only that there is no proof.
pub(super) fn proves_equal(nets: &[Flat; 2], letters: usize, meter: &mut Meter) -> Metered<bool> {
    let mut prover = Prover {
        terms: Terms::new(letters),
        by_sum: FxHashMap::default(),
        by_bits: FxHashMap::default(),
        verdicts: FxHashMap::default(),
        known: u32::MAX,
        letters,
        meter,
    };
    let a = prover.term_of(&nets[0])?;
    prover.offer_terms();
    let b = prover.term_of(&nets[1])?;
    prover.equal(a, b)
}

struct Prover<'a> {
    terms: Terms,
    /// The terms of the first net, by hashes of their letters and by being nullable.
    by_sum: FxHashMap<(u64, bool), Vec<u32>>,
    by_bits: FxHashMap<([u128; 2], bool), Vec<u32>>,
    verdicts: FxHashMap<[u32; 2], bool>,
    /// The terms below this number are those of the first net.
    known: u32,
    letters: usize,
    meter: &'a mut Meter,
}

impl Prover<'_> {
    fn term_of(&mut self, net: &Flat) -> Metered<u32> {
        let mut blocks = Blocks::new(self.letters);
        let root = block_of(net, &mut blocks, self.meter);
        let mut parts: Vec<Option<Vec<u32>>> = vec![None; blocks.list.len()];
        let mut pending = vec![root];
        while let Some(label) = pending.pop() {
            if let Some(block) = blocks.get(label) {
                let slot = &mut parts[(label - blocks.first) as usize];
                pending.extend(slot.insert(flattened(&blocks, block)).iter());
            }
        }
        let mut term_of: Vec<u32> = (0..blocks.first).collect();
        for (block, parts) in blocks.list.iter().zip(parts) {
            let Some(mut parts) = parts else {
                term_of.push(NONE);
                continue;
            };
            parts
                .iter_mut()
                .for_each(|part| *part = term_of[*part as usize]);
            let term = match block {
                Block::Pair(operator, _) => self.terms.operator(*operator, &parts, self.meter)?,
                Block::Net(net) => self.terms.of_net(net, &parts, self.meter)?,
            };
            term_of.push(self.counterpart(term)?);
        }
        Ok(term_of[root as usize])
    }

    fn offer_terms(&mut self) {
        self.known = self.terms.len();
        for term in 0..self.known {
            let facts = self.terms.facts(term);
            (self
                .by_sum
                .entry((facts.letter_sum, facts.nullable))
                .or_default())
            .push(term);
            // With most bits set, equal bits no longer suggest equal letters.
            if facts
                .letter_bits
                .iter()
                .map(|bits| bits.count_ones())
                .sum::<u32>()
                < 200
            {
                (self
                    .by_bits
                    .entry((facts.letter_bits, facts.nullable))
                    .or_default())
                .push(term);
            }
        }
    }

    /// A term of the first net that is equal to `term`, or else `term`.
    fn counterpart(&mut self, term: u32) -> Metered<u32> {
        if term < self.known {
            return Ok(term);
        }
        let facts = self.terms.facts(term);
        let alike = (self.by_sum.get(&(facts.letter_sum, facts.nullable)))
            .or_else(|| self.by_bits.get(&(facts.letter_bits, facts.nullable)));
        let candidates: Vec<u32> = alike
            .into_iter()
            .flatten()
            .take(CANDIDATES)
            .copied()
            .collect();
        for candidate in candidates {
            if self.equal(candidate, term)? {
                return Ok(candidate);
            }
        }
        Ok(term)
    }

    fn equal(&mut self, a: u32, b: u32) -> Metered<bool> {
        if let Some(verdict) = (a == b)
            .then_some(true)
            .or(self.verdicts.get(&[a, b]).copied())
        {
            return Ok(verdict);
        }
        self.meter.release_memory();
        let nets = unfold(&self.terms, [a, b], self.meter)?;
        let verdict = match same_order(&nets, self.meter)? {
            Some(same) => same,
            None => self.same_steps(&nets)?,
        };
        self.verdicts.insert([a, b], verdict);
        Ok(verdict)
    }

    /// Whether the atoms begin and end in the same sequences. Then the same words result, whatever
    /// the atoms stand for, provided that none overlaps with itself: it would be open which
    /// beginning belongs to which end.
    fn same_steps(&mut self, nets: &[Flat; 2]) -> Metered<bool> {
        let mut product = Product::new(&[0, 1].map(|side| in_steps(&self.terms, &nets[side])));
        while let Some(moves) = product.visit_next(self.meter)? {
            let overlaps = moves.windows(2).any(|pair| pair[0].0 ^ 1 == pair[1].0);
            if overlaps || moves.iter().any(|step| step.1.contains(&NONE)) {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

/// The parts of a block, with nested uses of the same operator opened.
fn flattened(blocks: &Blocks, block: &Block) -> Vec<u32> {
    let (operator, [a, b]) = match *block {
        Block::Net(ref net) => return net.labels.clone(),
        Block::Pair(Operator::Loop, parts) => return parts.to_vec(),
        Block::Pair(operator, parts) => (operator, parts),
    };
    let (mut pending, mut parts) = (vec![b, a], Vec::new());
    while let Some(label) = pending.pop() {
        match blocks.get(label) {
            Some(&Block::Pair(inner, [a, b])) if inner == operator => pending.extend([b, a]),
            _ => parts.push(label),
        }
    }
    parts
}
