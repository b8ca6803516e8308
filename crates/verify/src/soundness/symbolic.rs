//! Soundness of any net, from the set of all its reachable markings as a decision diagram.
//!
//! That set is the strongest invariant of the net. It has a small diagram wherever the parts of the
//! net are linked by few places, as around a lock or between a choice and its later consequence,
//! however many markings there are.

use std::collections::VecDeque;

use super::diagram::{Diagrams, Set};
use super::flaw::Flaw;
use super::levels::{self, Order};
use super::saturation::{Direction, closure};
use crate::budget::{Meter, Metered};
use crate::flat::{Flat, MarkingId, Place, SINK, SOURCE, Transition, marks_all};
use crate::index::Table;
use crate::store::Store;

pub(super) fn find_flaw(net: &Flat, order: Order, meter: &mut Meter) -> Metered<Option<Flaw>> {
    let mut diagrams = Diagrams::new(levels::places(net, order, meter)?);
    let start = [diagrams.only(SOURCE), diagrams.everything()];
    let reachable = closure(&mut diagrams, net, Direction::Forward, start, meter)?;

    // Steps into a full place were blocked. If there is none, the net is safe, and these are all
    // its markings.
    let mut dead = Vec::new();
    for t in net.transitions() {
        let inputs = net.inputs[t].iter().copied();
        if (diagrams.covering(reachable, inputs.clone(), meter)?).is_none() {
            dead.push(t);
            continue;
        }
        for &p in (net.outputs[t].iter()).filter(|&&p| !marks_all(&net.inputs[t], &[p])) {
            if let Some(marking) = diagrams.covering(reachable, inputs.clone().chain([p]), meter)? {
                let run = run_to(net, &diagrams, reachable, &marking, meter)?;
                let steps = run.into_iter().map(|step| step.transition);
                return Ok(Some(Flaw::Doomed(steps.chain([t]).collect())));
            }
        }
    }

    if !diagrams.contains(reachable, &[SINK]) {
        return Ok(Some(Flaw::Doomed(Vec::new())));
    }
    let end = [diagrams.only(SINK), reachable];
    let completing = closure(&mut diagrams, net, Direction::Backward, end, meter)?;
    tracing::debug!(nodes = diagrams.node_count(), "built the decision diagrams");
    let Some(doomed) = diagrams.outside(reachable, completing) else {
        return Ok(Flaw::earliest_dead(net, &dead));
    };
    // The witness ends with the step after which the net can no longer complete.
    let run = run_to(net, &diagrams, reachable, &doomed, meter)?;
    let harmless = run.partition_point(|step| diagrams.contains(completing, &step.marking));
    let steps = run[..=harmless].iter().map(|step| step.transition);
    Ok(Some(Flaw::Doomed(steps.collect())))
}

/// A transition of a run, and the marking after it.
struct Step {
    transition: Transition,
    marking: Vec<Place>,
}

/// A run to a reachable marking, by a depth-first search backwards.
///
/// Each marking that the search accepts is reachable, so it turns back only where it has gone in a
/// circle. To avoid those, it first undoes the steps that led away from the source.
fn run_to(
    net: &Flat,
    diagrams: &Diagrams,
    reachable: Set,
    target: &[Place],
    meter: &mut Meter,
) -> Metered<Vec<Step>> {
    let progress = progress(net);
    let mut seen: Store<MarkingId, Place> = Store::default();
    let last_steps = |marking: &[Place], meter: &mut Meter| {
        let mut steps = Vec::new();
        for &p in marking {
            meter.work(1 + net.producers[p].len())?;
            let fits = |t| net.outputs[t][0] == p && marks_all(marking, &net.outputs[t]);
            steps.extend(net.producers[p].iter().filter(|&&t| fits(t)));
        }
        meter.memory(steps.len())?;
        steps.sort_by_key(|&t| progress[t]);
        Metered::Ok(steps)
    };
    // For each marking on the way back, the steps into it. The last is the one being tried.
    let mut path = vec![(seen.insert(target).0, last_steps(target, meter)?)];
    let mut before = target.to_vec();
    while before != [SOURCE] {
        let (marking, steps) = (path.last_mut()).expect("some run leads to a reachable marking");
        let Some(&t) = steps.last() else {
            path.pop();
            continue;
        };
        meter.work(net.place_count())?;
        net.undo(seen.get(*marking), t, &mut before);
        let is_safe = before.windows(2).all(|pair| pair[0] != pair[1]);
        if is_safe && diagrams.contains(reachable, &before) && seen.find(&before).is_none() {
            meter.state()?;
            path.push((seen.add(&before, meter)?.0, last_steps(&before, meter)?));
        } else {
            steps.pop();
        }
    }
    // No step leads into the initial marking, which is last on the path.
    let steps = path.iter().rev().filter_map(|(marking, steps)| {
        let (transition, marking) = (*steps.last()?, seen.get(*marking).to_vec());
        Some(Step {
            transition,
            marking,
        })
    });
    Ok(steps.collect())
}

/// How much further from the source each transition's furthest output is than its furthest input.
fn progress(net: &Flat) -> Table<Transition, i64> {
    let mut distances = Table::filled(net.place_count(), None);
    let mut is_passed = Table::filled(net.transition_count(), false);
    let mut queue = VecDeque::from([(SOURCE, 0)]);
    while let Some((p, distance)) = queue.pop_front() {
        if distances[p].is_none() {
            distances[p] = Some(distance);
            for &t in &net.consumers[p] {
                if !std::mem::replace(&mut is_passed[t], true) {
                    queue.extend(net.outputs[t].iter().map(|&q| (q, distance + 1)));
                }
            }
        }
    }
    let furthest = |places: &[Place]| places.iter().filter_map(|&p| distances[p]).max();
    let gain = |t| furthest(&net.outputs[t]).unwrap_or(0) - furthest(&net.inputs[t]).unwrap_or(0);
    net.transitions().map(gain).collect()
}
