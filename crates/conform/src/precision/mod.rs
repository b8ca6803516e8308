//! Precision by escaping edges, over the model sides of the alignments.

mod labels;
mod markings;
mod prefixes;
mod subsets;

use wf2powl_log::Log;

use crate::alignment::Alignment;
use crate::budget::{Budget, Poll, Stop};
use crate::problem::Problem;
use markings::MarkingSets;
use prefixes::Runs;
use subsets::Subsets;

/// In a token game, one prefix may lead to one marking for so many states of the budget. Sets that
/// are larger tend to double with each label, and would use up any budget.
const STATES_PER_MARKING: usize = 250;
const SMALL_SET: usize = 200;

pub(crate) fn measure(
    problem: &Problem<'_>,
    log: &Log,
    alignments: &[Option<Alignment>],
    poll: Poll<'_>,
) -> Result<f64, Stop> {
    let runs = Runs::new(&problem.alphabet, log, alignments);
    let mut budget = Budget::new(problem.max_states.saturating_add(runs.len()), poll);
    match &problem.plan {
        Some(plan) => runs.precision(&mut Subsets::new(plan, &problem.alphabet), &mut budget),
        None => {
            let max_size = SMALL_SET.max(problem.max_states / STATES_PER_MARKING);
            let mut sets = MarkingSets::new(&problem.net().0, &problem.alphabet, max_size);
            runs.precision(&mut sets, &mut budget)
        }
    }
}
