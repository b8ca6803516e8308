//! From two terms back to two small nets, in which the terms that they share stay closed.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use super::block::Operator;
use super::term::{Shape, Terms};
use crate::budget::{Meter, Metered};
use crate::flat::{Flat, SILENT, SINK, SOURCE, Sketch};
use crate::language::tighten;

/// The nets of two terms, labelled with *atoms*: letters, and the largest terms that both have.
pub(super) fn unfold(terms: &Terms, pair: [u32; 2], meter: &mut Meter) -> Metered<[Flat; 2]> {
    let mut sides = BTreeMap::from([(pair[0], 1u8), (pair[1], 2)]);
    let mut opened = FxHashSet::default();
    // Parents have greater numbers, so all ways to a term are known when its turn comes.
    while let Some((term, side)) = sides.pop_last() {
        if side != 3 && terms.facts(term).shape != Shape::Leaf {
            opened.insert(term);
            for &child in terms.children(term) {
                *sides.entry(child).or_default() |= side;
            }
        }
    }
    let mut net = |term| net_of(terms, term, &opened, meter);
    Ok([net(pair[0])?, net(pair[1])?])
}

fn net_of(terms: &Terms, root: u32, opened: &FxHashSet<u32>, meter: &mut Meter) -> Metered<Flat> {
    let mut sketch = Sketch::new();
    // No term produces into its entry or consumes from its exit, so siblings can share them.
    let mut pending = vec![(SOURCE, root, SINK)];
    while let Some((entry, term, exit)) = pending.pop() {
        meter.work(16)?;
        meter.memory(8)?;
        let children = terms.children(term);
        match terms.facts(term).shape {
            Shape::Operator(operator) if opened.contains(&term) => {
                let ends = places_for(operator, children.len(), (entry, exit), &mut sketch);
                pending.extend(
                    ends.iter()
                        .zip(children)
                        .map(|(ends, &c)| (ends.0, c, ends.1)),
                );
            }
            Shape::Net(number) if opened.contains(&term) => {
                let net = terms.net(number);
                let mut places = vec![entry, exit];
                places.resize_with(net.place_count(), || sketch.place());
                let outer =
                    |row: &[u32]| row.iter().map(|&p| places[p as usize]).collect::<Vec<_>>();
                for (t, &child) in net.transitions().zip(children) {
                    match (
                        &outer(net.inputs.row(t))[..],
                        &outer(net.outputs.row(t))[..],
                    ) {
                        (&[from], &[to]) => pending.push((from, child, to)),
                        (inputs, outputs) => {
                            debug_assert_eq!(child, SILENT, "only edges are labelled");
                            sketch.transition(
                                inputs.iter().copied(),
                                SILENT,
                                outputs.iter().copied(),
                            );
                        }
                    }
                }
            }
            _ => _ = sketch.transition([entry], term, [exit]),
        }
    }
    Ok(sketch.finish())
}

/// The entry and the exit of each child of an operator.
fn places_for(
    operator: Operator,
    children: usize,
    (entry, exit): (u32, u32),
    sketch: &mut Sketch,
) -> Vec<(u32, u32)> {
    let mut fresh = |count| -> Vec<u32> { (0..count).map(|_| sketch.place()).collect() };
    let (starts, ends) = match operator {
        Operator::Choice => return vec![(entry, exit); children],
        Operator::Sequence => {
            let places = [vec![entry], fresh(children - 1), vec![exit]].concat();
            return places.windows(2).map(|pair| (pair[0], pair[1])).collect();
        }
        Operator::Parallel => (fresh(children), fresh(children)),
        Operator::Loop => (fresh(1), fresh(1)),
    };
    sketch.transition([entry], SILENT, starts.iter().copied());
    sketch.transition(ends.iter().copied(), SILENT, [exit]);
    let mut places: Vec<(u32, u32)> = starts.into_iter().zip(ends).collect();
    if operator == Operator::Loop {
        places.push((places[0].1, places[0].0));
    }
    places
}

/// A net over atoms, as one over single steps: a letter `x` becomes `2x`, and a larger atom `x`
/// becomes its beginning `2x` and its end `2x + 1`, since other steps can come in between.
/// A nullable atom can also be passed silently.
pub(super) fn in_steps(terms: &Terms, net: &Flat) -> Flat {
    let mut sketch = Sketch::with_places_of(net);
    for t in net.transitions() {
        let (atom, facts) = (net.label(t), terms.facts(net.label(t)));
        let [inputs, outputs] = [&net.inputs, &net.outputs].map(|rows| rows.row(t).iter().copied());
        if facts.shape == Shape::Leaf {
            sketch.transition(inputs, 2 * atom, outputs);
            continue;
        }
        let running = sketch.place();
        sketch.transition(inputs.clone(), 2 * atom, [running]);
        sketch.transition([running], 2 * atom + 1, outputs.clone());
        if facts.nullable {
            sketch.transition(inputs, SILENT, outputs);
        }
    }
    tighten(&sketch.finish())
}
