//! The ids under which nodes are written: their origins where those will do, or else invented ones.

use std::collections::HashSet;
use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use super::string::push_string;
use super::{END, START};
use crate::Node;

/// Up to this many siblings are compared pairwise, which is faster than hashing them.
const FEW: usize = 12;

/// An id is written again in each of its edges, so a long one would make the file quadratic.
const MAX_LENGTH: usize = 1024;

/// A stack of the ids, as JSON strings, of the children and places of each open composite.
#[derive(Default)]
pub(super) struct SiblingIds<'a> {
    text: String,
    starts: Vec<usize>,
    invented: usize,
    /// The ids of the latest composite, empty where one must be invented.
    wanted: Vec<&'a str>,
}

impl<'a> SiblingIds<'a> {
    /// Adds the ids of a composite's children and places, and returns the position of the first.
    pub(super) fn push_below(&mut self, node: Node<'a>) -> usize {
        let usable = |id: &'a str| {
            if is_id(id) && id.len() <= MAX_LENGTH {
                id
            } else {
                ""
            }
        };
        self.wanted.clear();
        (self.wanted).extend(
            node.children()
                .map(|child| child.origin().map_or("", usable)),
        );
        if let Some(net) = node.net() {
            (self.wanted).extend(net.places().map(|p| usable(net.place_id(p))));
        }
        blank_repeats(&mut self.wanted);

        let first = self.starts.len();
        let (mut taken, mut digits) = (None, itoa::Buffer::new());
        for &id in &self.wanted {
            self.starts.push(self.text.len());
            if !id.is_empty() {
                push_string(&mut self.text, id);
                continue;
            }
            let taken = taken.get_or_insert_with(|| invented_looking(&self.wanted));
            self.invented += 1;
            while taken.binary_search(&self.invented).is_ok() {
                self.invented += 1;
            }
            self.text.push_str("\"n");
            self.text.push_str(digits.format(self.invented));
            self.text.push('"');
        }
        first
    }

    #[inline]
    pub(super) fn get(&self, index: usize) -> &str {
        let end = self.starts.get(index + 1).copied();
        &self.text[self.starts[index]..end.unwrap_or(self.text.len())]
    }

    pub(super) fn truncate(&mut self, count: usize) {
        self.text.truncate(self.starts[count]);
        self.starts.truncate(count);
    }
}

pub(super) fn is_id(id: &str) -> bool {
    !matches!(id, "" | START | END)
}

/// Empties each id that an earlier one equals.
fn blank_repeats(ids: &mut [&str]) {
    if ids.len() <= FEW {
        for i in 1..ids.len() {
            if !ids[i].is_empty() && ids[..i].contains(&ids[i]) {
                ids[i] = "";
            }
        }
        return;
    }
    // Repeats are rare, and sorting hashes rules them out much faster than a set of a million does.
    let given = ids.iter().filter(|id| !id.is_empty());
    let mut hashes = Vec::from_iter(given.map(|id| FxBuildHasher.hash_one(id)));
    hashes.sort_unstable();
    if hashes.windows(2).any(|pair| pair[0] == pair[1]) {
        let mut seen = HashSet::with_capacity(hashes.len());
        for id in ids {
            if !seen.insert(*id) {
                *id = "";
            }
        }
    }
}

/// The sorted numbers of the ids that an invented one could equal.
fn invented_looking(ids: &[&str]) -> Vec<usize> {
    let numbers = ids
        .iter()
        .filter_map(|id| id.strip_prefix('n')?.parse().ok());
    let mut numbers = Vec::from_iter(numbers);
    numbers.sort_unstable();
    numbers
}
