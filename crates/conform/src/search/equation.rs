//! A lower bound on the cost of completing an alignment: the marking equation (Adriansyah).
//!
//! Forget the order of the moves, and only count them. Together they must turn the marking into a
//! final one, and use up the events that are left. The cheapest such counts, fractions allowed, are a
//! linear program with a row for each place and each label. Inhibitor arcs are ignored, and a place
//! that is reset, or whose tokens may remain, can lose any number.
//!
//! The bound is not the solver's word. Its dual solution is rounded to whole numbers and checked
//! against every column exactly; by weak duality it is then a bound at every state. A solution that
//! fails the check is not used, so rounding errors can only make the search slower.

use wf2powl_net::TransitionId;

use super::astar::{Heuristic, Task};
use super::game::Marking;
use super::simplex::{Column, Outcome, Simplex};
use crate::alphabet::Label;
use crate::budget::{Budget, Stop};
use crate::run::Ending;

/// A larger tableau would take too much memory and time, and the bound is then 0.
const MAX_CELLS: usize = 1 << 22;
/// Duals are rounded to multiples of one over this, which all numbers up to 12 divide.
const SCALE: f64 = 27_720.0;
/// So many operations of the solver take the time of one step of a budget.
const OPERATIONS_PER_STEP: usize = 4;

/// The rows are: the labels, one that picks a final marking, and the places. For a prefix alignment
/// the places come twice: up to where the run stops, and on from there by moves that cost nothing.
struct Program {
    unit: u64,
    first_place: usize,
    /// The first are a model move for each transition, and then a synchronous move for each.
    columns: Vec<Column>,
    /// Solved for the initial marking. Each search starts from it, so that none depends on another.
    start: Simplex,
}

/// The bound for the tasks of one game and one kind of ending.
#[derive(Default)]
pub(super) struct Equation {
    program: Option<Program>,
    simplex: Simplex,
    right_side: Vec<i64>,
    /// The position in the word for which `right_side` counts the labels.
    position: usize,
    /// The last dual solution that passed the check, times [`SCALE`].
    duals: Vec<i64>,
    /// Its product with the rows before the places.
    of_labels: i128,
    /// By column: the last round whose solution had it.
    used: Vec<u64>,
    round: u64,
}

impl Heuristic for Equation {
    fn prepare(&mut self, task: &Task<'_>, budget: &mut Budget<'_>) -> Result<(), Stop> {
        if (self.program.as_ref()).is_none_or(|it| it.unit != task.unit) {
            self.program = Program::new(task);
        }
        let Some(program) = &self.program else {
            return Ok(());
        };
        self.simplex.copy(&program.start);
        self.used.resize(program.columns.len(), 0);
        self.right_side.clear();
        self.right_side.resize(Program::row_count(task), 0);
        self.right_side[program.first_place - 1] = 1;
        self.position = task.word.len();
        self.duals.clear();
        self.duals.resize(self.right_side.len(), 0);
        self.of_labels = 0;
        // The basis of the start counts as new.
        self.simplex.pivots = 1;
        budget.work(program.columns.len())
    }

    fn refine(
        &mut self,
        task: &Task<'_>,
        marking: &Marking,
        position: usize,
        budget: &mut Budget<'_>,
    ) -> Result<Option<u64>, Stop> {
        let Some(program) = &self.program else {
            return Ok(Some(0));
        };
        let passed = &task.word[position.min(self.position)..position.max(self.position)];
        for label in passed {
            self.right_side[label.index()] += if position < self.position { 1 } else { -1 };
        }
        self.position = position;
        program.set_marking(&mut self.right_side, marking);
        let outcome = self.simplex.solve(&self.right_side);
        let mut steps = passed.len() + self.right_side.len();
        if let Outcome::Infeasible(ray) = outcome {
            let ray = scaled(ray.into_iter());
            budget.work(2 * program.columns.len())?;
            if program.is_feasible(&ray, 0) && product(&ray, &self.right_side) > 0 {
                return Ok(None);
            }
        }
        if std::mem::take(&mut self.simplex.pivots) > 0 {
            let duals = scaled(self.simplex.duals());
            steps += 2 * program.columns.len();
            if program.is_feasible(&duals, SCALE as i128) {
                self.duals = duals;
            }
        }
        self.of_labels = product(&self.duals, &self.right_side[..program.first_place]);
        self.round += 1;
        for column in self.simplex.used_columns() {
            self.used[column] = self.round;
        }
        budget.work(steps + std::mem::take(&mut self.simplex.operations) / OPERATIONS_PER_STEP)?;
        Ok(Some(self.estimate(task, marking, position)))
    }

    fn estimate(&self, task: &Task<'_>, marking: &Marking, position: usize) -> u64 {
        let Some(program) = &self.program else {
            return 0;
        };
        let mut sum = self.of_labels;
        for label in &task.word[self.position..position] {
            sum -= i128::from(self.duals[label.index()]);
        }
        for &(place, tokens) in marking {
            sum -= i128::from(self.duals[program.first_place + place.index()]) * i128::from(tokens);
        }
        let bound = u64::try_from(sum.max(0)).unwrap_or(u64::MAX);
        let bound = bound.div_ceil(SCALE as u64);
        // A weight is some whole units, and 1 for each log move.
        let events_left = (task.word.len() - position) as u64;
        if bound % task.unit > events_left {
            return bound.next_multiple_of(task.unit);
        }
        bound
    }

    fn favours(&self, task: &Task<'_>, fired: Option<TransitionId>, event: Option<Label>) -> bool {
        let transitions = task.game.net.transition_count();
        let column = match (fired, event) {
            (Some(t), None) => t.index(),
            (Some(t), Some(_)) => transitions + t.index(),
            (None, label) => 2 * transitions + label.map_or(0, Label::index),
        };
        self.program.is_some() && self.used[column] == self.round
    }
}

impl Program {
    fn row_count(task: &Task<'_>) -> usize {
        let stages = if task.ending == Ending::Prefix { 2 } else { 1 };
        task.alphabet.len() + 2 + stages * task.game.net.place_count()
    }

    fn new(task: &Task<'_>) -> Option<Self> {
        let (game, net) = (task.game, &task.game.net);
        let (rows, first_place) = (Self::row_count(task), task.alphabet.len() + 2);
        if rows.saturating_mul(rows + 2 * net.transition_count()) > MAX_CELLS {
            return None;
        }
        let last_stage = rows - net.place_count();
        let effects = |t, stage: usize| {
            let effects = net.effects(t).iter();
            effects.map(move |&(place, change)| (stage + place.index(), change))
        };
        let mut columns = Vec::new();
        let mut add = |cost, entries: Vec<(usize, i64)>| columns.push(Column { cost, entries });
        for t in net.transitions() {
            add(task.price(t), effects(t, first_place).collect());
        }
        for t in net.transitions() {
            let event = game.label(t).map(|label| (label.index(), 1));
            let entries = effects(t, first_place).filter(|_| event.is_some());
            add(0, entries.chain(event).collect());
        }
        for label in 0..=task.alphabet.len() {
            add(task.gain(Label::new(label)), vec![(label, 1)]);
        }
        for end in net.final_markings() {
            let tokens = end.iter();
            let tokens = tokens.map(|&(place, n)| (last_stage + place.index(), -i64::from(n)));
            add(0, tokens.chain([(first_place - 1, 1)]).collect());
        }
        for place in net.places() {
            if net.may_remain(place) || !net.resetting(place).is_empty() {
                add(0, vec![(last_stage + place.index(), -1)]);
            }
        }
        if task.ending == Ending::Prefix {
            for p in 0..net.place_count() {
                add(0, vec![(first_place + p, -1), (last_stage + p, 1)]);
            }
            for t in net.transitions() {
                add(0, effects(t, last_stage).collect());
            }
        }
        if rows.saturating_mul(rows + columns.len()) > MAX_CELLS {
            return None;
        }
        let mut program = Self {
            unit: task.unit,
            first_place,
            start: Simplex::new(rows, &columns),
            columns,
        };
        let mut right_side = vec![0; rows];
        right_side[first_place - 1] = 1;
        program.set_marking(&mut right_side, net.initial_marking().as_slice());
        program.start.solve(&right_side);
        Some(program)
    }

    /// The row of a place says: what the moves add − what is left at the end = − its tokens.
    fn set_marking(&self, right_side: &mut [i64], marking: &Marking) {
        right_side[self.first_place..].fill(0);
        for &(place, tokens) in marking {
            right_side[self.first_place + place.index()] = -i64::from(tokens);
        }
    }

    /// Whether `y·A ≤ factor·c`.
    fn is_feasible(&self, y: &[i64], factor: i128) -> bool {
        self.columns.iter().all(|column| {
            let terms = column.entries.iter();
            let sum: i128 = terms
                .map(|&(row, a)| i128::from(y[row]) * i128::from(a))
                .sum();
            sum <= factor * i128::from(column.cost)
        })
    }
}

fn scaled(values: impl Iterator<Item = f64>) -> Vec<i64> {
    // A cast cuts off towards 0, and is quicker than rounding. Any result is checked.
    let rounded = |value: f64| (value + 0.5_f64.copysign(value)) as i64;
    values.map(|value| rounded(value * SCALE)).collect()
}

fn product(y: &[i64], b: &[i64]) -> i128 {
    let terms = y.iter().zip(b);
    terms.map(|(&y, &b)| i128::from(y) * i128::from(b)).sum()
}
