//! Distinct texts, each stored once.

use std::hash::BuildHasher;
use std::num::NonZeroU32;

use foldhash::fast::RandomState;
use hashbrown::HashTable;

/// A text of one [`Texts`]. They are numbered in the order in which they were first added.
// One more than the position, so that an `Option<TextId>` takes four bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct TextId(NonZeroU32);

impl TextId {
    pub(crate) fn new(index: usize) -> Self {
        let number = u32::try_from(index + 1).ok().and_then(NonZeroU32::new);
        Self(number.expect("a log has fewer than 2^32 of each part"))
    }

    #[inline]
    pub(crate) fn index(self) -> usize {
        self.0.get() as usize - 1
    }
}

/// A string interner. The texts share one allocation, as a log can have millions of case ids.
#[derive(Clone, Debug, Default)]
pub(crate) struct Texts {
    joined: String,
    ends: Vec<usize>,
    ids: HashTable<TextId>,
    hasher: RandomState,
}

impl Texts {
    /// What a text takes beside its own bytes: its end, and its place in the hash table.
    pub(crate) const OVERHEAD: u64 = 20;

    /// The id of a text, and whether it is new.
    #[inline]
    pub(crate) fn intern(&mut self, text: &str) -> (TextId, bool) {
        let hash = self.hasher.hash_one(text);
        let (joined, ends) = (&self.joined, &self.ends);
        if let Some(&id) = self.ids.find(hash, |&id| slice(joined, ends, id) == text) {
            return (id, false);
        }
        let id = TextId::new(ends.len());
        let rehash = |&id: &TextId| self.hasher.hash_one(slice(joined, ends, id));
        self.ids.insert_unique(hash, id, rehash);
        self.joined.push_str(text);
        self.ends.push(self.joined.len());
        (id, true)
    }

    #[inline]
    pub(crate) fn get(&self, id: TextId) -> &str {
        slice(&self.joined, &self.ends, id)
    }

    pub(crate) fn len(&self) -> usize {
        self.ends.len()
    }

    /// In the order of their ids.
    pub(crate) fn iter(&self) -> impl Iterator<Item = &str> + Clone {
        (0..self.len()).map(|index| self.get(TextId::new(index)))
    }

    /// Frees the hash table, once no more texts will be added.
    pub(crate) fn close(&mut self) {
        self.ids = HashTable::new();
    }
}

#[inline]
fn slice<'a>(joined: &'a str, ends: &[usize], id: TextId) -> &'a str {
    let start = id.index().checked_sub(1).map_or(0, |before| ends[before]);
    &joined[start..ends[id.index()]]
}
