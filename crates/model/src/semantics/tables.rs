//! What a search needs to know about each node.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;
use wf2powl_graph::Rows;

use crate::model::{END, START, source_rank};
use crate::{Kind, Model, Node, NodeId, Operator};

/// The length of the shortest word where there is none.
pub(super) const NEVER: u64 = u64::MAX;

/// All are indexed by node.
pub(super) struct Tables {
    /// The first node that is written in the same way, so that equal branches need no order.
    pub(super) original: Vec<NodeId>,
    /// The positions of the siblings with an edge to it.
    pub(super) predecessors: Rows<u32>,
    /// The length of its shortest word.
    pub(super) shortest: Vec<u64>,
    /// In a sequence or a choice graph, the length of the shortest word after it.
    pub(super) rest: Vec<u64>,
}

impl Tables {
    /// The lengths are left to the search, since a net's take one.
    pub(super) fn new(model: &Model) -> Self {
        let mut original: Vec<NodeId> = Vec::with_capacity(model.node_count());
        let mut first = FxHashMap::default();
        for node in model.nodes() {
            let children: Vec<NodeId> = node.children().map(|c| original[c.id().index()]).collect();
            let marks = (
                node.is_skippable(),
                node.is_repeatable(),
                node.net().map(|_| node.id()),
            );
            let key = (node.kind(), node.label(), marks, children, node.raw_edges());
            original.push(*first.entry(key).or_insert(node.id()));
        }
        let edges = model.nodes().flat_map(|node| {
            let inner = node
                .raw_edges()
                .iter()
                .filter(|&&(u, v)| u != START && v != END);
            inner.map(move |&(u, v)| (node.child_ids()[v as usize].0, u))
        });
        Self {
            original,
            predecessors: Rows::new(model.node_count(), edges),
            shortest: vec![NEVER; model.node_count()],
            rest: vec![NEVER; model.node_count()],
        }
    }

    pub(super) fn shortest_child(&self, node: Node<'_>, position: u32) -> u64 {
        self.shortest[node.child_ids()[position as usize].index()]
    }

    /// Fills in `rest` for the children, by Dijkstra's algorithm from the end.
    pub(super) fn measure_paths(&mut self, node: Node<'_>) -> u64 {
        let last = (0..node.children().len() as u32).filter(|&u| next(node, u).any(|v| v == END));
        let mut queue: BinaryHeap<_> = last.map(|u| Reverse((0, u))).collect();
        while let Some(Reverse((rest, v))) = queue.pop() {
            let child = node.child_ids()[v as usize];
            if rest < self.rest[child.index()] {
                self.rest[child.index()] = rest;
                let from_here = rest.saturating_add(self.shortest[child.index()]);
                let before = self.predecessors.row(child.0).iter();
                queue.extend(before.map(|&u| Reverse((from_here, u))));
            }
        }
        let through = |v: u32| {
            let child = node.child_ids()[v as usize].index();
            self.rest[child].saturating_add(self.shortest[child])
        };
        next(node, START).map(through).min().unwrap_or(NEVER)
    }
}

/// Whether the children run one at a time: a sequence is a choice graph with one path.
pub(super) fn has_paths(node: Node<'_>) -> bool {
    node.kind() == Kind::ChoiceGraph || node.operator() == Some(Operator::Sequence)
}

/// The targets of the edges from a child or from `START`. A sequence also has a start and an end.
pub(super) fn next(node: Node<'_>, from: u32) -> impl Iterator<Item = u32> {
    let edges = node.raw_edges();
    let edges = &edges[edges.partition_point(|edge| source_rank(edge.0) < source_rank(from))..];
    let implied = match source_rank(from) as usize {
        _ if node.operator() != Some(Operator::Sequence) => None,
        0 => Some(0),
        done => (done == node.children().len()).then_some(END),
    };
    let written = edges.iter().take_while(move |edge| edge.0 == from);
    written.map(|edge| edge.1).chain(implied)
}
