//! Translating a model into a plan, from the top down.

use rustc_hash::FxHashMap;
use wf2powl_graph::Rows;
use wf2powl_model::{Kind, Model, Node, NodeId, Operator, Vertex};

use super::net::ReachabilityGraph;
use super::order::{Cut, SubOrder};
use super::part::{Action, BlockId, MAX_TOTAL, Owner, Part, PartId, State, add_gains};
use super::sketch::Sketch;
use super::tables::{Block, Order, Plan};
use crate::alphabet::{Alphabet, LARGEST_UNIT, Label};
use crate::search::Game;

/// Cutting a partial order level by level can take quadratic time. After this many visits to each
/// node of the model, what is left of any order is taken to be rigid, which is as exact.
const VISITS_PER_NODE: usize = 256;

/// A step of a column takes time for each state of its part. So a sequence with more children than
/// this is cut into a tree of blocks with [`FAN_OUT`] children each, where an event changes only the
/// columns on one path.
const LONG_SEQUENCE: usize = 200;
const FAN_OUT: usize = 8;
/// That holds only if an event has few activities to match: on average, at most this many.
const FEW_NAMESAKES: usize = 4;

impl Plan {
    pub(crate) fn new(model: &Model, alphabet: &Alphabet) -> Self {
        let mut builder = Builder {
            model,
            alphabet,
            may_recur: may_recur(model),
            sketches: vec![Sketch::new(BlockId(0))],
            blocks: Vec::new(),
            labels: Vec::new(),
            large_nets: FxHashMap::default(),
            pending: vec![Task::Begin(PartId::ROOT, Piece::Node(model.root().id()))],
            visits_left: model.node_count().saturating_mul(VISITS_PER_NODE),
            activity_count: model.activity_count(),
        };
        while let Some(task) = builder.pending.pop() {
            // Tasks are pushed from left to right, and taken in that order.
            let first = builder.pending.len();
            builder.run(task);
            builder.pending[first..].reverse();
        }
        builder.finish()
    }
}

/// By node, false if it runs at most once in any run of the model.
fn may_recur(model: &Model) -> Vec<bool> {
    let mut may_recur = Vec::from_iter(model.nodes().map(Node::is_repeatable));
    for node in model.nodes().rev() {
        let may_have_cycle = match node.kind() {
            Kind::ChoiceGraph => node.operator() != Some(Operator::Choice),
            kind => kind == Kind::Net,
        };
        if may_have_cycle || may_recur[node.id().index()] {
            node.children()
                .for_each(|child| may_recur[child.id().index()] = true);
        }
    }
    may_recur
}

enum Piece {
    Node(NodeId),
    Order(SubOrder),
    /// Some children of a long sequence.
    Stretch(Vec<Piece>),
    /// The markings of a node that is a net.
    Markings(NodeId),
}

impl From<SubOrder> for Piece {
    fn from(order: SubOrder) -> Self {
        match order.members[..] {
            [only] => Self::Node(only),
            _ => Self::Order(order),
        }
    }
}

/// Where a piece goes. It adds no edge into its entry or out of its exit, so others can share them.
#[derive(Clone, Copy)]
struct Ends {
    part: PartId,
    entry: State,
    exit: State,
}

enum Task {
    Fill(Ends, Piece),
    /// As `Fill`, with the piece as the only child of a block.
    Wrap(Ends, Piece),
    Begin(PartId, Piece),
    End(PartId),
}

struct Builder<'a> {
    model: &'a Model,
    alphabet: &'a Alphabet,
    may_recur: Vec<bool>,
    sketches: Vec<Sketch>,
    /// Each block, whose edge is not final yet, with the part that holds it.
    blocks: Vec<(Block, PartId)>,
    /// The label of each activity so far.
    labels: Vec<Label>,
    large_nets: FxHashMap<PartId, Game>,
    pending: Vec<Task>,
    visits_left: usize,
    activity_count: usize,
}

impl Builder<'_> {
    fn run(&mut self, task: Task) {
        let next_leaf = self.labels.len() as u32;
        match task {
            Task::Fill(ends, Piece::Node(node)) => self.node(ends, self.model.node(node)),
            Task::Fill(ends, Piece::Order(order)) => self.order(ends, order, None),
            Task::Fill(ends, Piece::Stretch(pieces)) => self.stretch(ends, pieces),
            Task::Fill(ends, Piece::Markings(net)) => self.markings(ends, self.model.node(net)),
            Task::Wrap(ends, piece) => self.block(ends, [piece].into_iter(), &[], None),
            Task::Begin(part, piece) => {
                self.sketch(part).leaves.start = next_leaf;
                let (entry, exit) = (Sketch::START, Sketch::END);
                (self.pending).push(Task::Fill(Ends { part, entry, exit }, piece));
                self.pending.push(Task::End(part));
            }
            Task::End(part) => {
                let sketch = self.sketch(part);
                sketch.leaves.end = next_leaf;
                let (block, first_leaf) = (sketch.block, sketch.leaves.start);
                if part != PartId::ROOT && first_leaf < next_leaf {
                    let parent = self.sketch(self.blocks[block.index()].1);
                    parent.owners.push((first_leaf, Owner::Child(part)));
                }
            }
        }
    }

    fn sketch(&mut self, part: PartId) -> &mut Sketch {
        &mut self.sketches[part.index()]
    }

    fn node(&mut self, mut ends: Ends, node: Node<'_>) {
        if node.kind() == Kind::Net {
            // Its net has the skip and the repetition too.
            return self.block(ends, [Piece::Markings(node.id())].into_iter(), &[], None);
        }
        let recurring = self.may_recur[node.id().index()].then_some(node.id());
        let sketch = &mut self.sketches[ends.part.index()];
        if node.is_repeatable() {
            let first = sketch.state();
            // Zero or more rounds need only one state.
            let last = if node.is_skippable() {
                first
            } else {
                sketch.state()
            };
            let exit = sketch.state();
            for (from, to) in [
                (ends.entry, first),
                (exit, last),
                (last, first),
                (last, ends.exit),
            ] {
                sketch.edge(from, to, Action::Silent);
            }
            ends.entry = sketch.state();
            ends.exit = exit;
            sketch.edge(first, ends.entry, Action::Silent);
        } else if node.is_skippable() {
            sketch.edge(ends.entry, ends.exit, Action::Silent);
        }
        let children = node.children().map(|child| Piece::Node(child.id()));
        match (node.kind(), node.operator()) {
            (Kind::Silent, _) => _ = sketch.edge(ends.entry, ends.exit, Action::Silent),
            (Kind::Activity, _) => self.activity(ends, node.id()),
            (_, Some(Operator::Sequence)) => self.sequence(ends, children),
            (_, Some(Operator::Parallel)) => self.block(ends, children, &[], recurring),
            (_, Some(Operator::Choice)) => {
                (self.pending).extend(children.map(|child| Task::Fill(ends, child)));
            }
            (Kind::PartialOrder, _) => self.order(ends, SubOrder::of(node), recurring),
            (Kind::ChoiceGraph, _) => self.choice_graph(ends, node),
            (Kind::Net, _) => unreachable!("a net is a block"),
        }
    }

    fn activity(&mut self, ends: Ends, leaf: NodeId) {
        let sketch = &mut self.sketches[ends.part.index()];
        let edge = sketch.edge(ends.entry, ends.exit, Action::Activity(leaf));
        (sketch.owners).push((self.labels.len() as u32, Owner::Edge(edge)));
        self.labels.push(self.alphabet.of_leaf(leaf));
    }

    /// Fills a part with the reachability graph of a net, if that is small.
    fn markings(&mut self, ends: Ends, node: Node<'_>) {
        let game = Game::of_node(node, self.alphabet).1;
        let Some(graph) = ReachabilityGraph::of(&game) else {
            self.sketch(ends.part)
                .edge(ends.entry, ends.exit, Action::Silent);
            let activities = game.net.transitions().filter_map(|t| game.activity(t));
            self.labels.extend(activities.map(|(_, label)| label));
            self.large_nets.insert(ends.part, game);
            return;
        };
        let sketch = self.sketch(ends.part);
        let states = Vec::from_iter((0..graph.marking_count).map(|_| sketch.state()));
        sketch.edge(ends.entry, states[0], Action::Silent);
        sketch.edge(states[graph.end], ends.exit, Action::Silent);
        for (from, t, to) in graph.edges {
            let (entry, exit) = (states[from], states[to]);
            if let Some((leaf, _)) = game.activity(t) {
                self.activity(
                    Ends {
                        entry,
                        exit,
                        ..ends
                    },
                    leaf,
                );
            } else {
                let action = game.mark(t).map_or(Action::Silent, Action::Mark);
                self.sketch(ends.part).edge(entry, exit, action);
            }
        }
    }

    fn sequence(&mut self, ends: Ends, pieces: impl ExactSizeIterator<Item = Piece>) {
        let has_few_namesakes = self.activity_count <= FEW_NAMESAKES * self.alphabet.len();
        if pieces.len() > LONG_SEQUENCE && has_few_namesakes {
            self.stretch(ends, pieces.collect());
        } else {
            self.chain(ends, pieces, Task::Fill);
        }
    }

    fn stretch(&mut self, ends: Ends, pieces: Vec<Piece>) {
        if pieces.len() <= FAN_OUT {
            return self.chain(ends, pieces.into_iter(), Task::Fill);
        }
        let length = FAN_OUT.pow((pieces.len() - 1).ilog(FAN_OUT));
        let count = pieces.len().div_ceil(length);
        let mut pieces = pieces.into_iter();
        let stretches = (0..count).map(|_| Piece::Stretch(pieces.by_ref().take(length).collect()));
        self.chain(ends, stretches, Task::Wrap);
    }

    fn chain(
        &mut self,
        ends: Ends,
        pieces: impl ExactSizeIterator<Item = Piece>,
        task: fn(Ends, Piece) -> Task,
    ) {
        let (count, mut entry) = (pieces.len(), ends.entry);
        for (position, piece) in pieces.enumerate() {
            let mut exit = ends.exit;
            if position + 1 < count {
                exit = self.sketch(ends.part).state();
            }
            (self.pending).push(task(
                Ends {
                    entry,
                    exit,
                    ..ends
                },
                piece,
            ));
            entry = exit;
        }
    }

    fn choice_graph(&mut self, ends: Ends, node: Node<'_>) {
        let sketch = self.sketch(ends.part);
        let new_ends = |_| Ends {
            part: ends.part,
            entry: sketch.state(),
            exit: sketch.state(),
        };
        let all_ends: Vec<Ends> = node.children().map(new_ends).collect();
        for (source, target) in node.edges() {
            let from = match source {
                Vertex::Child(child) => all_ends[child].exit,
                _ => ends.entry,
            };
            let to = match target {
                Vertex::Child(child) => all_ends[child].entry,
                _ => ends.exit,
            };
            sketch.edge(from, to, Action::Silent);
        }
        let children = node.children().map(|child| Piece::Node(child.id()));
        let tasks = all_ends.into_iter().zip(children);
        (self.pending).extend(tasks.map(|(ends, child)| Task::Fill(ends, child)));
    }

    fn order(&mut self, ends: Ends, order: SubOrder, recurring: Option<NodeId>) {
        self.visits_left = self.visits_left.saturating_sub(order.members.len());
        let cut = if self.visits_left > 0 {
            order.cut()
        } else {
            Cut::Rigid(order)
        };
        match cut {
            // Only the beginning of a block can be marked, so all stages go into one.
            Cut::Sequence(stages) if recurring.is_some() => {
                let stages = Piece::Stretch(stages.into_iter().map(Piece::from).collect());
                self.block(ends, [stages].into_iter(), &[], recurring);
            }
            Cut::Sequence(stages) => self.sequence(ends, stages.into_iter().map(Piece::from)),
            Cut::Parallel(pieces) => {
                self.block(ends, pieces.into_iter().map(Piece::from), &[], recurring);
            }
            Cut::Rigid(SubOrder { members, edges }) => {
                self.block(
                    ends,
                    members.into_iter().map(Piece::Node),
                    &edges,
                    recurring,
                );
            }
        }
    }

    fn block(
        &mut self,
        ends: Ends,
        pieces: impl Iterator<Item = Piece>,
        edges: &[(u32, u32)],
        recurring: Option<NodeId>,
    ) {
        let id = BlockId::new(self.blocks.len());
        let first_child = self.sketches.len();
        for piece in pieces {
            (self.pending).push(Task::Begin(PartId::new(self.sketches.len()), piece));
            self.sketches.push(Sketch::new(id));
        }
        let children = first_child..self.sketches.len();
        let order = (!edges.is_empty()).then(|| Order {
            predecessors: Rows::new(children.len(), edges.iter().map(|&(u, v)| (v, u))),
            successors: Rows::new(children.len(), edges.iter().copied()),
        });
        let sketch = self.sketch(ends.part);
        let edge = sketch.edge(ends.entry, ends.exit, Action::Block(id));
        let block = Block {
            edge: sketch.edges[edge.index()],
            children,
            order,
            recurring,
        };
        self.blocks.push((block, ends.part));
    }

    /// Weighs the edges and finishes the parts, children before their parents.
    fn finish(self) -> Plan {
        let alphabet = self.alphabet;
        let costs = self.labels.iter().map(|&label| alphabet.costs(label));
        let total: u64 = (costs.map(|it| u64::from(it.log_move) + u64::from(it.model_move))).sum();
        let has_scores = total <= MAX_TOTAL && self.large_nets.is_empty();
        let score = |weight: u64| if has_scores { weight.cast_signed() } else { 0 };

        let mut blocks: Vec<Block> = self.blocks.into_iter().map(|(block, _)| block).collect();
        let count = self.sketches.len();
        let mut backwards: Vec<Part> = Vec::with_capacity(count);
        for mut sketch in self.sketches.into_iter().rev() {
            let mut height = 0;
            for edge in &mut sketch.edges {
                match edge.action {
                    Action::Silent | Action::Mark(_) => {}
                    Action::Activity(leaf) => {
                        let weights = alphabet.weights(alphabet.of_leaf(leaf), LARGEST_UNIT);
                        edge.price = score(weights.price);
                        edge.gain = score(weights.gain);
                    }
                    Action::Block(block) => {
                        for child in blocks[block.index()].children.clone() {
                            let child = &backwards[count - 1 - child];
                            edge.price += child.price;
                            edge.gain = add_gains(edge.gain, child.gains[Part::START.index()]);
                            height = height.max(child.height + 1);
                        }
                    }
                }
            }
            let part = sketch.finish(height);
            for edge in &part.edges {
                if let Action::Block(block) = edge.action {
                    blocks[block.index()].edge = *edge;
                }
            }
            backwards.push(part);
        }
        backwards.reverse();
        let leaves = self.labels.iter().map(|label| label.0).zip(0..);
        Plan {
            parts: backwards,
            has_order: blocks.iter().any(|block| block.order.is_some()),
            blocks,
            leaves: Rows::new(alphabet.len() + 1, leaves),
            large_nets: self.large_nets,
            has_scores,
        }
    }
}
