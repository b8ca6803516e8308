//! The paper's fall-through: replaces the nets inside a hybrid model by plain POWL 2.0.

mod approximate;
mod exact;
mod opening;
mod problem;
mod space;
mod term;

use rustc_hash::FxHashMap;
use wf2powl_model::{Model, ModelBuilder, NodeId};
use wf2powl_net::WorkflowNet;

use self::opening::Workbench;
use self::problem::Problem;
use self::space::Meter;
use crate::{Error, Fallback, MixedRegion, Options};

/// The work that one region may take for each state of the budget.
const WORK_PER_STATE: usize = 400;
/// The least work for a region, so that a small budget limits the states and nothing else.
const MIN_WORK: usize = 20_000_000;
/// The work that all regions share for improving on their first exact model.
const POLISH: usize = 400_000_000;

/// `regions` describes the nets of `hybrid` in order, and learns how much each grew.
pub(crate) fn replace_nets(
    hybrid: &Model,
    original: &WorkflowNet,
    regions: &mut [MixedRegion],
    options: &Options,
) -> Result<Model, Error> {
    let _span = tracing::debug_span!("fallback").entered();
    let work = options
        .budget
        .max_states()
        .saturating_mul(WORK_PER_STATE)
        .max(MIN_WORK);
    let mut replacement = Replacement {
        builder: ModelBuilder::with_capacity(hybrid.node_count()),
        original,
        options,
        work,
        shared: Meter(match options.fallback {
            // Opening nested regions again and again would take quadratic time.
            Fallback::Approximate => work.saturating_add(hybrid.node_count().saturating_mul(2000)),
            _ => POLISH,
        }),
        growth: 0,
    };
    // For each node of the hybrid model, its new node and the number of activities in that.
    let mut built: Vec<(NodeId, usize)> = Vec::with_capacity(hybrid.node_count());
    let mut regions = regions.iter_mut();
    for node in hybrid.nodes() {
        let below: Vec<_> = node
            .children()
            .map(|child| built[child.id().index()])
            .collect();
        let (id, activities) = match node.net() {
            Some(net) => {
                let region = regions
                    .next()
                    .ok_or(Error::Internal("a region is missing"))?;
                replacement.region(net, &below, region)?
            }
            None => {
                let (children, counts): (Vec<NodeId>, Vec<usize>) = below.into_iter().unzip();
                let own = usize::from(node.label().is_some());
                (
                    replacement.builder.rebuild(node, &children)?,
                    own + counts.iter().sum::<usize>(),
                )
            }
        };
        if node.is_skippable() {
            replacement.builder.make_skippable(id);
        }
        if node.is_repeatable() {
            replacement.builder.make_repeatable(id);
        }
        built.push((id, activities));
    }
    let (mut builder, (root, _)) = (replacement.builder, built[hybrid.root().id().index()]);
    mark_copies(&mut builder, root);
    Ok(builder.finish(root)?)
}

struct Replacement<'a> {
    builder: ModelBuilder,
    original: &'a WorkflowNet,
    options: &'a Options,
    work: usize,
    shared: Meter,
    growth: usize,
}

impl Replacement<'_> {
    fn region(
        &mut self,
        net: &WorkflowNet,
        children: &[(NodeId, usize)],
        region: &mut MixedRegion,
    ) -> Result<(NodeId, usize), Error> {
        let is_exact = self.options.fallback == Fallback::Exact;
        let work = if is_exact { self.work } else { self.shared.0 };
        let mut bench = Workbench::new(&mut self.builder, self.original, work);
        let terms = (children.iter())
            .map(|&(child, activities)| bench.terms.child(bench.builder.node(child), activities));
        let problem = Problem {
            net: net.clone(),
            terms: terms.collect(),
        };
        let term = if is_exact {
            exact::solve(
                &mut bench,
                problem,
                self.options.budget.max_states(),
                &mut self.shared,
            )
        } else {
            let term = approximate::solve(&mut bench, problem);
            self.shared.0 = bench.meter.0;
            term
        };
        let term = term.ok_or_else(|| Error::FallbackBudget(Box::new(region.clone())))?;

        let activities = bench.terms.cost(term);
        region.growth = activities.saturating_sub(children.iter().map(|&(_, count)| count).sum());
        self.growth = self.growth.saturating_add(region.growth);
        if self.growth > self.options.max_growth {
            let (region, limit) = (Box::new(region.clone()), self.options.max_growth);
            return Err(Error::TooMuchGrowth { region, limit });
        }
        let id = bench.build(term)?;
        if !is_exact {
            self.builder.mark_approximate(id);
        }
        Ok((id, activities))
    }
}

fn mark_copies(builder: &mut ModelBuilder, root: NodeId) {
    let activities = builder
        .node(root)
        .descendants()
        .filter(|node| node.label().is_some());
    let mut leaves: FxHashMap<_, Vec<NodeId>> = FxHashMap::default();
    activities.for_each(|leaf| leaves.entry(leaf.transition()).or_default().push(leaf.id()));
    let copies = leaves
        .into_values()
        .filter(|leaves| leaves.len() > 1)
        .flatten();
    copies.for_each(|leaf| builder.mark_copy(leaf));
}
