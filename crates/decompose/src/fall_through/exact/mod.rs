//! An exact model for any safe region, by repeating activities.
//!
//! A search over ways to take the region apart, each of which leaves smaller problems in which
//! regions are found again. The candidate with the fewest activities wins.
//!
//! - [`implicit`]: drop the places that constrain nothing.
//! - [`phases`]: cut at the steps that are ordered against all others.
//! - [`cases`]: tell the runs with some transition from those without.
//! - [`states`]: list the interleavings. This always applies, so the search always ends.
//!
//! The last three give a [`machine`], whose [`automaton`] is then made as small as we can.

mod automaton;
mod cases;
mod factor;
mod implicit;
mod machine;
mod phases;
mod states;

use rustc_hash::FxHashMap;
use wf2powl_model::{Model, ModelBuilder};
use wf2powl_net::PlaceId;

use super::opening::Workbench;
use super::problem::Problem;
use super::space::{Interleavings, Meter, Space};
use super::term::{Term, Terms};
use crate::piece::Step;
use crate::regions;

/// The search recurses, so its depth is bounded; the states take over below.
const MAX_DEPTH: usize = 96;
/// The work that goes into better candidates once there is one, for each of its activities, and
/// in all: a small region should not take long, and a large one not for ever.
const POLISH_PER_ACTIVITY: usize = 100_000;
const MAX_POLISH: usize = 40_000_000;

/// `None` if no candidate was found within the work and `max_states` markings. Looking for
/// better ones draws on `polish`.
pub(super) fn solve(
    bench: &mut Workbench<'_>,
    problem: Problem,
    max_states: usize,
    polish: &mut Meter,
) -> Option<Term> {
    let mut search = Search {
        bench,
        max_states,
        width: 1,
        has_more_cases: false,
        depth: 0,
        known: FxHashMap::default(),
    };
    let problem = problem.fused();
    let mut best = search.decompose(&problem)?;
    let wanted = search.cost(best).saturating_mul(POLISH_PER_ACTIVITY);
    let granted = wanted.min(MAX_POLISH).min(polish.0);
    search.bench.meter.0 = granted;
    while std::mem::take(&mut search.has_more_cases) && search.bench.meter.0 > 0 {
        search.width *= 2;
        let wider = search.decompose(&problem);
        best = search.smaller(Some(best), wider)?;
    }
    polish.0 -= granted - search.bench.meter.0;
    Some(best)
}

type Key = Vec<(Term, Vec<PlaceId>, Vec<PlaceId>)>;

struct Search<'a, 'b> {
    bench: &'a mut Workbench<'b>,
    max_states: usize,
    /// How many ways to split into cases are tried for a problem, and whether one had more.
    width: usize,
    has_more_cases: bool,
    depth: usize,
    /// The best term for each problem, and the width at which it was last tried.
    known: FxHashMap<Key, (usize, Option<Term>)>,
}

impl Search<'_, '_> {
    /// Finds the regions of a problem, and solves the mixed ones.
    fn decompose(&mut self, problem: &Problem) -> Option<Term> {
        let hybrid = self.hybrid(problem)?;
        Terms::fold(
            self,
            |own| &mut own.bench.terms,
            &hybrid,
            |own, node, terms| match node.net() {
                Some(net) => own.mixed(Problem {
                    net: net.clone(),
                    terms,
                }),
                None => Some(factor::like(&mut own.bench.terms, node, terms)),
            },
        )
    }

    fn decompose_steps(&mut self, steps: Vec<Step<Term>>) -> Option<Term> {
        self.decompose(&Problem::new(steps)?.fused())
    }

    fn hybrid(&mut self, problem: &Problem) -> Option<Model> {
        let size = problem.net.arc_count();
        self.bench.meter.spend(size * (100 + size.min(2000)))?;
        let mut scratch = ModelBuilder::new();
        let placeholders = problem
            .terms
            .iter()
            .map(|&t| Terms::placeholder(&mut scratch, t));
        let mut children: Vec<_> = placeholders.collect();
        let net = wf2powl_reduce::reduce(&problem.net);
        children.resize_with(net.transition_count(), || scratch.silent());
        let root = regions::hierarchy(&mut scratch, &net, &children, true).ok()?;
        Some(scratch.finish(root).ok()?.simplify())
    }

    fn mixed(&mut self, problem: Problem) -> Option<Term> {
        let problem = Problem::new(problem.steps())?.fused();
        let key = problem
            .steps()
            .into_iter()
            .map(|s| (s.child, s.inputs, s.outputs));
        let key: Key = key.collect();
        // Noting the width first also stops a problem that leads back to itself.
        let (tried, best) = self.known.entry(key.clone()).or_default();
        let (tried, best) = (std::mem::replace(tried, self.width), *best);
        if tried == self.width {
            return best;
        }
        self.depth += 1;
        let found = self.taken_apart(&problem);
        self.depth -= 1;
        let mut best = self.smaller(best, found);
        if tried == 0 || best.is_none() {
            let by_states = self.by_states(&problem, best);
            best = self.smaller(best, by_states);
        }
        self.known.insert(key, (self.width, best));
        best
    }

    /// The best candidate that keeps concurrency as partial orders.
    fn taken_apart(&mut self, problem: &Problem) -> Option<Term> {
        if self.depth > MAX_DEPTH {
            return None;
        }
        let relaxed = self.without_implicit_places(problem);
        let mut best = relaxed.and_then(|steps| self.decompose_steps(steps));
        if best.is_some() {
            return best;
        }
        let meter = &mut self.bench.meter;
        let space = Space::explore(&problem.net, Interleavings::Some, self.max_states, meter)?;
        best = self.by_phases(problem, &space);
        self.has_more_cases |= best.is_some() && self.width == 1;
        if best.is_none() || self.width > 1 {
            let by_cases = self.by_cases(problem, &space);
            best = self.smaller(best, by_cases);
        }
        best
    }

    fn cost(&self, term: Term) -> usize {
        self.bench.terms.cost(term)
    }

    /// On a tie, the first.
    fn smaller(&self, first: Option<Term>, second: Option<Term>) -> Option<Term> {
        first
            .into_iter()
            .chain(second)
            .min_by_key(|&term| self.cost(term))
    }
}
