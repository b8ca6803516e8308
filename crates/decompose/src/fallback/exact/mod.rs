//! An exact model for any safe and sound region, by repeating activities.
//!
//! One model always exists: the machine of the region's markings, with an activity for each
//! visible step between two of them. [`solve`] gets that with work of its own, which the search
//! for something smaller cannot use up. Hence the guarantee: if the markings fit the state budget,
//! there is a model, and it has no more activities than that machine.
//!
//! - [`states`] makes the machine. [`slices`] puts partial orders in place of its interleavings,
//!   between [`cuts`] that few markings pass.
//! - [`search`] takes the net itself apart, by [`implicit`] places, [`phases`] and [`cases`], and
//!   finds regions again in the parts. It needs few markings, so it also serves where all of them
//!   would be too many.
//! - [`shrink`] lets the parts of a candidate share their activities, by [`automaton`] and
//!   [`factor`].

mod automaton;
mod cases;
mod cuts;
mod estimate;
mod factor;
mod implicit;
mod phases;
mod search;
mod shrink;
mod slices;
mod states;
mod stretch;

use wf2powl_net::Meter;

use self::search::Search;
use super::problem::Problem;
use super::space::Limits;
use super::stop::{Attempt, Stop, outcome};
use super::term::Term;
use super::workbench::Workbench;

/// The work of the first look at the markings, in all and for each arc. Where it is not enough
/// there is much concurrency, and taking the net apart is likely to be quicker.
const GLANCE: usize = 1_000_000;
const GLANCE_PER_ARC: usize = 400;
/// The work for each state of the budget. So a marking counts as several states only if it has
/// over a hundred tokens, or enables dozens of transitions.
const WORK_PER_STATE: usize = 1_000;
/// The least work for a region, so that a small budget limits the markings and nothing else.
const MIN_WORK: usize = 100_000_000;
/// The search gets this part of a region's work before all markings are tried, and this after.
const EARLY_SEARCH_DIVISOR: usize = 50;
const LATE_SEARCH_DIVISOR: usize = 3;
/// A machine with this many times the activities that are allowed will not shrink to fit.
const HOPELESS_FACTOR: usize = 16;
/// About a second.
const SHARED_WORK: usize = 400_000_000;

/// The work that all regions of a net share for improving on their first models.
pub(super) fn shared_work() -> Meter {
    Meter::new(SHARED_WORK)
}

/// The smallest term that was found, which may still have more activities than `limits` allow.
pub(super) fn solve(
    bench: &mut Workbench<'_>,
    problem: &Problem,
    limits: Limits,
    shared: &mut Meter,
) -> Attempt<Term> {
    let work = limits.markings.saturating_mul(WORK_PER_STATE).max(MIN_WORK);
    let mut search = Search::new(bench, limits.markings);

    let mut glance = Meter::new(GLANCE + GLANCE_PER_ARC * problem.net.arc_count());
    let any_size = Limits::markings(limits.markings);
    let first = match outcome(states::explore(
        search.bench,
        problem,
        any_size,
        &mut glance,
    ))? {
        Some(opened) => states::term(search.bench, &opened, shared)?,
        None => {
            tracing::debug!("the region has many markings, so it is taken apart first");
            without_glance(&mut search, problem, limits, work, shared)?
        }
    };
    Ok(search.improve(problem, first, shared)?)
}

fn without_glance(
    search: &mut Search<'_, '_>,
    problem: &Problem,
    limits: Limits,
    work: usize,
    shared: &mut Meter,
) -> Attempt<Term> {
    let early = search.first(problem, work / EARLY_SEARCH_DIVISOR)?;

    // With a candidate at hand, the markings are followed only until their machine is known to be
    // larger. That is all that the guarantee needs.
    let hopeless = limits.activities.saturating_mul(HOPELESS_FACTOR);
    let activities = match early.map(|term| search.bench.terms.cost(term)) {
        Some(cost) => hopeless.min(states::worth_trying(cost)),
        None => hopeless,
    };
    let machine_limits = Limits {
        activities,
        ..limits
    };
    let stop = match states::explore(search.bench, problem, machine_limits, &mut Meter::new(work)) {
        Ok(opened) => {
            let term = states::term(search.bench, &opened, shared)?;
            return Ok(search
                .bench
                .terms
                .smaller(early, Some(term))
                .unwrap_or(term));
        }
        Err(stop @ Stop::Failed(_)) => return Err(stop),
        Err(stop) => stop,
    };
    match stop {
        Stop::TooManyActivities => {
            tracing::debug!("the machine of all markings has over {activities} activities");
        }
        _ => tracing::debug!("the limit of {} states is hit", limits.markings),
    }
    match early {
        Some(term) => Ok(term),
        None => search
            .first(problem, work / LATE_SEARCH_DIVISOR)?
            .ok_or(stop),
    }
}
