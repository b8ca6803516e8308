//! Numbers with a type, and the collections that they index.

use std::hash::Hash;
use std::marker::PhantomData;
use std::ops::{Index, IndexMut};

use wf2powl_graph::Rows;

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
}

impl<I: Id, T> Index<I> for Lists<I, T> {
    type Output = [T];

    #[inline]
    fn index(&self, id: I) -> &[T] {
        self.0.row(id.number())
    }
}
