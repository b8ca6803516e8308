//! A lower bound on the cost of completing an alignment: the sum over sequential components.
//!
//! A *component* is a set of places that always holds exactly one token, so it is an automaton that
//! every run goes through. Each visible transition is charged to one component that has it, and is
//! silent in the others. A log move is charged to the component that has all transitions of its
//! label, and to none if the label is spread over several. No cost is counted twice, so the sum of
//! the components' own optimal costs is a bound. For a prefix alignment, each may stop anywhere.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use wf2powl_net::TransitionId;

use super::astar::{Heuristic, Task};
use super::components::{Component, Cover};
use super::game::Marking;
use crate::alphabet::Label;
use crate::budget::{Budget, Stop};
use crate::run::Ending;

pub(super) struct Bound<'a> {
    cover: &'a Cover,
    tables: &'a mut Tables,
}

impl<'a> Bound<'a> {
    pub(super) fn new(cover: &'a Cover, tables: &'a mut Tables) -> Self {
        Self { cover, tables }
    }
}

impl Heuristic for Bound<'_> {
    fn prepare(&mut self, task: &Task<'_>, budget: &mut Budget<'_>) -> Result<(), Stop> {
        self.tables.fill(self.cover, task, budget)
    }

    fn refine(
        &mut self,
        _: &Task<'_>,
        _: &Marking,
        _: usize,
        budget: &mut Budget<'_>,
    ) -> Result<Option<u64>, Stop> {
        // The estimate was exact, and is paid for here.
        budget
            .work(2 * self.cover.components.len())
            .map(|()| Some(0))
    }

    fn estimate(&self, _: &Task<'_>, marking: &Marking, position: usize) -> u64 {
        let Tables {
            costs, rows, width, ..
        } = &*self.tables;
        let rows = &rows[position * width..][..*width];
        let members = marking.iter().flat_map(|it| self.cover.memberships(it.0));
        let costs = members.filter_map(|&(component, place)| {
            Some(costs[(rows.get(component as usize)? + place) as usize])
        });
        costs.fold(0, u64::saturating_add)
    }

    fn favours(&self, _: &Task<'_>, _: Option<TransitionId>, _: Option<Label>) -> bool {
        true
    }
}

/// The tables of one word.
#[derive(Default)]
pub(super) struct Tables {
    /// For each component and each suffix of the events that it sees: a cost for each place.
    costs: Vec<u64>,
    /// For each position in the word and each component: where its costs there begin.
    rows: Vec<u32>,
    /// The number of components that have tables.
    width: usize,
    queue: BinaryHeap<Reverse<(u64, u32)>>,
    unit: u64,
}

impl Tables {
    /// Fills the tables of as many components as a share of the budget has room for.
    fn fill(
        &mut self,
        cover: &Cover,
        task: &Task<'_>,
        budget: &mut Budget<'_>,
    ) -> Result<(), Stop> {
        let word = task.word;
        self.unit = task.unit;
        let mut room = budget.words_left() / 2;
        self.width = 0;
        for component in &cover.components {
            let seen = word.iter().filter(|&&label| component.sees(label)).count();
            let words = (seen + 1).saturating_mul(component.size() + component.place_count())
                + word.len()
                + 1;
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
            let at_the_end = match task.ending {
                Ending::Complete => u64::MAX,
                Ending::Prefix => 0,
            };
            self.costs.resize(row + component.place_count(), at_the_end);
            self.lower(row, component.sink, 0);
            self.spread(component, row);
            self.rows[word.len() * self.width + index] = row as u32;
            for (position, &label) in word.iter().enumerate().rev() {
                if component.sees(label) {
                    let is_charged = cover.owner(label) == Some(index);
                    let log_move = if is_charged { task.gain(label) } else { 0 };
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
        log_move: u64,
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
    fn lower(&mut self, row: usize, place: u32, cost: u64) {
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
                    self.lower(row, from, cost.saturating_add(u64::from(price) * self.unit));
                }
            }
        }
    }
}
