//! Terms: sub-models that can be combined in constant time.

use crate::model::Flags;
use crate::{Node, NodeId, Operator};

/// A term is used once, so a rule may change it in place. Only [`SILENT`] is shared.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct TermId(u32);

pub(super) const SILENT: TermId = TermId(0);

#[derive(Clone, Copy, Debug)]
pub(super) enum Shape {
    Silent,
    Activity(NodeId),
    /// Chains of one operator are flattened only when they are emitted.
    Pair(Operator, TermId, TermId),
    Order(u32),
    Choice(u32),
    Net(NodeId, u32),
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Term {
    pub(super) shape: Shape,
    pub(super) flags: Flags,
    /// Whether the shape is known to accept the empty trace, which makes `skippable` idle.
    pub(super) nullable: bool,
    /// The node whose attributes it carries.
    pub(super) described_by: Option<NodeId>,
    /// Its earliest activity in the input, to keep unordered children in the user's order.
    pub(super) rank: u32,
}

impl Term {
    /// Whether it must stay a node of its own, to carry what is said about it.
    pub(super) fn is_sealed(&self) -> bool {
        self.described_by.is_some() || self.flags.approximate
    }

    /// Its operands, if it is a pair of this operator that can dissolve into its parent.
    pub(super) fn operands(&self, operator: Operator) -> Option<(TermId, TermId)> {
        match self.shape {
            Shape::Pair(own, left, right) if own == operator && self.is_bare() => {
                Some((left, right))
            }
            _ => None,
        }
    }

    pub(super) fn is_skippable(&self) -> bool {
        self.flags.skippable && !self.nullable
    }

    fn is_bare(&self) -> bool {
        !self.is_skippable() && !self.flags.repeatable && !self.is_sealed()
    }

    fn accepts_empty(&self) -> bool {
        self.nullable || self.flags.skippable
    }
}

/// Children with edges between their positions, as in the arena.
pub(super) struct Graph {
    pub(super) children: Vec<TermId>,
    pub(super) edges: Vec<(u32, u32)>,
}

pub(super) struct Terms {
    terms: Vec<Term>,
    pub(super) graphs: Vec<Graph>,
}

impl std::ops::Index<TermId> for Terms {
    type Output = Term;

    fn index(&self, id: TermId) -> &Term {
        &self.terms[id.0 as usize]
    }
}

impl Terms {
    pub(super) fn with_capacity(capacity: usize) -> Self {
        let mut terms = Self {
            terms: Vec::with_capacity(capacity),
            graphs: Vec::new(),
        };
        terms.push(Shape::Silent, true, u32::MAX);
        terms
    }

    pub(super) fn activity(&mut self, leaf: Node<'_>) -> TermId {
        let rank = leaf.transition().map_or(leaf.id().0, |t| t.index() as u32);
        self.push(Shape::Activity(leaf.id()), false, rank)
    }

    pub(super) fn graph(&mut self, graph: Graph, shape: impl FnOnce(u32) -> Shape) -> TermId {
        let children = graph.children.iter().map(|&child| &self[child]);
        let nullable = children.clone().all(Term::accepts_empty);
        let rank = children.map(|child| child.rank).min().unwrap_or(u32::MAX);
        self.graphs.push(graph);
        self.push(shape(self.graphs.len() as u32 - 1), nullable, rank)
    }

    pub(super) fn with_marks_of(&mut self, id: TermId, node: Node<'_>) -> TermId {
        let marks = node.data().flags;
        self.change(id, |term| {
            term.flags.skippable |= marks.skippable;
            term.flags.repeatable |= marks.repeatable;
            term.flags.approximate |= marks.approximate;
            if node.attributes().is_some() {
                term.described_by.get_or_insert(node.id());
            }
        })
    }

    pub(super) fn combine(&mut self, operator: Operator, left: TermId, right: TermId) -> TermId {
        match (operator, left, right) {
            (Operator::Choice, ..) => self.choice(left, right),
            (Operator::Loop, ..) => self.do_redo(left, right),
            (_, SILENT, other) | (_, other, SILENT) => other,
            _ => {
                let nullable = self[left].accepts_empty() && self[right].accepts_empty();
                self.pair(operator, left, right, nullable)
            }
        }
    }

    pub(super) fn sequence(&mut self, first: TermId, second: TermId) -> TermId {
        self.combine(Operator::Sequence, first, second)
    }

    /// Any number of times, zero included.
    pub(super) fn star(&mut self, id: TermId) -> TermId {
        self.change(id, |term| {
            (term.flags.skippable, term.flags.repeatable) = (true, true);
        })
    }

    fn choice(&mut self, left: TermId, right: TermId) -> TermId {
        if let (SILENT, other) | (other, SILENT) = (left, right) {
            return self.change(other, |term| term.flags.skippable = true);
        }
        // Skipping one branch is skipping the choice.
        let mut skippable = false;
        for branch in [left, right] {
            self.change(branch, |term| {
                skippable |= std::mem::take(&mut term.flags.skippable);
            });
        }
        let nullable = self[left].nullable || self[right].nullable;
        let choice = self.pair(Operator::Choice, left, right, nullable);
        self.change(choice, |term| term.flags.skippable = skippable)
    }

    fn do_redo(&mut self, body: TermId, redo: TermId) -> TermId {
        let (body, redo) = match self[body].operands(Operator::Loop) {
            Some((inner_body, inner_redo)) => (inner_body, self.choice(inner_redo, redo)),
            None => (body, redo),
        };
        match (body, redo) {
            (_, SILENT) => self.change(body, |term| term.flags.repeatable = true),
            (SILENT, _) => self.star(redo),
            _ => self.pair(Operator::Loop, body, redo, self[body].accepts_empty()),
        }
    }

    fn pair(&mut self, operator: Operator, left: TermId, right: TermId, nullable: bool) -> TermId {
        let rank = self[left].rank.min(self[right].rank);
        self.push(Shape::Pair(operator, left, right), nullable, rank)
    }

    fn change(&mut self, id: TermId, change: impl FnOnce(&mut Term)) -> TermId {
        if id != SILENT {
            change(&mut self.terms[id.0 as usize]);
        }
        id
    }

    fn push(&mut self, shape: Shape, nullable: bool, rank: u32) -> TermId {
        self.terms.push(Term {
            shape,
            flags: Flags::default(),
            nullable,
            described_by: None,
            rank,
        });
        TermId(self.terms.len() as u32 - 1)
    }
}
