//! A table from textual ids to positions.
//!
//! On a large net each access misses the cache. So an entry is one word, and accesses come in
//! batches whose misses overlap. Tools number their ids and use them roughly in that order, so ids
//! that differ only in the last byte get neighbouring slots.

use std::hash::BuildHasher;

use foldhash::fast::RandomState;

/// How many accesses are begun before the first is finished.
const BATCH: usize = 64;

/// From a taken slot to the next one to try: past a run of ten ids, and odd so as to reach all.
const STRIDE: usize = 11;

/// The positions of the ids in a growing list, which the caller keeps and passes as `id_of`.
///
/// The seed is random, so that no file can force collisions; no result depends on it.
#[derive(Debug, Default)]
pub(crate) struct Ids {
    /// A power of two of them, of which a third or more are free.
    slots: Vec<Slot>,
    hasher: RandomState,
    /// The positions below this have been entered.
    count: usize,
    /// Each position whose id an earlier one has, with the first of those, in order.
    pub(crate) repeated: Vec<(usize, usize)>,
}

/// The upper half of an id's hash, and below it the position plus one; or [`FREE`].
type Slot = u64;
const FREE: Slot = 0;

impl Ids {
    /// Enters the ids below `count` that are not in the table yet. Empty ids are left out.
    pub(crate) fn extend_to<'a>(&mut self, count: usize, id_of: impl Fn(usize) -> &'a str) {
        let size = (count + count / 2 + 1).next_power_of_two();
        if size > self.slots.len() {
            // The size at least doubles, so starting again keeps the time linear.
            self.slots = Vec::new();
            self.slots.resize(size, FREE);
            self.count = 0;
            self.repeated.clear();
        }
        for first in (self.count..count).step_by(BATCH) {
            let batch = first..count.min(first + BATCH);
            let hashes = self.prepare(batch.clone().map(&id_of));
            for (position, hash) in batch.zip(hashes) {
                match self.probe(hash, |earlier| id_of(earlier) == id_of(position)) {
                    Ok(earlier) => self.repeated.push((position, earlier)),
                    Err(_) if id_of(position).is_empty() => {}
                    Err(free) => self.slots[free] = hash >> 32 << 32 | (position as u64 + 1),
                }
            }
        }
        self.count = count;
    }

    /// The first position of an id. [`extend_to`](Self::extend_to) must have been called.
    pub(crate) fn find<'a>(&self, id: &str, id_of: impl Fn(usize) -> &'a str) -> Option<usize> {
        let is_wanted = |position| id_of(position) == id;
        self.probe(self.hash(id), is_wanted).ok()
    }

    /// Calls `found` with each of the ids `wanted` in turn, and with what [`find`](Self::find)
    /// would give.
    pub(crate) fn find_all<'a, 'b>(
        &self,
        mut wanted: impl Iterator<Item = &'b str>,
        id_of: impl Fn(usize) -> &'a str,
        mut found: impl FnMut(&'b str, Option<usize>),
    ) {
        let mut batch = Vec::with_capacity(BATCH);
        loop {
            batch.clear();
            batch.extend(wanted.by_ref().take(BATCH));
            if batch.is_empty() {
                return;
            }
            let hashes = self.prepare(batch.iter().copied());
            // The first entry with the same hash is nearly always right. Its id is pulled in too.
            let mut likely = [None; BATCH];
            for (likely, &hash) in likely.iter_mut().zip(&hashes[..batch.len()]) {
                let position = self.probe(hash, |_| true).ok();
                *likely = position.map(|position| (position, id_of(position)));
            }
            for (&id, likely) in batch.iter().zip(likely) {
                match likely {
                    Some((position, known)) if known == id => found(id, Some(position)),
                    _ => found(id, self.find(id, &id_of)),
                }
            }
        }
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
        let slots = hashes.iter().map(|&hash| self.slots[self.home(hash)]);
        std::hint::black_box(slots.fold(FREE, |all, slot| all ^ slot));
        hashes
    }

    /// The first slot to try.
    #[inline]
    fn home(&self, hash: u64) -> usize {
        hash as usize & (self.slots.len() - 1)
    }

    /// The position with this hash that `is_wanted`, or else the free slot where it belongs.
    #[inline]
    fn probe(&self, hash: u64, is_wanted: impl Fn(usize) -> bool) -> Result<usize, usize> {
        let mut at = self.home(hash);
        while self.slots[at] != FREE {
            let position = self.slots[at] as u32 as usize - 1;
            if self.slots[at] >> 32 == hash >> 32 && is_wanted(position) {
                return Ok(position);
            }
            at = (at + STRIDE) & (self.slots.len() - 1);
        }
        Err(at)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_id_is_found_at_its_first_position() {
        let numbered = (0..3000).map(|i| format!("p{}", i * 7 % 2500));
        let one_stem = ('\0'..'\u{200}').map(|last| format!("t{last}"));
        let all = Vec::from_iter(numbered.chain(one_stem).chain([String::new()]));
        let id_of = |i: usize| all[i].as_str();
        let first = |id: &str| all.iter().position(|other| other == id && !id.is_empty());
        let mut ids = Ids::default();
        for count in [0, 1, 100, 2600, 2700, all.len()] {
            ids.extend_to(count, id_of);
        }

        let wanted = Vec::from_iter((0..all.len()).map(id_of).chain(["p", "p2500"]));
        let mut found = Vec::new();
        ids.find_all(wanted.iter().copied(), id_of, |_, at| found.push(at));
        assert_eq!(found, Vec::from_iter(wanted.iter().map(|id| first(id))));
        let firsts = (0..all.len()).filter_map(|i| Some((i, first(&all[i])?)));
        assert_eq!(
            ids.repeated,
            Vec::from_iter(firsts.filter(|(i, at)| i != at))
        );
    }
}
