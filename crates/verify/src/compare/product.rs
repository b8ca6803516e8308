//! Running two automata side by side.

use rustc_hash::FxHashSet;

use super::{Difference, Side};
use crate::budget::{Meter, Metered};
use crate::flat::{Flat, NONE};
use crate::language::{Automaton, END};

/// A shortest word that only one net accepts, and the first such in the order of the letters.
pub(super) fn shortest_difference(
    nets: &[Flat; 2],
    meter: &mut Meter,
) -> Metered<Option<Difference>> {
    let mut product = Product::new(nets);
    while let Some(moves) = product.visit_next(meter)? {
        match moves.last() {
            Some((END, [_, NONE])) => return Ok(Some((product.word(), Side::A))),
            Some((END, [NONE, _])) => return Ok(Some((product.word(), Side::B))),
            _ => {}
        }
    }
    Ok(None)
}

/// A letter, and the state that it leads to in each automaton, or `NONE`.
pub(super) type JointMove = (u32, [u32; 2]);

/// A breadth-first search of the pairs of states that one word leads to.
pub(super) struct Product {
    automata: [Automaton; 2],
    /// The pairs in the order of their discovery, each with the position of its parent.
    found: Vec<(JointMove, usize)>,
    seen: FxHashSet<[u32; 2]>,
    visited: usize,
}

impl Product {
    pub(super) fn new(nets: &[Flat; 2]) -> Self {
        let start = [Automaton::START; 2];
        Self {
            automata: [&nets[0], &nets[1]].map(Automaton::new),
            found: vec![((END, start), 0)],
            seen: FxHashSet::from_iter([start]),
            visited: 0,
        }
    }

    /// The moves of the next pair, by letter; `None` once all pairs have been visited.
    pub(super) fn visit_next(&mut self, meter: &mut Meter) -> Metered<Option<Vec<JointMove>>> {
        let Some(&((_, pair), _)) = self.found.get(self.visited) else {
            return Ok(None);
        };
        let mut moves = Vec::new();
        for side in (0..2).filter(|&side| pair[side] != NONE) {
            for (letter, state) in self.automata[side].successors(pair[side], meter)? {
                let mut states = [NONE; 2];
                states[side] = state;
                moves.push((letter, states));
            }
        }
        moves.sort_by_key(|step| step.0);
        moves.dedup_by(|b, a| {
            if a.0 == b.0 {
                a.1[1] = b.1[1];
            }
            a.0 == b.0
        });
        meter.work(16 + 4 * moves.len())?;
        for &step in &moves {
            if step.0 != END && self.seen.insert(step.1) {
                meter.memory(16)?;
                self.found.push((step, self.visited));
            }
        }
        self.visited += 1;
        Ok(Some(moves))
    }

    /// The word that leads to the pair last visited.
    fn word(&self) -> Vec<u32> {
        let (mut word, mut position) = (Vec::new(), self.visited - 1);
        while position != 0 {
            let ((letter, _), parent) = self.found[position];
            word.push(letter);
            position = parent;
        }
        word.reverse();
        word
    }
}
