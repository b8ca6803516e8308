//! Numbering lists, so that equal lists have one number.

use std::hash::{BuildHasher, Hash};

use hashbrown::HashTable;
use hashbrown::hash_table::Entry;
use rustc_hash::FxBuildHasher;

/// Distinct lists, numbered from 0 in the order in which they first came.
#[derive(Clone)]
pub(crate) struct Store<T> {
    values: Vec<T>,
    starts: Vec<u32>,
    /// Each list's number, with its hash, so that growing the table reads no list.
    numbers: HashTable<(u32, u32)>,
}

impl<T> Default for Store<T> {
    fn default() -> Self {
        Self {
            values: Vec::new(),
            starts: vec![0],
            numbers: HashTable::new(),
        }
    }
}

impl<T: Copy + Eq + Hash> Store<T> {
    /// What a list takes beside its values, in words of 4 bytes.
    pub(crate) const OVERHEAD: usize = 5;

    #[inline]
    pub(crate) fn get(&self, number: u32) -> &[T] {
        list(&self.values, &self.starts, number)
    }

    pub(crate) fn len(&self) -> usize {
        self.starts.len() - 1
    }

    /// The number of a list, and whether it is new.
    #[inline]
    pub(crate) fn intern(&mut self, new: &[T]) -> (u32, bool) {
        // The table takes its tags from the top of a hash, and its slots from the bottom.
        let widen = |hash: u32| u64::from(hash) << 32 | u64::from(hash);
        let hash = FxBuildHasher.hash_one(new) as u32;
        let is_same = |&(number, other): &(u32, u32)| {
            other == hash && list(&self.values, &self.starts, number) == new
        };
        match self.numbers.entry(widen(hash), is_same, |old| widen(old.1)) {
            Entry::Occupied(entry) => (entry.get().0, false),
            Entry::Vacant(entry) => {
                let number = self.starts.len() as u32 - 1;
                entry.insert((number, hash));
                self.values.extend_from_slice(new);
                self.starts.push(self.values.len() as u32);
                (number, true)
            }
        }
    }

    pub(crate) fn clear(&mut self) {
        self.values.clear();
        self.starts.truncate(1);
        self.numbers.clear();
    }
}

#[inline]
fn list<'a, T>(values: &'a [T], starts: &[u32], number: u32) -> &'a [T] {
    let number = number as usize;
    &values[starts[number] as usize..starts[number + 1] as usize]
}
