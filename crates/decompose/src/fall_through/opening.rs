//! A collapsed child is not atomic: where it can overlap with another step, the interleavings only
//! show once it is opened into the steps that it consists of.

use rustc_hash::FxHashMap;
use wf2powl_model::{ModelBuilder, NodeId};
use wf2powl_net::{PetriNet, PlaceId, TransitionId};

use super::problem::Problem;
use super::space::{Meter, Space, enabled, without};
use super::term::{SILENT, Shape, Term, Terms};
use crate::piece::{FreshPlaces, Step};

/// The terms of one region, and the builder that holds its children.
pub(super) struct Workbench<'a> {
    pub(super) builder: &'a mut ModelBuilder,
    /// The net that the leaves come from.
    original: &'a PetriNet,
    pub(super) terms: Terms,
    pub(super) meter: Meter,
    /// The children that were looked into, as terms over new leaves.
    insides: FxHashMap<NodeId, Term>,
}

impl<'a> Workbench<'a> {
    pub(super) fn new(builder: &'a mut ModelBuilder, original: &'a PetriNet, work: usize) -> Self {
        Self {
            builder,
            original,
            terms: Terms::new(),
            meter: Meter(work),
            insides: FxHashMap::default(),
        }
    }

    /// Writes a term out into the builder. A child is copied for each use but the last, which
    /// takes the child itself: only then may it get marks.
    pub(super) fn build(self, root: Term) -> Result<NodeId, crate::Error> {
        let child_of = |term| match self.terms.form(term).shape {
            Shape::Child(child) => Some(child),
            _ => None,
        };
        let mut uses: FxHashMap<NodeId, usize> = FxHashMap::default();
        let mut stack = vec![root];
        while let Some(term) = stack.pop() {
            stack.extend(&self.terms.form(term).children);
            child_of(term)
                .into_iter()
                .for_each(|child| *uses.entry(child).or_default() += 1);
        }
        Ok(self.terms.build(self.builder, root, |builder, term| {
            let child = child_of(term)?;
            let left = uses.get_mut(&child)?;
            *left -= 1;
            if *left == 0 {
                return Some(child);
            }
            let original = builder.node(child).to_model();
            Some(builder.graft(original.root()))
        })?)
    }

    /// The problem with each of the `chosen` transitions replaced by atomic steps.
    pub(super) fn open(&mut self, problem: &Problem, chosen: &[bool]) -> Option<Problem> {
        let mut fresh = FreshPlaces::after(&problem.net);
        let mut steps = Vec::new();
        let mut pending: Vec<(Step<Term>, bool)> = problem
            .steps()
            .into_iter()
            .zip(chosen.iter().copied())
            .collect();
        while let Some((step, is_chosen)) = pending.pop() {
            if !is_chosen || self.terms.is_atomic(step.child) {
                steps.push(step);
                continue;
            }
            self.meter
                .spend(self.terms.cost(step.child).saturating_mul(200))?;
            let inner = self.unfold(&step, &mut fresh)?;
            pending.extend(inner.into_iter().map(|step| (step, true)));
        }
        Some(Problem::new(steps)?.fused())
    }

    /// The net of a term, down to its atomic parts and its children, in place of `step`.
    fn unfold(&mut self, step: &Step<Term>, fresh: &mut FreshPlaces) -> Option<Vec<Step<Term>>> {
        let form = self.terms.form(step.child).clone();
        let term = match form.shape {
            Shape::Child(child) => {
                let inside = self.inside(child)?;
                self.terms.marked(inside, form.skippable, form.repeatable)
            }
            _ => step.child,
        };
        let mut scratch = ModelBuilder::new();
        let terms = &self.terms;
        let root = terms.build(&mut scratch, term, |scratch, part| {
            let form = terms.form(part);
            let stays = terms.is_atomic(part) || matches!(form.shape, Shape::Child(_));
            stays.then(|| Terms::placeholder(scratch, part))
        });
        let model = scratch.finish(root.ok()?).ok()?;
        let (net, leaves) = model.to_net_with_leaves();

        let places: Vec<PlaceId> = net.places().map(|_| fresh.take()).collect();
        let outer = |set: &[PlaceId]| set.iter().map(|p| places[p.index()]).collect::<Vec<_>>();
        let mut steps = vec![
            Step::new(&step.inputs, SILENT, &outer(&[net.source()])),
            Step::new(&outer(&[net.sink()]), SILENT, &step.outputs),
        ];
        for (t, leaf) in net.transitions().zip(leaves) {
            // The net already stands for the marks.
            let part = leaf.map_or(SILENT, |leaf| Terms::of_placeholder(model.node(leaf)));
            let part = self.terms.unmarked(part);
            steps.push(Step::new(
                &outer(net.inputs(t)),
                part,
                &outer(net.outputs(t)),
            ));
        }
        Some(steps)
    }

    /// A child as a term over plain leaves.
    fn inside(&mut self, child: NodeId) -> Option<Term> {
        if let Some(&term) = self.insides.get(&child) {
            return Some(term);
        }
        let model = self.builder.node(child).to_model().simplify();
        let term = Terms::fold(
            self,
            |own| &mut own.terms,
            &model,
            |own, node, children| {
                if !node.is_leaf() {
                    return Some(own.terms.like(node, children));
                }
                let leaf = match node.transition().filter(|_| node.label().is_some()) {
                    Some(t) => own.builder.transition(own.original, t),
                    None => return Some(SILENT),
                };
                Some(own.terms.child(own.builder.node(leaf), 1))
            },
        )?;
        self.insides.insert(child, term);
        Some(term)
    }
}

/// For each transition, whether another can fire while it runs. The space must hold all
/// interleavings.
pub(super) fn overlapping(problem: &Problem, space: &Space) -> Vec<bool> {
    let mut overlaps = vec![false; problem.terms.len()];
    let has_company = |from: u32, t: TransitionId| {
        let rest = without(space.marking(from), problem.net.inputs(t));
        enabled(&problem.net, &rest).next().is_some()
    };
    for edge in &space.edges {
        let overlap = &mut overlaps[edge.transition.index()];
        *overlap = *overlap || has_company(edge.from, edge.transition);
    }
    overlaps
}
