//! Numbers with a type, and the collections that they index.

use std::hash::Hash;
use std::marker::PhantomData;
use std::ops::{Index, IndexMut};

use wf2powl_graph::{Cycle, Rows, topological_order};

/// The position of a thing among those of its kind. [`id_type!`] declares one.
pub(crate) trait Id: Copy + Ord + Hash {
    fn new(index: usize) -> Self;

    /// The position, as `wf2powl_graph` takes it.
    fn number(self) -> u32;

    #[inline]
    fn index(self) -> usize {
        self.number() as usize
    }

    /// The first `count` ids.
    fn first(count: usize) -> impl DoubleEndedIterator<Item = Self> + Clone {
        (0..count).map(Self::new)
    }

    #[inline]
    fn numbered(number: u32) -> Self {
        Self::new(number as usize)
    }
}

/// Declares an [`Id`] of 32 bits. So is an `Option` of it, as the position is stored plus one.
macro_rules! id_type {
    ($(#[$doc:meta])* $visibility:vis $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        $visibility struct $name(std::num::NonZeroU32);

        impl $name {
            #[inline]
            $visibility const fn at(number: u32) -> Self {
                Self(std::num::NonZeroU32::MIN.saturating_add(number))
            }
        }

        impl $crate::index::Id for $name {
            #[inline]
            fn new(index: usize) -> Self {
                debug_assert!(index < u32::MAX as usize, "nets and budgets are limited to fit");
                Self::at(index as u32)
            }

            #[inline]
            fn number(self) -> u32 {
                self.0.get() - 1
            }
        }
    };
}
pub(crate) use id_type;

/// A value for each id.
#[derive(Clone, Debug)]
pub(crate) struct Table<I, T>(Vec<T>, PhantomData<I>);

impl<I: Id, T> Table<I, T> {
    pub(crate) fn filled(len: usize, value: T) -> Self
    where
        T: Clone,
    {
        Self(vec![value; len], PhantomData)
    }

    pub(crate) fn len(&self) -> usize {
        self.0.len()
    }

    /// The id that the next value will get.
    pub(crate) fn next_id(&self) -> I {
        I::new(self.0.len())
    }

    #[inline]
    pub(crate) fn push(&mut self, value: T) -> I {
        self.0.push(value);
        I::new(self.0.len() - 1)
    }

    pub(crate) fn ids(&self) -> impl DoubleEndedIterator<Item = I> + Clone + use<I, T> {
        I::first(self.0.len())
    }

    pub(crate) fn values(&self) -> &[T] {
        &self.0
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = (I, &T)> + Clone {
        self.ids().zip(&self.0)
    }
}

impl<I, T> Default for Table<I, T> {
    fn default() -> Self {
        Self(Vec::new(), PhantomData)
    }
}

impl<I, T> FromIterator<T> for Table<I, T> {
    fn from_iter<Values: IntoIterator<Item = T>>(values: Values) -> Self {
        Self(Vec::from_iter(values), PhantomData)
    }
}

impl<I: Id, T> Index<I> for Table<I, T> {
    type Output = T;

    #[inline]
    fn index(&self, id: I) -> &T {
        &self.0[id.index()]
    }
}

impl<I: Id, T> IndexMut<I> for Table<I, T> {
    #[inline]
    fn index_mut(&mut self, id: I) -> &mut T {
        &mut self.0[id.index()]
    }
}

/// A fixed list for each id.
#[derive(Clone, Debug)]
pub(crate) struct Lists<I, T>(Rows<T>, PhantomData<I>);

impl<I: Id, T: Copy> Lists<I, T> {
    /// Groups values by their ids, which are below `len`, and keeps their order.
    pub(crate) fn new(len: usize, pairs: impl Iterator<Item = (I, T)> + Clone) -> Self {
        let numbered = pairs.map(|(id, value)| (id.number(), value));
        Self(Rows::new(len, numbered), PhantomData)
    }

    pub(crate) fn len(&self) -> usize {
        self.0.row_count()
    }

    /// The length of all lists together.
    pub(crate) fn total(&self) -> usize {
        self.0.values().len()
    }

    #[must_use]
    pub(crate) fn sorted(mut self) -> Self
    where
        T: Ord,
    {
        self.0.sort_rows();
        self
    }
}

impl<I: Id, T> Index<I> for Lists<I, T> {
    type Output = [T];

    #[inline]
    fn index(&self, id: I) -> &[T] {
        self.0.row(id.number())
    }
}

/// A set of ids that is emptied in constant time.
pub(crate) struct Marks<I> {
    /// The members are the ids whose stamp is `now`.
    stamps: Vec<u64>,
    now: u64,
    ids: PhantomData<I>,
}

impl<I: Id> Marks<I> {
    pub(crate) fn new() -> Self {
        Self {
            stamps: Vec::new(),
            now: 1,
            ids: PhantomData,
        }
    }

    pub(crate) fn clear(&mut self) {
        self.now += 1;
    }

    /// Makes this the set of `ids`.
    pub(crate) fn set(&mut self, ids: &[I]) {
        self.clear();
        for &id in ids {
            self.insert(id);
        }
    }

    #[inline]
    pub(crate) fn contains(&self, id: I) -> bool {
        self.stamps.get(id.index()) == Some(&self.now)
    }

    /// Whether the id is new.
    #[inline]
    pub(crate) fn insert(&mut self, id: I) -> bool {
        if self.stamps.len() <= id.index() {
            self.stamps.resize(id.index() + 1, 0);
        }
        std::mem::replace(&mut self.stamps[id.index()], self.now) != self.now
    }
}

/// The ids below `count`, each after its predecessors; or else one that lies on a cycle.
pub(crate) fn in_topological_order<I: Id>(
    count: usize,
    edges: impl Iterator<Item = [I; 2]>,
) -> Result<Vec<I>, I> {
    let edges = Vec::from_iter(edges.map(|ends| ends.map(Id::number).into()));
    match topological_order(count, &edges) {
        Ok(order) => Ok(order.into_iter().map(I::numbered).collect()),
        Err(Cycle(cycle)) => Err(I::numbered(cycle[0])),
    }
}

/// For each id below `count`, whether edges lead to it from one of `starts`.
pub(crate) fn reachable<I: Id>(
    count: usize,
    edges: impl Iterator<Item = [I; 2]> + Clone,
    starts: impl IntoIterator<Item = I>,
) -> Table<I, bool> {
    let successors = Rows::new(count, edges.map(|ends| ends.map(Id::number).into()));
    let starts = starts.into_iter().map(Id::number);
    Table(successors.reachable(starts), PhantomData)
}

/// The position of each id in `order`, which holds all ids once.
pub(crate) fn positions<I: Id>(order: &[I]) -> Table<I, u32> {
    let mut positions = Table::filled(order.len(), 0);
    for (position, &id) in (0..).zip(order) {
        positions[id] = position;
    }
    positions
}
