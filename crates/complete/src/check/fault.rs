//! What is wrong with an extended net, and the run that shows it.

use wf2powl_net::{FaultKind, PlaceId, TransitionId};

use crate::extended::ExtendedNet;
use crate::extended::game::count;

/// Why an [`ExtendedNet`] is not safe and sound.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Fault {
    /// What holds after the run.
    pub kind: FaultKind,
    /// A firing sequence from the initial marking. It is a shortest one that shows such a fault.
    pub run: Vec<TransitionId>,
    /// The places with a second token; those where tokens pile up; the inputs of a dead transition;
    /// and otherwise the places whose tokens keep the run from being complete.
    pub places: Vec<PlaceId>,
    /// The transitions that add the second token, that pile up tokens, that wait in a deadlock,
    /// that are enabled in a livelock, or that is dead.
    pub transitions: Vec<TransitionId>,
    /// If tokens pile up, the position from which the run can be repeated without end.
    pub repeat_from: Option<usize>,
}

impl Fault {
    /// The fault of a run that ends with a second token in a place.
    pub(crate) fn second_token(net: &ExtendedNet, run: Vec<TransitionId>) -> Self {
        let marking = net.replay(&run).expect("a witness is a run of the net");
        let places: Vec<PlaceId> = net.game.unsafe_places(&marking.0).collect();
        assert!(!places.is_empty(), "the witness shows no second token");
        Self {
            kind: FaultKind::Unsafe,
            places,
            transitions: run.last().copied().into_iter().collect(),
            run,
            repeat_from: None,
        }
    }

    /// The fault of a run that cannot complete.
    pub(crate) fn doomed(net: &ExtendedNet, run: Vec<TransitionId>) -> Self {
        let game = &net.game;
        let marking = net.replay(&run).expect("a witness is a run of the net").0;
        assert!(!game.is_complete(&marking), "the witness is a complete run");
        let mut transitions: Vec<TransitionId> = game.candidates(&marking).collect();
        transitions.retain(|&t| game.step(t).is_enabled(&marking));
        let is_stuck = transitions.is_empty();
        let covered = game.finals.iter().find(|end| {
            is_stuck && !end.is_empty() && end.iter().all(|&(p, n)| count(&marking, p) >= n)
        });
        let places: Vec<PlaceId> = (marking.iter())
            .filter(|&&(p, _)| !game.rule(p).may_remain)
            .filter(|&&(p, n)| covered.is_none_or(|end| n > count(end, p)))
            .map(|&(p, _)| p)
            .collect();
        let kind = match covered {
            Some(_) => FaultKind::LeftoverTokens,
            None if is_stuck => FaultKind::Deadlock,
            None => FaultKind::Livelock,
        };
        if is_stuck {
            transitions.extend(places.iter().flat_map(|&p| net.consumers(p)));
        }
        transitions.sort_unstable();
        transitions.dedup();
        Self {
            kind,
            run,
            places,
            transitions,
            repeat_from: None,
        }
    }

    /// The fault of a run whose steps from `repeat_from` on leave more tokens each time.
    pub(crate) fn piles_up(net: &ExtendedNet, run: Vec<TransitionId>, repeat_from: usize) -> Self {
        let replay = |run| net.replay(run).expect("a witness is a run of the net");
        let (before, after) = (replay(&run[..repeat_from]), replay(&run));
        let gaining = after.iter().filter(|&(p, n)| n > before.tokens(p));
        let places: Vec<PlaceId> = gaining.map(|(p, _)| p).collect();
        assert!(!places.is_empty(), "the witness piles up nothing");
        let mut transitions = run[repeat_from..].to_vec();
        transitions.retain(|&t| net.outputs(t).iter().any(|p| places.contains(p)));
        transitions.sort_unstable();
        transitions.dedup();
        Self {
            kind: FaultKind::Unbounded,
            run,
            places,
            transitions,
            repeat_from: Some(repeat_from),
        }
    }

    pub(crate) fn dead(net: &ExtendedNet, t: TransitionId) -> Self {
        Self {
            kind: FaultKind::DeadTransition,
            run: Vec::new(),
            places: net.inputs(t).to_vec(),
            transitions: vec![t],
            repeat_from: None,
        }
    }
}
