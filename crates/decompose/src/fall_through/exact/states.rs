//! The interleavings of a problem, as a machine.

use super::Search;
use super::machine::Machine;
use crate::fall_through::opening::overlapping;
use crate::fall_through::problem::Problem;
use crate::fall_through::space::{Interleavings, Space};
use crate::fall_through::term::Term;

/// A machine with many more states than the best candidate has activities is unlikely to beat it.
const STATES_PER_ACTIVITY: usize = 6;
/// Beyond this many activities, no machine is tried against a candidate.
const MAX_TO_BEAT: usize = 5_000;

impl Search<'_, '_> {
    pub(super) fn by_states(&mut self, problem: &Problem, to_beat: Option<Term>) -> Option<Term> {
        let to_beat = to_beat.map(|term| self.cost(term));
        if to_beat > Some(MAX_TO_BEAT) {
            return None;
        }
        let worthwhile = to_beat.map(|activities| activities * STATES_PER_ACTIVITY);
        let max_states = self.max_states.min(worthwhile.unwrap_or(usize::MAX));
        let space = Space::explore(
            &problem.net,
            Interleavings::All,
            max_states,
            &mut self.bench.meter,
        )?;
        let opened = self.bench.open(problem, &overlapping(problem, &space))?;
        let space = Space::explore(
            &opened.net,
            Interleavings::All,
            max_states,
            &mut self.bench.meter,
        )?;
        let mut machine = Machine::new(space.len(), 0, space.last);
        for edge in &space.edges {
            machine.add(edge.from, opened.term(edge.transition), edge.to);
        }
        self.smallest_form(&machine)
    }
}
