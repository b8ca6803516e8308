//! Which transitions are worth trying: a stubborn set (Valmari).
//!
//! A search has a goal at each state: to get past the next event, or to complete the run. The set
//! begins with transitions of which every way to the goal needs one, and is closed under two rules.
//! For a disabled transition, it has all that could remove one of the reasons. For an enabled one,
//! it has all that this could disable, or with which its effect does not commute. Transitions outside
//! the set then neither enable nor need those inside, so on any way to the goal the first one of the
//! set can be brought forward, at the same cost. Concurrent branches that have no bearing on the goal
//! stay where they are.

mod deletion;
mod rules;

use wf2powl_net::TransitionId;

use self::deletion::Deletion;
use self::rules::{Group, RELATIONS, Rules};
use super::game::{IndexedNet, Marking};

/// Closing a set is quick, but must guess which reason of a disabled transition to follow. If that
/// gives more enabled transitions than this, a slower algorithm looks for fewer.
const FEW_ENABLED: usize = 3;

#[derive(Clone, Copy)]
pub(crate) enum Goal<'a> {
    /// One of these fires.
    Fire(&'a [TransitionId]),
    /// The run is complete, which it is not yet.
    Complete,
}

#[derive(Default)]
pub(crate) struct Stubborn {
    /// By place; all 0 between two calls.
    tokens: Vec<u32>,
    closure: Closure,
    deletion: Deletion,
    is_thorough: bool,
    /// The enabled transitions of the set.
    pub(crate) enabled: Vec<TransitionId>,
}

impl Stubborn {
    /// One that looks for fewer transitions wherever there is a choice. That also shows at once if a
    /// goal is out of reach, which a search without a heuristic would find out the long way.
    pub(crate) fn thorough() -> Self {
        Self {
            is_thorough: true,
            ..Self::default()
        }
    }

    /// Finds the set for the ways to the goal on which each transition `is_usable`. Returns the
    /// number of steps that it took.
    pub(crate) fn close(
        &mut self,
        net: &IndexedNet,
        marking: &Marking,
        goal: Goal<'_>,
        is_usable: impl Fn(TransitionId) -> bool,
    ) -> usize {
        self.tokens.resize(net.place_count(), 0);
        for &(place, tokens) in marking {
            self.tokens[place.index()] = tokens;
        }
        let rules = Rules {
            net,
            marking,
            tokens: &self.tokens,
        };
        let mut steps = (self.closure).close(rules, goal, &is_usable, &mut self.enabled);
        if self.enabled.len() > if self.is_thorough { 1 } else { FEW_ENABLED } {
            steps += (self.deletion).minimise(rules, goal, &is_usable, &mut self.enabled);
        }
        for &(place, _) in marking {
            self.tokens[place.index()] = 0;
        }
        steps + marking.len()
    }
}

#[derive(Default)]
struct Closure {
    /// Tells this call's stamps from those of earlier ones.
    round: u64,
    /// By place and relation: the last round in which that group was added.
    added: Vec<[u64; RELATIONS]>,
    chosen: Vec<u64>,
    pending: Vec<TransitionId>,
}

impl Closure {
    fn close(
        &mut self,
        rules: Rules<'_>,
        goal: Goal<'_>,
        is_usable: &impl Fn(TransitionId) -> bool,
        enabled: &mut Vec<TransitionId>,
    ) -> usize {
        self.added.resize(rules.net.place_count(), [0; RELATIONS]);
        self.chosen.resize(rules.net.transition_count(), 0);
        self.round += 1;
        enabled.clear();
        let mut steps = 0;
        match goal {
            Goal::Fire(goals) => self.pending.extend(goals),
            Goal::Complete => {
                for end in rules.net.final_markings() {
                    steps += rules.marking.len() + end.len();
                    self.add_one_of(rules, rules.ways_towards(end));
                }
            }
        }
        while let Some(t) = self.pending.pop() {
            steps += 1;
            let is_new = std::mem::replace(&mut self.chosen[t.index()], self.round) != self.round;
            if is_new && is_usable(t) {
                let arcs = rules.net.arcs_of(t);
                steps += arcs.takes.len() + arcs.inhibitors.len();
                if !self.add_one_of(rules, rules.enablers(t)) {
                    enabled.push(t);
                    rules.conflicts(t, |group| self.add(rules, group));
                }
            }
        }
        steps
    }

    /// Adds the smallest of some groups, unless one is there already. False if there are none.
    #[inline]
    fn add_one_of(&mut self, rules: Rules<'_>, groups: impl Iterator<Item = Group>) -> bool {
        let mut smallest = (None, usize::MAX);
        for group @ (place, relation) in groups {
            if self.added[place.index()][relation as usize] == self.round {
                return true;
            } else if rules.members(group).len() < smallest.1 {
                smallest = (Some(group), rules.members(group).len());
            }
        }
        smallest.0.map(|group| self.add(rules, group)).is_some()
    }

    #[inline]
    fn add(&mut self, rules: Rules<'_>, group @ (place, relation): Group) {
        let added = &mut self.added[place.index()][relation as usize];
        if std::mem::replace(added, self.round) != self.round {
            self.pending.extend(rules.members(group));
        }
    }
}
