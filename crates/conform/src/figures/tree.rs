//! What a replay needs to know about a model, worked out once.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;
use wf2powl_graph::Rows;
use wf2powl_model::{Kind, Model, Node, NodeId, Operator, Vertex};
use wf2powl_net::{Meter, OutOfWork, TransitionId};

use super::game::{Children, Game, Goal, Step};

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
    /// Its number when each node comes before its children.
    preorder: usize,
    /// Whether it can be passed without an activity.
    pub(super) can_pass: bool,
    /// Whether it is concurrent inside, and its activities do not tell at once where one run of it
    /// ends and the next begins, or which silent steps it takes.
    pub(super) needs_search: bool,
    /// Whether that holds for it or for a node inside it.
    pub(super) holds_search: bool,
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
    pub(super) fn new(model: &'a Model, meter: &mut Meter) -> Result<Self, OutOfWork> {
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
        for (preorder, node) in model.root().descendants().enumerate() {
            tree.facts[node.id().index()].preorder = preorder;
            for (position, child) in node.children().enumerate() {
                let facts = &mut tree.facts[child.id().index()];
                facts.parent = Some(node.id());
                facts.position = position;
            }
        }
        for node in model.nodes() {
            tree.facts[node.id().index()].can_pass =
                tree.can_run_silently(node, meter)? || node.is_skippable();
        }
        tree.find_searches();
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

    /// The position of the child of `node` that holds `leaf`.
    pub(super) fn toward(&self, node: Node<'_>, leaf: NodeId) -> usize {
        let wanted = self.facts(leaf).preorder;
        // The last child that does not come after the leaf: `low` does not, and `high` does.
        let mut low = 0;
        let mut high = node.children().len();
        while high - low > 1 {
            let middle = low.midpoint(high);
            if self.facts(node.child(middle).id()).preorder <= wanted {
                low = middle;
            } else {
                high = middle;
            }
        }
        low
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

    /// Whether the game of `node` can pass a transition without an activity.
    pub(super) fn can_pass_in(&self, node: Node<'_>, transition: TransitionId) -> bool {
        let position = transition.index();
        position >= node.children().len() || self.facts(node.child(position).id()).can_pass
    }

    /// The facts of its children must be known.
    fn can_run_silently(&mut self, node: Node<'_>, meter: &mut Meter) -> Result<bool, OutOfWork> {
        Ok(match node.kind() {
            Kind::Activity => false,
            Kind::Silent => true,
            Kind::PartialOrder => node.children().all(|child| self.facts(child.id()).can_pass),
            Kind::ChoiceGraph => self.route(node.id(), None, None).is_some(),
            Kind::Net => {
                let game = Game::of(node);
                let ways = game.ways(&game.start(), Goal::End, &Unbegun(self, node), meter)?;
                self.silent_runs
                    .extend(ways.into_iter().map(|(_, steps)| (node.id(), steps)));
                self.silent_runs.contains_key(&node.id())
            }
        })
    }

    fn find_searches(&mut self) {
        // Whether a node may run twice with no activity between the runs. To say so of one that
        // cannot only costs time: the search cuts its activities into as few runs as it can.
        let mut may_recur: Vec<bool> = self.model.nodes().map(Node::is_repeatable).collect();
        for node in self.model.nodes().rev() {
            for child in self.children_that_may_recur(node, may_recur[node.id().index()]) {
                may_recur[child.index()] = true;
            }
        }
        for node in self.model.nodes() {
            let is_concurrent =
                node.kind() == Kind::PartialOrder && node.operator() != Some(Operator::Sequence);
            let needs_search =
                node.kind() == Kind::Net || is_concurrent && may_recur[node.id().index()];
            let holds_search = needs_search
                || node
                    .children()
                    .any(|child| self.facts(child.id()).holds_search);
            let facts = &mut self.facts[node.id().index()];
            facts.needs_search = needs_search;
            facts.holds_search = holds_search;
        }
    }

    /// The runs of a concurrent node are told apart first, so its children recur only by their own
    /// marks. Those of other nodes may also do so by a silent way round.
    fn children_that_may_recur(&self, node: Node<'_>, node_may_recur: bool) -> Vec<NodeId> {
        let can_pass = |child: NodeId| self.facts(child).can_pass;
        let children = node.children().map(Node::id);
        if node.operator() == Some(Operator::Sequence) && node_may_recur {
            let needed = children.clone().filter(|&child| !can_pass(child)).count();
            let others_can_pass = |&child: &NodeId| needed == usize::from(!can_pass(child));
            return children.filter(others_can_pass).collect();
        }
        if node.kind() != Kind::ChoiceGraph {
            return Vec::new();
        }
        // Such a way leaves the child for a silent neighbour, and comes back from one.
        let is_silent = |vertex| child_at(node, vertex).map_or(node_may_recur, can_pass);
        let mut leaves = vec![false; children.len()];
        let mut returns = vec![false; children.len()];
        for (from, to) in node.edges() {
            if let Vertex::Child(child) = from {
                leaves[child] |= is_silent(to);
            }
            if let Vertex::Child(child) = to {
                returns[child] |= is_silent(from);
            }
        }
        let both = children
            .enumerate()
            .filter(|&(child, _)| leaves[child] && returns[child]);
        both.map(|(_, child)| child).collect()
    }
}

/// The children of a composite, of which none has begun.
struct Unbegun<'a>(&'a Tree<'a>, Node<'a>);

impl Children<()> for Unbegun<'_> {
    fn can_pass(&self, child: TransitionId) -> bool {
        self.0.can_pass_in(self.1, child)
    }

    fn can_finish(&self, (): ()) -> bool {
        false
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
