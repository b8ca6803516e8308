//! Terminate end events. One is an ordinary end if no other token can be under way when it fires.

use wf2powl_net::{PetriNet, PlaceId};
use wf2powl_xml::ErrorKind;

use super::process::{Node, Refusal};

/// How many arcs the searches of one scope may follow.
const MAX_WORK: usize = 1 << 27;

/// Refuses an event whose sink can be reached through a split with a branch that cannot reach it.
///
/// That is enough, as the net is free-choice: any other token that could still reach the sink
/// could be steered there, so the net would not be safe.
pub(super) fn check(net: &PetriNet, sinks: &[(PlaceId, &Node<'_>)]) -> Result<(), Refusal> {
    if sinks.is_empty() || net.transitions().all(|t| net.outputs(t).len() == 1) {
        return Ok(());
    }
    let hint = "make it a plain end event, or join the branches before it";
    let mut place_seen = vec![None; net.place_count()];
    let mut transition_seen = vec![None; net.transition_count()];
    let mut work = 0;
    for &(sink, event) in sinks {
        let (mut stack, mut before) = (vec![sink], Vec::new());
        place_seen[sink.index()] = Some(sink);
        while let Some(p) = stack.pop() {
            for &t in net.producers(p) {
                if transition_seen[t.index()].replace(sink) != Some(sink) {
                    let is_new = |q: &&PlaceId| place_seen[q.index()].replace(sink) != Some(sink);
                    stack.extend(net.inputs(t).iter().filter(is_new));
                    before.push(t);
                    work += net.inputs(t).len() + net.outputs(t).len();
                }
            }
        }
        let mut outputs = before.iter().flat_map(|&t| net.outputs(t));
        if let Some(&other) = outputs.find(|p| place_seen[p.index()] != Some(sink)) {
            let cause = format!(
                "can cut off a parallel branch, at {}, which has no exact meaning as a workflow net",
                net.describe(other)
            );
            return Err(event.refuse(ErrorKind::Unsupported, &cause, hint));
        } else if work > MAX_WORK {
            let cause = "is one of too many events that end the whole process";
            return Err(event.refuse(ErrorKind::Limit, cause, hint));
        }
    }
    Ok(())
}
