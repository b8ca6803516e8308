//! Splitting a problem into the runs without some transition, and those that could hold it.

use std::cmp::Reverse;

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashSet;
use wf2powl_graph::{Rows, strong_components};
use wf2powl_model::Node;
use wf2powl_net::TransitionId;

use super::search::Search;
use crate::fallback::convert::StandIns;
use crate::fallback::problem::Problem;
use crate::fallback::space::Space;
use crate::fallback::stop::{Attempt, Stop, outcome};
use crate::fallback::term::Term;
use crate::fallback::work;
use crate::state_machine::{Machine, State};

/// How many splits are rated, of those that leave the least to do.
const MAX_RATED: usize = 24;
/// The share of a mixed region's activities that is guessed to be repeated for each further
/// alternative of a choice in it. It is below 1, as cases mostly share a beginning or an end.
const GROWTH_PER_CHOICE: f64 = 0.7;

/// Two sets of transitions, such that each complete run stays within one of them.
type Split = [Vec<TransitionId>; 2];

impl Search<'_, '_> {
    pub(super) fn by_cases(&mut self, problem: &Problem, space: &Space) -> Attempt<Term> {
        let mut rated = Vec::new();
        for [first, second] in self.splits(problem, space)?.iter().take(MAX_RATED) {
            let first = Problem::new(problem.steps_of(first))?;
            let second = Problem::new(problem.steps_of(second))?;
            let estimate = self.estimate(&first)? + self.estimate(&second)?;
            rated.push((estimate, [first, second]));
        }
        rated.sort_by(|a, b| a.0.total_cmp(&b.0));
        self.could_widen |= rated.len() > self.width;
        let mut best = None;
        for (_, cases) in rated.into_iter().take(self.width) {
            let found = outcome(self.either(&cases))?;
            best = self.bench.terms.smaller(best, found);
        }
        best.ok_or(Stop::DoesNotApply)
    }

    fn either(&mut self, cases: &[Problem]) -> Attempt<Term> {
        let mut machine = Machine::new(2, State::new(0), State::new(1));
        for case in cases {
            machine.add(machine.entry, self.decompose(case)?, machine.exit);
        }
        self.smallest(&machine)
    }

    /// A run with `t` holds only transitions that co-occur with `t`, and any other lacks `t`. If
    /// some transition never co-occurs with `t`, both cases are smaller than the problem.
    fn splits(&mut self, problem: &Problem, space: &Space) -> Attempt<Vec<Split>> {
        let mut seen = FxHashSet::default();
        let mut splits = Vec::new();
        let co_occurring = self.co_occurring(problem, space)?;
        for (t, others) in problem.net.transitions().zip(&co_occurring) {
            if others.is_full() || !seen.insert(others) {
                continue;
            }
            self.meter
                .spend(2 * space.edges.len() * work::PER_SORTED_EDGE)?;
            let with = space.on_complete_runs(|u| others.contains(u.index()));
            let without = space.on_complete_runs(|u| u != t);
            let mut split = [with, without];
            split.sort();
            splits.push(split);
        }
        splits.sort_by_cached_key(|split| {
            let terms = split.iter().flatten().map(|&t| problem.term(t));
            (self.bench.terms.total_cost(terms), split.clone())
        });
        splits.dedup();
        Ok(splits)
    }

    /// For each transition, those that occur with it in some complete run.
    fn co_occurring(&mut self, problem: &Problem, space: &Space) -> Attempt<Vec<FixedBitSet>> {
        let n = problem.terms.len();
        // Two unions of n bits for each edge, at 32 bits to a unit, and then each pair once.
        let unions = space.edges.len().saturating_mul(2 * n.div_ceil(32));
        self.meter.spend(unions.saturating_add(n * n))?;
        let successors = space.edges.iter().map(|e| (e.from.vertex(), e.to.vertex()));
        let successors = Rows::new(space.len(), successors);
        let (count, component) = strong_components(&successors, [Space::FIRST.vertex()]);
        let component = |state: State| component[state] as usize;

        // What can still fire from each component. Later components are complete first.
        let mut ahead = vec![FixedBitSet::with_capacity(n); count];
        let mut edges = space.edges.clone();
        edges.sort_by_key(|edge| Reverse(component(edge.from)));
        for edge in &edges {
            let ends = [component(edge.from), component(edge.to)];
            ahead[ends[0]].insert(edge.child.index());
            if let Ok([here, next]) = ahead.get_disjoint_mut(ends) {
                here.union_with(next);
            }
        }
        let mut together = vec![FixedBitSet::with_capacity(n); n];
        for edge in &edges {
            together[edge.child.index()].union_with(&ahead[component(edge.to)]);
        }
        // So far that is what can follow a transition. What can precede it is the mirror image.
        for t in 0..n {
            together[t].insert(t);
            for u in together[t].clone().ones() {
                together[u].insert(t);
            }
        }
        Ok(together)
    }

    /// A guess at a problem's cost: a mixed region grows with the number of its choices.
    fn estimate(&mut self, problem: &Problem) -> Attempt<f64> {
        let hybrid = self.hybrid(problem)?;
        let mut estimates: Vec<f64> = Vec::with_capacity(hybrid.node_count());
        for node in hybrid.nodes() {
            let estimate = if node.is_leaf() {
                self.cost(StandIns::term(node)?) as f64
            } else {
                let below = node.children().map(|child| estimates[child.id().index()]);
                below.sum::<f64>() * growth(node)
            };
            estimates.push(estimate);
        }
        Ok(estimates[hybrid.root().id().index()])
    }
}

fn growth(node: Node<'_>) -> f64 {
    let Some(net) = node.net() else { return 1.0 };
    let further = net
        .places()
        .map(|p| net.consumers(p).len().saturating_sub(1));
    1.0 + GROWTH_PER_CHOICE * further.sum::<usize>() as f64
}
