//! The ways in which a net can fail to be safe and sound.

/// What holds after a fault's run.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "kebab-case"))]
pub enum FaultKind {
    /// Nothing can fire, and the run is not complete.
    Deadlock,
    /// Transitions keep firing, but the final marking cannot be reached.
    Livelock,
    /// A place that is no sink or buffer holds a second token. The net may still be sound.
    #[cfg_attr(feature = "serde", serde(rename = "second-token"))]
    Unsafe,
    /// The final marking is reached, with more tokens beside it.
    LeftoverTokens,
    /// No run fires some transition. The fault's run is empty.
    DeadTransition,
    /// The end of the run can be repeated, and leaves more tokens each time. This is reported only
    /// where a second token is allowed, as in a message buffer.
    Unbounded,
}

impl FaultKind {
    /// The word that reports use.
    pub fn name(self) -> &'static str {
        match self {
            Self::Deadlock => "deadlock",
            Self::Livelock => "livelock",
            Self::Unsafe => "second-token",
            Self::LeftoverTokens => "leftover-tokens",
            Self::DeadTransition => "dead-transition",
            Self::Unbounded => "unbounded",
        }
    }
}
