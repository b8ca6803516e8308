//! Counting runs, edges and deviations, variant by variant.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use wf2powl_log::{ActivityId, Variant, VariantId};
use wf2powl_model::{Kind, Model, NodeId};

use super::node::{Insertion, NodeFigures};
use super::trail::Trail;
use crate::alignment::Move;

pub(super) struct Tally<'a> {
    model: &'a Model,
    parents: Vec<Option<NodeId>>,
    nodes: Vec<NodeFigures>,
    /// By node, so that the cases of a variant count once however often it passes there.
    latest: Vec<Latest>,
    insertions: BTreeMap<(NodeId, bool, ActivityId), (Insertion, Option<VariantId>)>,
}

/// The latest variant whose cases were added to each count of cases.
#[derive(Clone, Copy, Default)]
struct Latest {
    running: Option<VariantId>,
    skipping: Option<VariantId>,
    deviating: Option<VariantId>,
}

/// For each move, the node at which it lies, and whether no synchronous move comes before it.
///
/// Model moves are no landmarks: their order among the log moves next to them is arbitrary.
pub(super) fn places<'a>(
    model: &Model,
    moves: &'a [Move],
) -> impl Iterator<Item = (NodeId, bool)> + use<'a> {
    let matched = |step: &Move| step.event().and(step.leaf());
    let mut landmark = (
        moves.iter().find_map(matched).unwrap_or(model.root().id()),
        true,
    );
    moves.iter().map(move |step| {
        if let Some(leaf) = matched(step) {
            landmark = (leaf, false);
        }
        (step.leaf().unwrap_or(landmark.0), landmark.1)
    })
}

impl<'a> Tally<'a> {
    pub(super) fn new(model: &'a Model) -> Self {
        let mut parents = vec![None; model.node_count()];
        let mut nodes = vec![NodeFigures::default(); model.node_count()];
        for node in model.nodes() {
            for child in node.children() {
                parents[child.id().index()] = Some(node.id());
            }
            if node.kind() == Kind::ChoiceGraph {
                nodes[node.id().index()].edges = vec![0; node.edges().len()];
            }
        }
        Self {
            model,
            parents,
            nodes,
            latest: vec![Latest::default(); model.node_count()],
            insertions: BTreeMap::new(),
        }
    }

    pub(super) fn add(&mut self, variant: Variant<'_>, moves: &[Move], run: &Trail) {
        let cases = variant.case_count() as u64;
        for execution in &run.executions {
            let node = execution.node.index();
            if execution.is_bypass {
                self.nodes[node].bypassed += cases;
                continue;
            }
            self.nodes[node].runs += cases;
            if is_new(&mut self.latest[node].running, variant) {
                self.nodes[node].cases += cases;
            }
        }
        for &(graph, edge) in &run.edges {
            self.nodes[graph.index()].edges[edge] += cases;
        }
        for (&step, (node, is_before)) in moves.iter().zip(places(self.model, moves)) {
            match step {
                Move::Sync { .. } => self.nodes[node.index()].matched += cases,
                Move::Model { .. } => {
                    self.nodes[node.index()].skipped += cases;
                    self.add_deviating_cases(node, variant, true);
                }
                Move::Log { event } => {
                    self.nodes[node.index()].inserted += cases;
                    self.add_deviating_cases(node, variant, false);
                    let activity = variant.trace()[event as usize];
                    let none = Insertion {
                        activity,
                        is_before,
                        events: 0,
                        cases: 0,
                    };
                    let (insertion, latest) = self
                        .insertions
                        .entry((node, is_before, activity))
                        .or_insert((none, None));
                    insertion.events += cases;
                    if is_new(latest, variant) {
                        insertion.cases += cases;
                    }
                }
            }
        }
    }

    /// Counts the variant at a node and around it. Once it meets a node that has counted the
    /// variant, all further out have too.
    fn add_deviating_cases(&mut self, node: NodeId, variant: Variant<'_>, is_skip: bool) {
        let cases = variant.case_count() as u64;
        for node in std::iter::successors(Some(node), |node| self.parents[node.index()]) {
            let latest = &mut self.latest[node.index()];
            let figures = &mut self.nodes[node.index()];
            let is_first_deviation = is_new(&mut latest.deviating, variant);
            let is_first_skip = is_skip && is_new(&mut latest.skipping, variant);
            if is_first_deviation {
                figures.deviating_cases += cases;
            }
            if is_first_skip {
                figures.skipped_cases += cases;
            }
            if !is_first_deviation && !is_first_skip {
                break;
            }
        }
    }

    /// The figures of each node, without times.
    pub(super) fn finish(mut self) -> Vec<NodeFigures> {
        for ((node, ..), (insertion, _)) in self.insertions {
            self.nodes[node.index()].insertions.push(insertion);
        }
        // Children come before their parents, so each is complete when it is added to its parent.
        for (node, parent) in self.parents.into_iter().enumerate() {
            self.nodes[node]
                .insertions
                .sort_by_key(|insertion| Reverse(insertion.events));
            let NodeFigures {
                matched,
                skipped,
                inserted,
                ..
            } = self.nodes[node];
            if let Some(parent) = parent {
                let parent = &mut self.nodes[parent.index()];
                parent.matched += matched;
                parent.skipped += skipped;
                parent.inserted += inserted;
            }
        }
        self.nodes
    }
}

fn is_new(latest: &mut Option<VariantId>, variant: Variant<'_>) -> bool {
    latest.replace(variant.id()) != Some(variant.id())
}
