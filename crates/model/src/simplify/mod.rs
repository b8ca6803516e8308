//! Rewriting a model into what a modeller would draw. Every rule keeps the language.
//!
//! Each node becomes a [`term`], bottom-up. A graph is first turned into [`junctions`] with terms
//! on its arcs, shrunk by [`series_parallel`] rules and cut into [`stages`]; what is left is
//! prime, and stays a graph. [`emit`] writes the terms out as a model.

mod between;
mod emit;
mod junctions;
mod prime;
mod series_parallel;
mod stages;
mod term;

use wf2powl_graph::transitive_reduction;

use self::junctions::{Junctions, Mode};
use self::term::{Graph, SILENT, Shape, TermId, Terms};
use crate::{Kind, Model, Node};

/// Each round over a graph can expose more structure. A bound on the rounds keeps the time linear.
const ROUNDS: usize = 24;
/// A graph with more children than this gets another round only if it has lost a quarter of them.
const LARGE: usize = 2000;

impl Model {
    /// A model with the same language and the same activities that is easier to read.
    ///
    /// Silent steps go wherever the graph does not grow; skips and self-loops become marks; nested
    /// operators of one kind are flattened; and the sequences, parallel blocks, choices, loops and
    /// stages inside a graph become nodes of their own. Expected linear time.
    pub fn simplify(&self) -> Model {
        let _span = tracing::debug_span!("simplify").entered();
        let mut terms = Terms::with_capacity(2 * self.node_count());
        let mut term_of: Vec<TermId> = Vec::with_capacity(self.node_count());
        for node in self.nodes() {
            let term = term(&mut terms, node, &term_of);
            term_of.push(terms.with_marks_of(term, node));
        }
        let mut model = emit::model(self, &terms, term_of[self.root().id().index()]);
        model.metadata = self.metadata.clone();
        model
    }
}

fn term(terms: &mut Terms, node: Node<'_>, term_of: &[TermId]) -> TermId {
    let children = node.child_ids().iter().map(|id| term_of[id.index()]);
    if let Some(operator) = node.operator() {
        let folded = children.reduce(|left, right| terms.combine(operator, left, right));
        return folded.unwrap_or(SILENT);
    }
    let graph = || Graph {
        children: children.collect(),
        edges: node.raw_edges().to_vec(),
    };
    match node.kind() {
        Kind::Silent => SILENT,
        Kind::Activity => terms.activity(node),
        Kind::Net => terms.graph(graph(), |index| Shape::Net(node.id(), index)),
        Kind::PartialOrder => simplify_graph(terms, Mode::Order, graph(), ROUNDS),
        Kind::ChoiceGraph => simplify_graph(terms, Mode::Choice, graph(), ROUNDS),
    }
}

fn simplify_graph(terms: &mut Terms, mode: Mode, graph: Graph, rounds: usize) -> TermId {
    // Each form of a large graph is dropped as soon as the next is there, which halves the memory.
    let child_count = graph.children.len();
    let junctions = Junctions::of(terms, mode, &graph);
    drop(graph);
    let reduced = series_parallel::reduce(terms, junctions);
    if let Some(term) = reduced.single_term() {
        return term;
    }
    let mut sequence = SILENT;
    let stages = stages::split(&reduced);
    drop(reduced);
    for mut stage in stages {
        if stage.arcs.len() <= LARGE || series_parallel::may_apply(&stage) {
            stage = series_parallel::reduce(terms, stage);
        }
        let term = match stage.single_term() {
            Some(term) => term,
            None => prime_term(terms, stage, child_count, rounds),
        };
        sequence = terms.sequence(sequence, term);
    }
    sequence
}

/// The term for a stage that the rules have left, of a graph that had `at_first` children.
fn prime_term(terms: &mut Terms, stage: Junctions, at_first: usize, rounds: usize) -> TermId {
    let mode = stage.mode;
    let mut graph = prime::graph(&stage);
    drop(stage);
    if graph.children.iter().all(|&child| child == SILENT) {
        return SILENT;
    }
    let before = graph.edges.len();
    let is_acyclic =
        mode == Mode::Order && transitive_reduction(graph.children.len(), &mut graph.edges).is_ok();
    let now = graph.children.len();
    let has_shrunk = is_acyclic && graph.edges.len() < before
        || now < at_first && (now <= LARGE || 4 * now <= 3 * at_first);
    match mode {
        _ if has_shrunk && rounds > 0 => simplify_graph(terms, mode, graph, rounds - 1),
        Mode::Choice => terms.graph(graph, Shape::Choice),
        Mode::Order => terms.graph(graph, Shape::Order),
    }
}
