//! Translating a model into a plan, from the top down.

use wf2powl_graph::Rows;
use wf2powl_model::{Kind, Model, Node, NodeId, Operator, Vertex};

use super::order::{Cut, SubOrder};
use super::part::{Action, BlockId, MAX_TOTAL, Owner, Part, PartId, Point, Score, add_gains};
use super::sketch::Sketch;
use super::tables::{Block, Order, Plan};
use crate::alphabet::{Alphabet, Label};

/// Cutting a partial order level by level can take quadratic time. After this many visits to each
/// node of the model, what is left of any order is taken to be rigid, which is as exact.
const VISITS_PER_NODE: usize = 256;

impl Plan {
    /// The plan of a model; `None` for a hybrid one.
    pub(crate) fn new(model: &Model, alphabet: &Alphabet) -> Option<Self> {
        if model.is_hybrid() {
            return None;
        }
        let mut builder = Builder {
            model,
            alphabet,
            sketches: vec![Sketch::new(BlockId(0))],
            blocks: Vec::new(),
            labels: Vec::new(),
            pending: vec![Task::Begin(PartId::ROOT, Piece::Node(model.root().id()))],
            visits_left: model.node_count().saturating_mul(VISITS_PER_NODE),
        };
        while let Some(task) = builder.pending.pop() {
            // Tasks are pushed from left to right, and taken in that order.
            let first = builder.pending.len();
            builder.run(task);
            builder.pending[first..].reverse();
        }
        Some(builder.finish())
    }
}

enum Piece {
    Node(NodeId),
    Order(SubOrder),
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
struct Gap {
    part: PartId,
    entry: Point,
    exit: Point,
}

enum Task {
    Fill(Gap, Piece),
    Begin(PartId, Piece),
    End(PartId),
}

struct Builder<'a> {
    model: &'a Model,
    alphabet: &'a Alphabet,
    sketches: Vec<Sketch>,
    /// Each block, whose edge is not final yet, with the part that holds it.
    blocks: Vec<(Block, PartId)>,
    /// The label of each activity so far.
    labels: Vec<Label>,
    pending: Vec<Task>,
    visits_left: usize,
}

impl Builder<'_> {
    fn run(&mut self, task: Task) {
        let next_leaf = self.labels.len() as u32;
        match task {
            Task::Fill(gap, Piece::Node(node)) => self.node(gap, self.model.node(node)),
            Task::Fill(gap, Piece::Order(order)) => self.order(gap, order),
            Task::Begin(part, piece) => {
                self.sketch(part).leaves.start = next_leaf;
                let (entry, exit) = (Sketch::START, Sketch::END);
                (self.pending).push(Task::Fill(Gap { part, entry, exit }, piece));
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

    fn node(&mut self, mut gap: Gap, node: Node<'_>) {
        let sketch = &mut self.sketches[gap.part.index()];
        if node.is_repeatable() {
            let first = sketch.point();
            // Zero or more rounds need only one point.
            let last = if node.is_skippable() {
                first
            } else {
                sketch.point()
            };
            let exit = sketch.point();
            for (from, to) in [
                (gap.entry, first),
                (exit, last),
                (last, first),
                (last, gap.exit),
            ] {
                sketch.edge(from, to, Action::Silent);
            }
            gap.entry = sketch.point();
            gap.exit = exit;
            sketch.edge(first, gap.entry, Action::Silent);
        } else if node.is_skippable() {
            sketch.edge(gap.entry, gap.exit, Action::Silent);
        }
        let children = node.children().map(|child| Piece::Node(child.id()));
        match (node.kind(), node.operator()) {
            (Kind::Silent, _) => _ = sketch.edge(gap.entry, gap.exit, Action::Silent),
            (Kind::Activity, _) => {
                let edge = sketch.edge(gap.entry, gap.exit, Action::Activity(node.id()));
                (sketch.owners).push((self.labels.len() as u32, Owner::Edge(edge)));
                self.labels.push(self.alphabet.of_leaf(node.id()));
            }
            (_, Some(Operator::Sequence)) => self.sequence(gap, children),
            (_, Some(Operator::Parallel)) => self.block(gap, children, &[]),
            (_, Some(Operator::Choice)) => {
                (self.pending).extend(children.map(|child| Task::Fill(gap, child)));
            }
            (Kind::PartialOrder, _) => self.order(gap, SubOrder::of(node)),
            (Kind::ChoiceGraph, _) => self.choice_graph(gap, node),
            (Kind::Net, _) => unreachable!("a hybrid model has no plan"),
        }
    }

    fn sequence(&mut self, gap: Gap, pieces: impl ExactSizeIterator<Item = Piece>) {
        let (count, mut entry) = (pieces.len(), gap.entry);
        for (position, piece) in pieces.enumerate() {
            let mut exit = gap.exit;
            if position + 1 < count {
                exit = self.sketch(gap.part).point();
            }
            (self.pending).push(Task::Fill(Gap { entry, exit, ..gap }, piece));
            entry = exit;
        }
    }

    fn choice_graph(&mut self, gap: Gap, node: Node<'_>) {
        let sketch = self.sketch(gap.part);
        let new_gap = |_| Gap {
            part: gap.part,
            entry: sketch.point(),
            exit: sketch.point(),
        };
        let gaps: Vec<Gap> = node.children().map(new_gap).collect();
        for (source, target) in node.edges() {
            let from = match source {
                Vertex::Child(child) => gaps[child].exit,
                _ => gap.entry,
            };
            let to = match target {
                Vertex::Child(child) => gaps[child].entry,
                _ => gap.exit,
            };
            sketch.edge(from, to, Action::Silent);
        }
        let children = node.children().map(|child| Piece::Node(child.id()));
        let tasks = gaps.into_iter().zip(children);
        (self.pending).extend(tasks.map(|(gap, child)| Task::Fill(gap, child)));
    }

    fn order(&mut self, gap: Gap, order: SubOrder) {
        self.visits_left = self.visits_left.saturating_sub(order.members.len());
        let cut = if self.visits_left > 0 {
            order.cut()
        } else {
            Cut::Rigid(order)
        };
        match cut {
            Cut::Sequence(stages) => self.sequence(gap, stages.into_iter().map(Piece::from)),
            Cut::Parallel(pieces) => self.block(gap, pieces.into_iter().map(Piece::from), &[]),
            Cut::Rigid(SubOrder { members, edges }) => {
                self.block(gap, members.into_iter().map(Piece::Node), &edges);
            }
        }
    }

    fn block(&mut self, gap: Gap, pieces: impl Iterator<Item = Piece>, edges: &[(u32, u32)]) {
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
        let sketch = self.sketch(gap.part);
        let edge = sketch.edge(gap.entry, gap.exit, Action::Block(id));
        let block = Block {
            edge: sketch.edges[edge.index()],
            children,
            order,
        };
        self.blocks.push((block, gap.part));
    }

    /// Weighs the edges and finishes the parts, children before their parents.
    fn finish(self) -> Plan {
        let alphabet = self.alphabet;
        let weights = self.labels.iter().map(|&label| alphabet.weights(label));
        let total: u64 = (weights.map(|one| u64::from(one.price) + u64::from(one.gain))).sum();
        let has_scores = total <= MAX_TOTAL;
        let score = |weight: u32| if has_scores { weight as Score } else { 0 };

        let mut blocks: Vec<Block> = self.blocks.into_iter().map(|(block, _)| block).collect();
        let count = self.sketches.len();
        let mut backwards: Vec<Part> = Vec::with_capacity(count);
        for mut sketch in self.sketches.into_iter().rev() {
            let mut height = 0;
            for edge in &mut sketch.edges {
                match edge.action {
                    Action::Silent => {}
                    Action::Activity(leaf) => {
                        let weights = alphabet.weights(alphabet.of_leaf(leaf));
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
            blocks,
            leaves: Rows::new(alphabet.len() + 1, leaves),
            has_scores,
        }
    }
}
