//! Typed positions of activities, variants and cases.

macro_rules! id_type {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(u32);

        impl $name {
            /// The id at this position, counted from 0.
            ///
            /// # Panics
            /// The position does not fit 32 bits.
            #[inline]
            pub fn new(index: usize) -> Self {
                Self(u32::try_from(index).expect("a log has fewer than 2^32 of each part"))
            }

            /// The position, for indexing vectors.
            #[inline]
            pub fn index(self) -> usize {
                self.0 as usize
            }
        }
    };
}

id_type!(
    /// An activity of one log.
    ActivityId
);
id_type!(
    /// A distinct trace of one log. Variants are numbered in the order of their first cases.
    VariantId
);
id_type!(
    /// The position of a case in its log. The name that the log gives it is
    /// [`Case::name`](crate::Case::name).
    CaseId
);
