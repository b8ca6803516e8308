//! Deciding whether a net is safe and sound.

mod explain;
mod free_choice;
mod reduce;
mod search;
mod stubborn;

use wf2powl_net::{TransitionId, WorkflowNet};

use crate::budget::{Meter, Metered};
use crate::flat::Flat;
use crate::{Budget, Fault};

/// Whether a net is safe and sound.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Soundness {
    /// It is safe and sound.
    Sound,
    /// It is unsafe or unsound.
    Faulty(Fault),
    /// The budget ran out.
    Undecided,
}

/// Decides whether a net is safe and sound, and finds a run that shows the fault if it is not.
///
/// The net is reduced in near-linear time. If the rest is free-choice, the verdict and the run
/// take polynomial time and no state space. Otherwise the markings are searched with stubborn
/// sets. Of several faults one is reported: a second token, if the run can be reordered to show one.
pub fn soundness(net: &WorkflowNet, budget: Budget) -> Soundness {
    let _span = tracing::debug_span!("soundness").entered();
    let flat = Flat::of(net, |t| t.index() as u32);
    match find_flaw(&flat, &mut Meter::new(budget).allow_for(flat.size())) {
        Ok(None) => Soundness::Sound,
        Ok(Some(Flaw::Dead(t))) => {
            Soundness::Faulty(Fault::dead(net, TransitionId::new(t as usize)))
        }
        Ok(Some(Flaw::Doomed(run))) => {
            let (kind, run) = explain::explain(&flat, &run);
            let run = run.into_iter().map(|t| TransitionId::new(t as usize));
            Soundness::Faulty(Fault::after(net, kind, run.collect()))
        }
        Err(_) => Soundness::Undecided,
    }
}

/// Whether the net is proved safe and sound.
pub(crate) fn is_sound(net: &Flat, meter: &mut Meter) -> bool {
    matches!(find_flaw(net, meter), Ok(None))
}

/// Evidence against a net.
enum Flaw {
    /// A run that puts a second token in a place, or after which the net cannot complete.
    Doomed(Vec<u32>),
    /// A transition that never fires.
    Dead(u32),
}

fn find_flaw(net: &Flat, meter: &mut Meter) -> Metered<Option<Flaw>> {
    let (reduced, macros) = reduce::reduce(net);
    let flaw = match free_choice::is_free_choice(&reduced) {
        true => free_choice::doomed_run(&reduced, meter)?.map(Flaw::Doomed),
        false => search::find_flaw(&reduced, meter)?,
    };
    Ok(match flaw {
        None => None,
        Some(Flaw::Dead(t)) => Some(Flaw::Dead(macros.first(reduced.label(t)))),
        Some(Flaw::Doomed(run)) => {
            let steps = run.iter().map(|&t| reduced.label(t));
            Some(Flaw::Doomed(macros.expand(steps, meter)?))
        }
    })
}
