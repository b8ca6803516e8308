//! Numbering lists, such as markings, by their content.

use std::hash::{BuildHasher, Hash};

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use crate::budget::{LOOKUP_STEPS, Meter, Metered};
use crate::index::Id;

/// The words that a list takes beside its items: its end, its entry, and room to grow.
const LIST_WORDS: usize = 12;

/// Distinct lists of `T`, which get ids in the order of their arrival.
pub(crate) struct Store<I, T> {
    items: Vec<T>,
    ends: Vec<usize>,
    /// Each list's id and hash.
    table: HashTable<(I, u32)>,
}

impl<I, T> Default for Store<I, T> {
    fn default() -> Self {
        Self {
            items: Vec::new(),
            ends: Vec::new(),
            table: HashTable::new(),
        }
    }
}

impl<I: Id, T: Copy + Eq + Hash> Store<I, T> {
    pub(crate) fn len(&self) -> usize {
        self.ends.len()
    }

    #[inline]
    pub(crate) fn get(&self, id: I) -> &[T] {
        let before = id.index().checked_sub(1);
        &self.items[before.map_or(0, |before| self.ends[before])..self.ends[id.index()]]
    }

    pub(crate) fn find(&self, list: &[T]) -> Option<I> {
        self.find_hashed(list, FxBuildHasher.hash_one(list) as u32)
    }

    #[inline]
    fn find_hashed(&self, list: &[T], hash: u32) -> Option<I> {
        let same = |&(id, other): &(I, u32)| other == hash && self.get(id) == list;
        Some(self.table.find(wide(hash), same)?.0)
    }

    /// The list's id, and whether it is new.
    pub(crate) fn insert(&mut self, list: &[T]) -> (I, bool) {
        let hash = FxBuildHasher.hash_one(list) as u32;
        if let Some(id) = self.find_hashed(list, hash) {
            return (id, false);
        }
        let id = I::new(self.ends.len());
        self.items.extend_from_slice(list);
        self.ends.push(self.items.len());
        let rehash = |entry: &(I, u32)| wide(entry.1);
        self.table.insert_unique(wide(hash), (id, hash), rehash);
        (id, true)
    }

    /// As [`insert`](Self::insert), paying for time and memory.
    #[inline]
    pub(crate) fn add(&mut self, list: &[T], meter: &mut Meter) -> Metered<(I, bool)> {
        meter.work(list.len() + LOOKUP_STEPS)?;
        let (id, is_new) = self.insert(list);
        if is_new {
            meter.memory(list.len() + LIST_WORDS)?;
        }
        Ok((id, is_new))
    }
}

/// The table uses both ends of a hash.
fn wide(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

/// A well-spread 64-bit number for each id, for sums that stand for sets.
pub(crate) fn scatter(id: impl Id) -> u64 {
    /// 2⁶⁴ divided by the golden ratio, which takes neighbouring seeds far apart.
    const SPREAD: u64 = 0x9e37_79b9_7f4a_7c15;
    fastrand::Rng::with_seed(u64::from(id.number()).wrapping_mul(SPREAD)).u64(..)
}
