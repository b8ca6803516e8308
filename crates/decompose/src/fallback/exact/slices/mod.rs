//! A smaller term for a state space, with partial orders in place of its interleavings.
//!
//! The runs between two markings are a [`Phase`]. [`cover`] cuts the space where few markings pass,
//! and replaces the edges between two cuts by one term for each pair of markings, where that saves
//! activities. A phase's term is the first that applies of: a partial order, or concurrent threads
//! ([`concurrency`]); a choice between [`cases`]; the machine of its own markings.
//!
//! Every term has exactly the language of its phase, so all numbers here only steer the effort.

mod cases;
mod concurrency;
mod cover;

use rustc_hash::FxHashMap;
use wf2powl_model::Operator;
use wf2powl_net::{Meter, PlaceId, TransitionId};

use super::stretch::{Bits, Stretch};
use crate::Error;
use crate::fallback::problem::Problem;
use crate::fallback::space::{Edge, Interleavings, Limits, Phase, Space};
use crate::fallback::stop::{Attempt, Stop, outcome};
use crate::fallback::term::{Term, Terms};
use crate::fallback::work;
use crate::state_machine::{Machine, Move};

/// The work that is granted for each activity that could be saved.
const WORK_PER_GAIN: usize = 3_000;
/// Phases are solved by recursion, so their nesting is bounded.
const MAX_DEPTH: usize = 24;
/// An attempt is skipped if its [`estimate`](super::estimate) is this many times too large.
const ESTIMATE_SLACK: f64 = 3.0;
/// A row of phases is given up once those so far promise this percentage of what is to beat.
const GIVE_UP_PERCENT: usize = 110;

/// A term with the language of `space`, and no more activities than its edges have. There is a
/// result whatever the meter allows.
pub(super) fn term(
    terms: &mut Terms,
    problem: &Problem,
    space: &Space,
    meter: &mut Meter,
) -> Result<Term, Error> {
    let net = &problem.net;
    let plain = terms.total_cost(space.edges.iter().map(|edge| problem.term(edge.child)));
    let gain = plain.saturating_sub(terms.total_cost(problem.terms.iter().copied()));
    let mut slicer = Slicer {
        terms,
        problem,
        meter: meter.split_off(gain.saturating_mul(WORK_PER_GAIN)),
        known: FxHashMap::default(),
        depth: 0,
        choices: net.transitions().map(|t| problem.choice(t)).collect(),
        scratch: vec![0; net.transition_count()],
    };
    let term = slicer.of_space(&Phase::whole(problem), space)?;
    meter.take_back(slicer.meter);
    Ok(term)
}

struct Slicer<'a> {
    terms: &'a mut Terms,
    problem: &'a Problem,
    meter: Meter,
    known: FxHashMap<Phase, Term>,
    /// How many phases are being solved.
    depth: usize,
    /// [`Problem::choice`] of each transition.
    choices: Vec<PlaceId>,
    /// A set for each transition. All are empty between two uses.
    scratch: Vec<Bits>,
}

impl Slicer<'_> {
    fn of_phase(&mut self, phase: &Phase) -> Attempt<Term> {
        if let [t] = phase.steps[..]
            && phase.start != phase.end
        {
            return Ok(self.problem.term(t));
        }
        if let Some(&term) = self.known.get(phase) {
            return Ok(term);
        }
        self.meter.spend(work::of_phase(phase.steps.len()))?;
        if self.depth > MAX_DEPTH {
            return Err(Stop::DoesNotApply);
        }
        self.depth += 1;
        let term = self.of_new_phase(phase);
        self.depth -= 1;
        let term = term?;
        self.known.insert(phase.clone(), term);
        Ok(term)
    }

    fn of_new_phase(&mut self, phase: &Phase) -> Attempt<Term> {
        if let Some(term) = concurrency::partial_order(self.terms, self.problem, phase) {
            return Ok(term);
        }
        let threads = concurrency::threads(&self.problem.net, phase);
        if threads.len() > 1 {
            let terms = threads.iter().map(|thread| self.of_phase(thread));
            let terms = terms.collect::<Attempt<_>>()?;
            return Ok(self.terms.operator(Operator::Parallel, terms));
        }
        let space = Space::of_phase(
            self.terms,
            self.problem,
            phase,
            Interleavings::PerTrace,
            Limits::NONE,
            &mut self.meter,
        )?;
        Ok(self.of_space(phase, &space)?)
    }

    fn of_space(&mut self, phase: &Phase, space: &Space) -> Result<Term, Error> {
        let stretch = Stretch::whole(space);
        let plain = space.edges.iter().map(|edge| self.cost(edge.child)).sum();
        let by_cases = outcome(self.by_cases(phase, &stretch, plain))?;
        let mut machine = Machine::new(space.len(), Space::FIRST, space.last);
        // A phase lies between two cuts already, and cutting it again rarely pays.
        if self.depth == 0 {
            self.cover(space, stretch, &mut machine.moves)?;
        } else {
            machine.moves.extend(self.moves(&stretch, &stretch.edges));
        }
        let cost = self.terms.total_cost(machine.moves.iter().map(|m| m.child));
        match by_cases {
            Some(term) if self.terms.cost(term) <= cost => Ok(term),
            _ => Ok(self.terms.machine(&machine)),
        }
    }

    /// The terms of some phases, if they have fewer activities together than `to_beat`.
    fn all_under(&mut self, phases: &[Phase], to_beat: usize) -> Attempt<Vec<Term>> {
        let least: usize = phases.iter().map(|phase| self.least_cost(phase)).sum();
        let mut least_so_far = 0;
        let mut cost = 0;
        let mut terms = Vec::with_capacity(phases.len());
        for phase in phases {
            if cost + (least - least_so_far) >= to_beat {
                return Err(Stop::DoesNotApply);
            }
            // The rest is likely to grow as those so far have.
            let expected = cost.saturating_mul(least).checked_div(least_so_far);
            if expected.is_some_and(|all| all > to_beat.saturating_mul(GIVE_UP_PERCENT) / 100) {
                return Err(Stop::DoesNotApply);
            }
            let term = self.of_phase(phase)?;
            least_so_far += self.least_cost(phase);
            cost += self.terms.cost(term);
            terms.push(term);
        }
        if cost >= to_beat {
            return Err(Stop::DoesNotApply);
        }
        Ok(terms)
    }

    /// Some edges of a stretch, as moves between the states of its space.
    fn moves(&self, stretch: &Stretch, edges: &[Edge]) -> impl Iterator<Item = Move<Term>> {
        edges.iter().map(|edge| Move {
            from: stretch.states[edge.from],
            child: self.problem.term(edge.child),
            to: stretch.states[edge.to],
        })
    }

    fn cost(&self, t: TransitionId) -> usize {
        self.terms.cost(self.problem.term(t))
    }

    /// The activities of a phase if none is repeated.
    fn least_cost(&self, phase: &Phase) -> usize {
        phase.steps.iter().map(|&t| self.cost(t)).sum()
    }
}
