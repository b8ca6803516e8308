//! Merging the states of a run graph into as few classes as its variants allow.
//!
//! Two states may share a class unless a variant happens in one and is forbidden in the other. A
//! variant leads from a class to one class, so merging two classes may merge their successors too.

use rustc_hash::FxHashMap;
use wf2powl_net::Meter;

use super::graph::VariantId;
use crate::space::State;

/// What a variant does in a state whose marking enables it.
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
    /// For each class, by its root, the variants that have an outcome.
    variants: Vec<Vec<VariantId>>,
    outcomes: FxHashMap<(State, VariantId), Outcome>,
}

/// A merge of `child` into `root`, which had this many variants before.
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
            variants: vec![Vec::new(); state_count],
            outcomes: FxHashMap::default(),
        }
    }

    /// Records an outcome, before any merge.
    pub(super) fn set(&mut self, state: State, variant: VariantId, outcome: Outcome) {
        self.variants[state.index()].push(variant);
        self.size[state.index()] += 1;
        let earlier = self.outcomes.insert((state, variant), outcome);
        debug_assert!(earlier.is_none(), "a variant has one outcome in a state");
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
            let is_affordable = work.spend(1 + self.variants[child.index()].len()).is_ok();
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
            variants_before: self.variants[root.index()].len(),
        });
        self.parent[child.index()] = root;
        self.size[root.index()] += self.size[child.index()];
        for position in 0..self.variants[child.index()].len() {
            let variant = self.variants[child.index()][position];
            let outcome = self.outcomes[&(child, variant)];
            match (self.outcomes.get(&(root, variant)), outcome) {
                (None, _) => {
                    self.outcomes.insert((root, variant), outcome);
                    self.variants[root.index()].push(variant);
                }
                (Some(&Outcome::LeadsTo(a)), Outcome::LeadsTo(b)) => entailed.push((a, b)),
                (Some(&other), _) if other == outcome => {}
                _ => return false,
            }
        }
        true
    }

    fn undo(&mut self, merge: &Merge) {
        for variant in self.variants[merge.root.index()].drain(merge.variants_before..) {
            self.outcomes.remove(&(merge.root, variant));
        }
        self.size[merge.root.index()] -= self.size[merge.child.index()];
        self.parent[merge.child.index()] = merge.child;
    }
}
