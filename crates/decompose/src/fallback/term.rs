//! Sub-models as shared terms: equal ones have one id, so candidates are cheap to build and compare.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use wf2powl_model::{Node, NodeId, Operator, Vertex};
use wf2powl_net::TransitionId;

use crate::index::index_type;
use crate::state_machine::Machine;

index_type! {
    /// A sub-model in [`Terms`].
    pub(super) struct Term;
}

/// The only term without an activity.
pub(super) const SILENT: Term = Term::new(0);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Shape {
    Silent,
    /// A child of the region, by its node in the hybrid model. It has a finished model already.
    Child(NodeId),
    /// A visible transition of the user's net, from a child that was opened.
    Activity(TransitionId),
    /// A net of the hybrid model, in a child that is being opened.
    Net(NodeId),
    Operator(Operator),
    /// A partial order, with edges between the positions of its children.
    Order(Vec<(usize, usize)>),
    Graph(Vec<(Vertex, Vertex)>),
}

/// How often a term runs, if not exactly once.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Frequency {
    pub(super) skippable: bool,
    pub(super) repeatable: bool,
}

impl Frequency {
    pub(super) const ONCE: Self = Self::new(false, false);
    pub(super) const OPTIONAL: Self = Self::new(true, false);
    pub(super) const ANY: Self = Self::new(true, true);

    const fn new(skippable: bool, repeatable: bool) -> Self {
        Self {
            skippable,
            repeatable,
        }
    }

    pub(super) fn of(node: Node<'_>) -> Self {
        Self::new(node.is_skippable(), node.is_repeatable())
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Form {
    pub(super) shape: Shape,
    pub(super) children: Vec<Term>,
    pub(super) frequency: Frequency,
}

impl Form {
    fn once(shape: Shape, children: Vec<Term>) -> Self {
        Self {
            shape,
            children,
            frequency: Frequency::ONCE,
        }
    }
}

#[derive(Clone, Copy)]
struct Facts {
    activities: usize,
    is_atomic: bool,
}

pub(super) struct Terms {
    forms: IndexSet<Form, FxBuildHasher>,
    facts: Vec<Facts>,
}

impl Terms {
    pub(super) fn new() -> Self {
        Self {
            forms: IndexSet::from_iter([Form::once(Shape::Silent, Vec::new())]),
            facts: vec![Facts {
                activities: 0,
                is_atomic: true,
            }],
        }
    }

    pub(super) fn form(&self, term: Term) -> &Form {
        &self.forms[term.index()]
    }

    /// How many activities the term has when it is written out. The search minimises this.
    pub(super) fn cost(&self, term: Term) -> usize {
        self.facts[term].activities
    }

    pub(super) fn total_cost(&self, terms: impl IntoIterator<Item = Term>) -> usize {
        let costs = terms.into_iter().map(|term| self.cost(term));
        costs.fold(0, usize::saturating_add)
    }

    /// The term with fewer activities; on a tie, the first.
    pub(super) fn smaller(&self, first: Option<Term>, second: Option<Term>) -> Option<Term> {
        let both = first.into_iter().chain(second);
        both.min_by_key(|&term| self.cost(term))
    }

    /// Whether no trace has two activities, so that nothing can happen in the middle of it.
    pub(super) fn is_atomic(&self, term: Term) -> bool {
        self.facts[term].is_atomic
    }

    /// A node of the hybrid model, whose finished model has this many activities.
    pub(super) fn child(&mut self, node: Node<'_>, activities: usize) -> Term {
        let facts = Facts {
            activities,
            is_atomic: node.is_leaf() && !node.is_repeatable(),
        };
        self.insert(Form::once(Shape::Child(node.id()), Vec::new()), facts)
    }

    pub(super) fn activity(&mut self, t: TransitionId) -> Term {
        let facts = Facts {
            activities: 1,
            is_atomic: true,
        };
        self.insert(Form::once(Shape::Activity(t), Vec::new()), facts)
    }

    /// The children of `term` if it is this operator and runs once, or else `term` alone.
    pub(super) fn operands(&self, term: Term, operator: Operator) -> Vec<Term> {
        let form = self.form(term);
        if form.shape == Shape::Operator(operator) && form.frequency == Frequency::ONCE {
            form.children.clone()
        } else {
            vec![term]
        }
    }

    /// An operator in normal form: not nested in itself, without silent children, and sorted
    /// where the order means nothing. So more terms with one language get one id.
    pub(super) fn operator(&mut self, operator: Operator, children: Vec<Term>) -> Term {
        if operator == Operator::Loop {
            return self.composite(Shape::Operator(operator), children);
        }
        let operands = children.iter().flat_map(|&c| self.operands(c, operator));
        let mut children: Vec<Term> = operands.collect();
        let is_optional = operator == Operator::Choice && children.contains(&SILENT);
        children.retain(|&child| child != SILENT);
        if operator != Operator::Sequence {
            children.sort_unstable();
        }
        if operator == Operator::Choice {
            children.dedup();
        }
        let term = match children[..] {
            [only] => only,
            _ => self.composite(Shape::Operator(operator), children),
        };
        if is_optional {
            return self.with_frequency(term, Frequency::OPTIONAL);
        }
        term
    }

    /// The choice graph of a machine, as it stands.
    pub(super) fn machine(&mut self, machine: &Machine<Term>) -> Term {
        let wiring = machine.wiring();
        let mut children: Vec<Term> = machine.moves.iter().map(|step| step.child).collect();
        children.resize(children.len() + wiring.junctions, SILENT);
        self.composite(Shape::Graph(wiring.edges), children)
    }

    /// The term, skippable or repeatable if it was so before or `frequency` says so.
    pub(super) fn with_frequency(&mut self, term: Term, frequency: Frequency) -> Term {
        if frequency == Frequency::ONCE {
            return term;
        }
        let mut form = self.form(term).clone();
        form.frequency.skippable |= frequency.skippable;
        form.frequency.repeatable |= frequency.repeatable;
        let mut facts = self.facts[term];
        facts.is_atomic &= !frequency.repeatable;
        self.insert(form, facts)
    }

    /// The term, run exactly once.
    pub(super) fn once(&self, term: Term) -> Term {
        let form = self.form(term);
        if form.frequency == Frequency::ONCE {
            return term;
        }
        let form = Form::once(form.shape.clone(), form.children.clone());
        let index = self.forms.get_index_of(&form);
        Term::new(index.expect("only `with_frequency` adds a frequency, to a term without one"))
    }

    pub(super) fn composite(&mut self, shape: Shape, children: Vec<Term>) -> Term {
        let facts = Facts {
            activities: self.total_cost(children.iter().copied()),
            is_atomic: shape == Shape::Operator(Operator::Choice)
                && children.iter().all(|&child| self.is_atomic(child)),
        };
        self.insert(Form::once(shape, children), facts)
    }

    fn insert(&mut self, form: Form, facts: Facts) -> Term {
        if facts.activities == 0 {
            return SILENT;
        }
        let (index, is_new) = self.forms.insert_full(form);
        if is_new {
            self.facts.push(facts);
        }
        Term::new(index)
    }
}
