//! A table from textual ids to positions.
//!
//! On a large net each access misses the cache. So an entry is one word, and accesses come in
//! batches whose misses overlap. Tools number their ids and use them roughly in that order, so ids
//! that differ only in the last byte get neighbouring slots.

use std::hash::BuildHasher;

use foldhash::fast::RandomState;

const BATCH: usize = 64;

/// From a taken slot to the next one to try: past a run of ten ids, and odd so as to reach all.
const STRIDE: usize = 11;

/// Finds the positions of the ids that `id_of` gives. The seed is random, so that no file can
/// force collisions; no result depends on it.
pub(crate) struct Ids<F> {
    /// The upper half of the hash and the position plus one, or 0 for a free slot.
    slots: Vec<u64>,
    hasher: RandomState,
    id_of: F,
}

impl<'a, F: Fn(usize) -> &'a str> Ids<F> {
    /// Enters the ids at `0..count`. Also returns each position whose id an earlier one has,
    /// with the first of those. Empty ids are left out.
    pub(crate) fn new(count: usize, id_of: F) -> (Self, Vec<(usize, usize)>) {
        let mut ids = Self {
            slots: vec![0; (count + count / 2 + 1).next_power_of_two()],
            hasher: RandomState::default(),
            id_of,
        };
        let mut repeated = Vec::new();
        for first in (0..count).step_by(BATCH) {
            let batch = first..count.min(first + BATCH);
            let hashes = ids.prepare(batch.clone().map(&ids.id_of));
            for (position, hash) in batch.zip(hashes) {
                match (ids.id_of)(position) {
                    "" => {}
                    id => match ids.lookup(id, hash) {
                        Ok(earlier) => repeated.push((position, earlier)),
                        Err(free) => ids.slots[free] = hash >> 32 << 32 | (position as u64 + 1),
                    },
                }
            }
        }
        (ids, repeated)
    }

    pub(crate) fn find(&self, id: &str) -> Option<usize> {
        self.lookup(id, self.hash(id)).ok()
    }

    /// The positions of the ids `wanted(0..count)`, or the first number whose id is unknown.
    pub(crate) fn find_all<'b>(
        &self,
        count: usize,
        wanted: impl Fn(usize) -> &'b str,
    ) -> Result<Vec<u32>, usize> {
        let mut found = Vec::with_capacity(count);
        for first in (0..count).step_by(BATCH) {
            let batch = first..count.min(first + BATCH);
            let hashes = self.prepare(batch.clone().map(&wanted));
            // Pulls in the ids that will be compared, too.
            let likely = hashes.map(|hash| self.probe(hash, |_| true).ok());
            let ids = likely.into_iter().flatten().map(&self.id_of);
            std::hint::black_box(ids.filter_map(|id| id.bytes().next()).max());
            for (i, hash) in batch.zip(hashes) {
                found.push(self.lookup(wanted(i), hash).map_err(|_| i)? as u32);
            }
        }
        Ok(found)
    }

    #[inline]
    fn hash(&self, id: &str) -> u64 {
        let (&last, stem) = id.as_bytes().split_last().unwrap_or((&0, &[]));
        let in_both_halves = u64::from(last) << 32 | u64::from(last);
        self.hasher.hash_one(stem).wrapping_add(in_both_halves)
    }

    /// Hashes a batch, and pulls its slots into the cache.
    #[inline]
    fn prepare<'b>(&self, batch: impl Iterator<Item = &'b str>) -> [u64; BATCH] {
        let mut hashes = [0; BATCH];
        for (hash, id) in hashes.iter_mut().zip(batch) {
            *hash = self.hash(id);
        }
        let slots = hashes
            .iter()
            .map(|&h| self.slots[h as usize & (self.slots.len() - 1)]);
        std::hint::black_box(slots.fold(0, |all, slot| all ^ slot));
        hashes
    }

    /// The position of the id, or the free slot where it belongs.
    #[inline]
    fn lookup(&self, id: &str, hash: u64) -> Result<usize, usize> {
        self.probe(hash, |position| (self.id_of)(position) == id)
    }

    #[inline]
    fn probe(&self, hash: u64, is_wanted: impl Fn(usize) -> bool) -> Result<usize, usize> {
        let mask = self.slots.len() - 1;
        let mut at = hash as usize & mask;
        loop {
            let slot = self.slots[at];
            let position = (slot as u32 as usize).checked_sub(1).ok_or(at)?;
            if slot >> 32 == hash >> 32 && is_wanted(position) {
                return Ok(position);
            }
            at = (at + STRIDE) & mask;
        }
    }
}
