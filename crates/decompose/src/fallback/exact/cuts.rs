//! Cuts through a state space that few markings pass.
//!
//! A *cut* divides the edges into those before it and those after it, so that no path leads from
//! one after it to one before it. Every run then crosses it once, at one of the states that *pass*
//! it. Each choice of the net gives two cuts, whatever loops there are: one where the choice is
//! first made, and one where it can no longer be made.

use wf2powl_net::Meter;

use super::stretch::{Bits, Stretch, ones, spread_backwards, spread_forwards};
use crate::fallback::space::Edge;
use crate::state_machine::State;

/// How many choices give cuts. Two more bits are for the first cut and the last.
pub(super) const MAX_CHOICES: usize = (Bits::BITS as usize - 2) / 2;
/// The cut before all edges, and the one after them.
const FIRST: Bits = 1 << (2 * MAX_CHOICES);
const LAST: Bits = FIRST << 1;

#[derive(Clone, Copy)]
pub(super) struct Cut {
    bit: Bits,
    /// How many states pass it.
    pub(super) width: usize,
    /// How many edges lie before it, and how many activities they have.
    pub(super) edges_before: usize,
    pub(super) cost_before: usize,
    /// The cuts that every edge after this one lies after.
    follows: Bits,
}

impl Cut {
    /// Whether every run crosses this cut no later than the other.
    pub(super) fn precedes(&self, other: &Self) -> bool {
        other.follows & self.bit != 0
    }
}

pub(super) struct Cuts<'a> {
    stretch: &'a Stretch,
    /// For each edge, the cuts that it lies after.
    after: Vec<Bits>,
    /// For each state, the cuts that it passes.
    passed: Vec<Bits>,
    /// The narrowest cuts, each after those that precede it, from the first cut to the last.
    pub(super) narrow: Vec<Cut>,
}

impl<'a> Cuts<'a> {
    /// `choice_of` gives the number of an edge's choice, below [`MAX_CHOICES`], if that is to give
    /// cuts. At most `count` cuts are kept beside the first and the last.
    pub(super) fn new(
        stretch: &'a Stretch,
        choice_of: impl Fn(&Edge) -> Option<usize>,
        cost: impl Fn(&Edge) -> usize,
        count: usize,
        max_width: usize,
        meter: &mut Meter,
    ) -> Self {
        let edges = &stretch.edges;
        let own = |edge: &Edge| choice_of(edge).map_or(0, |choice| 1 << choice);
        let mut ahead: Vec<Bits> = vec![0; stretch.states.len()];
        spread_backwards(edges, &mut ahead, meter, |edge, later| later | own(edge));
        let mut behind: Vec<Bits> = vec![0; stretch.states.len()];
        spread_forwards(edges, &mut behind, meter, |edge, earlier| {
            earlier | own(edge)
        });

        // Along a path, `behind` only grows and `ahead` only shrinks, so these are cuts.
        let choices = edges.iter().fold(0, |all, edge| all | own(edge));
        let cuts_before = |edge: &Edge| {
            let begun = behind[edge.from] | own(edge);
            let over = choices & !(ahead[edge.to] | own(edge));
            FIRST | begun | over << MAX_CHOICES
        };
        let after: Vec<Bits> = edges.iter().map(cuts_before).collect();

        let mut cuts = Self {
            passed: passed(stretch, &after),
            stretch,
            after,
            narrow: Vec::new(),
        };
        let mut widths = [0; Bits::BITS as usize];
        let inner = choices | choices << MAX_CHOICES;
        for &passed in &cuts.passed {
            ones(passed & inner).for_each(|cut| widths[cut] += 1);
        }
        let mut by_width: Vec<usize> = ones(inner).collect();
        by_width.sort_by_key(|&cut| widths[cut]);
        by_width.retain(|&cut| widths[cut] <= max_width);

        let costs: Vec<usize> = edges.iter().map(cost).collect();
        let mut narrow = vec![
            cuts.measure(FIRST, stretch.entries.len(), &costs),
            cuts.measure(LAST, stretch.exits.len(), &costs),
        ];
        for cut in by_width {
            if narrow.len() == count + 2 {
                break;
            }
            meter.charge(edges.len());
            let cut = cuts.measure(1 << cut, widths[cut], &costs);
            let is_same =
                |other: &Cut| other.edges_before == cut.edges_before && other.precedes(&cut);
            if !narrow.iter().any(is_same) {
                narrow.push(cut);
            }
        }
        narrow.sort_by_key(|cut| cut.edges_before);
        cuts.narrow = narrow;
        cuts
    }

    fn measure(&self, bit: Bits, width: usize, costs: &[usize]) -> Cut {
        let mut cut = Cut {
            bit,
            width,
            edges_before: 0,
            cost_before: 0,
            follows: Bits::MAX,
        };
        for (&after, &cost) in self.after.iter().zip(costs) {
            if after & bit == 0 {
                cut.edges_before += 1;
                cut.cost_before += cost;
            } else {
                cut.follows &= after;
            }
        }
        cut
    }

    /// The edges between two cuts, of which `first` precedes `last`, in order.
    pub(super) fn between(&self, first: &Cut, last: &Cut) -> Vec<Edge> {
        debug_assert!(first.precedes(last));
        let mut slice = Vec::with_capacity(last.edges_before - first.edges_before);
        for (edge, &after) in self.stretch.edges.iter().zip(&self.after) {
            if after & (first.bit | last.bit) == first.bit {
                slice.push(*edge);
            }
        }
        slice
    }

    /// The states that pass a cut.
    pub(super) fn states(&self, cut: &Cut) -> Vec<State> {
        let all = State::below(self.passed.len());
        all.filter(|&state| self.passed[state] & cut.bit != 0)
            .collect()
    }
}

/// A state passes a cut if a run can arrive there before the cut, and leave after it.
fn passed(stretch: &Stretch, after: &[Bits]) -> Vec<Bits> {
    let mut arrives_before: Vec<Bits> = vec![0; stretch.states.len()];
    let mut leaves_after = arrives_before.clone();
    for &entry in &stretch.entries {
        arrives_before[entry] = Bits::MAX;
    }
    for &exit in &stretch.exits {
        leaves_after[exit] = Bits::MAX;
    }
    for (edge, &after) in stretch.edges.iter().zip(after) {
        arrives_before[edge.to] |= !after;
        leaves_after[edge.from] |= after;
    }
    let both = arrives_before.into_iter().zip(leaves_after);
    both.map(|(arrives, leaves)| arrives & leaves).collect()
}
