//! Takes what concurrent alternatives share out of their choice: (x ‖ a) or (x ‖ b) is x ‖ (a or b).

use std::collections::BTreeMap;

use wf2powl_model::{Node, Operator};

use crate::Error;
use crate::fallback::convert;
use crate::fallback::term::{Frequency, Term, Terms};

/// Factoring recurses on what is left, so its depth is bounded, and so is its quadratic time.
const MAX_DEPTH: usize = 16;
const MAX_ALTERNATIVES: usize = 512;

/// The term of a node over stand-ins, given the terms of its children, with a choice factored.
pub(super) fn read(terms: &mut Terms, node: Node<'_>, children: Vec<Term>) -> Result<Term, Error> {
    let once = match node.operator() {
        Some(Operator::Choice) => choice(terms, children, MAX_DEPTH),
        _ => convert::read(terms, node, children)?,
    };
    Ok(terms.with_frequency(once, Frequency::of(node)))
}

fn choice(terms: &mut Terms, alternatives: Vec<Term>, depth: usize) -> Term {
    // Each alternative that is not factored yet, as its sorted threads.
    let mut open: Vec<Vec<Term>> = alternatives
        .iter()
        .flat_map(|&term| terms.operands(term, Operator::Choice))
        .map(|term| terms.operands(term, Operator::Parallel))
        .collect();
    let mut done = Vec::new();
    while depth > 0
        && open.len() <= MAX_ALTERNATIVES
        && let Some(shared) = best_to_share(terms, &open)
    {
        let mut rests = Vec::new();
        for mut threads in open.extract_if(.., |threads| threads.contains(&shared)) {
            threads.remove(threads.partition_point(|&thread| thread < shared));
            rests.push(terms.operator(Operator::Parallel, threads));
        }
        let rest = choice(terms, rests, depth - 1);
        done.push(terms.operator(Operator::Parallel, vec![shared, rest]));
    }
    done.extend(
        open.into_iter()
            .map(|threads| terms.operator(Operator::Parallel, threads)),
    );
    terms.operator(Operator::Choice, done)
}

/// The thread whose sharing saves the most activities.
fn best_to_share(terms: &Terms, alternatives: &[Vec<Term>]) -> Option<Term> {
    let mut holders: BTreeMap<Term, usize> = BTreeMap::new();
    for same in alternatives
        .iter()
        .flat_map(|threads| threads.chunk_by(Term::eq))
    {
        *holders.entry(same[0]).or_default() += 1;
    }
    let savings = holders
        .into_iter()
        .map(|(term, n)| (terms.cost(term).saturating_mul(n - 1), term));
    savings
        .max()
        .filter(|&(saving, _)| saving > 0)
        .map(|(_, term)| term)
}
