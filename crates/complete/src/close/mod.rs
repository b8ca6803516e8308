//! Closing a net: silent steps give it one source and one sink.

mod endings;
mod explore;
pub(crate) mod extension;
mod sinks;

use wf2powl_net::{BuildError, NotWorkflowNet, PetriNet, PlaceId, WorkflowNet};

use self::extension::Extension;

/// Why a net cannot be completed.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// Some nodes are on no path from the start to an end.
    #[error(transparent)]
    NotWorkflowNet(#[from] NotWorkflowNet),
    /// The completed net is too large, or a marking names a place twice or of another net.
    #[error(transparent)]
    Build(#[from] BuildError),
    /// The search for the ways in which the process can end passed its budget.
    #[error("the process has {0} ends, and too many states to work out how they combine")]
    TooManyStates(usize),
}

/// The workflow net of the process that starts with one token in each place of `initial` and ends
/// in any one of the markings `finals`. A start or an end that is not one source or one sink gets
/// a silent step.
///
/// With `initial` empty, the process starts in the only source. With `finals` empty, it ends when
/// every token is in a sink; the result is then safe and sound exactly if the process is safe,
/// can always end, and has no dead transition.
///
/// # Errors
/// The result would not be a workflow net, or the net has several sinks and too many states.
pub fn complete(
    net: PetriNet,
    initial: &[PlaceId],
    finals: &[Vec<PlaceId>],
) -> Result<WorkflowNet, Error> {
    let mut declared = initial.iter().chain(finals.iter().flatten());
    if declared.any(|p| p.index() >= net.place_count()) {
        return Err(BuildError::ForeignNode.into());
    }
    let net = match initial {
        [] => net,
        &[only] if net.producers(only).is_empty() => net,
        _ => {
            let mut extension = Extension::of(&net);
            let start = extension.place("start", "the start");
            extension.step(&[start], initial);
            extension.build()?
        }
    };
    let ends: Vec<PlaceId> = (net.places().filter(|&p| net.consumers(p).is_empty())).collect();
    let net = match finals {
        _ if net.transition_count() == 0 => net,
        [] if ends.len() > 1 => return sinks::join(&net, &ends),
        [] => net,
        [only] if only.len() == 1 && ends.contains(&only[0]) => net,
        _ => Extension::of(&net).end_in(finals)?,
    };
    Ok(WorkflowNet::new(net)?)
}
