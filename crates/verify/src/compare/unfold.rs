//! From two terms back to two small nets, in which the terms that they share stay closed.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use super::block::Operator;
use super::term::{Shape, Term, Terms};
use crate::budget::{Meter, Metered};
use crate::flat::{Flat, Label, Place, SILENT, SINK, SOURCE, Sketch};
use crate::index::Id;
use crate::language::tighten;

/// The steps and the words for each transition of an unfolded net, in all its copies.
const TRANSITION_STEPS: usize = 16;
const TRANSITION_WORDS: usize = 8;

/// The nets of two terms, labelled with *atoms*: letters, and the largest terms that both have.
pub(super) fn unfold(terms: &Terms, pair: [Term; 2], meter: &mut Meter) -> Metered<[Flat; 2]> {
    let mut sides = BTreeMap::from([(pair[0], [true, false]), (pair[1], [false, true])]);
    let mut opened = FxHashSet::default();
    // Parents have greater numbers, so all ways to a term are known when its turn comes.
    while let Some((term, side)) = sides.pop_last() {
        if side != [true; 2] && terms.facts(term).shape != Shape::Leaf {
            opened.insert(term);
            for &child in terms.children(term) {
                let known = sides.entry(child).or_default();
                *known = [known[0] || side[0], known[1] || side[1]];
            }
        }
    }
    let mut net = |term| net_of(terms, term, &opened, meter);
    Ok([net(pair[0])?, net(pair[1])?])
}

fn net_of(terms: &Terms, root: Term, opened: &FxHashSet<Term>, meter: &mut Meter) -> Metered<Flat> {
    let mut sketch = Sketch::new();
    // No term produces into its entry or consumes from its exit, so siblings can share them.
    let mut pending = vec![(SOURCE, root, SINK)];
    while let Some((entry, term, exit)) = pending.pop() {
        meter.work(TRANSITION_STEPS)?;
        meter.memory(TRANSITION_WORDS)?;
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
                    |row: &[Place]| row.iter().map(|p| places[p.index()]).collect::<Vec<_>>();
                for (t, &child) in net.transitions().zip(children) {
                    match (&outer(&net.inputs[t])[..], &outer(&net.outputs[t])[..]) {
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
            _ => {
                sketch.transition([entry], term, [exit]);
            }
        }
    }
    Ok(sketch.finish())
}

/// The entry and the exit of each child of an operator.
fn places_for(
    operator: Operator,
    children: usize,
    (entry, exit): (Place, Place),
    sketch: &mut Sketch,
) -> Vec<(Place, Place)> {
    let mut fresh = |count| -> Vec<Place> { (0..count).map(|_| sketch.place()).collect() };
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
    let mut places: Vec<(Place, Place)> = starts.into_iter().zip(ends).collect();
    if operator == Operator::Loop {
        places.push((places[0].1, places[0].0));
    }
    places
}

/// Whether two steps of [`in_steps`] belong to one atom.
pub(super) fn are_of_one_atom(a: Label, b: Label) -> bool {
    a.index() / 2 == b.index() / 2
}

/// A net over atoms, as one over single steps: a letter `x` becomes `2x`, and a larger atom `x`
/// becomes its beginning `2x` and its end `2x + 1`, since other steps can come in between.
/// A nullable atom can also be passed silently.
pub(super) fn in_steps(terms: &Terms, net: &Flat) -> Flat {
    let mut sketch = Sketch::with_places_of(net);
    for t in net.transitions() {
        let (atom, facts) = (net.labels[t], terms.facts(net.labels[t]));
        let [beginning, end] = [0, 1].map(|half| Label::new(2 * atom.index() + half));
        let [inputs, outputs] = [&net.inputs, &net.outputs].map(|places| places[t].iter().copied());
        if facts.shape == Shape::Leaf {
            sketch.transition(inputs, beginning, outputs);
            continue;
        }
        let running = sketch.place();
        sketch.transition(inputs.clone(), beginning, [running]);
        sketch.transition([running], end, outputs.clone());
        if facts.nullable {
            sketch.transition(inputs, SILENT, outputs);
        }
    }
    tighten(&sketch.finish())
}
