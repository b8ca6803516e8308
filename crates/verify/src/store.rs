//! Numbering lists of numbers, such as markings, and marking numbers as seen.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use crate::budget::{Meter, Metered};

/// Distinct lists, numbered in the order of their arrival.
#[derive(Default)]
pub(crate) struct Store {
    words: Vec<u32>,
    ends: Vec<usize>,
    /// Each list's number and hash.
    table: HashTable<(u32, u32)>,
}

impl Store {
    pub(crate) fn len(&self) -> usize {
        self.ends.len()
    }

    #[inline]
    pub(crate) fn get(&self, number: u32) -> &[u32] {
        let number = number as usize;
        let start = number.checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.words[start..self.ends[number]]
    }

    pub(crate) fn find(&self, list: &[u32]) -> Option<u32> {
        self.find_hashed(list, FxBuildHasher.hash_one(list) as u32)
    }

    #[inline]
    fn find_hashed(&self, list: &[u32], hash: u32) -> Option<u32> {
        let same = |&(number, other): &(u32, u32)| other == hash && self.get(number) == list;
        Some(self.table.find(wide(hash), same)?.0)
    }

    /// The list's number, and whether it is new.
    pub(crate) fn insert(&mut self, list: &[u32]) -> (u32, bool) {
        let hash = FxBuildHasher.hash_one(list) as u32;
        if let Some(number) = self.find_hashed(list, hash) {
            return (number, false);
        }
        let number = self.ends.len() as u32;
        self.words.extend_from_slice(list);
        self.ends.push(self.words.len());
        (self.table).insert_unique(wide(hash), (number, hash), |entry| wide(entry.1));
        (number, true)
    }

    /// As [`insert`](Self::insert), paying for time and memory.
    #[inline]
    pub(crate) fn add(&mut self, list: &[u32], meter: &mut Meter) -> Metered<(u32, bool)> {
        meter.work(list.len() + 8)?;
        let (number, new) = self.insert(list);
        if new {
            meter.memory(list.len() + 12)?;
        }
        Ok((number, new))
    }
}

/// The table uses both ends of a hash.
fn wide(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

/// A set of small numbers that is emptied in constant time.
pub(crate) struct Marks {
    stamps: Vec<u64>,
    now: u64,
}

impl Marks {
    pub(crate) fn new() -> Self {
        Self {
            stamps: Vec::new(),
            now: 1,
        }
    }

    pub(crate) fn clear(&mut self) {
        self.now += 1;
    }

    /// Makes this the set of `items`.
    pub(crate) fn set(&mut self, items: &[u32]) {
        self.clear();
        items.iter().for_each(|&item| _ = self.insert(item));
    }

    #[inline]
    pub(crate) fn contains(&self, item: u32) -> bool {
        self.stamps.get(item as usize) == Some(&self.now)
    }

    /// Whether the item is new.
    #[inline]
    pub(crate) fn insert(&mut self, item: u32) -> bool {
        if self.stamps.len() <= item as usize {
            self.stamps.resize(item as usize + 1, 0);
        }
        std::mem::replace(&mut self.stamps[item as usize], self.now) != self.now
    }
}

/// A well-spread 64-bit number for each number, for sums that stand for sets.
pub(crate) fn scatter(number: u32) -> u64 {
    fastrand::Rng::with_seed(u64::from(number).wrapping_mul(0x9e37_79b9_7f4a_7c15)).u64(..)
}
