//! Typed positions of activities, variants, cases and rows.

macro_rules! id_type {
    ($(#[$doc:meta])* $vis:vis $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        $vis struct $name(u32);

        impl $name {
            /// The id at this position, counted from 0.
            ///
            /// # Panics
            /// The position does not fit 32 bits.
            #[inline]
            $vis fn new(index: usize) -> Self {
                Self(u32::try_from(index).expect("a log has fewer than 2^32 of each part"))
            }

            /// The position, for indexing vectors.
            #[inline]
            $vis fn index(self) -> usize {
                self.0 as usize
            }
        }
    };
}

id_type!(
    /// An activity of one log.
    pub ActivityId
);
id_type!(
    /// A distinct trace of one log. Variants are numbered in the order of their first cases.
    pub VariantId
);
id_type!(
    /// The position of a case in its log. The name that the log gives it is
    /// [`Case::name`](crate::Case::name).
    pub CaseId
);
id_type!(
    /// The position of a case among all cases, or of an event among all events: in a log, or in
    /// its source.
    pub(crate) RowId
);
