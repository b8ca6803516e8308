//! A type for each kind of index, and the containers that only that type opens.

use std::marker::PhantomData;
use std::ops::{Deref, DerefMut, Index, IndexMut};

use wf2powl_graph::Rows;

pub(crate) trait Id: Copy {
    fn from_raw(raw: u32) -> Self;

    fn raw(self) -> u32;

    fn new(index: usize) -> Self {
        Self::from_raw(u32::try_from(index).expect("a drawing has fewer than 2³² parts"))
    }

    fn index(self) -> usize {
        self.raw() as usize
    }

    /// The first `count` ids.
    fn all(count: usize) -> impl DoubleEndedIterator<Item = Self> + Clone {
        (0..count).map(Self::new)
    }
}

macro_rules! ids {
    ($($(#[$doc:meta])* $name:ident;)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub(crate) struct $name(u32);

        impl Id for $name {
            fn from_raw(raw: u32) -> Self {
                Self(raw)
            }

            fn raw(self) -> u32 {
                self.0
            }
        }
    )*};
}

ids! {
    /// A position among the caller's shapes.
    BoxId;
    /// A position among the edges of one attempt.
    EdgeId;
    /// A box or a lane in a column. The boxes come first, under their own numbers.
    CellId;
    /// The left or the right side of a cell.
    PortId;
    /// A piece of an edge, between two cells.
    LinkId;
    /// A run of cells at one height.
    LineId;
}

/// A source and a target.
pub(crate) type Edge = (BoxId, BoxId);

impl BoxId {
    pub(crate) fn cell(self) -> CellId {
        CellId(self.0)
    }
}

/// A value for each id. It also serves as a slice.
#[derive(Clone)]
pub(crate) struct Table<I, T>(Vec<T>, PhantomData<I>);

impl<I: Id, T> Table<I, T> {
    pub(crate) fn empty() -> Self {
        Self(Vec::new(), PhantomData)
    }

    pub(crate) fn filled(count: usize, value: T) -> Self
    where
        T: Clone,
    {
        Self(vec![value; count], PhantomData)
    }

    pub(crate) fn push(&mut self, value: T) -> I {
        self.0.push(value);
        I::new(self.0.len() - 1)
    }

    pub(crate) fn ids(&self) -> impl DoubleEndedIterator<Item = I> + Clone + use<I, T> {
        I::all(self.0.len())
    }
}

impl<I, T> FromIterator<T> for Table<I, T> {
    fn from_iter<V: IntoIterator<Item = T>>(values: V) -> Self {
        Self(values.into_iter().collect(), PhantomData)
    }
}

impl<I: Id, T> Index<I> for Table<I, T> {
    type Output = T;

    fn index(&self, id: I) -> &T {
        &self.0[id.index()]
    }
}

impl<I: Id, T> IndexMut<I> for Table<I, T> {
    fn index_mut(&mut self, id: I) -> &mut T {
        &mut self.0[id.index()]
    }
}

impl<I, T> Deref for Table<I, T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        &self.0
    }
}

impl<I, T> DerefMut for Table<I, T> {
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.0
    }
}

/// A list of values for each id.
pub(crate) struct Lists<I, T>(Rows<T>, PhantomData<I>);

impl<I: Id, T: Copy> Lists<I, T> {
    /// Each list keeps the order of `pairs`.
    pub(crate) fn new(count: usize, pairs: impl Iterator<Item = (I, T)> + Clone) -> Self {
        Self(
            Rows::new(count, pairs.map(|(id, value)| (id.raw(), value))),
            PhantomData,
        )
    }
}

impl<I: Id, T> Index<I> for Lists<I, T> {
    type Output = [T];

    fn index(&self, id: I) -> &[T] {
        self.0.row(id.raw())
    }
}
