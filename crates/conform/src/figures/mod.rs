//! The figures of each node and edge of a model: how often it runs, where the log deviates from it,
//! and how long it takes.
//!
//! ```
//! use wf2powl_conform::figures::Figures;
//! use wf2powl_conform::{Options, check};
//! use wf2powl_log::Log;
//! use wf2powl_model::ModelBuilder;
//!
//! let mut builder = ModelBuilder::new();
//! let (bill, pay) = (builder.activity("Bill"), builder.activity("Pay"));
//! let root = builder.sequence(&[bill, pay])?;
//! let model = builder.finish(root)?;
//! let log = Log::from_traces([vec!["Bill", "Pay"], vec!["Bill", "Remind"]]);
//!
//! let figures = Figures::new(&model, &log, &check(&model, &log, &Options::default())?)?;
//! assert_eq!(figures.node(pay).skipped, 1);
//! assert_eq!(figures.node(bill).inserted, 1); // "Remind" follows it
//! assert_eq!(figures.node(root).deviating_cases, 1);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! An alignment names only activities. Where several runs of the model have those, the figures are
//! of one that repeats inner nodes rather than outer ones, leaves a skippable node out rather than
//! running it empty, and takes the fewest edges of a choice graph between two activities.

// `replay` rebuilds the `run` of an alignment on the `tree`, after `lookahead` has searched the
// concurrent nodes with the `automaton` of their `game`. `tally` and `clock` read the run.
mod automaton;
mod clock;
mod game;
mod lookahead;
mod node;
mod replay;
mod run;
mod tally;
mod tree;

use wf2powl_graph::Rows;
use wf2powl_log::{CaseId, Log};
use wf2powl_model::{Model, NodeId};
use wf2powl_net::Meter;

use self::clock::Clock;
pub use self::node::{Insertion, NodeFigures, Times};
use self::replay::Replayer;
use self::run::{Failure, Run};
use self::tally::Tally;
use self::tree::Tree;
use crate::alignment::Alignment;
use crate::conformance::Conformance;
use crate::error::Error;

/// The steps and words of memory that the searches may take: for all alignments, for one of them,
/// and beyond both for each move.
const WORK_FOR_ALL: usize = 500_000_000;
const WORK_FOR_ONE: usize = 50_000_000;
const WORK_FOR_A_MOVE: usize = 500;

/// The figures of all nodes of a model.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Figures {
    nodes: Vec<NodeFigures>,
    left_out_cases: usize,
}

impl Figures {
    /// Counts and measures along the alignment of each case.
    ///
    /// # Errors
    /// [`Error::Internal`] if an alignment is no run of the model.
    ///
    /// # Panics
    /// It may if `model` and `log` are not the ones that were checked.
    pub fn new(model: &Model, log: &Log, conformance: &Conformance) -> Result<Self, Error> {
        let _span = tracing::debug_span!("figures").entered();
        let timed = log.cases().filter(|_| log.has_times());
        let timed = timed.map(|case| (case.variant().id().index() as u32, case.id()));
        let cases_of_variant: Rows<CaseId> = Rows::new(log.variant_count(), timed);
        let aligned = log
            .variants()
            .filter_map(|variant| Some((variant, conformance.alignment(variant.id())?)));

        let mut tally = Tally::new(model);
        let mut clock = Clock::new(model);
        let mut left_out_cases = log.case_count();
        for_each_run(model, aligned, |variant, alignment, run| {
            left_out_cases -= variant.case_count();
            tally.add(variant, alignment.moves(), run);
            for &case in cases_of_variant.row(variant.id().index() as u32) {
                clock.add(run, log.case(case));
            }
        })?;
        let mut nodes = tally.finish();
        clock.write_to(&mut nodes, model);
        Ok(Self {
            nodes,
            left_out_cases,
        })
    }

    /// The figures of a node of the model.
    pub fn node(&self, id: NodeId) -> &NodeFigures {
        &self.nodes[id.index()]
    }

    /// The figures of all nodes, by [`NodeId::index`].
    pub fn nodes(&self) -> &[NodeFigures] {
        &self.nodes
    }

    /// The cases that are in no figure: the undecided ones, and any whose run through a net or a
    /// repeated partial order was too hard to find.
    pub fn left_out_cases(&self) -> usize {
        self.left_out_cases
    }
}

/// Where one alignment leads through the model.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Path {
    /// The nodes that run, sorted.
    pub nodes: Vec<NodeId>,
    /// The edges that are taken, sorted: a choice graph, and a position among its edges.
    pub edges: Vec<(NodeId, usize)>,
    /// For each move, the node at which it lies: see [`NodeFigures::inserted`].
    pub places: Vec<NodeId>,
}

/// The path of each of some alignments with `model`; `None` where it was too hard to find.
///
/// # Errors
/// [`Error::Internal`] if an alignment is no run of the model.
pub fn paths(model: &Model, alignments: &[&Alignment]) -> Result<Vec<Option<Path>>, Error> {
    let mut paths = vec![None; alignments.len()];
    for_each_run(
        model,
        alignments.iter().copied().enumerate(),
        |nth, alignment, run| {
            let ran = run
                .executions
                .iter()
                .filter(|execution| !execution.is_bypass);
            paths[nth] = Some(Path {
                nodes: distinct(ran.map(|execution| execution.node).collect()),
                edges: distinct(run.edges.clone()),
                places: tally::places(model, alignment.moves())
                    .map(|(node, _)| node)
                    .collect(),
            });
        },
    )?;
    Ok(paths)
}

/// Visits the run of each alignment, but for those that exceed the limits of work.
fn for_each_run<'a, K>(
    model: &Model,
    alignments: impl Iterator<Item = (K, &'a Alignment)>,
    mut visit: impl FnMut(K, &Alignment, &Run),
) -> Result<(), Error> {
    let mut meter = Meter::new(WORK_FOR_ALL);
    let Ok(tree) = Tree::new(model, &mut Meter::new(WORK_FOR_ONE)) else {
        tracing::debug!("the limit was hit in the search for a net's silent run");
        return Ok(());
    };
    let mut replayer = Replayer::new(&tree);
    for (key, alignment) in alignments {
        let allowance = WORK_FOR_A_MOVE.saturating_mul(alignment.moves().len());
        meter = Meter::new(meter.left().saturating_add(allowance));
        let mut share = meter.split_off(WORK_FOR_ONE.saturating_add(allowance));
        match replayer.replay(alignment.moves(), &mut share) {
            Ok(run) => visit(key, alignment, run),
            Err(Failure::OutOfWork) => tracing::debug!("the limit was hit in the search for a run"),
            Err(Failure::NoRun(node)) => {
                return Err(Error::Internal(format!(
                    "an alignment is no run of node {}",
                    node.index()
                )));
            }
        }
        meter.take_back(share);
    }
    Ok(())
}

fn distinct<T: Ord>(mut items: Vec<T>) -> Vec<T> {
    items.sort_unstable();
    items.dedup();
    items
}
