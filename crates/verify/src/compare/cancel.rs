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
use super::term::{Term, Terms};
use super::unfold::{are_of_one_atom, in_steps, unfold};
use crate::budget::{Meter, Metered};
use crate::flat::{Flat, Label};
use crate::index::{Id, Table};

/// How many terms with the same letters are tried.
const CANDIDATES: usize = 4;
/// With more of their 256 bits set, equal bits no longer suggest equal letters.
const MAX_TELLING_BITS: u32 = 200;

/// `false` means only that there is no proof.
pub(super) fn proves_equal(nets: &[Flat; 2], letters: usize, meter: &mut Meter) -> Metered<bool> {
    let mut prover = Prover {
        terms: Terms::new(letters),
        by_sum: FxHashMap::default(),
        by_bits: FxHashMap::default(),
        verdicts: FxHashMap::default(),
        known: usize::MAX,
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
    by_sum: FxHashMap<(u64, bool), Vec<Term>>,
    by_bits: FxHashMap<([u128; 2], bool), Vec<Term>>,
    verdicts: FxHashMap<[Term; 2], bool>,
    /// The terms below this number are those of the first net.
    known: usize,
    letters: usize,
    meter: &'a mut Meter,
}

impl Prover<'_> {
    fn term_of(&mut self, net: &Flat) -> Metered<Term> {
        let mut blocks = Blocks::new(self.letters);
        let root = block_of(net, &mut blocks, self.meter);
        // Only the blocks that are not opened in their parents get parts, and then a term.
        let mut parts_of = Table::filled(blocks.first + blocks.list.len(), Vec::new());
        let mut pending = vec![root];
        while let Some(label) = pending.pop() {
            if let Some(block) = blocks.get(label) {
                parts_of[label] = flattened(&blocks, block);
                pending.extend(&parts_of[label]);
            }
        }
        let mut term_of: Table<Label, Term> = parts_of.ids().collect();
        for (label, parts) in parts_of.iter().filter(|(_, parts)| !parts.is_empty()) {
            let parts = Vec::from_iter(parts.iter().map(|&part| term_of[part]));
            let term = match blocks.get(label).expect("only blocks have parts") {
                Block::Pair(operator, _) => self.terms.operator(*operator, &parts, self.meter)?,
                Block::Net(net) => self.terms.of_net(net, &parts, self.meter)?,
            };
            term_of[label] = self.counterpart(term)?;
        }
        Ok(term_of[root])
    }

    /// Lets the terms so far be found by their letters.
    fn offer_terms(&mut self) {
        self.known = self.terms.len();
        for term in Term::first(self.known) {
            let facts = self.terms.facts(term);
            let alike = self.by_sum.entry((facts.letter_sum, facts.nullable));
            alike.or_default().push(term);
            let bits: u32 = facts.letter_bits.iter().map(|bits| bits.count_ones()).sum();
            if bits < MAX_TELLING_BITS {
                let alike = self.by_bits.entry((facts.letter_bits, facts.nullable));
                alike.or_default().push(term);
            }
        }
    }

    /// A term of the first net that is equal to `term`, or else `term`.
    fn counterpart(&mut self, term: Term) -> Metered<Term> {
        if term.index() < self.known {
            return Ok(term);
        }
        let facts = self.terms.facts(term);
        let alike = (self.by_sum.get(&(facts.letter_sum, facts.nullable)))
            .or_else(|| self.by_bits.get(&(facts.letter_bits, facts.nullable)));
        let candidates: Vec<Term> = alike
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

    fn equal(&mut self, a: Term, b: Term) -> Metered<bool> {
        if a == b {
            return Ok(true);
        }
        if let Some(&verdict) = self.verdicts.get(&[a, b]) {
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
            let overlaps = moves
                .windows(2)
                .any(|pair| are_of_one_atom(pair[0].0, pair[1].0));
            if overlaps || moves.iter().any(|step| step.1.contains(&None)) {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

/// The parts of a block, with nested uses of the same operator opened.
fn flattened(blocks: &Blocks, block: &Block) -> Vec<Label> {
    let (operator, [a, b]) = match *block {
        Block::Net(ref net) => return net.labels.values().to_vec(),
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
