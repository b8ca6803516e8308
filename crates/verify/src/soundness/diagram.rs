//! Sets of safe markings as binary decision diagrams.
//!
//! Every path passes every level, and equal sets are the same node. So `==` compares sets.

use rustc_hash::FxHashMap;

use super::levels::{Level, levels};
use crate::budget::{Meter, Metered};
use crate::flat::Place;
use crate::index::{Id, Marks, Table, id_type};

id_type!(
    /// A set of markings of the places from some level down.
    pub(super) Set
);

/// The empty set, at every level.
pub(super) const EMPTY: Set = Set::at(0);
/// Below the last level, the set of the only marking that there is.
pub(super) const UNIT: Set = Set::at(1);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Node {
    pub(super) level: Level,
    /// The rest of the markings in which the level's place has no token, and one.
    pub(super) by_tokens: [Set; 2],
}

pub(super) struct Diagrams {
    places: Table<Level, Place>,
    pub(super) levels: Table<Place, Level>,
    nodes: Table<Set, Node>,
    sets: FxHashMap<Node, Set>,
    /// For each level, the set of all markings.
    full: Table<Level, Set>,
    visited: Marks<Set>,
}

impl Diagrams {
    pub(super) fn new(places: Table<Level, Place>) -> Self {
        let leaf = Node {
            level: places.next_id(),
            by_tokens: [EMPTY; 2],
        };
        let mut this = Self {
            levels: levels(&places),
            nodes: Table::filled([EMPTY, UNIT].len(), leaf),
            sets: FxHashMap::default(),
            full: Table::filled(places.len() + 1, UNIT),
            visited: Marks::new(),
            places,
        };
        let mut below = UNIT;
        for level in this.places.ids().rev() {
            below = this.make(level, [below; 2]);
            this.full[level] = below;
        }
        this
    }

    pub(super) fn node_count(&self) -> usize {
        self.nodes.len()
    }

    pub(super) fn node(&self, set: Set) -> Node {
        self.nodes[set]
    }

    pub(super) fn make(&mut self, level: Level, by_tokens: [Set; 2]) -> Set {
        if by_tokens == [EMPTY; 2] {
            return EMPTY;
        }
        let is_next =
            |&set: &Set| set == EMPTY || self.nodes[set].level.index() == level.index() + 1;
        debug_assert!(by_tokens.iter().all(is_next), "no level is skipped");
        let node = Node { level, by_tokens };
        *(self.sets.entry(node)).or_insert_with(|| self.nodes.push(node))
    }

    /// The set of all safe markings.
    pub(super) fn everything(&self) -> Set {
        self.full[Level::new(0)]
    }

    pub(super) fn is_full(&self, set: Set) -> bool {
        self.full[self.nodes[set].level] == set
    }

    /// The set of the marking with one token, in `p`.
    pub(super) fn only(&mut self, p: Place) -> Set {
        let mut below = UNIT;
        for level in self.places.ids().rev() {
            let mut by_tokens = [EMPTY; 2];
            by_tokens[usize::from(self.places[level] == p)] = below;
            below = self.make(level, by_tokens);
        }
        below
    }

    pub(super) fn contains(&self, mut set: Set, marking: &[Place]) -> bool {
        for p in self.places.values() {
            set = self.nodes[set].by_tokens[usize::from(marking.binary_search(p).is_ok())];
        }
        set == UNIT
    }

    /// A marking of `set` that is not in its `subset`, if there is one.
    pub(super) fn outside(&self, mut set: Set, mut subset: Set) -> Option<Vec<Place>> {
        let mut marking = Vec::new();
        for &p in self.places.values() {
            let [ours, theirs] = [set, subset].map(|set| self.nodes[set].by_tokens);
            let tokens = (0..2).find(|&tokens| ours[tokens] != theirs[tokens])?;
            marking.extend((tokens == 1).then_some(p));
            set = ours[tokens];
            subset = theirs[tokens];
        }
        marking.sort_unstable();
        Some(marking)
    }

    /// A marking of `set` with a token in each of some places, if there is one.
    pub(super) fn covering(
        &mut self,
        set: Set,
        wanted: impl Iterator<Item = Place>,
        meter: &mut Meter,
    ) -> Metered<Option<Vec<Place>>> {
        meter.work(self.places.len())?;
        let mut least_tokens = Table::filled(self.places.len() + 1, 0);
        for p in wanted {
            least_tokens[self.levels[p]] = 1;
        }
        // Depth first. What lies below a node does not depend on the way to it, so one visit does.
        self.visited.set(&[EMPTY]);
        let mut path = vec![set];
        while let Some(&last) = path.last()
            && last != UNIT
        {
            meter.work(1)?;
            let Node { level, by_tokens } = self.nodes[last];
            let mut allowed = by_tokens[least_tokens[level]..].iter();
            match allowed.find(|&&next| self.visited.insert(next)) {
                Some(&next) => path.push(next),
                None => path.truncate(path.len() - 1),
            }
        }
        if path.is_empty() {
            return Ok(None);
        }
        let marked = path.windows(2).filter_map(|step| {
            let Node { level, by_tokens } = self.nodes[step[0]];
            (least_tokens[level] == 1 || by_tokens[0] != step[1]).then(|| self.places[level])
        });
        let mut marking = Vec::from_iter(marked);
        marking.sort_unstable();
        Ok(Some(marking))
    }
}
