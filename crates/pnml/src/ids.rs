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
        let mut batch = [""; BATCH];
        for first in (0..count).step_by(BATCH) {
            let batch = &mut batch[..BATCH.min(count - first)];
            (batch.iter_mut().zip(first..)).for_each(|(id, i)| *id = wanted(i));
            let hashes = self.prepare(batch.iter().copied());
            // The first entry with the same hash is nearly always right. Its id is pulled in too.
            let mut likely = [(0, ""); BATCH];
            for (likely, &hash) in likely.iter_mut().zip(&hashes) {
                if let Ok(position) = self.probe(hash, |_| true) {
                    *likely = (position, (self.id_of)(position));
                }
            }
            for (i, &id) in batch.iter().enumerate() {
                let position = match likely[i] {
                    (position, known) if known == id && !id.is_empty() => position,
                    _ => self.lookup(id, hashes[i]).map_err(|_| first + i)?,
                };
                found.push(position as u32);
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_id_is_found_at_its_first_position() {
        let numbered = (0..3000).map(|i| format!("p{}", i * 7 % 2500));
        let one_stem = ('\0'..'\u{200}').map(|last| format!("t{last}"));
        let all = Vec::from_iter(numbered.chain(one_stem));
        let first = |i: usize| all.iter().position(|id| *id == all[i]).unwrap();
        let (ids, repeated) = Ids::new(all.len(), |i| &all[i]);
        let expected = (0..all.len()).map(|i| (i, first(i)));
        assert_eq!(
            ids.find_all(all.len(), |i| &all[i]),
            Ok(Vec::from_iter(expected.clone().map(|(_, at)| at as u32)))
        );
        assert_eq!(repeated, Vec::from_iter(expected.filter(|(i, at)| i != at)));
        for unknown in ["", "p", "p2500"] {
            let wanted = |i| if i == 100 { unknown } else { "p7" };
            assert_eq!(ids.find_all(200, wanted), Err(100));
        }
    }
}
