//! What a replay needs to know about a model, worked out once.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;
use wf2powl_graph::Rows;
use wf2powl_model::{Kind, Model, Node, NodeId, Vertex};
use wf2powl_net::TransitionId;

use super::decisions::Step;
use super::silent_run;
use crate::budget::{Budget, Stop};

pub(super) struct Tree<'a> {
    pub(super) model: &'a Model,
    facts: Vec<Facts>,
    /// For a child of a partial order, the siblings right before it.
    predecessors: Rows<NodeId>,
    /// For a child of a choice graph, the edges that leave it.
    exits: Rows<Hop>,
    /// For a choice graph, the edges that leave its start.
    entries: Rows<Hop>,
    /// For each net that has one, a run without activities.
    silent_runs: FxHashMap<NodeId, Vec<Step>>,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Facts {
    pub(super) parent: Option<NodeId>,
    /// Its position among its siblings.
    pub(super) position: usize,
    /// Whether it can be passed without an activity.
    pub(super) can_pass: bool,
}

/// An edge of a choice graph.
#[derive(Clone, Copy)]
pub(super) struct Hop {
    /// Its position among the graph's edges.
    pub(super) edge: usize,
    /// None for the end.
    pub(super) target: Option<NodeId>,
}

impl<'a> Tree<'a> {
    pub(super) fn new(model: &'a Model, budget: &mut Budget<'_>) -> Result<Self, Stop> {
        let mut predecessors = Vec::new();
        let mut exits = Vec::new();
        let mut entries = Vec::new();
        for node in model.nodes() {
            for (edge, (from, to)) in node.edges().enumerate() {
                let source = child_at(node, from);
                let target = child_at(node, to);
                match (node.kind(), source, target) {
                    (Kind::PartialOrder, Some(source), Some(target)) => {
                        predecessors.push((row(target), source))
                    }
                    (_, Some(source), _) => exits.push((row(source), Hop { edge, target })),
                    (_, None, _) => entries.push((row(node.id()), Hop { edge, target })),
                }
            }
        }
        let count = model.node_count();
        let mut tree = Self {
            model,
            facts: vec![Facts::default(); count],
            predecessors: Rows::new(count, predecessors.into_iter()),
            exits: Rows::new(count, exits.into_iter()),
            entries: Rows::new(count, entries.into_iter()),
            silent_runs: FxHashMap::default(),
        };
        for node in model.nodes() {
            for (position, child) in node.children().enumerate() {
                let facts = &mut tree.facts[child.id().index()];
                facts.parent = Some(node.id());
                facts.position = position;
            }
        }
        for node in model.nodes() {
            tree.facts[node.id().index()].can_pass =
                tree.can_run_silently(node, budget)? || node.is_skippable();
        }
        Ok(tree)
    }

    #[inline]
    pub(super) fn facts(&self, node: NodeId) -> &Facts {
        &self.facts[node.index()]
    }

    pub(super) fn predecessors(&self, child: NodeId) -> &[NodeId] {
        self.predecessors.row(row(child))
    }

    pub(super) fn silent_run(&self, net: NodeId) -> Option<&[Step]> {
        self.silent_runs.get(&net).map(Vec::as_slice)
    }

    /// The fewest edges of a choice graph that lead from one child to another, through children
    /// that can be passed. `None` stands for the start as `from`, and for the end as `to`.
    pub(super) fn route(
        &self,
        graph: NodeId,
        from: Option<NodeId>,
        to: Option<NodeId>,
    ) -> Option<Vec<Hop>> {
        let mut reached_by: FxHashMap<NodeId, (Option<NodeId>, Hop)> = FxHashMap::default();
        let mut queue = VecDeque::from([from]);
        while let Some(mut at) = queue.pop_front() {
            let hops = match at {
                Some(child) => self.exits.row(row(child)),
                None => self.entries.row(row(graph)),
            };
            if let Some(&last) = hops.iter().find(|hop| hop.target == to) {
                let mut route = vec![last];
                while let Some(&(before, hop)) = at.and_then(|child| reached_by.get(&child)) {
                    route.push(hop);
                    at = before;
                }
                route.reverse();
                return Some(route);
            }
            for &hop in hops {
                let is_new =
                    |child: &NodeId| Some(*child) != from && !reached_by.contains_key(child);
                if let Some(child) = hop
                    .target
                    .filter(|child| self.facts(*child).can_pass && is_new(child))
                {
                    reached_by.insert(child, (at, hop));
                    queue.push_back(Some(child));
                }
            }
        }
        None
    }

    /// The facts of its children must be known.
    fn can_run_silently(&mut self, node: Node<'_>, budget: &mut Budget<'_>) -> Result<bool, Stop> {
        Ok(match node.kind() {
            Kind::Activity => false,
            Kind::Silent => true,
            Kind::PartialOrder => node.children().all(|child| self.facts(child.id()).can_pass),
            Kind::ChoiceGraph => self.route(node.id(), None, None).is_some(),
            Kind::Net => {
                let net = node.net().expect("a node of this kind has a net");
                let child = |t: TransitionId| node.child(t.index()).id();
                let run = silent_run::find(net, |t| self.facts(child(t)).can_pass, budget)?;
                let steps = run.map(|run| run.into_iter().map(|t| Step::Pass(child(t))).collect());
                self.silent_runs
                    .extend(steps.map(|steps| (node.id(), steps)));
                self.silent_runs.contains_key(&node.id())
            }
        })
    }
}

fn child_at(node: Node<'_>, vertex: Vertex) -> Option<NodeId> {
    match vertex {
        Vertex::Child(position) => Some(node.child(position).id()),
        Vertex::Start | Vertex::End => None,
    }
}

fn row(node: NodeId) -> u32 {
    node.index() as u32
}
