//! Sub-models as shared terms: equal ones have one id, so candidates are cheap to build and compare.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use wf2powl_model::{Kind, Model, ModelBuilder, ModelError, Node, NodeId, Operator, Vertex};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Term(u32);

pub(super) const SILENT: Term = Term(0);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Shape {
    Silent,
    /// A finished sub-model in the builder.
    Child(NodeId),
    Operator(Operator),
    Order(Vec<(Vertex, Vertex)>),
    Graph(Vec<(Vertex, Vertex)>),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Form {
    pub(super) shape: Shape,
    pub(super) children: Vec<Term>,
    pub(super) skippable: bool,
    pub(super) repeatable: bool,
}

impl Form {
    fn plain(shape: Shape, children: Vec<Term>) -> Self {
        Self {
            shape,
            children,
            skippable: false,
            repeatable: false,
        }
    }

    pub(super) fn is_plain(&self, operator: Operator) -> bool {
        self.shape == Shape::Operator(operator) && !self.skippable && !self.repeatable
    }
}

#[derive(Clone, Copy)]
struct Facts {
    activities: usize,
    atomic: bool,
}

pub(super) struct Terms {
    forms: IndexSet<Form, FxBuildHasher>,
    facts: Vec<Facts>,
}

impl Terms {
    pub(super) fn new() -> Self {
        Self {
            forms: IndexSet::from_iter([Form::plain(Shape::Silent, Vec::new())]),
            facts: vec![Facts {
                activities: 0,
                atomic: true,
            }],
        }
    }

    pub(super) fn form(&self, term: Term) -> &Form {
        &self.forms[term.0 as usize]
    }

    /// How many activities the term has when it is written out.
    pub(super) fn cost(&self, term: Term) -> usize {
        self.facts[term.0 as usize].activities
    }

    /// Whether no trace has two activities, so that nothing can happen in the middle of it.
    pub(super) fn is_atomic(&self, term: Term) -> bool {
        self.facts[term.0 as usize].atomic
    }

    /// A finished sub-model with this many activities.
    pub(super) fn child(&mut self, node: Node<'_>, activities: usize) -> Term {
        let atomic = node.is_leaf() && !node.is_repeatable();
        let form = Form::plain(Shape::Child(node.id()), Vec::new());
        self.insert(form, Facts { activities, atomic })
    }

    pub(super) fn operator(&mut self, operator: Operator, mut children: Vec<Term>) -> Term {
        if operator != Operator::Loop {
            let operands = |child: &Term| match self.form(*child) {
                form if form.is_plain(operator) => form.children.clone(),
                _ => vec![*child],
            };
            children = children.iter().flat_map(operands).collect();
        }
        let skippable = operator == Operator::Choice && children.contains(&SILENT);
        if operator != Operator::Loop {
            children.retain(|&child| child != SILENT);
        }
        if matches!(operator, Operator::Parallel | Operator::Choice) {
            children.sort_unstable();
        }
        if operator == Operator::Choice {
            children.dedup();
        }
        let term = match children[..] {
            [only] => only,
            _ => self.composite(Shape::Operator(operator), children),
        };
        self.marked(term, skippable, false)
    }

    /// Adds marks to a term.
    pub(super) fn marked(&mut self, term: Term, skippable: bool, repeatable: bool) -> Term {
        if !skippable && !repeatable {
            return term;
        }
        let (mut form, mut facts) = (self.form(term).clone(), self.facts[term.0 as usize]);
        form.skippable |= skippable;
        form.repeatable |= repeatable;
        facts.atomic &= !repeatable;
        self.insert(form, facts)
    }

    /// The term without its own marks.
    pub(super) fn unmarked(&mut self, term: Term) -> Term {
        let form = self.form(term);
        let form = Form::plain(form.shape.clone(), form.children.clone());
        match self.forms.get_index_of(&form) {
            Some(index) => Term(index as u32),
            None => self.composite(form.shape, form.children),
        }
    }

    /// The term for a node, without its marks, given the terms of its children. Not for a net.
    pub(super) fn like(&mut self, node: Node<'_>, children: Vec<Term>) -> Term {
        match (node.operator(), node.kind()) {
            (Some(operator), _) => self.operator(operator, children),
            (_, Kind::PartialOrder) => {
                self.composite(Shape::Order(node.edges().collect()), children)
            }
            (_, Kind::ChoiceGraph) => {
                self.composite(Shape::Graph(node.edges().collect()), children)
            }
            _ => Self::of_placeholder(node),
        }
    }

    /// A leaf that stands for `term` while the model crate rearranges it. Its origin is the id.
    pub(super) fn placeholder(builder: &mut ModelBuilder, term: Term) -> NodeId {
        match term {
            SILENT => builder.silent(),
            Term(id) => builder.leaf(&id.to_string(), Some("")),
        }
    }

    pub(super) fn of_placeholder(leaf: Node<'_>) -> Term {
        Term(leaf.origin().and_then(|id| id.parse().ok()).unwrap_or(0))
    }

    /// The term of a model, with `own` deciding on each node and the terms of its children.
    pub(super) fn fold<S>(
        state: &mut S,
        terms: fn(&mut S) -> &mut Self,
        model: &Model,
        mut own: impl FnMut(&mut S, Node<'_>, Vec<Term>) -> Option<Term>,
    ) -> Option<Term> {
        let mut folded: Vec<Term> = Vec::with_capacity(model.node_count());
        for node in model.nodes() {
            let children = node.children().map(|c| folded[c.id().index()]).collect();
            let term = own(state, node, children)?;
            folded.push(terms(state).marked(term, node.is_skippable(), node.is_repeatable()));
        }
        folded.pop()
    }

    /// Writes a term out. `ready` may supply the node for a sub-term, and must for each child.
    /// The sub-term's marks are added to what it returns.
    pub(super) fn build(
        &self,
        builder: &mut ModelBuilder,
        root: Term,
        mut ready: impl FnMut(&mut ModelBuilder, Term) -> Option<NodeId>,
    ) -> Result<NodeId, ModelError> {
        let mut done: Vec<NodeId> = Vec::new();
        let mut stack = vec![(root, false)];
        while let Some((term, children_done)) = stack.pop() {
            let form = self.form(term);
            let id = if children_done {
                let children = done.split_off(done.len() - form.children.len());
                compose(builder, &form.shape, &children)?
            } else if let Some(id) = ready(builder, term) {
                id
            } else {
                stack.push((term, true));
                stack.extend(form.children.iter().rev().map(|&child| (child, false)));
                continue;
            };
            if form.skippable {
                builder.make_skippable(id);
            }
            if form.repeatable {
                builder.make_repeatable(id);
            }
            done.push(id);
        }
        Ok(done[0])
    }

    pub(super) fn composite(&mut self, shape: Shape, children: Vec<Term>) -> Term {
        let costs = children.iter().map(|&child| self.cost(child));
        let facts = Facts {
            activities: costs.fold(0, usize::saturating_add),
            atomic: shape == Shape::Operator(Operator::Choice)
                && children.iter().all(|&child| self.is_atomic(child)),
        };
        self.insert(Form::plain(shape, children), facts)
    }

    fn insert(&mut self, form: Form, facts: Facts) -> Term {
        if facts.activities == 0 {
            return SILENT;
        }
        let (index, is_new) = self.forms.insert_full(form);
        self.facts.extend(is_new.then_some(facts));
        Term(index as u32)
    }
}

fn compose(
    builder: &mut ModelBuilder,
    shape: &Shape,
    children: &[NodeId],
) -> Result<NodeId, ModelError> {
    match shape {
        Shape::Silent => Ok(builder.silent()),
        Shape::Operator(Operator::Sequence) => builder.sequence(children),
        Shape::Operator(Operator::Parallel) => builder.parallel(children),
        Shape::Operator(Operator::Choice) => builder.choice(children),
        Shape::Operator(Operator::Loop) => builder.do_redo(children[0], children[1]),
        Shape::Graph(edges) => builder.choice_graph(children, edges),
        Shape::Order(edges) => {
            let edges = edges.iter().filter_map(|&edge| match edge {
                (Vertex::Child(u), Vertex::Child(v)) => Some((u, v)),
                _ => None,
            });
            builder.partial_order(children, &edges.collect::<Vec<_>>())
        }
        Shape::Child(_) | Shape::Operator(_) => Err(ModelError::NodeNotAvailable),
    }
}
