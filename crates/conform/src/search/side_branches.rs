//! The parts of a net that nothing else depends on.
//!
//! A reminder beside a task is a *side branch*: a timer may start it, and it ends by itself. If the
//! rest of the trace has none of its activities, starting it cannot help. But it costs nothing at
//! first, so with 20 reminders a search would try a million ways to start them.
//!
//! A side branch is a set of places with all transitions that change their tokens, resets aside.
//! No other transition needs those tokens, and no final marking does. Outside the branch, its
//! transitions only take tokens that may remain and inhibit nothing, and only give tokens that may
//! remain and enable nothing. So if its places are empty, any way to complete the run is still one
//! with the branch's transitions left out.

use wf2powl_graph::{Rows, strong_components};
use wf2powl_net::{PlaceId, TransitionId};

use super::game::{Game, IndexedNet, Marking};
use crate::alphabet::Label;
use crate::id::id_type;

id_type!(BranchId);

pub(super) struct SideBranches {
    count: usize,
    of_place: Vec<Option<BranchId>>,
    of_transition: Vec<Option<BranchId>>,
}

impl SideBranches {
    pub(super) fn find(net: &IndexedNet) -> Self {
        let changed = |t| {
            let places = net.effects(t).iter().map(|&(place, _)| place);
            places.filter(|&place| !net.may_remain(place))
        };
        // The candidates are the connected components, where a transition joins what it changes.
        let number = |place: PlaceId| place.index() as u32;
        let mut joined = Vec::new();
        for t in net.transitions() {
            for (a, b) in changed(t).zip(changed(t).skip(1)) {
                joined.extend([(number(a), number(b)), (number(b), number(a))]);
            }
        }
        let neighbours = Rows::new(net.place_count(), joined.into_iter());
        let (_, component) = strong_components(&neighbours, net.places().map(number));
        let of_place = |place: PlaceId| BranchId(component[place.index()]);
        let of_transition = |t| changed(t).next().map(of_place);

        let mut is_branch = vec![true; net.place_count()];
        for &(place, _) in net.final_markings().flatten() {
            is_branch[of_place(place).index()] = false;
        }
        for t in net.transitions() {
            let (own, arcs) = (of_transition(t), net.arcs_of(t));
            for &(place, _) in arcs.takes.iter().filter(|it| Some(of_place(it.0)) != own) {
                is_branch[of_place(place).index()] = false;
            }
            let Some(own) = own else { continue };
            let is_harmless = |place: PlaceId, change: i64| match change {
                _ if !net.may_remain(place) => of_place(place) == own,
                ..0 => net.inhibited(place).is_empty(),
                _ => net.consumers(place).is_empty(),
            };
            let resets = arcs.resets.iter().map(|&place| (place, -1));
            let mut effects = net.effects(t).iter().copied().chain(resets);
            is_branch[own.index()] &= effects.all(|(place, change)| is_harmless(place, change));
        }
        let kept = |branch: Option<BranchId>| branch.filter(|it| is_branch[it.index()]);
        Self {
            count: net.place_count(),
            of_place: net.places().map(|it| kept(Some(of_place(it)))).collect(),
            of_transition: net.transitions().map(|t| kept(of_transition(t))).collect(),
        }
    }
}

/// Which side branches are of no use at a state of one search.
#[derive(Default)]
pub(super) struct IdleBranches {
    /// By branch: the position after the last event that it has an activity for.
    needed_until: Vec<u32>,
    /// By branch: the last round in which it held a token.
    marked: Vec<u64>,
    round: u64,
    position: u32,
}

impl IdleBranches {
    pub(super) fn prepare(&mut self, game: &Game, word: &[Label]) {
        let branches = &game.side_branches;
        self.needed_until.clear();
        self.needed_until.resize(branches.count, 0);
        self.marked.resize(branches.count, 0);
        for (after, &label) in (1..).zip(word) {
            for t in game.labelled(label) {
                if let Some(branch) = branches.of_transition[t.index()] {
                    self.needed_until[branch.index()] = after;
                }
            }
        }
    }

    pub(super) fn move_to(&mut self, game: &Game, marking: &Marking, position: u32) {
        self.round += 1;
        self.position = position;
        for &(place, _) in marking {
            if let Some(branch) = game.side_branches.of_place[place.index()] {
                self.marked[branch.index()] = self.round;
            }
        }
    }

    #[inline]
    pub(super) fn holds(&self, game: &Game, t: TransitionId) -> bool {
        game.side_branches.of_transition[t.index()].is_some_and(|branch| {
            self.marked[branch.index()] != self.round
                && self.needed_until[branch.index()] <= self.position
        })
    }
}
