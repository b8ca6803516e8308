//! A type for each kind of index, so that one kind cannot be used in place of another.

/// Declares a 32-bit index that can index vectors and slices.
macro_rules! index_type {
    ($(#[$doc:meta])* $visibility:vis struct $name:ident;) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        $visibility struct $name(u32);

        #[allow(dead_code, reason = "not every kind of index needs every conversion")]
        impl $name {
            /// Every collection here is bounded by a net's size or by a meter, so `index` fits.
            #[inline]
            $visibility const fn new(index: usize) -> Self {
                debug_assert!(index <= u32::MAX as usize);
                Self(index as u32)
            }

            #[inline]
            $visibility const fn index(self) -> usize {
                self.0 as usize
            }

            /// Its number as a vertex or a row of `wf2powl_graph`.
            #[inline]
            $visibility const fn vertex(self) -> u32 {
                self.0
            }

            #[inline]
            $visibility const fn from_vertex(vertex: u32) -> Self {
                Self(vertex)
            }

            /// The first `count` indices.
            $visibility fn below(count: usize) -> impl DoubleEndedIterator<Item = Self> + Clone {
                (0..count).map(Self::new)
            }
        }

        $crate::index::index_type!(@indexes $name, Vec<T>);
        $crate::index::index_type!(@indexes $name, [T]);
    };
    (@indexes $name:ident, $collection:ty) => {
        impl<T> std::ops::Index<$name> for $collection {
            type Output = T;

            #[inline]
            fn index(&self, id: $name) -> &T {
                &self[id.index()]
            }
        }

        impl<T> std::ops::IndexMut<$name> for $collection {
            #[inline]
            fn index_mut(&mut self, id: $name) -> &mut T {
                &mut self[id.index()]
            }
        }
    };
}

pub(crate) use index_type;
