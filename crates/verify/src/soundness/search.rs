//! Soundness of any net, by a breadth-first search of its markings under stubborn sets.
//!
//! Stubborn sets keep every way to a dead marking, and the final marking is dead. If each marking
//! that the search meets can reach it, no transition is put off for ever, so the search also sees
//! every transition that can fire.

use wf2powl_graph::Rows;

use super::Flaw;
use super::stubborn::Stubborn;
use crate::budget::{Meter, Metered};
use crate::flat::{Flat, NONE, SINK, SOURCE};
use crate::store::Store;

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
    let mut markings = Store::default();
    markings.insert(&[SOURCE]);
    let mut parents = vec![(NONE, NONE)];
    let mut back_edges = Vec::new();
    let mut fired = vec![false; net.labels.len()];
    let (mut state, mut end, mut next) = (0, None, Vec::new());
    while (state as usize) < markings.len() {
        let marking = markings.get(state).to_vec();
        let selected = stubborn.select(&marking, meter)?;
        if marking == [SINK] {
            end = Some(state);
        } else if selected.is_empty() || marking.contains(&SINK) {
            return Ok(Some(run_to(state, &parents)));
        }
        for t in selected {
            fired[t as usize] = true;
            net.fire(&marking, t, &mut next);
            let (target, new) = markings.add(&next, meter)?;
            if new {
                meter.state()?;
                parents.push((state, t));
                if next.windows(2).any(|pair| pair[0] == pair[1]) {
                    return Ok(Some(run_to(target, &parents)));
                }
            }
            meter.memory(3)?;
            back_edges.push((target, state));
        }
        state += 1;
    }
    let completes = Rows::new(markings.len(), back_edges.iter().copied()).reachable(end);
    if let Some(state) = completes.iter().position(|&completes| !completes) {
        return Ok(Some(run_to(state as u32, &parents)));
    }
    // The earliest dead transition is the cause of those after it.
    let dead = net.transitions().filter(|&t| !fired[t as usize]);
    Ok((dead.min_by_key(|&t| stubborn.ranks[t as usize])).map(Flaw::Dead))
}

fn run_to(mut state: u32, parents: &[(u32, u32)]) -> Flaw {
    let mut run = Vec::new();
    while state != 0 {
        let (parent, t) = parents[state as usize];
        run.push(t);
        state = parent;
    }
    run.reverse();
    Flaw::Doomed(run)
}
