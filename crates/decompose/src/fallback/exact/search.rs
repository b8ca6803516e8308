//! A search over ways to take a net apart, each of which leaves smaller problems in which regions
//! are found again. The candidate with the fewest activities wins.

use rustc_hash::FxHashMap;
use wf2powl_model::{Model, ModelBuilder};
use wf2powl_net::Meter;

use super::{estimate, factor, shrink, states};
use crate::fallback::convert;
use crate::fallback::problem::Problem;
use crate::fallback::space::{Interleavings, Limits, Space};
use crate::fallback::stop::{Attempt, Stop, outcome};
use crate::fallback::term::{Frequency, Term};
use crate::fallback::work;
use crate::fallback::workbench::Workbench;
use crate::piece::Step;
use crate::state_machine::Machine;
use crate::{Error, regions};

/// The search recurses, so its depth is bounded; the markings take over below.
const MAX_DEPTH: usize = 96;
/// The work for improving on a model, for each activity that could be saved. The first few get far
/// more, since in a small model each counts.
const WORK_PER_GAIN: usize = 1_000;
const WORK_PER_FIRST_GAIN: usize = 100_000;
const FIRST_GAINS: usize = 30;
const MOST_WORK: usize = 40_000_000;
/// The work of a first look at the markings of a problem.
const GLANCE: usize = 1_000_000;
/// With at most this many steps, cases are cheap enough to be tried whatever the estimate.
const SMALL: usize = 14;

/// The best term for a problem, and the width at which it was last sought.
#[derive(Clone, Copy, Default)]
struct Known {
    width: usize,
    best: Option<Term>,
}

pub(super) struct Search<'a, 'b> {
    pub(super) bench: &'a mut Workbench<'b>,
    pub(super) meter: Meter,
    pub(super) max_markings: usize,
    /// How many ways to split into cases are tried for a problem.
    pub(super) width: usize,
    /// Whether a greater width would try something new.
    pub(super) could_widen: bool,
    depth: usize,
    known: FxHashMap<Vec<Step<Term>>, Known>,
    /// The whole problem, with the model of its markings.
    solved: Option<(Vec<Step<Term>>, Term)>,
}

impl<'a, 'b> Search<'a, 'b> {
    pub(super) fn new(bench: &'a mut Workbench<'b>, max_markings: usize) -> Self {
        Self {
            bench,
            meter: Meter::new(0),
            max_markings,
            width: 0,
            could_widen: true,
            depth: 0,
            known: FxHashMap::default(),
            solved: None,
        }
    }

    /// A first candidate, if one is found within `work`.
    pub(super) fn first(&mut self, problem: &Problem, work: usize) -> Result<Option<Term>, Error> {
        // What an earlier search has not found, it may have missed for lack of work.
        self.known.retain(|_, known| known.best.is_some());
        self.meter = Meter::new(work);
        self.width = 1;
        outcome(self.decompose(problem))
    }

    /// `best`, or something smaller, with ever more cases.
    pub(super) fn improve(
        &mut self,
        problem: &Problem,
        mut best: Term,
        shared: &mut Meter,
    ) -> Result<Term, Error> {
        let least = self.least_cost(problem);
        let gain = self.cost(best).saturating_sub(least);
        let first = gain.min(FIRST_GAINS) * WORK_PER_FIRST_GAIN;
        let work = gain.saturating_mul(WORK_PER_GAIN).saturating_add(first);
        self.meter = shared.split_off(work.min(MOST_WORK));
        self.solved = Some((problem.steps(), best));
        while self.could_widen && self.meter.left() > 0 && self.cost(best) > least {
            self.could_widen = false;
            self.width = (2 * self.width).max(1);
            let wider = outcome(self.decompose(problem))?;
            // On a tie, this one: it keeps more of the net's own structure.
            best = self.bench.terms.smaller(wider, Some(best)).unwrap_or(best);
        }
        shared.take_back(self.meter.split_off(usize::MAX));
        Ok(best)
    }

    /// Finds the regions of a problem, and solves the mixed ones.
    pub(super) fn decompose(&mut self, problem: &Problem) -> Attempt<Term> {
        let hybrid = self.hybrid(problem)?;
        convert::fold(&hybrid, |node, children| {
            let Some(net) = node.net() else {
                return Ok(factor::read(&mut self.bench.terms, node, children)?);
            };
            let once = self.mixed(&Problem::of_net(net, &children)?)?;
            Ok(self.bench.terms.with_frequency(once, Frequency::of(node)))
        })
    }

    /// The hybrid model of a problem, over stand-ins.
    pub(super) fn hybrid(&mut self, problem: &Problem) -> Attempt<Model> {
        self.meter
            .spend(work::of_regions(problem.net.arc_count()))?;
        let net = wf2powl_reduce::reduce(&problem.net);
        let mut builder = ModelBuilder::with_capacity(2 * net.transition_count());
        let mut children = Vec::with_capacity(net.transition_count());
        for &term in &problem.terms {
            children.push(self.bench.stand_ins.leaf(&mut builder, term)?);
        }
        children.resize_with(net.transition_count(), || builder.silent());
        let root = regions::hierarchy(&mut builder, &net, &children, true)?;
        Ok(builder.finish(root)?.simplify())
    }

    /// The machine as it is, or a smaller term with its language.
    pub(super) fn smallest(&mut self, machine: &Machine<Term>) -> Attempt<Term> {
        let term = self.bench.terms.machine(machine);
        Ok(shrink::smallest(self.bench, term, &mut self.meter)?)
    }

    pub(super) fn explore(
        &mut self,
        problem: &Problem,
        interleavings: Interleavings,
        max_markings: usize,
    ) -> Attempt<Space> {
        let limits = Limits::markings(max_markings.min(self.max_markings));
        let terms = &self.bench.terms;
        Space::explore(terms, problem, interleavings, limits, &mut self.meter)
    }

    pub(super) fn cost(&self, term: Term) -> usize {
        self.bench.terms.cost(term)
    }

    fn mixed(&mut self, problem: &Problem) -> Attempt<Term> {
        let key = problem.steps();
        // Noting the width first also stops a problem that leads back to itself.
        let entry = self.known.entry(key.clone()).or_default();
        let before = *entry;
        entry.width = self.width;
        if before.width == self.width {
            return before.best.ok_or(Stop::DoesNotApply);
        }
        self.depth += 1;
        let found = self.candidates(problem, &key, before);
        self.depth -= 1;
        let best = found?;
        let width = self.width;
        self.known.insert(key, Known { width, best });
        best.ok_or(Stop::DoesNotApply)
    }

    fn candidates(
        &mut self,
        problem: &Problem,
        key: &Vec<Step<Term>>,
        before: Known,
    ) -> Result<Option<Term>, Error> {
        let mut best = before.best;
        let mut space = None;
        let mut by_phases = None;
        if self.depth <= MAX_DEPTH {
            if let Some(term) = outcome(self.without_implicit_places(problem))? {
                return Ok(self.bench.terms.smaller(best, Some(term)));
            }
            space = outcome(self.explore(problem, Interleavings::PerRun, usize::MAX))?;
        }
        if let Some(space) = &space {
            by_phases = outcome(self.by_phases(problem, space))?;
            best = self.bench.terms.smaller(best, by_phases);
        }
        let mut has_states = before.best.is_some();
        if let Some((solved, term)) = &self.solved
            && solved == key
        {
            best = self.bench.terms.smaller(best, Some(*term));
            has_states = true;
        }
        // A short look at the markings first: their model tells whether cases are worth trying.
        if !has_states {
            let rest = self
                .meter
                .split_off(self.meter.left().saturating_sub(GLANCE));
            let by_states = outcome(self.by_states(problem, best));
            self.meter.take_back(rest);
            has_states = matches!(by_states, Ok(Some(_)));
            best = self.bench.terms.smaller(best, by_states?);
        }
        if let Some(space) = space
            .as_ref()
            .filter(|_| self.may_gain_by_cases(problem, best))
        {
            if by_phases.is_some() && self.width == 1 {
                self.could_widen = true;
            } else {
                let by_cases = outcome(self.by_cases(problem, space))?;
                best = self.bench.terms.smaller(by_cases, best);
            }
        }
        if !has_states {
            let by_states = outcome(self.by_states(problem, best))?;
            best = self.bench.terms.smaller(best, by_states);
        }
        Ok(best)
    }

    fn may_gain_by_cases(&self, problem: &Problem, to_beat: Option<Term>) -> bool {
        let to_beat = to_beat.map_or(usize::MAX, |term| self.cost(term));
        let steps: Vec<_> = problem.net.transitions().collect();
        to_beat > self.least_cost(problem)
            && (steps.len() <= SMALL
                || estimate::by_cases(&self.bench.terms, problem, &steps) < to_beat as f64)
    }

    /// The activities of a problem if none is repeated.
    fn least_cost(&self, problem: &Problem) -> usize {
        self.bench.terms.total_cost(problem.terms.iter().copied())
    }

    fn by_states(&mut self, problem: &Problem, to_beat: Option<Term>) -> Attempt<Term> {
        let to_beat = to_beat.map_or(usize::MAX, |term| self.cost(term));
        if to_beat <= self.least_cost(problem) {
            return Err(Stop::DoesNotApply);
        }
        let limits = Limits {
            markings: self.max_markings,
            activities: states::worth_trying(to_beat),
        };
        let opened = states::explore(self.bench, problem, limits, &mut self.meter)?;
        Ok(states::term(self.bench, &opened, &mut self.meter)?)
    }
}
