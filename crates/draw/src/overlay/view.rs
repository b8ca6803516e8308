//! The three ways to see a log on its model.

use std::fmt::{self, Display, Formatter};
use std::str::FromStr;

/// What the shades and numbers of a picture stand for. It parses from and displays as its name in
/// lower case.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum View {
    /// How often each activity occurs, and each edge of a choice graph is taken.
    Frequency,
    /// Which activities are skipped, and where events are inserted.
    Deviations,
    /// How long each activity waits and takes, and the time spent in each sub-model.
    Time,
}

impl View {
    pub(super) const ALL: [Self; 3] = [Self::Frequency, Self::Deviations, Self::Time];

    pub(super) fn heading(self) -> &'static str {
        match self {
            Self::Frequency => "Frequency",
            Self::Deviations => "Deviations",
            Self::Time => "Time",
        }
    }
}

impl Display for View {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str(&self.heading().to_ascii_lowercase())
    }
}

impl FromStr for View {
    type Err = UnknownView;

    fn from_str(name: &str) -> Result<Self, UnknownView> {
        let is_named = |view: &Self| view.heading().eq_ignore_ascii_case(name);
        let found = Self::ALL.into_iter().find(is_named);
        found.ok_or_else(|| UnknownView(name.to_owned()))
    }
}

/// A name that no [`View`] has.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("there is no view {0:?}; there are frequency, deviations and time")]
pub struct UnknownView(String);
