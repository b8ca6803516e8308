//! Writes terms out as a model, flattening chains of one operator.

use wf2powl_graph::{Rows, flow_order};

use super::term::{Graph, Shape, TermId, Terms};
use crate::model::{END, START};
use crate::{Model, ModelBuilder, NodeId, Operator};

pub(super) fn model(source: &Model, terms: &Terms, root: TermId) -> Model {
    let mut emitter = Emitter {
        source,
        terms,
        builder: ModelBuilder::with_capacity(source.node_count()),
        steps: Vec::with_capacity(32),
        done: Vec::with_capacity(32),
        edges: Vec::new(),
        operands: Vec::with_capacity(16),
        chain: Vec::with_capacity(16),
    };
    emitter.steps.push(Step::Open(root, false));
    while let Some(step) = emitter.steps.pop() {
        match step {
            Step::Open(term, repeated) => emitter.open(term, repeated),
            Step::Close(term, repeated, first) => emitter.close(term, repeated, first),
        }
    }
    emitter.builder.into_model(emitter.done[0])
}

/// The flag says that the parent is a repeatable choice, which makes `repeatable` idle here.
enum Step {
    Open(TermId, bool),
    /// The children are done, from this position on.
    Close(TermId, bool, usize),
}

struct Emitter<'a> {
    source: &'a Model,
    terms: &'a Terms,
    builder: ModelBuilder,
    steps: Vec<Step>,
    done: Vec<NodeId>,
    /// The edges of the graphs that are open.
    edges: Vec<Vec<(u32, u32)>>,
    operands: Vec<TermId>,
    chain: Vec<TermId>,
}

impl Emitter<'_> {
    fn open(&mut self, id: TermId, repeated: bool) {
        let (terms, term) = (self.terms, &self.terms[id]);
        let mut repeats_children = false;
        self.operands.clear();
        match term.shape {
            Shape::Silent | Shape::Activity(_) => return self.close(id, repeated, self.done.len()),
            Shape::Pair(Operator::Loop, body, redo) => self.operands.extend([body, redo]),
            Shape::Pair(operator, left, right) => {
                self.flatten(operator, left);
                self.flatten(operator, right);
                if operator != Operator::Sequence {
                    self.operands.sort_by_key(|&operand| terms[operand].rank);
                }
                repeats_children = operator == Operator::Choice && term.flags.repeatable;
            }
            Shape::Order(graph) => self.open_graph(&terms.graphs[graph as usize], false),
            Shape::Choice(graph) => self.open_graph(&terms.graphs[graph as usize], true),
            Shape::Net(_, graph) => self.operands.extend(&terms.graphs[graph as usize].children),
        }
        self.steps.push(Step::Close(id, repeated, self.done.len()));
        let children = self.operands.iter().rev();
        (self.steps).extend(children.map(|&child| Step::Open(child, repeats_children)));
    }

    /// Lists the children in reading order, with each sequence among them drawn as a path.
    fn open_graph(&mut self, graph: &Graph, has_start: bool) {
        let n = graph.children.len();
        let mut order: Vec<u32> = (0..n as u32).collect();
        let rank = |&child: &u32| self.terms[graph.children[child as usize]].rank;
        if has_start {
            let inner = graph.edges.iter().filter(|&&(_, v)| v != END);
            let mut successors = Rows::new(n + 1, inner.map(|&(u, v)| (u.min(n as u32), v)));
            successors.sort_rows_by_key(|child| std::cmp::Reverse(rank(child)));
            order = flow_order(&successors, [n as u32]).split_off(1);
        } else {
            order.sort_by_key(rank);
        }
        let mut edges = Vec::with_capacity(graph.edges.len());
        let mut ends = vec![(0, 0); n];
        for child in order {
            let first = self.operands.len() as u32;
            self.flatten(Operator::Sequence, graph.children[child as usize]);
            let last = self.operands.len() as u32 - 1;
            edges.extend((first..last).map(|u| (u, u + 1)));
            ends[child as usize] = (first, last);
        }
        edges.extend(graph.edges.iter().map(|&(u, v)| {
            let u = if u == START { u } else { ends[u as usize].1 };
            (u, if v == END { v } else { ends[v as usize].0 })
        }));
        self.edges.push(edges);
    }

    fn flatten(&mut self, operator: Operator, id: TermId) {
        self.chain.push(id);
        while let Some(id) = self.chain.pop() {
            match self.terms[id].operands(operator) {
                Some((left, right)) => self.chain.extend([right, left]),
                None => self.operands.push(id),
            }
        }
    }

    fn close(&mut self, id: TermId, repeated: bool, first: usize) {
        let (term, builder, children) = (&self.terms[id], &mut self.builder, &self.done[first..]);
        let mut edges = || self.edges.pop().unwrap_or_default();
        let node = match term.shape {
            Shape::Silent => builder.silent(),
            Shape::Activity(node) | Shape::Net(node, _) => {
                let copy = builder.like(self.source.node(node), children);
                // The term has taken these marks over, and may have passed them upwards.
                let flags = builder.flags(copy);
                (flags.skippable, flags.repeatable) = (false, false);
                copy
            }
            Shape::Pair(operator, ..) => builder.push_operator(operator, children),
            Shape::Choice(_) => builder.push_graph(children, edges()),
            Shape::Order(_) => builder
                .push_order(children, edges())
                .expect("the rules keep an order acyclic"),
        };
        let flags = builder.flags(node);
        flags.skippable |= term.is_skippable();
        flags.repeatable |= term.flags.repeatable && !repeated;
        flags.approximate |= term.flags.approximate;
        if let Some(attributes) = (term.described_by).and_then(|n| self.source.node(n).attributes())
        {
            builder.set_attributes(node, attributes.clone());
        }
        self.done.truncate(first);
        self.done.push(node);
    }
}
