//! Sets of labels that are quick to unite, and small even where the model has many labels.

use crate::alphabet::Label;
use crate::budget::{Budget, Stop};

/// A finished set of one [`LabelSets`].
#[derive(Clone, Copy, Default)]
pub(super) struct LabelSet {
    start: u32,
    end: u32,
    len: u32,
}

impl LabelSet {
    #[inline]
    pub(super) fn len(self) -> usize {
        self.len as usize
    }
}

/// Bit sets that keep only their words that are not 0, and one open set that is being filled.
pub(super) struct LabelSets {
    /// The position and the bits of each word, set after set.
    words: Vec<(u32, u32)>,
    open: Vec<u32>,
    /// The positions in `open` that are not 0.
    used: Vec<u32>,
    steps: usize,
}

impl LabelSets {
    pub(super) fn new(label_count: usize) -> Self {
        Self {
            words: Vec::new(),
            open: vec![0; label_count.div_ceil(u32::BITS as usize)],
            used: Vec::new(),
            steps: 0,
        }
    }

    #[inline]
    pub(super) fn insert(&mut self, label: Label) {
        self.add(label.0 / u32::BITS, 1 << (label.0 % u32::BITS));
    }

    #[inline]
    pub(super) fn include(&mut self, set: LabelSet) {
        for index in set.start..set.end {
            let (position, bits) = self.words[index as usize];
            self.add(position, bits);
        }
    }

    #[inline]
    fn add(&mut self, position: u32, bits: u32) {
        let word = &mut self.open[position as usize];
        if *word == 0 {
            self.used.push(position);
        }
        *word |= bits;
        self.steps += 1;
    }

    /// Keeps the open set, and opens an empty one.
    pub(super) fn finish(&mut self, budget: &mut Budget<'_>) -> Result<LabelSet, Stop> {
        budget.work(std::mem::take(&mut self.steps))?;
        budget.hold(2 * self.used.len())?;
        let (start, mut len) = (self.words.len() as u32, 0);
        for position in self.used.drain(..) {
            let bits = std::mem::take(&mut self.open[position as usize]);
            len += bits.count_ones();
            self.words.push((position, bits));
        }
        let end = self.words.len() as u32;
        Ok(LabelSet { start, end, len })
    }
}
