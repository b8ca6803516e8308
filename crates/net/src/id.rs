//! Typed positions of places and transitions.

macro_rules! id_type {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
        #[cfg_attr(feature = "serde", serde(transparent))]
        pub struct $name(pub(crate) u32);

        impl $name {
            /// The id at this position. Nodes are numbered from 0 in the order of their creation.
            #[inline]
            pub fn new(index: usize) -> Self {
                Self(u32::try_from(index).unwrap_or(u32::MAX))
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
    /// A place of one net.
    PlaceId
);
id_type!(
    /// A transition of one net.
    TransitionId
);

/// A place or a transition.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "snake_case"))]
pub enum NodeId {
    /// A place.
    Place(PlaceId),
    /// A transition.
    Transition(TransitionId),
}

impl From<PlaceId> for NodeId {
    fn from(place: PlaceId) -> Self {
        Self::Place(place)
    }
}

impl From<TransitionId> for NodeId {
    fn from(transition: TransitionId) -> Self {
        Self::Transition(transition)
    }
}
