//! Splitting a problem into the runs without some transition, and those that could hold it.

use fixedbitset::FixedBitSet;
use wf2powl_graph::{Rows, strong_components};
use wf2powl_model::Node;

use super::Search;
use super::machine::Machine;
use crate::fall_through::problem::Problem;
use crate::fall_through::space::{Space, occurring};
use crate::fall_through::term::{Term, Terms};

/// How many splits are rated, of those that leave the least to do.
const MAX_RATED: usize = 24;

impl Search<'_, '_> {
    pub(super) fn by_cases(&mut self, problem: &Problem, space: &Space) -> Option<Term> {
        let mut rated = Vec::new();
        for split in self.splits(problem, space)?.into_iter().take(MAX_RATED) {
            let [with, without] =
                split.map(|set| Some(Problem::new(problem.steps_in(&set))?.fused()));
            let cases = [with?, without?];
            rated.push((self.estimate(&cases[0])? + self.estimate(&cases[1])?, cases));
        }
        rated.sort_by(|a, b| a.0.total_cmp(&b.0));
        self.has_more_cases |= rated.len() > self.width;
        let mut best = None;
        for (_, cases) in rated.into_iter().take(self.width) {
            let found = self.either(&cases);
            best = self.smaller(best, found);
        }
        best
    }

    fn either(&mut self, cases: &[Problem]) -> Option<Term> {
        let mut machine = Machine::new(2, 0, 1);
        for case in cases {
            machine.add(0, self.decompose(case)?, 1);
        }
        self.smallest_form(&machine)
    }

    /// Pairs of sets of transitions, such that each complete run stays within one of the two.
    fn splits(&mut self, problem: &Problem, space: &Space) -> Option<Vec<[FixedBitSet; 2]>> {
        let mut seen = rustc_hash::FxHashSet::default();
        let mut splits = Vec::new();
        for (t, company) in self.companies(problem, space)?.into_iter().enumerate() {
            if company.is_full() || !seen.insert(company.clone()) {
                continue;
            }
            self.bench.meter.spend(space.edges.len() * 16)?;
            let with = space.on_complete_runs(|u| company.contains(u.index()));
            let without = space.on_complete_runs(|u| u.index() != t);
            let mut split = [&with, &without].map(|edges| occurring(&problem.net, edges));
            split.sort();
            splits.push(split);
        }
        let weight = |set: &FixedBitSet| {
            let costs = set.ones().map(|t| self.cost(problem.terms[t]));
            costs.fold(0, usize::saturating_add)
        };
        splits.sort_by_cached_key(|s| (weight(&s[0]).saturating_add(weight(&s[1])), s.clone()));
        splits.dedup();
        Some(splits)
    }

    /// For each transition, those that occur with it in some complete run.
    fn companies(&mut self, problem: &Problem, space: &Space) -> Option<Vec<FixedBitSet>> {
        let n = problem.terms.len();
        self.bench
            .meter
            .spend((space.edges.len() * n.div_ceil(16)).saturating_add(n * n))?;
        let successors = Rows::new(space.len(), space.edges.iter().map(|e| (e.from, e.to)));
        let (count, component) = strong_components(&successors, [0]);
        let component = |state: u32| component[state as usize] as usize;
        let mut edges = space.edges.clone();
        edges.sort_by_key(|edge| std::cmp::Reverse(component(edge.from)));
        let mut ahead = vec![FixedBitSet::with_capacity(n); count];
        for edge in &edges {
            let (earlier, later) = ahead.split_at_mut(component(edge.from) + 1);
            let here = earlier.last_mut()?;
            here.insert(edge.transition.index());
            if let Some(next) = component(edge.to).checked_sub(component(edge.from) + 1) {
                here.union_with(&later[next]);
            }
        }
        let mut companies = vec![FixedBitSet::with_capacity(n); n];
        for edge in &edges {
            companies[edge.transition.index()].union_with(&ahead[component(edge.to)]);
        }
        for t in 0..n {
            companies[t].insert(t);
            companies[t]
                .clone()
                .ones()
                .for_each(|u| companies[u].insert(t));
        }
        Some(companies)
    }

    /// A guess at a problem's cost: a mixed region grows with the number of its choices.
    fn estimate(&mut self, problem: &Problem) -> Option<f64> {
        let hybrid = self.hybrid(problem)?;
        let mut estimates: Vec<f64> = Vec::with_capacity(hybrid.node_count());
        for node in hybrid.nodes() {
            let below: f64 = node
                .children()
                .map(|child| estimates[child.id().index()])
                .sum();
            estimates.push(match node.is_leaf() {
                true => self.cost(Terms::of_placeholder(node)) as f64,
                false => below * growth(node),
            });
        }
        estimates.pop()
    }
}

fn growth(node: Node<'_>) -> f64 {
    let choices = node.net().map_or(0, |net| {
        net.places()
            .map(|p| net.consumers(p).len().saturating_sub(1))
            .sum()
    });
    1.0 + 0.7 * choices as f64
}
