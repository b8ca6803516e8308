//! The candidate that always exists: the interleavings of a problem, as a machine.

use wf2powl_net::Meter;

use super::{shrink, slices};
use crate::Error;
use crate::fallback::opening;
use crate::fallback::problem::Problem;
use crate::fallback::space::{Interleavings, Limits, Space};
use crate::fallback::stop::Attempt;
use crate::fallback::term::Term;
use crate::fallback::workbench::Workbench;

/// Opened terms bring silent steps for their loops and skips, and so more markings than the
/// transitions that they were made from had. The budget is not charged for those.
const OPENING_SLACK: usize = 4;
/// Slices and sharing rarely divide the activities of a machine by more than this.
const MOST_SHRINKAGE: usize = 12;

/// A problem whose steps are atomic or overlap with none, so that its traces are the words along
/// the paths of its space.
pub(super) struct Opened {
    problem: Problem,
    space: Space,
}

/// How many activities a machine may have, and still shrink to fewer than `to_beat`.
pub(super) fn worth_trying(to_beat: usize) -> usize {
    to_beat.saturating_mul(MOST_SHRINKAGE)
}

pub(super) fn explore(
    bench: &mut Workbench<'_>,
    problem: &Problem,
    limits: Limits,
    meter: &mut Meter,
) -> Attempt<Opened> {
    // Each of the two explorations may use all the work; the second is the larger.
    let mut first_meter = meter.clone();
    let space = Space::explore(
        &bench.terms,
        problem,
        Interleavings::PerTrace,
        limits,
        &mut first_meter,
    );
    let space = space.inspect_err(|_| *meter = first_meter.clone())?;
    let overlapping = opening::overlapping(&bench.terms, problem, &space);
    if !overlapping.contains(&true) {
        *meter = first_meter;
        let problem = problem.clone();
        return Ok(Opened { problem, space });
    }
    let problem = opening::open(bench, problem, &overlapping, meter)?;
    let limits = Limits {
        markings: limits.markings.saturating_mul(OPENING_SLACK),
        ..limits
    };
    let space = Space::explore(
        &bench.terms,
        &problem,
        Interleavings::PerTrace,
        limits,
        meter,
    )?;
    Ok(Opened { problem, space })
}

/// The machine, or something smaller if `meter` allows. There is a result whatever it allows.
pub(super) fn term(
    bench: &mut Workbench<'_>,
    opened: &Opened,
    meter: &mut Meter,
) -> Result<Term, Error> {
    let term = slices::term(&mut bench.terms, &opened.problem, &opened.space, meter)?;
    shrink::smallest(bench, term, meter)
}
