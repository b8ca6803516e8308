//! Merging the states of a run graph into as few classes as its modes allow.
//!
//! Two states may share a class unless a mode happens in one and is forbidden in the other. A
//! mode leads from a class to one class, so merging two classes may merge their successors too.

use rustc_hash::FxHashMap;
use wf2powl_net::Meter;

use super::graph::ModeId;
use crate::search::space::State;

/// What a mode does in a state whose marking enables it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Outcome {
    Forbidden,
    /// It leads to a state that needs no control.
    Leaves,
    LeadsTo(State),
}

/// A union-find forest without path compression, so that merges can be undone.
pub(super) struct Classes {
    parent: Vec<State>,
    size: Vec<usize>,
    /// For each class, by its root, the modes that have an outcome.
    modes: Vec<Vec<ModeId>>,
    outcomes: FxHashMap<(State, ModeId), Outcome>,
}

/// A merge of `child` into `root`, which had this many modes before.
struct Merge {
    child: State,
    root: State,
    variants_before: usize,
}

impl Classes {
    /// Each state in a class of its own.
    pub(super) fn new(state_count: usize) -> Self {
        Self {
            parent: (0..state_count as u32).map(State).collect(),
            size: vec![1; state_count],
            modes: vec![Vec::new(); state_count],
            outcomes: FxHashMap::default(),
        }
    }

    /// Records an outcome, before any merge.
    pub(super) fn set(&mut self, state: State, mode: ModeId, outcome: Outcome) {
        self.modes[state.index()].push(mode);
        self.size[state.index()] += 1;
        let earlier = self.outcomes.insert((state, mode), outcome);
        debug_assert!(earlier.is_none(), "a mode has one outcome in a state");
    }

    pub(super) fn root(&self, mut state: State) -> State {
        while self.parent[state.index()] != state {
            state = self.parent[state.index()];
        }
        state
    }

    /// Merges each pair and whatever that entails. If that fails or takes too long, nothing changes.
    pub(super) fn try_merge(&mut self, mut pairs: Vec<(State, State)>, work: &mut Meter) {
        let mut done = Vec::new();
        while let Some((a, b)) = pairs.pop() {
            let mut both = [self.root(a), self.root(b)];
            if both[0] == both[1] {
                continue;
            }
            both.sort_by_key(|state| self.size[state.index()]);
            let [child, root] = both;
            let is_affordable = work.spend(1 + self.modes[child.index()].len()).is_ok();
            if !is_affordable || !self.merge(child, root, &mut pairs, &mut done) {
                done.iter().rev().for_each(|merge| self.undo(merge));
                return;
            }
        }
    }

    fn merge(
        &mut self,
        child: State,
        root: State,
        entailed: &mut Vec<(State, State)>,
        done: &mut Vec<Merge>,
    ) -> bool {
        done.push(Merge {
            child,
            root,
            variants_before: self.modes[root.index()].len(),
        });
        self.parent[child.index()] = root;
        self.size[root.index()] += self.size[child.index()];
        for position in 0..self.modes[child.index()].len() {
            let mode = self.modes[child.index()][position];
            let outcome = self.outcomes[&(child, mode)];
            match (self.outcomes.get(&(root, mode)), outcome) {
                (None, _) => {
                    self.outcomes.insert((root, mode), outcome);
                    self.modes[root.index()].push(mode);
                }
                (Some(&Outcome::LeadsTo(a)), Outcome::LeadsTo(b)) => entailed.push((a, b)),
                (Some(&other), _) if other == outcome => {}
                _ => return false,
            }
        }
        true
    }

    fn undo(&mut self, merge: &Merge) {
        for mode in self.modes[merge.root.index()].drain(merge.variants_before..) {
            self.outcomes.remove(&(merge.root, mode));
        }
        self.size[merge.root.index()] -= self.size[merge.child.index()];
        self.parent[merge.child.index()] = merge.child;
    }
}
