//! Whether each atom has the same followers in two layers.
//!
//! In a machine, the *followers* of a junction are the atoms that can come next, and the end. In an
//! order they are all the atoms that must wait for it. Listing them would take quadratic time, so
//! each set is a union of earlier sets, and two that are built alike have the same number.

use std::collections::BinaryHeap;

use rustc_hash::FxHashSet;
use wf2powl_graph::{Rows, strong_components};

use super::tree::{Junction, Kind};
use crate::budget::{Meter, Metered};
use crate::index::{Id, Lists, Table, id_type};
use crate::store::Store;

id_type!(pub(super) Atom);
id_type!(
    /// Junctions that have the same followers, as silent edges lead from each to the others. Those
    /// edges lead from lower groups to higher ones, and in an order so do the atoms.
    Group
);
id_type!(
    /// A set of followers. It comes after the sets that it is a union of.
    Set
);

id_type!(Union);

/// A machine or an order, with silent edges and one edge for each atom.
pub(super) struct Layer {
    junctions: usize,
    /// The ends of the edges that a follower can lie beyond.
    passable: Vec<(u32, u32)>,
    edges: Vec<([Junction; 2], Option<Atom>)>,
}

impl Layer {
    /// The entry and the exit.
    pub(super) const ENDS: [Junction; 2] = [Junction::at(0), Junction::at(1)];

    pub(super) fn new() -> Self {
        Self {
            junctions: Self::ENDS.len(),
            passable: Vec::new(),
            edges: Vec::new(),
        }
    }

    /// Returns the first of them.
    pub(super) fn add_junctions(&mut self, count: usize) -> Junction {
        self.junctions += count;
        Junction::new(self.junctions - count)
    }

    pub(super) fn add_silent(&mut self, ends: [Junction; 2]) {
        self.passable.push(ends.map(Id::number).into());
        self.edges.push((ends, None));
    }

    pub(super) fn add_atom(&mut self, ends: [Junction; 2], atom: Atom, kind: Kind, nullable: bool) {
        self.edges.push((ends, Some(atom)));
        match kind {
            Kind::Order => self.passable.push(ends.map(Id::number).into()),
            // The atom has the empty word anyway, so the language stays. One side may spell it out.
            Kind::Machine if nullable => self.add_silent(ends),
            Kind::Machine => {}
        }
    }
}

/// Whether the entry and each of the `atoms` have the same followers in both layers. Then two
/// machines have the same paths, and two orders are the same order.
pub(super) fn same_followers(
    kind: Kind,
    layers: &[Layer; 2],
    atoms: usize,
    meter: &mut Meter,
) -> Metered<bool> {
    let [first, second] = layers.each_ref().map(|layer| Groups::of(layer, atoms));
    let mut sets = Sets::new(kind, atoms);
    let mut expected = Table::filled(first.ways_out.len(), None);
    for group in first.last_to_first() {
        expected[group] = Some(sets.followers(&first, group, &expected));
    }
    // Each match makes the second layer use the first one's set, so that earlier groups are built
    // alike again.
    let mut found = Table::filled(second.ways_out.len(), None);
    let mut known_equal = FxHashSet::default();
    let arrivals = (second.after.iter()).map(|(atom, &group)| (group, first.after[atom]));
    let counterparts = Lists::new(second.ways_out.len(), arrivals);
    for group in second.last_to_first() {
        let mut set = sets.followers(&second, group, &found);
        for &counterpart in &counterparts[group] {
            let wanted = expected[counterpart].expect("a group after an atom has a set");
            let pair = [set, wanted];
            if set != wanted && known_equal.insert(pair) && !sets.are_equal(pair, meter)? {
                return Ok(false);
            }
            set = wanted;
        }
        found[group] = Some(set);
    }
    Ok(true)
}

/// A layer without silent cycles. One more atom, the last, stands for both the start and the end.
struct Groups {
    ways_out: Lists<Group, Way>,
    /// The group that each atom leads to.
    after: Table<Atom, Group>,
    /// Whether one silent edge is the only way into a group. It then gets no set of its own, so
    /// that sets are alike however a choice is nested.
    is_inner: Table<Group, bool>,
}

#[derive(Clone, Copy)]
enum Way {
    Silent(Group),
    Atom(Atom),
}

impl Groups {
    fn of(layer: &Layer, atoms: usize) -> Self {
        let successors = Rows::new(layer.junctions, layer.passable.iter().copied());
        let all = Junction::first(layer.junctions).map(Id::number);
        let (count, numbers) = strong_components(&successors, all);
        let group = |junction: Junction| Group::numbered(numbers[junction.index()]);

        let ([entry, exit], outside) = (Layer::ENDS.map(group), Atom::new(atoms));
        let mut after = Table::filled(atoms + 1, entry);
        let mut ways = Vec::with_capacity(layer.edges.len() + 1);
        ways.push((exit, Way::Atom(outside)));
        let mut ways_in: Table<Group, u8> = Table::filled(count, 0);
        for &(ends, atom) in &layer.edges {
            let [from, to] = ends.map(group);
            if let Some(atom) = atom {
                after[atom] = to;
                ways.push((from, Way::Atom(atom)));
            } else if from != to {
                debug_assert!(from < to);
                ways_in[to] = ways_in[to].saturating_add(1);
                ways.push((from, Way::Silent(to)));
            }
        }
        let mut is_inner = Table::from_iter(ways_in.values().iter().map(|&ways| ways == 1));
        for &group in after.values() {
            is_inner[group] = false;
        }
        Self {
            ways_out: Lists::new(count, ways.iter().copied()),
            after,
            is_inner,
        }
    }

    /// The groups that get a set, each after those that its own is made of.
    fn last_to_first(&self) -> impl Iterator<Item = Group> {
        (self.is_inner.ids().rev()).filter(|&group| !self.is_inner[group])
    }
}

/// The sets of followers of both layers.
struct Sets {
    kind: Kind,
    facts: Table<Set, Facts>,
    unions: Store<Union, Set>,
    of_union: Table<Union, Set>,
    of_atom: Table<Atom, Option<Set>>,
    members: Vec<Set>,
    pending: Vec<Group>,
}

#[derive(Clone, Copy)]
struct Facts {
    content: Content,
    /// All sets from this one up to itself are known to be subsets of it.
    covers_from: Set,
}

#[derive(Clone, Copy)]
enum Content {
    /// An atom, and in an order also what follows it.
    Atom(Option<Set>),
    Union(Union),
}

/// The sides that a set has been reached from, as bits.
type Sides = u8;
const BOTH: Sides = 0b11;

impl Sets {
    fn new(kind: Kind, atoms: usize) -> Self {
        Self {
            kind,
            facts: Table::default(),
            unions: Store::default(),
            of_union: Table::default(),
            of_atom: Table::filled(atoms + 1, None),
            members: Vec::new(),
            pending: Vec::new(),
        }
    }

    /// The set of a group, from those of the later groups.
    fn followers(&mut self, layer: &Groups, start: Group, of: &Table<Group, Option<Set>>) -> Set {
        let set_of = |group: Group| of[group].expect("later groups have their sets");
        self.members.clear();
        self.pending.push(start);
        while let Some(group) = self.pending.pop() {
            for &way in &layer.ways_out[group] {
                let member = match way {
                    Way::Silent(next) if layer.is_inner[next] => {
                        self.pending.push(next);
                        continue;
                    }
                    Way::Silent(next) => set_of(next),
                    // In the second layer of an order, what follows the atom has been found equal.
                    Way::Atom(atom) => self.of_atom[atom].unwrap_or_else(|| {
                        let is_end = atom.index() + 1 == self.of_atom.len();
                        let goes_on = self.kind == Kind::Order && !is_end;
                        let set =
                            self.add(Content::Atom(goes_on.then(|| set_of(layer.after[atom]))));
                        self.of_atom[atom] = Some(set);
                        set
                    }),
                };
                self.members.push(member);
            }
        }
        self.members.sort_unstable();
        self.members.dedup();
        if let [only] = self.members[..] {
            return only;
        }
        let (union, is_new) = self.unions.insert(&self.members);
        if is_new {
            let set = self.add(Content::Union(union));
            self.of_union.push(set);
        }
        self.of_union[union]
    }

    fn add(&mut self, content: Content) -> Set {
        let mut covers_from = self.facts.next_id();
        for subset in self.subsets(content).rev() {
            if subset.index() + 1 < covers_from.index() {
                break;
            }
            covers_from = covers_from.min(self.facts[subset].covers_from);
        }
        self.facts.push(Facts {
            content,
            covers_from,
        })
    }

    /// The sets that one is made of, in ascending order.
    fn subsets(&self, content: Content) -> impl DoubleEndedIterator<Item = Set> {
        let (after, members) = match content {
            Content::Atom(after) => (after, &[][..]),
            Content::Union(union) => (None, self.unions.get(union)),
        };
        after.into_iter().chain(members.iter().copied())
    }

    /// A large shared set is rarely needed to explain the rest, so at first none is opened.
    fn are_equal(&self, pair: [Set; 2], meter: &mut Meter) -> Metered<bool> {
        Ok(self.cancel(pair, false, meter)? || self.cancel(pair, true, meter)?)
    }

    /// Opens two sets until all that is left lies in both, or an atom lies in only one. The latest
    /// set goes first, so all ways to a set are known when its turn comes.
    fn cancel(&self, pair: [Set; 2], opens_shared: bool, meter: &mut Meter) -> Metered<bool> {
        let mut queue: BinaryHeap<(Set, Sides)> = [(pair[0], 0b01), (pair[1], 0b10)].into();
        let mut one_sided = queue.len();
        // The sets from here up to the current one are subsets of a shared set.
        let mut shared_from = self.facts.next_id();
        while one_sided > 0
            && let Some(&(set, _)) = queue.peek()
        {
            let mut sides = if set >= shared_from { BOTH } else { 0 };
            while let Some(&(next, side)) = queue.peek()
                && next == set
            {
                queue.pop();
                sides |= side;
                one_sided -= usize::from(side != BOTH);
            }
            let facts = self.facts[set];
            if sides == BOTH {
                shared_from = shared_from.min(facts.covers_from);
                if !opens_shared || shared_from.index() == 0 {
                    continue;
                }
            } else if let Content::Atom(_) = facts.content {
                return Ok(false);
            }
            let before = queue.len();
            queue.extend(self.subsets(facts.content).map(|subset| (subset, sides)));
            meter.work(1 + queue.len() - before)?;
            if sides != BOTH {
                one_sided += queue.len() - before;
            }
        }
        Ok(true)
    }
}
