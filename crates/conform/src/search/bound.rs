//! A lower bound on the cost of completing an alignment: the sum over sequential components.
//!
//! A *component* is a set of places that always holds exactly one token, so it is an automaton that
//! every run goes through. Each visible transition is charged to one component that has it, and is
//! silent in the others. A log move is charged to the component that has all transitions of its
//! label, and to none if the label is spread over several. No cost is counted twice, so the sum of
//! the components' own optimal costs is a bound. It is consistent, as each of them is exact.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use wf2powl_net::PlaceId;

use super::components::{Component, Cover};
use crate::alphabet::{Alphabet, Label};
use crate::budget::{Budget, Stop};

/// The tables of one word.
#[derive(Default)]
pub(super) struct Bound {
    /// For each component and each suffix of the events that it sees: a cost for each place.
    costs: Vec<u32>,
    /// For each position in the word and each component: where its costs there begin.
    rows: Vec<u32>,
    /// The number of components that have tables.
    width: usize,
    queue: BinaryHeap<Reverse<(u32, u32)>>,
}

impl Bound {
    /// Fills the tables of as many components as a share of the budget has room for.
    pub(super) fn prepare(
        &mut self,
        cover: &Cover,
        alphabet: &Alphabet,
        word: &[Label],
        budget: &mut Budget<'_>,
    ) -> Result<(), Stop> {
        let mut room = budget.words_left() / 2;
        self.width = 0;
        for component in &cover.components {
            let seen = word.iter().filter(|&&label| component.sees(label)).count();
            let words = (seen + 1).saturating_mul(component.size()) + word.len() + 1;
            if words > room {
                break;
            }
            room -= words;
            budget.hold(words)?;
            self.width += 1;
        }
        self.costs.clear();
        self.rows.clear();
        self.rows.resize((word.len() + 1) * self.width, 0);
        for (index, component) in cover.components[..self.width].iter().enumerate() {
            let mut row = self.costs.len();
            self.costs.resize(row + component.place_count(), u32::MAX);
            self.lower(row, component.sink, 0);
            self.spread(component, row);
            self.rows[word.len() * self.width + index] = row as u32;
            for (position, &label) in word.iter().enumerate().rev() {
                if component.sees(label) {
                    let is_charged = cover.owner(label) == Some(index);
                    let log_move = if is_charged {
                        alphabet.weights(label).gain
                    } else {
                        0
                    };
                    row = self.row_before(component, row, label, log_move);
                }
                self.rows[position * self.width + index] = row as u32;
            }
        }
        Ok(())
    }

    /// Adds the costs before an event, given those after it, and returns where they begin.
    fn row_before(
        &mut self,
        component: &Component,
        after: usize,
        label: Label,
        log_move: u32,
    ) -> usize {
        let row = self.costs.len();
        self.costs.extend_from_within(after..);
        for cost in &mut self.costs[row..] {
            *cost = cost.saturating_add(log_move);
        }
        for &(_, from, to) in component.synchronous(label) {
            self.lower(row, from, self.costs[after + to as usize]);
        }
        self.spread(component, row);
        row
    }

    #[inline]
    fn lower(&mut self, row: usize, place: u32, cost: u32) {
        let known = &mut self.costs[row + place as usize];
        if cost < *known {
            *known = cost;
            self.queue.push(Reverse((cost, place)));
        }
    }

    /// Carries the lowered costs backwards over model moves, by Dijkstra's algorithm. A cost that
    /// saturates is too low, which a lower bound may be.
    fn spread(&mut self, component: &Component, row: usize) {
        while let Some(Reverse((cost, place))) = self.queue.pop() {
            if cost == self.costs[row + place as usize] {
                for &(from, price) in component.arrivals.row(place) {
                    self.lower(row, from, cost.saturating_add(price));
                }
            }
        }
    }

    /// The bound at a marking and a position in the word.
    #[inline]
    pub(super) fn at(&self, cover: &Cover, marking: &[PlaceId], position: usize) -> u64 {
        let rows = &self.rows[position * self.width..][..self.width];
        let members = marking.iter().flat_map(|&place| cover.memberships(place));
        let costs = members.filter_map(|&(component, place)| {
            Some(self.costs[(rows.get(component as usize)? + place) as usize])
        });
        costs.map(u64::from).sum()
    }
}
