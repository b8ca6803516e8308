//! Letting the parts of a term share the activities that they have in common.

use wf2powl_model::{Operator, Vertex};
use wf2powl_net::Meter;

use super::{automaton, factor};
use crate::Error;
use crate::fallback::convert;
use crate::fallback::term::{Frequency, SILENT, Shape, Term, Terms};
use crate::fallback::work;
use crate::fallback::workbench::Workbench;
use crate::state_machine::{Machine, Move, State};

/// The term, simplified, or a smaller one with its language. There is a result whatever the meter
/// allows.
pub(super) fn smallest(
    bench: &mut Workbench<'_>,
    term: Term,
    meter: &mut Meter,
) -> Result<Term, Error> {
    let mut best = simplified(bench, term, meter)?;
    // Factoring makes new letters, and sharing makes new choices to factor.
    while meter.left() > 0 {
        let before = best;
        let machine = spelled_out(&bench.terms, best);
        for smaller in automaton::smaller_machines(&machine, meter) {
            let candidate = bench.terms.machine(&smaller);
            if bench.terms.cost(candidate) >= bench.terms.cost(best) {
                continue;
            }
            let candidate = simplified(bench, candidate, meter)?;
            if bench.terms.cost(candidate) < bench.terms.cost(best) {
                best = candidate;
            }
        }
        if best == before {
            break;
        }
    }
    Ok(best)
}

/// The term after the simplification of models, with its choices factored.
fn simplified(bench: &mut Workbench<'_>, term: Term, meter: &mut Meter) -> Result<Term, Error> {
    let model = bench.stand_ins.model(&bench.terms, term)?;
    meter.charge(model.node_count() * work::PER_SIMPLIFIED_LEAF);
    convert::fold(&model.simplify(), |node, children| {
        factor::read(&mut bench.terms, node, children)
    })
}

/// The machine of a term, with its sequences, choices, loops, skips and repetitions as moves.
/// Concurrent terms stay whole.
fn spelled_out(terms: &Terms, term: Term) -> Machine<Term> {
    let mut flat = Machine::new(2, State::new(0), State::new(1));
    let between = |from, child, to| Move { from, child, to };
    let mut pending = vec![between(flat.entry, term, flat.exit)];
    while let Some(step) = pending.pop() {
        let form = terms.form(step.child);
        let Frequency {
            skippable,
            repeatable,
        } = form.frequency;
        let Move {
            mut from, mut to, ..
        } = step;
        if skippable {
            flat.add(from, SILENT, to);
        }
        // A way back needs states of its own, or it would also repeat what shares its ends.
        if repeatable || form.shape == Shape::Operator(Operator::Loop) {
            from = flat.add_state();
            to = flat.add_state();
            flat.add(step.from, SILENT, from);
            flat.add(to, SILENT, step.to);
        }
        if repeatable {
            flat.add(to, SILENT, from);
        }
        let children = form.children.iter().copied();
        match &form.shape {
            Shape::Operator(Operator::Choice) => {
                pending.extend(children.map(|child| between(from, child, to)));
            }
            Shape::Operator(Operator::Loop) => {
                pending.push(between(from, form.children[0], to));
                pending.push(between(to, form.children[1], from));
            }
            Shape::Operator(Operator::Sequence) => {
                for child in children {
                    let after = flat.add_state();
                    pending.push(between(from, child, after));
                    from = after;
                }
                flat.add(from, SILENT, to);
            }
            Shape::Graph(edges) => {
                let inner = children.map(|c| between(flat.add_state(), c, flat.add_state()));
                let inner: Vec<Move<Term>> = inner.collect();
                for &edge in edges {
                    match edge {
                        (Vertex::Child(u), Vertex::Child(v)) => {
                            flat.add(inner[u].to, SILENT, inner[v].from);
                        }
                        (Vertex::Child(u), _) => flat.add(inner[u].to, SILENT, to),
                        (_, Vertex::Child(v)) => flat.add(from, SILENT, inner[v].from),
                        _ => flat.add(from, SILENT, to),
                    }
                }
                pending.extend(inner);
            }
            _ => flat.add(from, terms.once(step.child), to),
        }
    }
    flat
}
