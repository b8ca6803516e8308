//! The fallbacks that replace the nets inside a hybrid model by plain POWL 2.0. The paper calls
//! this step the fall-through.
//!
//! Each net becomes a [`problem`] over [`term`]s, for which [`exact`] or [`approximate`] finds one
//! term. That is then written out, with a copy of a child for each place where it occurs.

mod approximate;
mod convert;
mod exact;
mod markings;
mod opening;
mod problem;
mod space;
mod stop;
mod stubborn;
mod term;
mod work;
mod workbench;

use rustc_hash::FxHashMap;
use wf2powl_model::{Model, ModelBuilder, Node, NodeId};
use wf2powl_net::{Meter, WorkflowNet};

use self::problem::Problem;
use self::stop::Stop;
use self::term::{Frequency, Shape, Term, Terms};
use self::workbench::Workbench;
use crate::{Error, Fallback, MixedRegion, Options};

/// `regions` describes the nets of `hybrid` in order, and learns how much each grew.
pub(crate) fn replace_nets(
    hybrid: &Model,
    original: &WorkflowNet,
    regions: &mut [MixedRegion],
    options: &Options,
) -> Result<Model, Error> {
    let _span = tracing::debug_span!("fallback").entered();
    let mut replacement = Replacement {
        builder: ModelBuilder::with_capacity(hybrid.node_count()),
        hybrid,
        original,
        options,
        finished: Vec::with_capacity(hybrid.node_count()),
        regions,
        replaced: Vec::new(),
        growth: 0,
        shared: match options.fallback {
            Fallback::Approximate => approximate::shared_work(hybrid, options.budget),
            _ => exact::shared_work(),
        },
    };
    for node in hybrid.nodes() {
        let finished = match node.net() {
            Some(net) => replacement.region(node, net)?,
            None => replacement.copy(node)?,
        };
        convert::set_frequency(&mut replacement.builder, finished.id, Frequency::of(node));
        replacement.finished.push(finished);
    }
    let root = replacement.finished(hybrid.root().id()).id;
    let mut builder = replacement.builder;
    mark_copies(&mut builder, root);
    builder.finish(root).map_err(Error::of_own_model)
}

/// What has become of a node of the hybrid model.
#[derive(Clone, Copy)]
struct Finished {
    id: NodeId,
    activities: usize,
}

struct Replacement<'a> {
    builder: ModelBuilder,
    hybrid: &'a Model,
    original: &'a WorkflowNet,
    options: &'a Options,
    /// For each node of the hybrid model so far.
    finished: Vec<Finished>,
    regions: &'a mut [MixedRegion],
    /// The nodes of the regions so far, which are sorted.
    replaced: Vec<NodeId>,
    /// The sum of their growth.
    growth: usize,
    /// The work that all regions share, so that many regions cannot take for ever.
    shared: Meter,
}

impl Replacement<'_> {
    fn finished(&self, node: NodeId) -> Finished {
        self.finished[node.index()]
    }

    fn activities_below(&self, node: Node<'_>) -> usize {
        let children = node.children().map(|child| self.finished(child.id()));
        children.map(|child| child.activities).sum()
    }

    fn copy(&mut self, node: Node<'_>) -> Result<Finished, Error> {
        let children = node.children().map(|child| self.finished(child.id()).id);
        let children: Vec<NodeId> = children.collect();
        let id = self.builder.rebuild(node, &children);
        Ok(Finished {
            id: id.map_err(Error::of_own_model)?,
            activities: usize::from(node.label().is_some()) + self.activities_below(node),
        })
    }

    fn region(&mut self, node: Node<'_>, net: &WorkflowNet) -> Result<Finished, Error> {
        let number = self.replaced.len();
        if number >= self.regions.len() {
            return Err(Error::Internal("a region is missing"));
        }
        let mut bench = Workbench::new(self.hybrid);
        let term_of = |child: Node<'_>| {
            let activities = self.finished(child.id()).activities;
            bench.terms.child(child, activities)
        };
        let terms: Vec<Term> = node.children().map(term_of).collect();
        let problem = Problem::of_net(net, &terms)?;

        let before = self.activities_below(node);
        let max_activities = before.saturating_add(self.options.max_growth - self.growth);
        let is_exact = self.options.fallback == Fallback::Exact;
        let attempt = if is_exact {
            let limits = space::Limits {
                markings: self.options.budget.max_states(),
                activities: max_activities,
            };
            exact::solve(&mut bench, &problem, limits, &mut self.shared)
        } else {
            approximate::solve(&mut bench, &problem, &mut self.shared)
        };
        let region = || Box::new(self.regions[number].clone());
        let term = match attempt {
            Ok(term) if bench.terms.cost(term) <= max_activities => term,
            Ok(_) | Err(Stop::TooManyActivities) => {
                let mut region = region();
                let limit = self.options.max_growth;
                tracing::debug!("{region}: the limit of {limit} added activities is hit");
                if let Ok(term) = attempt {
                    region.growth = bench.terms.cost(term) - before;
                }
                return Err(Error::TooMuchGrowth { region, limit });
            }
            Err(Stop::Failed(error)) => return Err(error),
            Err(_) => return Err(Error::FallbackBudget(region())),
        };

        let activities = bench.terms.cost(term);
        tracing::debug!(
            "{}: the {} fallback has {activities} activities for {before}",
            self.regions[number],
            self.options.fallback
        );
        self.regions[number].growth = activities.saturating_sub(before);
        self.growth += self.regions[number].growth;
        self.forgive_inner_growth(node, before.saturating_sub(activities));
        self.replaced.push(node.id());

        let id = self.write(&bench.terms, term)?;
        if !is_exact {
            self.builder.mark_approximate(id);
        }
        Ok(Finished { id, activities })
    }

    /// A region that opens the regions inside it may do with fewer copies than they had made.
    fn forgive_inner_growth(&mut self, node: Node<'_>, mut saved: usize) {
        let mut inside = node.descendants();
        while saved > 0
            && let Some(inner) = inside.next()
        {
            if let Ok(number) = self.replaced.binary_search(&inner.id()) {
                let part = saved.min(self.regions[number].growth);
                self.regions[number].growth -= part;
                self.growth -= part;
                saved -= part;
            }
        }
    }

    /// Writes a term out. A child is copied for each use but the last, which takes the child
    /// itself: only then may it become skippable or repeatable.
    fn write(&mut self, terms: &Terms, root: Term) -> Result<NodeId, Error> {
        let mut uses_left: FxHashMap<NodeId, usize> = FxHashMap::default();
        let mut stack = vec![root];
        while let Some(term) = stack.pop() {
            let form = terms.form(term);
            stack.extend(&form.children);
            if let Shape::Child(child) = form.shape {
                *uses_left.entry(child).or_default() += 1;
            }
        }
        convert::write(terms, &mut self.builder, root, |builder, term| {
            Ok(match terms.form(term).shape {
                Shape::Activity(t) => Some(builder.transition(self.original, t)),
                Shape::Child(child) => {
                    let id = self.finished[child.index()].id;
                    let left = uses_left.entry(child).or_default();
                    *left -= 1;
                    if *left == 0 {
                        Some(id)
                    } else {
                        let model = builder.node(id).to_model();
                        Some(builder.graft(model.root()))
                    }
                }
                _ => None,
            })
        })
    }
}

/// Flags the activities whose transition has several leaves.
fn mark_copies(builder: &mut ModelBuilder, root: NodeId) {
    let nodes = builder.node(root).descendants();
    let activities = nodes.filter(|node| node.label().is_some());
    let mut leaves: Vec<_> = activities.map(|n| (n.transition(), n.id())).collect();
    leaves.sort_unstable();
    for copies in leaves.chunk_by(|a, b| a.0 == b.0) {
        if copies.len() > 1 {
            copies.iter().for_each(|&(_, leaf)| builder.mark_copy(leaf));
        }
    }
}
