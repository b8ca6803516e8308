//! From terms to models and back, so that the search can use the regions and the simplifier.

use wf2powl_model::{Kind, Model, ModelBuilder, Node, NodeId, Operator, Vertex};
use wf2powl_net::{NetBuilder, PetriNet, TransitionId};

use super::term::{Frequency, SILENT, Shape, Term, Terms};
use crate::Error;

/// Makes the leaves that stand for terms while a model is rearranged.
///
/// What a leaf keeps through every rewriting is its transition. So the stand-in for term `i` is
/// the leaf of transition `i` of a net that has nothing but visible transitions.
#[derive(Default)]
pub(super) struct StandIns {
    net: Option<PetriNet>,
}

impl StandIns {
    pub(super) fn leaf(&mut self, builder: &mut ModelBuilder, term: Term) -> Result<NodeId, Error> {
        if term == SILENT {
            return Ok(builder.silent());
        }
        let net = match &mut self.net {
            Some(net) if term.index() < net.transition_count() => net,
            // Doubling keeps the time for all these nets linear.
            smaller => smaller.insert(transitions(2 * term.index() + 16)?),
        };
        Ok(builder.transition(net, TransitionId::new(term.index())))
    }

    /// The term that a leaf stands for.
    pub(super) fn term(leaf: Node<'_>) -> Result<Term, Error> {
        match (leaf.kind(), leaf.transition()) {
            (Kind::Silent, _) => Ok(SILENT),
            (Kind::Activity, Some(t)) => Ok(Term::new(t.index())),
            _ => Err(Error::Internal("a leaf stands for no term")),
        }
    }

    /// The model of `root`, with a stand-in for each sub-term that has no children.
    pub(super) fn model(&mut self, terms: &Terms, root: Term) -> Result<Model, Error> {
        let mut builder = ModelBuilder::new();
        let root = write(terms, &mut builder, root, |builder, term| {
            if terms.form(term).children.is_empty() {
                return self.leaf(builder, terms.once(term)).map(Some);
            }
            Ok(None)
        })?;
        builder.finish(root).map_err(Error::of_own_model)
    }
}

fn transitions(count: usize) -> Result<PetriNet, Error> {
    let mut net = NetBuilder::new();
    for _ in 0..count {
        net.transition("", Some(""));
    }
    net.build().map_err(|_| Error::Internal("too many terms"))
}

/// Writes a term out. `ready` may supply the node for one run of a sub-term, and must for each
/// [`Shape::Child`] and [`Shape::Activity`].
pub(super) fn write(
    terms: &Terms,
    builder: &mut ModelBuilder,
    root: Term,
    mut ready: impl FnMut(&mut ModelBuilder, Term) -> Result<Option<NodeId>, Error>,
) -> Result<NodeId, Error> {
    let mut done: Vec<NodeId> = Vec::new();
    let mut stack = vec![(root, false)];
    while let Some((term, children_are_done)) = stack.pop() {
        let form = terms.form(term);
        let id = if children_are_done {
            let first = done.len() - form.children.len();
            let id = compose(builder, &form.shape, &done[first..])?;
            done.truncate(first);
            id
        } else if let Some(id) = ready(builder, term)? {
            id
        } else {
            stack.push((term, true));
            stack.extend(form.children.iter().rev().map(|&child| (child, false)));
            continue;
        };
        set_frequency(builder, id, form.frequency);
        done.push(id);
    }
    debug_assert_eq!(done.len(), 1);
    Ok(done[0])
}

pub(super) fn set_frequency(builder: &mut ModelBuilder, id: NodeId, frequency: Frequency) {
    if frequency.skippable {
        builder.make_skippable(id);
    }
    if frequency.repeatable {
        builder.make_repeatable(id);
    }
}

fn compose(
    builder: &mut ModelBuilder,
    shape: &Shape,
    children: &[NodeId],
) -> Result<NodeId, Error> {
    let node = match shape {
        Shape::Silent => Ok(builder.silent()),
        Shape::Operator(Operator::Sequence) => builder.sequence(children),
        Shape::Operator(Operator::Parallel) => builder.parallel(children),
        Shape::Operator(Operator::Choice) => builder.choice(children),
        Shape::Operator(Operator::Loop) => builder.do_redo(children[0], children[1]),
        Shape::Graph(edges) => builder.choice_graph(children, edges),
        Shape::Order(edges) => builder.partial_order(children, edges),
        _ => {
            return Err(Error::Internal("a term has no model"));
        }
    };
    node.map_err(Error::of_own_model)
}

/// The term for one run of a node over stand-ins, given the terms of its children.
pub(super) fn read(terms: &mut Terms, node: Node<'_>, children: Vec<Term>) -> Result<Term, Error> {
    match (node.operator(), node.kind()) {
        (Some(operator), _) => Ok(terms.operator(operator, children)),
        (None, Kind::PartialOrder) => {
            let edges = node.edges().map(|edge| match edge {
                (Vertex::Child(u), Vertex::Child(v)) => Ok((u, v)),
                _ => Err(Error::Internal("a partial order has a start or an end")),
            });
            let edges = edges.collect::<Result<_, _>>()?;
            Ok(terms.composite(Shape::Order(edges), children))
        }
        (None, Kind::ChoiceGraph) => {
            Ok(terms.composite(Shape::Graph(node.edges().collect()), children))
        }
        (None, _) => StandIns::term(node),
    }
}

/// The term of a model's root, where `term_of` gives that of a node from those of its children.
pub(super) fn fold<E>(
    model: &Model,
    mut term_of: impl FnMut(Node<'_>, Vec<Term>) -> Result<Term, E>,
) -> Result<Term, E> {
    let mut folded: Vec<Term> = Vec::with_capacity(model.node_count());
    for node in model.nodes() {
        let children = node.children().map(|c| folded[c.id().index()]).collect();
        folded.push(term_of(node, children)?);
    }
    Ok(folded[model.root().id().index()])
}
