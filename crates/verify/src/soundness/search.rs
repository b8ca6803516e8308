//! Soundness of any net, by a breadth-first search of its markings under stubborn sets.
//!
//! Stubborn sets keep every way to a dead marking, and the final marking is dead. If each marking
//! that the search meets can reach it, no transition is put off for ever, so the search also sees
//! every transition that can fire.

use super::flaw::Flaw;
use super::stubborn::Stubborn;
use crate::budget::{Meter, Metered};
use crate::flat::{Flat, MarkingId, Place, SINK, SOURCE, Transition};
use crate::index::{Id, Table, reachable};
use crate::store::Store;

/// The words for each step between two markings: its ends, and its copy in the reversed graph.
const EDGE_WORDS: usize = 3;

/// For each marking but the first, the marking and the step by which it was found.
type Parents = Table<MarkingId, Option<(MarkingId, Transition)>>;

pub(super) fn find_flaw(net: &Flat, meter: &mut Meter) -> Metered<Option<Flaw>> {
    // The smaller sets find nearly every fault, but only the larger ones prove safeness.
    let mut stubborn = Stubborn::new(net);
    if let Some(flaw) = search(net, &mut stubborn, meter)? {
        return Ok(Some(flaw));
    }
    meter.release_memory();
    stubborn.watch_safeness = true;
    search(net, &mut stubborn, meter)
}

fn search(net: &Flat, stubborn: &mut Stubborn<'_>, meter: &mut Meter) -> Metered<Option<Flaw>> {
    let mut markings: Store<MarkingId, Place> = Store::default();
    markings.insert(&[SOURCE]);
    let mut parents = Parents::filled(1, None);
    let mut back_edges = Vec::new();
    let mut fired = Table::filled(net.transition_count(), false);
    let (mut visited, mut end, mut next) = (0, None, Vec::new());
    while visited < markings.len() {
        let current = MarkingId::new(visited);
        visited += 1;
        let marking = markings.get(current).to_vec();
        let selected = stubborn.select(&marking, meter)?;
        if marking == [SINK] {
            end = Some(current);
        } else if selected.is_empty() || marking.contains(&SINK) {
            return Ok(Some(run_to(current, &parents)));
        }
        for t in selected {
            fired[t] = true;
            net.fire(&marking, t, &mut next);
            let (target, is_new) = markings.add(&next, meter)?;
            if is_new {
                meter.state()?;
                parents.push(Some((current, t)));
                if next.windows(2).any(|pair| pair[0] == pair[1]) {
                    return Ok(Some(run_to(target, &parents)));
                }
            }
            meter.memory(EDGE_WORDS)?;
            back_edges.push([target, current]);
        }
    }
    let completes = reachable(markings.len(), back_edges.iter().copied(), end);
    if let Some(doomed) = completes.ids().find(|&marking| !completes[marking]) {
        return Ok(Some(run_to(doomed, &parents)));
    }
    let dead = Vec::from_iter(net.transitions().filter(|&t| !fired[t]));
    Ok(Flaw::earliest_dead(net, &dead))
}

fn run_to(marking: MarkingId, parents: &Parents) -> Flaw {
    let steps = std::iter::successors(parents[marking], |&(parent, _)| parents[parent]);
    let mut run = Vec::from_iter(steps.map(|(_, t)| t));
    run.reverse();
    Flaw::Doomed(run)
}
