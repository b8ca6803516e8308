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
//! An alignment keeps where each run of a concurrent node begins, and the steps of each net. Where
//! several runs of the model have those and its activities, the figures are of one that repeats
//! inner nodes rather than outer ones, leaves a skippable node out rather than running it empty, and
//! takes the fewest edges of a choice graph between two activities.

// `replay` leads an alignment through the `tree`, with the `decisions` that the aligner took, and
// writes its `trail`. `tally` and `clock` read that.
mod clock;
mod decisions;
mod node;
mod replay;
mod silent_run;
mod tally;
mod trail;
mod tree;

use std::cell::LazyCell;

use wf2powl_graph::Rows;
use wf2powl_log::{CaseId, Log};
use wf2powl_model::{Model, NodeId};

use self::clock::Clock;
pub use self::node::{Insertion, NodeFigures, Times};
use self::replay::Replayer;
use self::tally::Tally;
use self::trail::{NoRun, Trail};
use self::tree::Tree;
use crate::aligner::{Aligner, decided};
use crate::alignment::{Alignment, Move};
use crate::alphabet::Alphabet;
use crate::budget::Budget;
use crate::conformance::Conformance;
use crate::error::Error;
use crate::options::Options;
use crate::problem::{Problem, Reference};
use crate::run::Route;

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

    /// The cases that are in no figure: the undecided ones. If it is too hard to tell whether a net
    /// of a hybrid model can run without an activity, that is all cases.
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

/// Visits the trail of each alignment.
fn for_each_run<'a, K>(
    model: &Model,
    alignments: impl Iterator<Item = (K, &'a Alignment)>,
    mut visit: impl FnMut(K, &Alignment, &Trail),
) -> Result<(), Error> {
    let options = Options::default();
    let mut budget = Budget::new(options.max_states, &|| false);
    let Some(tree) = decided(Tree::new(model, &mut budget))? else {
        tracing::debug!("the limit was hit in the search for a net's silent run");
        return Ok(());
    };
    let (mut replayer, mut of_game) = (Replayer::new(&tree), Trail::default());
    // An alignment that was stored without its marks gets them by being aligned again, leaf by leaf.
    let by_leaves = LazyCell::new(|| {
        Problem::new(Reference::Model(model), Alphabet::of_nodes(model), &options)
    });
    let mut aligner = None;
    for (key, alignment) in alignments {
        let marks = match &alignment.route {
            Route::Game(causes) => {
                of_game.follow_game(model.root().id(), alignment.moves(), causes);
                visit(key, alignment, &of_game);
                continue;
            }
            Route::Model(marks) => Some(&marks[..]),
            Route::Unknown => {
                let aligner = aligner.get_or_insert_with(|| Aligner::new(&by_leaves));
                aligner.marks_of(alignment.moves().iter().copied().filter_map(Move::leaf))?
            }
        };
        let Some(marks) = marks else { continue };
        let trail = replayer.replay(alignment, marks).map_err(|NoRun(node)| {
            Error::Internal(format!("an alignment is no run of node {}", node.index()))
        })?;
        visit(key, alignment, trail);
    }
    Ok(())
}

fn distinct<T: Ord>(mut items: Vec<T>) -> Vec<T> {
    items.sort_unstable();
    items.dedup();
    items
}
