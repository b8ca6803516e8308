//! Finds the arc between two junctions in constant time.

use rustc_hash::FxHashMap;

const NONE: u32 = u32::MAX;

/// A map from pairs of junctions to arcs. Most junctions have few ways out, or lead to ones with
/// few ways in, and those pairs are kept beside the junction: a large hash table misses the cache.
pub(super) struct Between {
    junctions: Vec<Slots>,
    rest: FxHashMap<(u32, u32), u32>,
}

#[derive(Clone, Copy)]
struct Slots {
    /// `(other end, arc)`, for some ways out and some ways in.
    ways: [[(u32, u32); 2]; 2],
    /// How many of its ways out, and in, are in `rest`.
    spilled: [u32; 2],
}

impl Between {
    pub(super) fn new(junctions: usize) -> Self {
        let empty = Slots {
            ways: [[(NONE, NONE); 2]; 2],
            spilled: [0; 2],
        };
        Self {
            junctions: vec![empty; junctions],
            rest: FxHashMap::default(),
        }
    }

    pub(super) fn get(&mut self, from: u32, to: u32) -> Option<u32> {
        if let Some(&mut (_, arc)) = self.slot(from, to) {
            return Some(arc);
        }
        let has_spilled = |end: u32, side: usize| self.junctions[end as usize].spilled[side] > 0;
        (has_spilled(from, 0) && has_spilled(to, 1))
            .then(|| self.rest.get(&(from, to)).copied())
            .flatten()
    }

    /// The pair must have no arc yet.
    pub(super) fn insert(&mut self, from: u32, to: u32, arc: u32) {
        for (side, (own, other)) in [(from, to), (to, from)].into_iter().enumerate() {
            let ways = &mut self.junctions[own as usize].ways[side];
            if let Some(slot) = ways.iter_mut().find(|slot| slot.0 == NONE) {
                *slot = (other, arc);
                return;
            }
        }
        self.rest.insert((from, to), arc);
        self.junctions[from as usize].spilled[0] += 1;
        self.junctions[to as usize].spilled[1] += 1;
    }

    pub(super) fn remove(&mut self, from: u32, to: u32) {
        if let Some(slot) = self.slot(from, to) {
            slot.0 = NONE;
        } else if self.rest.remove(&(from, to)).is_some() {
            self.junctions[from as usize].spilled[0] -= 1;
            self.junctions[to as usize].spilled[1] -= 1;
        }
    }

    fn slot(&mut self, from: u32, to: u32) -> Option<&mut (u32, u32)> {
        let (own, other) = ([from, to], [to, from]);
        let position = |side: usize| {
            let ways = &self.junctions[own[side] as usize].ways[side];
            Some((side, ways.iter().position(|slot| slot.0 == other[side])?))
        };
        let (side, position) = position(0).or_else(|| position(1))?;
        Some(&mut self.junctions[own[side] as usize].ways[side][position])
    }
}
