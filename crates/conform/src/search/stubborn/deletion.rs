//! A stubborn set with as few enabled transitions as can be: Valmari's deletion algorithm.
//!
//! All transitions together are a stubborn set. Deleting one *breaks* the groups that it is in. A
//! disabled transition must go too once all its groups of enablers are broken, and an enabled one
//! once one of its conflicts has gone. Each enabled transition is tried in turn, and is put back if
//! the goal would be lost with it.

use wf2powl_net::TransitionId;

use super::Goal;
use super::rules::{Group, RELATIONS, Relation, Rules};

#[derive(Default)]
pub(super) struct Deletion {
    /// By transition, and by place and relation. All false between two calls.
    is_deleted: Vec<bool>,
    is_broken: Vec<[bool; RELATIONS]>,
    /// What is set in those, in order, so that it can be taken back.
    deleted: Vec<TransitionId>,
    broken: Vec<Group>,
    /// Each transition with an enabled one that must go with it. Sorted.
    conflicts: Vec<(TransitionId, TransitionId)>,
    pending: Vec<TransitionId>,
    steps: usize,
}

impl Deletion {
    /// Keeps some of `enabled`, the enabled transitions of a stubborn set. Returns the number of
    /// steps that it took.
    pub(super) fn minimise(
        &mut self,
        rules: Rules<'_>,
        goal: Goal<'_>,
        is_usable: &impl Fn(TransitionId) -> bool,
        enabled: &mut Vec<TransitionId>,
    ) -> usize {
        let net = rules.net;
        self.is_deleted.resize(net.transition_count(), false);
        self.is_broken.resize(net.place_count(), [false; RELATIONS]);
        self.conflicts.clear();
        for &t in &*enabled {
            rules.conflicts(t, |group| {
                let others = rules.members(group).iter();
                self.conflicts.extend(others.map(|&other| (other, t)));
            });
        }
        self.conflicts.sort_unstable();
        self.steps = 4 * self.conflicts.len();

        // The given set does without the other enabled transitions, so those can all go.
        let takers = rules
            .marking
            .iter()
            .flat_map(|&(place, _)| net.consumers(place));
        for &t in takers.chain(net.sources()) {
            self.steps += 2;
            if is_usable(t) && !enabled.contains(&t) && rules.enablers(t).next().is_none() {
                self.pending.push(t);
            }
        }
        let keeps_goal = self.delete_pending(rules, goal, is_usable);
        debug_assert!(keeps_goal, "the given set is stubborn");
        for &t in enabled.iter().rev() {
            let (deleted, broken) = (self.deleted.len(), self.broken.len());
            self.pending.push(t);
            if !self.delete_pending(rules, goal, is_usable) {
                self.take_back(deleted, broken);
            }
        }
        enabled.retain(|t| !self.is_deleted[t.index()]);
        self.take_back(0, 0);
        self.steps
    }

    /// Deletes the `pending` transitions and all that must go with them. False if the goal is lost.
    fn delete_pending(
        &mut self,
        rules: Rules<'_>,
        goal: Goal<'_>,
        is_usable: &impl Fn(TransitionId) -> bool,
    ) -> bool {
        while let Some(t) = self.pending.pop() {
            if self.is_deleted[t.index()] || !is_usable(t) {
                continue;
            }
            if matches!(goal, Goal::Fire(goals) if goals.contains(&t)) {
                self.pending.clear();
                return false;
            }
            self.is_deleted[t.index()] = true;
            self.deleted.push(t);
            let first = self.conflicts.partition_point(|it| it.0 < t);
            let with_it = self.conflicts[first..].iter().take_while(|it| it.0 == t);
            self.pending.extend(with_it.map(|it| it.1));
            let resets = rules.net.arcs_of(t).resets.iter().map(|&place| (place, -1));
            for (place, change) in rules.net.effects(t).iter().copied().chain(resets) {
                let relation = if change > 0 {
                    Relation::Filling
                } else {
                    Relation::Draining
                };
                self.break_group(rules, (place, relation));
            }
        }
        let has_a_way = |end| rules.ways_towards(end).any(|it| self.is_whole(it));
        matches!(goal, Goal::Fire(_)) || rules.net.final_markings().all(has_a_way)
    }

    fn break_group(&mut self, rules: Rules<'_>, group @ (place, relation): Group) {
        self.steps += 1;
        if std::mem::replace(&mut self.is_broken[place.index()][relation as usize], true) {
            return;
        }
        self.broken.push(group);
        let dependent = match relation {
            Relation::Filling => rules.net.consumers(place),
            _ if rules.tokens[place.index()] > 0 => rules.net.inhibited(place),
            _ => &[],
        };
        self.steps += 2 * dependent.len();
        for &t in dependent.iter().filter(|t| !self.is_deleted[t.index()]) {
            let mut enablers = rules.enablers(t).peekable();
            if enablers.peek().is_some() && !enablers.any(|it| self.is_whole(it)) {
                self.pending.push(t);
            }
        }
    }

    fn is_whole(&self, (place, relation): Group) -> bool {
        !self.is_broken[place.index()][relation as usize]
    }

    /// Restores all but the first so many deleted transitions and broken groups.
    fn take_back(&mut self, deleted: usize, broken: usize) {
        for t in self.deleted.drain(deleted..) {
            self.is_deleted[t.index()] = false;
        }
        for (place, relation) in self.broken.drain(broken..) {
            self.is_broken[place.index()][relation as usize] = false;
        }
    }
}
