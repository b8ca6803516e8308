//! A sorted set of numbers that needs no allocation while it is small, as nearly all are.

use std::collections::BTreeSet;

const FEW: usize = 3;

pub(crate) enum Neighbours {
    Few(u8, [u32; FEW]),
    #[expect(clippy::box_collection, reason = "keeps the small sets at 16 bytes")]
    Many(Box<BTreeSet<u32>>),
}

impl Default for Neighbours {
    fn default() -> Self {
        Self::Few(0, [0; FEW])
    }
}

impl PartialEq for Neighbours {
    fn eq(&self, other: &Self) -> bool {
        self.len() == other.len() && self.iter().eq(other.iter())
    }
}

impl Neighbours {
    pub(crate) fn len(&self) -> usize {
        match self {
            Self::Few(count, _) => usize::from(*count),
            Self::Many(set) => set.len(),
        }
    }

    /// The member, if there is exactly one.
    pub(crate) fn only(&self) -> Option<u32> {
        match self {
            Self::Few(count, items) => (*count == 1).then_some(items[0]),
            Self::Many(set) => set.first().copied().filter(|_| set.len() == 1),
        }
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = u32> {
        let (few, many) = match self {
            Self::Few(_, items) => (&items[..self.len()], None),
            Self::Many(set) => (&[][..], Some(&**set)),
        };
        few.iter().chain(many.into_iter().flatten()).copied()
    }

    pub(crate) fn contains(&self, item: u32) -> bool {
        match self {
            Self::Few(_, items) => items[..self.len()].contains(&item),
            Self::Many(set) => set.contains(&item),
        }
    }

    /// Adds a number that is no member.
    pub(crate) fn insert(&mut self, item: u32) {
        debug_assert!(!self.contains(item), "no rule doubles an arc");
        match self {
            Self::Few(count, items) if usize::from(*count) < FEW => {
                items[usize::from(*count)] = item;
                *count += 1;
                items[..usize::from(*count)].sort_unstable();
            }
            Self::Few(..) => *self = Self::Many(Box::new(self.iter().chain([item]).collect())),
            Self::Many(set) => _ = set.insert(item),
        }
    }

    pub(crate) fn remove(&mut self, item: u32) {
        match self {
            Self::Few(count, items) => {
                if let Ok(index) = items[..usize::from(*count)].binary_search(&item) {
                    items.copy_within(index + 1.., index);
                    *count -= 1;
                }
            }
            Self::Many(set) => _ = set.remove(&item),
        }
    }
}
