//! One sink for a process that ends when every token is in one of several.
//!
//! No construction here enables or disables a transition of the net, so a fault of the process is
//! a fault of the result. Each is used only where the converse holds too.

use wf2powl_net::{PetriNet, PlaceId, WorkflowNet};

use super::endings;
use super::explore::{Search, explore};
use crate::Error;
use crate::close::extension::Extension;

/// How many arcs the searches from the sinks may follow, in all.
const MAX_SIGNAL_WORK: usize = 1 << 25;

pub(crate) fn join(net: &PetriNet, sinks: &[PlaceId]) -> Result<WorkflowNet, Error> {
    let each: Vec<Vec<PlaceId>> = sinks.iter().map(|&p| vec![p]).collect();
    let merged = WorkflowNet::new(Extension::of(net).end_in(&each)?)?;
    if net.transitions().all(|t| net.outputs(t).len() == 1) {
        return Ok(merged);
    }
    let source = merged.source();
    let mut is_faulty = false;
    match explore(net, source, true) {
        Search::Ends(found) if endings::are_distinct(&found) => {
            return Ok(WorkflowNet::new(endings::close(net, found)?)?);
        }
        Search::Fault => is_faulty = true,
        Search::Ends(_) | Search::TooManyStates => {}
    }
    if !is_faulty && !net.is_free_choice() {
        match explore(net, source, false) {
            Search::Ends(_) => return watch_every_place(net, source),
            Search::Fault => is_faulty = true,
            Search::TooManyStates => return Err(Error::TooManyStates(sinks.len())),
        }
    }
    match signal_missed_sinks(net, sinks) {
        Some(signalling) => Ok(WorkflowNet::new(signalling.end_in(&[sinks.to_vec()])?)?),
        None if is_faulty => Ok(merged),
        None => Err(Error::TooManyStates(sinks.len())),
    }
}

/// A transition that gives up the last chance of reaching a sink marks that sink itself, so that
/// the end can wait for all of them. This is exact for free-choice nets, where a token can be
/// steered along any path.
fn signal_missed_sinks(net: &PetriNet, sinks: &[PlaceId]) -> Option<Extension> {
    if sinks.len().saturating_mul(net.arc_count()) > MAX_SIGNAL_WORK {
        return None;
    }
    let mut extension = Extension::of(net);
    let mut place_seen = vec![None; net.place_count()];
    let mut transition_seen = vec![None; net.transition_count()];
    for &sink in sinks {
        let mut before = vec![sink];
        let mut next = 0;
        while let Some(&p) = before.get(next) {
            next += 1;
            for &t in net.producers(p) {
                if transition_seen[t.index()].replace(sink) != Some(sink) {
                    let new = |q: &&PlaceId| place_seen[q.index()].replace(sink) != Some(sink);
                    before.extend(net.inputs(t).iter().filter(new));
                }
            }
        }
        for &t in before.iter().flat_map(|&p| net.consumers(p)) {
            if transition_seen[t.index()].replace(sink) != Some(sink) {
                extension.builder.output(t, sink);
            }
        }
    }
    Some(extension)
}

/// Gives each place a complement, which is marked while the place is empty, and ends when all of
/// them are marked. This is exact for every safe net, but hides its structure.
fn watch_every_place(net: &PetriNet, source: PlaceId) -> Result<WorkflowNet, Error> {
    let mut extension = Extension::of(net);
    let complement = |p| extension.place("", &format!("the absence of {}", net.describe(p)));
    let empty: Vec<PlaceId> = net.places().map(complement).collect();
    for t in net.transitions() {
        let only_in = |these: &[PlaceId], those: &[PlaceId]| -> Vec<PlaceId> {
            let places = these.iter().filter(|p| those.binary_search(p).is_err());
            places.map(|p| empty[p.index()]).collect()
        };
        let (inputs, outputs) = (net.inputs(t), net.outputs(t));
        (extension.builder).connect(&only_in(outputs, inputs), t, &only_in(inputs, outputs));
    }
    for sink in net.places().filter(|&p| net.consumers(p).is_empty()) {
        extension.step(&[sink], &[empty[sink.index()]]);
    }
    let mut initial = empty.clone();
    initial[source.index()] = source;
    let start = extension.place("start", "the start");
    extension.step(&[start], &initial);
    Ok(WorkflowNet::new(extension.end_in(&[empty])?)?)
}
