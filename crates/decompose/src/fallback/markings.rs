//! A set of markings in one allocation.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use hashbrown::hash_table::Entry;
use rustc_hash::FxBuildHasher;
use wf2powl_net::PlaceId;

use crate::state_machine::State;

/// Markings as sorted lists, numbered in the order of their arrival.
pub(super) struct Markings {
    tokens: Vec<PlaceId>,
    /// Marking `i` lies between bounds `i` and `i + 1`.
    bounds: Vec<usize>,
    table: HashTable<State>,
}

impl Markings {
    /// Most state spaces are those of small phases, which then never grow their tables.
    const ROOM: usize = 48;

    pub(super) fn new() -> Self {
        let mut bounds = Vec::with_capacity(Self::ROOM);
        bounds.push(0);
        Self {
            tokens: Vec::with_capacity(4 * Self::ROOM),
            bounds,
            table: HashTable::with_capacity(Self::ROOM),
        }
    }

    pub(super) fn len(&self) -> usize {
        self.table.len()
    }

    pub(super) fn get(&self, state: State) -> &[PlaceId] {
        slice(&self.tokens, &self.bounds, state)
    }

    pub(super) fn find(&self, marking: &[PlaceId]) -> Option<State> {
        let is_equal = |&state: &State| self.get(state) == marking;
        self.table.find(hash(marking), is_equal).copied()
    }

    /// The number of a marking, and whether it is new.
    pub(super) fn insert(&mut self, marking: &[PlaceId]) -> (State, bool) {
        let next = State::new(self.len());
        let get = |&state: &State| slice(&self.tokens, &self.bounds, state);
        let is_equal = |state: &State| get(state) == marking;
        match self.table.entry(hash(marking), is_equal, |s| hash(get(s))) {
            Entry::Occupied(known) => (*known.get(), false),
            Entry::Vacant(slot) => {
                slot.insert(next);
                self.tokens.extend_from_slice(marking);
                self.bounds.push(self.tokens.len());
                (next, true)
            }
        }
    }
}

fn slice<'a>(tokens: &'a [PlaceId], bounds: &[usize], state: State) -> &'a [PlaceId] {
    &tokens[bounds[state]..bounds[state.index() + 1]]
}

fn hash(marking: &[PlaceId]) -> u64 {
    FxBuildHasher.hash_one(marking)
}
