//! Deciding whether a net is safe and sound.

mod diagram;
mod explain;
mod flaw;
mod free_choice;
mod levels;
mod reduce;
mod saturation;
mod search;
mod stubborn;
mod symbolic;

use wf2powl_net::{TransitionId, WorkflowNet};

use self::flaw::Flaw;
use self::levels::Order;
use crate::budget::{Meter, Metered};
use crate::flat::{Flat, SILENT, Transition};
use crate::index::Id;
use crate::{Budget, Fault};

/// The first search gets one in this many parts of the budget. That decides nearly all nets, and
/// costs little where it does not.
const FIRST_SEARCH_PARTS: u64 = 64;
/// Each order of the places gets one in this many parts for its decision diagrams, which tend to
/// be either small or hopelessly large.
const DIAGRAM_PARTS: u64 = 3;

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
/// sets, or held in a decision diagram. Of several faults one is reported: a second token, if the
/// run can be reordered to show one.
pub fn soundness(net: &WorkflowNet, budget: Budget) -> Soundness {
    let _span = tracing::debug_span!("soundness").entered();
    let flat = Flat::of(net, |_| SILENT);
    match find_flaw(&flat, &mut Meter::new(budget).allow_for(flat.size())) {
        Ok(None) => Soundness::Sound,
        Ok(Some(flaw)) => Soundness::Faulty(fault(net, &flat, flaw)),
        Err(_) => Soundness::Undecided,
    }
}

/// Whether the net is proved safe and sound.
pub(crate) fn is_sound(net: &Flat, meter: &mut Meter) -> bool {
    matches!(find_flaw(net, meter), Ok(None))
}

fn fault(net: &WorkflowNet, flat: &Flat, flaw: Flaw) -> Fault {
    let original = |t: Transition| TransitionId::new(t.index());
    match flaw {
        Flaw::Dead(t) => Fault::dead(net, original(t)),
        Flaw::Doomed(run) => {
            let (kind, run) = explain::explain(flat, &run);
            Fault::after(net, kind, run.into_iter().map(original).collect())
        }
    }
}

fn find_flaw(net: &Flat, meter: &mut Meter) -> Metered<Option<Flaw>> {
    let (reduced, macros) = reduce::reduce(net);
    let is_free_choice = free_choice::is_free_choice(&reduced);
    tracing::debug!(
        transitions = net.transition_count(),
        left = reduced.transition_count(),
        is_free_choice,
        "reduced a net to check its soundness"
    );
    let flaw = if is_free_choice {
        free_choice::doomed_run(&reduced, meter)?.map(Flaw::Doomed)
    } else {
        by_markings(&reduced, meter)?
    };
    Ok(match flaw {
        None => None,
        Some(Flaw::Dead(t)) => Some(Flaw::Dead(macros.first(reduced.labels[t]))),
        Some(Flaw::Doomed(run)) => {
            let steps = run.iter().map(|&t| reduced.labels[t]);
            Some(Flaw::Doomed(macros.expand(steps, meter)?))
        }
    })
}

/// The two methods fail on different nets: a search where choices depend on each other, and a
/// diagram where no order of the places keeps neighbours near.
fn by_markings(net: &Flat, meter: &mut Meter) -> Metered<Option<Flaw>> {
    if let Some(flaw) = meter.attempt(FIRST_SEARCH_PARTS, |part| search::find_flaw(net, part)) {
        return Ok(flaw);
    }
    for order in [Order::SourceFirst, Order::SourceLast] {
        tracing::debug!(?order, "trying decision diagrams");
        let by_diagrams = |part: &mut Meter| symbolic::find_flaw(net, order, part);
        if let Some(flaw) = meter.attempt(DIAGRAM_PARTS, by_diagrams) {
            return Ok(flaw);
        }
    }
    tracing::debug!("searching the markings with the whole budget");
    search::find_flaw(net, meter)
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use wf2powl_testkit::brute::{self, Verdict};
    use wf2powl_testkit::{mutant, notation, separable_net};

    use super::*;

    /// The search decides every small net first, so only this test shows the diagrams any.
    #[test]
    fn decision_diagrams_agree_with_brute_force() {
        const LIMIT: usize = 2_000;
        let mut counts = BTreeMap::new();
        for seed in crate::test_seeds(4_000) {
            let mut net = separable_net(seed, 2 + seed as usize % 16);
            for round in 0..=seed % 4 {
                net = mutant(&net, 4 * seed + round).unwrap_or(net);
            }
            let Some(expected) = brute::verdict(&net, LIMIT) else {
                continue;
            };
            let flat = Flat::of(&net, |_| SILENT);
            let order = [Order::SourceFirst, Order::SourceLast][seed as usize / 4 % 2];
            let flaw = symbolic::find_flaw(&flat, order, &mut Meter::new(Budget::default()));
            let original = |t: &Transition| TransitionId::new(t.index());
            let (found, case) = match flaw.unwrap() {
                None => (Verdict::Sound, "sound"),
                Some(Flaw::Dead(t)) => {
                    let dead = brute::dead_transitions(&net, LIMIT).unwrap();
                    assert!(dead.contains(&original(&t)), "{}", notation(&net));
                    (Verdict::Unsound, "dead")
                }
                Some(Flaw::Doomed(run)) => {
                    let marking = net
                        .replay(&Vec::from_iter(run.iter().map(original)))
                        .unwrap();
                    if marking.iter().any(|(_, tokens)| tokens > 1) {
                        (Verdict::Unsafe, "unsafe")
                    } else {
                        assert_eq!(brute::can_complete(&net, &marking, LIMIT), Some(false));
                        (Verdict::Unsound, "doomed")
                    }
                }
            };
            assert_eq!(found, expected, "{}", notation(&net));
            *counts.entry(case).or_insert(0) += 1;
        }
        assert_eq!(
            counts.values().filter(|&&n| n >= 30).count(),
            4,
            "{counts:?}"
        );
    }
}
