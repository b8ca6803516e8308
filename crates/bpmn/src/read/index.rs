//! A type for each kind of index, and a vector that only its own kind can index.

use std::marker::PhantomData;
use std::ops::{Deref, DerefMut, Index, IndexMut};

/// A position in a [`Table`].
pub(crate) trait Key: Copy {
    fn new(position: usize) -> Self;
    fn position(self) -> usize;
}

macro_rules! keys {
    ($($(#[$doc:meta])* $name:ident),*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub(crate) struct $name(pub(crate) u32);

        impl Key for $name {
            fn new(position: usize) -> Self {
                // Each element takes several bytes of a file of at most 2 GiB.
                Self(position as u32)
            }

            fn position(self) -> usize {
                self.0 as usize
            }
        }
    )*};
}

keys! {
    /// A task, subprocess, gateway or event.
    NodeId,
    /// A sequence flow, a link, or the attachment of a boundary event.
    EdgeId,
    /// A message flow between nodes of two pools.
    MessageId,
    /// A pool, or the content of a subprocess. It comes after the scope that holds it.
    ScopeId
}

/// A value for each key.
#[derive(Clone, Debug)]
pub(crate) struct Table<K, T>(Vec<T>, PhantomData<K>);

impl<K: Key, T> Table<K, T> {
    pub(crate) fn add(&mut self, value: T) -> K {
        self.0.push(value);
        K::new(self.0.len() - 1)
    }

    pub(crate) fn keys(&self) -> impl DoubleEndedIterator<Item = K> + Clone + use<K, T> {
        (0..self.0.len()).map(K::new)
    }

    pub(crate) fn entries(&self) -> impl DoubleEndedIterator<Item = (K, &T)> + Clone {
        self.keys().map(|key| (key, &self[key]))
    }

    /// A table with the same keys, and `value` for each.
    pub(crate) fn beside<U: Clone>(&self, value: U) -> Table<K, U> {
        vec![value; self.0.len()].into()
    }
}

impl<K, T> Default for Table<K, T> {
    fn default() -> Self {
        Vec::new().into()
    }
}

impl<K, T> From<Vec<T>> for Table<K, T> {
    fn from(values: Vec<T>) -> Self {
        Self(values, PhantomData)
    }
}

impl<K, T> Deref for Table<K, T> {
    type Target = Vec<T>;

    fn deref(&self) -> &Vec<T> {
        &self.0
    }
}

impl<K, T> DerefMut for Table<K, T> {
    fn deref_mut(&mut self) -> &mut Vec<T> {
        &mut self.0
    }
}

impl<K: Key, T> Index<K> for Table<K, T> {
    type Output = T;

    fn index(&self, key: K) -> &T {
        &self.0[key.position()]
    }
}

impl<K: Key, T> IndexMut<K> for Table<K, T> {
    fn index_mut(&mut self, key: K) -> &mut T {
        &mut self.0[key.position()]
    }
}
