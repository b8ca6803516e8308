//! Running two automata side by side.

use rustc_hash::FxHashSet;

use super::outcome::{Difference, Side};
use crate::budget::{ENTRY_WORDS, LOOKUP_STEPS, Meter, Metered, QUEUE_STEPS};
use crate::flat::{Flat, Label};
use crate::language::{Automaton, END, State};

/// A shortest word that only one net accepts, and the first such in the order of the letters.
pub(super) fn shortest_difference(
    nets: &[Flat; 2],
    meter: &mut Meter,
) -> Metered<Option<Difference>> {
    let mut product = Product::new(nets);
    while let Some(moves) = product.visit_next(meter)? {
        match moves.last() {
            Some((END, [_, None])) => return Ok(Some((product.word(), Side::A))),
            Some((END, [None, _])) => return Ok(Some((product.word(), Side::B))),
            _ => {}
        }
    }
    Ok(None)
}

/// A letter, and the state that it leads to in each automaton that has it.
pub(super) type JointMove = (Label, Pair);
type Pair = [Option<State>; 2];

/// A breadth-first search of the pairs of states that one word leads to.
pub(super) struct Product {
    automata: [Automaton; 2],
    /// The pairs in the order of their discovery, each with the position of its parent.
    found: Vec<(JointMove, usize)>,
    seen: FxHashSet<Pair>,
    visited: usize,
}

impl Product {
    pub(super) fn new(nets: &[Flat; 2]) -> Self {
        let start = [Some(Automaton::START); 2];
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
        for (side, automaton) in self.automata.iter_mut().enumerate() {
            let Some(from) = pair[side] else { continue };
            for (letter, to) in automaton.successors(from, meter)? {
                let mut states = [None; 2];
                states[side] = Some(to);
                moves.push((letter, states));
            }
        }
        // The sort is stable, so of two moves with one letter, the first is the first net's.
        moves.sort_by_key(|step| step.0);
        moves.dedup_by(|b, a| {
            if a.0 == b.0 {
                a.1[1] = b.1[1];
            }
            a.0 == b.0
        });
        meter.work(2 * LOOKUP_STEPS + QUEUE_STEPS * moves.len())?;
        for &step in &moves {
            if step.0 != END && self.seen.insert(step.1) {
                meter.memory(ENTRY_WORDS)?;
                self.found.push((step, self.visited));
            }
        }
        self.visited += 1;
        Ok(Some(moves))
    }

    /// The word that leads to the pair last visited.
    fn word(&self) -> Vec<Label> {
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
