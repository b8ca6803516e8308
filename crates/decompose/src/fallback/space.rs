//! The markings of a problem, and the steps between them that lie on complete runs.

use wf2powl_graph::Rows;
use wf2powl_net::{Meter, PetriNet, PlaceId, TransitionId, tokens};

use super::markings::Markings;
use super::problem::Problem;
use super::stop::{Attempt, Stop};
use super::stubborn::Stubborn;
use super::term::{SILENT, Terms};
use super::work;
use crate::Error;
use crate::state_machine::{Move, State};

/// A transition that leads from one marking to another.
pub(super) type Edge = Move<TransitionId>;

/// In which orders concurrent steps are tried.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Interleavings {
    All,
    /// At least one for each trace: a silent choice that nothing can disturb is made at once.
    PerTrace,
    /// At least one for each concurrent run, by stubborn sets.
    PerRun,
}

/// The runs of a problem from one marking to another that use only some of its transitions.
/// All three lists are sorted.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Phase {
    pub(super) start: Vec<PlaceId>,
    pub(super) steps: Vec<TransitionId>,
    pub(super) end: Vec<PlaceId>,
}

impl Phase {
    /// All complete runs.
    pub(super) fn whole(problem: &Problem) -> Self {
        Self {
            start: vec![problem.net.source()],
            steps: problem.net.transitions().collect(),
            end: vec![problem.net.sink()],
        }
    }

    /// Leaves out the tokens that no step touches. They only remember something for later, so one
    /// phase serves all markings that differ in them.
    pub(super) fn between(
        net: &PetriNet,
        start: &[PlaceId],
        steps: Vec<TransitionId>,
        end: &[PlaceId],
    ) -> Self {
        debug_assert!(steps.is_sorted());
        let has = |t: &TransitionId| steps.binary_search(t).is_ok();
        let is_touched =
            |&p: &PlaceId| net.consumers(p).iter().any(has) || net.producers(p).iter().any(has);
        Self {
            start: start.iter().copied().filter(is_touched).collect(),
            end: end.iter().copied().filter(is_touched).collect(),
            steps,
        }
    }

    pub(super) fn has(&self, t: TransitionId) -> bool {
        self.steps.binary_search(&t).is_ok()
    }
}

/// Where an exploration gives up, beside the work that it may do.
#[derive(Clone, Copy)]
pub(super) struct Limits {
    pub(super) markings: usize,
    /// The activities in the terms of all edges.
    pub(super) activities: usize,
}

impl Limits {
    pub(super) const NONE: Self = Self::markings(usize::MAX);

    pub(super) const fn markings(markings: usize) -> Self {
        Self {
            markings,
            activities: usize::MAX,
        }
    }
}

/// The reachability graph of a phase, without the edges after which it cannot reach its end.
pub(super) struct Space {
    markings: Markings,
    /// Sorted by the state that they leave.
    pub(super) edges: Vec<Edge>,
    pub(super) last: State,
}

impl Space {
    pub(super) const FIRST: State = State::new(0);

    /// The space of a whole problem.
    pub(super) fn explore(
        terms: &Terms,
        problem: &Problem,
        interleavings: Interleavings,
        limits: Limits,
        meter: &mut Meter,
    ) -> Attempt<Self> {
        let whole = Phase::whole(problem);
        Self::of_phase(terms, problem, &whole, interleavings, limits, meter)
    }

    /// [`Interleavings::PerRun`] is only for whole problems, whose last marking enables nothing.
    pub(super) fn of_phase(
        terms: &Terms,
        problem: &Problem,
        phase: &Phase,
        interleavings: Interleavings,
        limits: Limits,
        meter: &mut Meter,
    ) -> Attempt<Self> {
        let net = &problem.net;
        let is_whole = phase.steps.len() == net.transition_count();
        let mut stubborn = (interleavings == Interleavings::PerRun).then(|| Stubborn::new(net));
        debug_assert!(stubborn.is_none() || phase.end == [net.sink()]);
        // States are numbered with 32 bits.
        let max_markings = limits.markings.min(i32::MAX as usize);
        let mut activities = Meter::new(limits.activities);

        let mut markings = Markings::new();
        markings.insert(&phase.start);
        let mut edges = Vec::with_capacity(4 * phase.steps.len());
        let mut steps = Vec::new();
        let mut next = Vec::new();
        let mut from = Self::FIRST;
        while from.index() < markings.len() {
            let marking = markings.get(from);
            meter.spend(tokens::enabling_work(net, marking))?;
            steps.clear();
            steps.extend(tokens::enabled(net, marking).filter(|&t| is_whole || phase.has(t)));
            if let Some(stubborn) = &mut stubborn
                && marking.len() > 1
            {
                steps = stubborn.smallest(marking, &steps, meter)?;
            } else if interleavings == Interleavings::PerTrace {
                prefer_silent_choice(problem, phase, &mut steps);
            }
            for &child in &steps {
                tokens::fire(net, markings.get(from), child, &mut next);
                meter.spend(work::PER_FIRING + next.len())?;
                let (to, is_new) = markings.insert(&next);
                if is_new {
                    if !tokens::is_safe(&next) {
                        return Err(Error::Internal("a part of a safe net is not safe").into());
                    }
                    meter.spend(work::PER_STORED_TOKEN * next.len())?;
                }
                if activities.spend(terms.cost(problem.term(child))).is_err() {
                    return Err(Stop::TooManyActivities);
                }
                edges.push(Edge { from, child, to });
            }
            if markings.len() > max_markings {
                return Err(Stop::TooManyStates);
            }
            from = State::new(from.index() + 1);
        }

        let Some(last) = markings.find(&phase.end) else {
            return Err(Error::Internal("a part of a sound net has no complete run").into());
        };
        let backwards = edges.iter().map(|e| (e.to.vertex(), e.from.vertex()));
        let finishes = Rows::new(markings.len(), backwards).reachable([last.vertex()]);
        edges.retain(|edge| finishes[edge.to]);
        Ok(Self {
            markings,
            edges,
            last,
        })
    }

    pub(super) fn len(&self) -> usize {
        self.markings.len()
    }

    pub(super) fn marking(&self, state: State) -> &[PlaceId] {
        self.markings.get(state)
    }

    /// Overwrites `rest` with the tokens that an edge leaves where they are.
    pub(super) fn bystanders(&self, net: &PetriNet, edge: &Edge, rest: &mut Vec<PlaceId>) {
        rest.clear();
        rest.extend_from_slice(self.marking(edge.from));
        tokens::take(rest, net.inputs(edge.child));
    }

    /// The transitions of the complete runs that use only `allowed` ones, sorted.
    pub(super) fn on_complete_runs(
        &self,
        allowed: impl Fn(TransitionId) -> bool,
    ) -> Vec<TransitionId> {
        let mut edges = self.edges.clone();
        edges.retain(|edge| allowed(edge.child));
        let forwards = edges.iter().map(|e| (e.from.vertex(), e.to.vertex()));
        let backwards = forwards.clone().map(|(from, to)| (to, from));
        let reached = Rows::new(self.len(), forwards).reachable([Self::FIRST.vertex()]);
        let finishes = Rows::new(self.len(), backwards).reachable([self.last.vertex()]);
        edges.retain(|edge| reached[edge.from] && finishes[edge.to]);
        occurring(&edges)
    }
}

/// The transitions of some edges, sorted.
pub(super) fn occurring(edges: &[Edge]) -> Vec<TransitionId> {
    let mut transitions: Vec<TransitionId> = edges.iter().map(|edge| edge.child).collect();
    transitions.sort_unstable();
    transitions.dedup();
    transitions
}

/// If `enabled` holds a free choice among silent steps, keeps only that.
///
/// Nothing else can take its tokens, and the end does not want them, so every run from here makes
/// the choice. Making it first changes no trace. It also shortens the rest of the run, so a cycle
/// of such choices cannot put the other steps off for ever.
fn prefer_silent_choice(problem: &Problem, phase: &Phase, enabled: &mut Vec<TransitionId>) {
    let net = &problem.net;
    let is_silent_choice = |&&t: &&TransitionId| {
        let is_alternative =
            |&u: &TransitionId| problem.term(u) == SILENT && net.inputs(u) == net.inputs(t);
        let is_only_for_it = |&p: &PlaceId| {
            let mut consumers = net.consumers(p).iter().filter(|&&u| phase.has(u));
            !phase.end.contains(&p) && consumers.all(is_alternative)
        };
        problem.term(t) == SILENT && net.inputs(t).iter().all(is_only_for_it)
    };
    if let Some(&t) = enabled.iter().find(is_silent_choice) {
        enabled.retain(|&u| net.inputs(u) == net.inputs(t));
    }
}
