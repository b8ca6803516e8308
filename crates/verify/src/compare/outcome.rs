//! The answers of a comparison.

use crate::flat::Label;

/// Whether two nets have the same language.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Comparison {
    /// They have; this is proved.
    Equal,
    /// They have not.
    Different {
        /// A trace of only one of them. It is a shortest one, unless the budget ran out and
        /// sampling found it.
        trace: Vec<String>,
        /// The one that has it.
        accepted_by: Side,
    },
    /// The budget ran out, and random traces showed no difference. This is no proof.
    #[non_exhaustive]
    Sampled {
        /// How many distinct traces of one net were found in the other.
        traces: usize,
    },
}

impl Comparison {
    /// The answer where the budget ran out before a single trace was sampled.
    pub const UNDECIDED: Self = Self::Sampled { traces: 0 };

    /// The same answer with the two sides exchanged.
    #[must_use]
    pub fn reversed(mut self) -> Self {
        if let Self::Different { accepted_by, .. } = &mut self {
            *accepted_by = match accepted_by {
                Side::A => Side::B,
                Side::B => Side::A,
            };
        }
        self
    }
}

/// One of the two nets of a comparison.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "snake_case"))]
pub enum Side {
    /// The first.
    A,
    /// The second.
    B,
}

/// A word, and the net that alone accepts it.
pub(super) type Difference = (Vec<Label>, Side);
