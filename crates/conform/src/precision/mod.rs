//! Precision by escaping edges, over the model sides of the alignments.

mod labels;
mod markings;
mod prefixes;
mod subsets;

use wf2powl_log::Log;

use crate::aligner::Problem;
use crate::alignment::Alignment;
use crate::budget::{Budget, Poll, Stop};
use markings::MarkingSets;
use prefixes::Runs;
use subsets::Subsets;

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
        None => runs.precision(&mut MarkingSets::new(problem.net()), &mut budget),
    }
}
