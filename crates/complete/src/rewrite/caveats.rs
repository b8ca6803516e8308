//! What a net of the complete runs leaves out, in words.

use wf2powl_net::{Caveat, CaveatKind, PetriNet, TransitionId, list_some};

/// How many steps of a run are named.
const SHOWN_STEPS: usize = 5;

pub(super) fn of_stuck_run(net: &PetriNet, run: &[TransitionId]) -> Caveat {
    let message = format!(
        "runs that cannot complete are left out, such as {}",
        example(net, run)
    );
    let last = run.iter().rfind(|&&t| !net.is_auxiliary(t));
    Caveat::new(CaveatKind::IncompleteRuns, message).about(last.map(|&t| net.transition_id(t)))
}

pub(super) fn of_unused(net: &PetriNet, unused: &[TransitionId]) -> Option<Caveat> {
    let names = list_some(unused, |&t| net.describe(t));
    let message = format!("in no complete run, so not in the model: {names}");
    let ids = unused.iter().map(|&t| net.transition_id(t));
    (!unused.is_empty()).then(|| Caveat::new(CaveatKind::UnusedActivities, message).about(ids))
}

/// A run by its last activities, and by its last step even if that is a silent one.
fn example(net: &PetriNet, run: &[TransitionId]) -> String {
    let mut steps: Vec<TransitionId> = run.to_vec();
    steps.retain(|&t| !net.is_auxiliary(t));
    let last = steps.pop();
    steps.retain(|&t| net.label(t).is_some());
    steps.extend(last);
    let earlier = steps.len().saturating_sub(SHOWN_STEPS);
    let names: Vec<String> = steps[earlier..].iter().map(|&t| net.describe(t)).collect();
    match (steps.len(), earlier) {
        (0, _) => "one that fires no transition of the file".to_owned(),
        (_, 0) => format!("one through {}", names.join(", ")),
        _ => format!("one that ends with {}", names.join(", ")),
    }
}
