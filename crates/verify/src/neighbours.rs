//! A sorted set of ids that needs no allocation while it is small, as nearly all are.

use std::collections::BTreeSet;

use crate::index::Id;

const FEW: usize = 3;

pub(crate) enum Neighbours<I> {
    /// The number of members, which come first.
    Few(u8, [I; FEW]),
    #[expect(clippy::box_collection, reason = "keeps the small sets at 16 bytes")]
    Many(Box<BTreeSet<I>>),
}

impl<I: Id> Default for Neighbours<I> {
    fn default() -> Self {
        Self::Few(0, [I::new(0); FEW])
    }
}

impl<I: Id> PartialEq for Neighbours<I> {
    fn eq(&self, other: &Self) -> bool {
        self.len() == other.len() && self.iter().eq(other.iter())
    }
}

impl<I: Id> Neighbours<I> {
    pub(crate) fn len(&self) -> usize {
        match self {
            Self::Few(count, _) => usize::from(*count),
            Self::Many(set) => set.len(),
        }
    }

    /// The member, if there is exactly one.
    pub(crate) fn only(&self) -> Option<I> {
        match self {
            Self::Few(count, ids) => (*count == 1).then_some(ids[0]),
            Self::Many(set) if set.len() == 1 => set.first().copied(),
            Self::Many(_) => None,
        }
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = I> {
        let (few, many) = match self {
            Self::Few(_, ids) => (&ids[..self.len()], None),
            Self::Many(set) => (&[][..], Some(&**set)),
        };
        few.iter().chain(many.into_iter().flatten()).copied()
    }

    pub(crate) fn contains(&self, id: I) -> bool {
        match self {
            Self::Few(_, ids) => ids[..self.len()].contains(&id),
            Self::Many(set) => set.contains(&id),
        }
    }

    /// Adds an id that is no member.
    pub(crate) fn insert(&mut self, id: I) {
        debug_assert!(!self.contains(id), "no rule doubles an arc");
        match self {
            Self::Few(count, ids) if usize::from(*count) < FEW => {
                ids[usize::from(*count)] = id;
                *count += 1;
                ids[..usize::from(*count)].sort_unstable();
            }
            Self::Few(..) => *self = Self::Many(Box::new(self.iter().chain([id]).collect())),
            Self::Many(set) => {
                set.insert(id);
            }
        }
    }

    pub(crate) fn remove(&mut self, id: I) {
        match self {
            Self::Few(count, ids) => {
                if let Ok(index) = ids[..usize::from(*count)].binary_search(&id) {
                    ids.copy_within(index + 1.., index);
                    *count -= 1;
                }
            }
            Self::Many(set) => {
                set.remove(&id);
            }
        }
    }
}
