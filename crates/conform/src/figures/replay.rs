//! From the activities of an alignment to its whole run, with silent steps, edges and repetitions.
//!
//! The activities are read from left to right. For each, the innermost node that can go on does so:
//! by repeating, or by moving to another child. That is never wrong, since going on further out
//! would lead to the same activity with the same nodes newly begun, or with more of them.
//! Concurrent nodes are the exception, and for them the aligner has left marks.

use rustc_hash::FxHashMap;
use wf2powl_model::{Kind, Node, NodeId, Operator};
use wf2powl_net::{PlaceId, TransitionId, WorkflowNet};

use super::decisions::{Beginning, Decisions, Step};
use super::trail::{Bracket, Execution, ExecutionId, NoRun, Trail};
use super::tree::{Hop, Tree};
use crate::alignment::Alignment;
use crate::run::{Mark, Position};

/// Two vertices of a choice graph: each a child's number, or for the start and the end the graph's
/// number with all bits flipped.
type Ends = (usize, usize);

pub(super) struct Replayer<'a> {
    tree: &'a Tree<'a>,
    routes: FxHashMap<Ends, Option<Vec<Hop>>>,
    decisions: Decisions,
    run: Trail,
    /// By node. A node has at most one open execution at a time.
    states: Vec<NodeState>,
    /// For each place of each net, the execution that gives it its token.
    givers: FxHashMap<(NodeId, PlaceId), ExecutionId>,
    /// What is to be done, the next task last. It stands in for recursion.
    tasks: Vec<Task>,
}

#[derive(Clone, Copy, Default)]
struct NodeState {
    /// Its latest execution.
    execution: Option<ExecutionId>,
    is_open: bool,
    /// The child that began last in that execution.
    latest_child: Option<NodeId>,
}

#[derive(Clone, Copy)]
enum Task {
    /// Begin a node in its turn within its parent.
    Open(NodeId),
    /// Begin a repeatable node again.
    Repeat(NodeId),
    /// Bring an open node to its end without an activity.
    Finish(NodeId),
    /// Note that it has come there.
    Close(NodeId),
    /// Go through a node that has not begun, without an activity.
    Pass(NodeId),
    /// Finish or pass a child of a partial order, unless that has been done.
    Settle(NodeId),
}

impl<'a> Replayer<'a> {
    pub(super) fn new(tree: &'a Tree<'a>) -> Self {
        Self {
            tree,
            routes: FxHashMap::default(),
            decisions: Decisions::default(),
            run: Trail::default(),
            states: vec![NodeState::default(); tree.model.node_count()],
            givers: FxHashMap::default(),
            tasks: Vec::new(),
        }
    }

    /// Takes time in proportion to the trail.
    pub(super) fn replay(
        &mut self,
        alignment: &Alignment,
        marks: &[(Position, Mark)],
    ) -> Result<&Trail, NoRun> {
        self.reset();
        let activities = (alignment.moves.iter()).filter_map(|it| Some((it.leaf()?, it.event())));
        let leaves = activities.clone().map(|(leaf, _)| leaf);
        self.decisions.read(self.tree, leaves, marks);
        let mut path = Vec::new();
        for (at, (leaf, event)) in activities.enumerate() {
            let beginning = self.decisions.beginnings.get(at).copied().flatten();
            self.reach(leaf, beginning, &mut path)?;
            let execution = self.run.executions.last_mut().expect("the leaf has opened");
            debug_assert_eq!(execution.node, leaf);
            execution.event = event;
        }
        let root = self.tree.model.root().id();
        if !alignment.is_complete {
            // What is under way ends where it is, the inner nodes first.
            let executions = self.run.executions.iter().enumerate();
            let open = executions.filter(|&(id, it)| {
                let state = self.states[it.node.index()];
                state.is_open && state.execution == Some(ExecutionId(id))
            });
            self.tasks.extend(open.map(|(_, it)| Task::Close(it.node)));
        } else if self.run.executions.is_empty() {
            self.tasks.push(Task::Pass(root));
        } else {
            self.tasks.push(Task::Finish(root));
        }
        self.work()?;
        debug_assert_eq!(self.run.brackets.len(), 2 * self.run.executions.len());
        Ok(&self.run)
    }

    fn reset(&mut self) {
        for execution in &self.run.executions {
            self.states[execution.node.index()] = NodeState::default();
        }
        self.run.clear();
        self.givers.clear();
        self.tasks.clear();
    }

    /// Opens `leaf`, and before it whatever has to begin with it. `path` is scratch space.
    fn reach(
        &mut self,
        leaf: NodeId,
        beginning: Option<Beginning>,
        path: &mut Vec<NodeId>,
    ) -> Result<(), NoRun> {
        let mut must_begin = beginning.filter(|beginning| self.state(beginning.node).is_open);
        let mut node = leaf;
        // Outwards, to the first node that can begin where it is.
        loop {
            let is_fired = must_begin
                .take_if(|beginning| beginning.node == node)
                .is_some_and(|beginning| beginning.is_fired);
            let parent = self.tree.facts(node).parent;
            if must_begin.is_none() {
                let is_open = self.state(node).is_open;
                if is_open && !is_fired && self.node(node).is_repeatable() {
                    self.tasks.extend([Task::Repeat(node), Task::Finish(node)]);
                    break;
                }
                match parent {
                    None if !is_open => {
                        self.tasks.push(Task::Open(node));
                        break;
                    }
                    Some(parent) if self.state(parent).is_open && self.plan_move(parent, node) => {
                        break;
                    }
                    _ => {}
                }
            }
            path.push(node);
            node = parent.ok_or(NoRun(node))?;
        }
        self.work()?;
        // Inwards again, through nodes that have just begun.
        while let Some(child) = path.pop() {
            if !self.plan_move(node, child) {
                return Err(NoRun(node));
            }
            self.work()?;
            node = child;
        }
        Ok(())
    }

    /// Plans the way to a child's beginning within the open run of its parent, if there is one.
    fn plan_move(&mut self, parent: NodeId, child: NodeId) -> bool {
        let node = self.node(parent);
        let latest = self.state(parent).latest_child;
        match node.kind() {
            Kind::ChoiceGraph => self.plan_route(parent, Some(child)),
            Kind::Net => self.plan_batch(node),
            _ => {
                let position = |child| self.tree.facts(child).position;
                let is_behind = node.operator() == Some(Operator::Sequence)
                    && latest.is_some_and(|latest| position(latest) > position(child));
                if is_behind || self.has_begun(child) {
                    return false;
                }
                self.tasks.push(Task::Open(child));
                self.settle_predecessors(child);
                true
            }
        }
    }

    /// Plans the way from the latest child of a choice graph to another, or to the end.
    fn plan_route(&mut self, graph: NodeId, to: Option<NodeId>) -> bool {
        let from = self.state(graph).latest_child;
        let vertex = |child: Option<NodeId>| child.map_or(!graph.index(), NodeId::index);
        let find = || self.tree.route(graph, from, to);
        let Some(route) = self
            .routes
            .entry((vertex(from), vertex(to)))
            .or_insert_with(find)
        else {
            return false;
        };
        self.run
            .edges
            .extend(route.iter().map(|hop| (graph, hop.edge)));
        self.tasks.extend(to.map(Task::Open));
        let passed = route.iter().rev().skip(1).filter_map(|hop| hop.target);
        self.tasks.extend(passed.map(Task::Pass));
        self.tasks.extend(from.map(Task::Finish));
        true
    }

    /// Plans the next steps of a net.
    fn plan_batch(&mut self, net: Node<'_>) -> bool {
        let batches = self.decisions.batches.get_mut(&net.id());
        let batch = batches.and_then(|batches| batches.pop_front());
        batch.inspect(|batch| self.plan_steps(batch)).is_some()
    }

    fn plan_steps(&mut self, steps: &[Step]) {
        let tasks = steps.iter().rev().map(|&step| match step {
            Step::Begin(child) => Task::Open(child),
            Step::Finish(child) => Task::Finish(child),
            Step::Pass(child) => Task::Pass(child),
        });
        self.tasks.extend(tasks);
    }

    fn settle_predecessors(&mut self, child: NodeId) {
        let predecessors = self.tree.predecessors(child).iter();
        self.tasks
            .extend(predecessors.map(|&before| Task::Settle(before)));
    }

    fn work(&mut self) -> Result<(), NoRun> {
        while let Some(task) = self.tasks.pop() {
            match task {
                Task::Open(node) => self.open(node, false),
                Task::Repeat(node) => self.open(node, true),
                Task::Finish(node) => self.finish(node)?,
                Task::Close(node) => self.close(node),
                Task::Pass(node) => self.pass(node)?,
                Task::Settle(node) if self.state(node).is_open => self.finish(node)?,
                Task::Settle(node) if self.has_begun(node) => {}
                Task::Settle(node) => {
                    self.tasks.push(Task::Pass(node));
                    self.settle_predecessors(node);
                }
            }
        }
        Ok(())
    }

    fn pass(&mut self, node: NodeId) -> Result<(), NoRun> {
        if !self.tree.facts(node).can_pass {
            return Err(NoRun(node));
        }
        self.open(node, false);
        if !self.node(node).is_skippable() {
            return self.finish(node);
        }
        self.run
            .executions
            .last_mut()
            .expect("it has opened")
            .is_bypass = true;
        self.close(node);
        Ok(())
    }

    fn finish(&mut self, id: NodeId) -> Result<(), NoRun> {
        let node = self.node(id);
        self.tasks.push(Task::Close(id));
        let can_end = match node.kind() {
            Kind::Activity | Kind::Silent => true,
            Kind::PartialOrder => {
                self.tasks
                    .extend(node.children().rev().map(|child| Task::Settle(child.id())));
                true
            }
            Kind::ChoiceGraph => self.plan_route(id, None),
            Kind::Net if self.state(id).latest_child.is_some() => self.plan_batch(node),
            Kind::Net => self
                .tree
                .silent_run(id)
                .inspect(|steps| self.plan_steps(steps))
                .is_some(),
        };
        if can_end { Ok(()) } else { Err(NoRun(id)) }
    }

    fn open(&mut self, node: NodeId, is_repetition: bool) {
        debug_assert!(!self.state(node).is_open);
        let execution = ExecutionId(self.run.executions.len());
        let first_followed = self.run.followed.len();
        let parent = self.tree.facts(node).parent;
        if is_repetition {
            self.run.followed.extend(self.state(node).execution);
        } else if let Some(parent) = parent {
            self.note_followed(parent, node);
        }
        if let Some(parent) = parent {
            self.states[parent.index()].latest_child = Some(node);
            // In a safe net, no other token is put on these places before this one is taken.
            if let Some((net, transition)) = self.transition_of(parent, node) {
                self.givers.extend(
                    net.outputs(transition)
                        .iter()
                        .map(|&place| ((parent, place), execution)),
                );
            }
        }
        self.run.executions.push(Execution {
            node,
            parent: parent.and_then(|parent| self.state(parent).execution),
            follows: first_followed..self.run.followed.len(),
            is_bypass: false,
            event: None,
        });
        self.run.brackets.push(Bracket::Open(execution));
        self.states[node.index()] = NodeState {
            execution: Some(execution),
            is_open: true,
            latest_child: None,
        };
    }

    /// Notes the executions that a child waits for when its turn comes.
    fn note_followed(&mut self, parent: NodeId, child: NodeId) {
        let execution_of = |sibling: NodeId| self.states[sibling.index()].execution;
        if let Some((net, transition)) = self.transition_of(parent, child) {
            let givers = net
                .inputs(transition)
                .iter()
                .filter_map(|&place| self.givers.get(&(parent, place)));
            self.run.followed.extend(givers);
        } else if self.node(parent).kind() == Kind::ChoiceGraph {
            self.run.followed.extend(
                self.states[parent.index()]
                    .latest_child
                    .and_then(execution_of),
            );
        } else {
            let predecessors = self.tree.predecessors(child).iter().copied();
            self.run
                .followed
                .extend(predecessors.filter_map(execution_of));
        }
    }

    fn close(&mut self, node: NodeId) {
        let state = &mut self.states[node.index()];
        debug_assert!(state.is_open);
        state.is_open = false;
        self.run
            .brackets
            .extend(state.execution.map(Bracket::Close));
    }

    /// Whether a child has begun in the latest execution of its parent.
    fn has_begun(&self, child: NodeId) -> bool {
        let parent = self
            .tree
            .facts(child)
            .parent
            .and_then(|parent| self.state(parent).execution);
        self.state(child)
            .execution
            .is_some_and(|execution| self.run.executions[execution.0].parent == parent)
    }

    /// If the parent is a net, that and the child's transition.
    fn transition_of(
        &self,
        parent: NodeId,
        child: NodeId,
    ) -> Option<(&'a WorkflowNet, TransitionId)> {
        let node = self.node(parent);
        let net = (node.kind() == Kind::Net).then(|| node.net()).flatten()?;
        Some((net, TransitionId::new(self.tree.facts(child).position)))
    }

    fn state(&self, node: NodeId) -> NodeState {
        self.states[node.index()]
    }

    fn node(&self, id: NodeId) -> Node<'a> {
        self.tree.model.node(id)
    }
}
