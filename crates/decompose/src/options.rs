//! What a caller can choose.

use std::fmt;
use std::str::FromStr;

use wf2powl_verify::Budget;

/// How a net is decomposed. Start from [`Options::default`] and change what matters.
///
/// ```
/// use wf2powl_decompose::{Budget, Fallback, Options};
///
/// let options = Options::default()
///     .with_fallback("hybrid".parse()?)
///     .with_budget(Budget::states(10_000));
/// assert_eq!(options.fallback, Fallback::Hybrid);
/// # Ok::<(), wf2powl_decompose::UnknownName>(())
/// ```
///
/// With the feature `serde`, options are stored under the names of their fields, with the budget
/// as the number `max_states`. A missing field takes its default, and an unknown one is an error.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(default, deny_unknown_fields))]
#[non_exhaustive]
pub struct Options {
    /// Which algorithm finds the hierarchy.
    pub strategy: Strategy,
    /// What becomes of a mixed region.
    pub fallback: Fallback,
    /// Whether the reductions and the overlap rules are used. They are by default.
    pub preprocess: bool,
    /// Whether the model is simplified. It is by default.
    pub simplify: bool,
    /// How many states the analysis of a mixed region may visit.
    #[cfg_attr(feature = "serde", serde(rename = "max_states", with = "max_states"))]
    pub budget: Budget,
    /// How many activities the exact fallback may add to a model; by default 100,000.
    pub max_growth: usize,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            strategy: Strategy::default(),
            fallback: Fallback::default(),
            preprocess: true,
            simplify: true,
            budget: Budget::default(),
            max_growth: 100_000,
        }
    }
}

impl Options {
    /// Sets [`strategy`](Self::strategy).
    #[must_use]
    pub fn with_strategy(self, strategy: Strategy) -> Self {
        Self { strategy, ..self }
    }

    /// Sets [`fallback`](Self::fallback).
    #[must_use]
    pub fn with_fallback(self, fallback: Fallback) -> Self {
        Self { fallback, ..self }
    }

    /// Sets [`preprocess`](Self::preprocess).
    #[must_use]
    pub fn with_preprocess(self, preprocess: bool) -> Self {
        Self { preprocess, ..self }
    }

    /// Sets [`simplify`](Self::simplify).
    #[must_use]
    pub fn with_simplify(self, simplify: bool) -> Self {
        Self { simplify, ..self }
    }

    /// Sets [`budget`](Self::budget).
    #[must_use]
    pub fn with_budget(self, budget: Budget) -> Self {
        Self { budget, ..self }
    }

    /// Sets [`max_growth`](Self::max_growth).
    #[must_use]
    pub fn with_max_growth(self, max_growth: usize) -> Self {
        Self { max_growth, ..self }
    }
}

/// The algorithm that finds the hierarchy.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "lowercase"))]
#[non_exhaustive]
pub enum Strategy {
    /// Single-entry single-exit regions, in linear time.
    #[default]
    Regions,
    /// The paper's Algorithms 1 to 3, with a traversal for each branch at each level.
    Paper,
}

/// What becomes of a sound region that is not separable.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "lowercase"))]
#[non_exhaustive]
pub enum Fallback {
    /// Plain POWL 2.0 with exactly the region's language, in which activities repeat.
    #[default]
    Exact,
    /// An error, as in the paper.
    Fail,
    /// The region stays a net inside the model.
    Hybrid,
    /// Each activity once, with every trace of the region and perhaps more.
    Approximate,
}

impl Strategy {
    /// All strategies.
    pub const ALL: &[Self] = &[Self::Regions, Self::Paper];

    /// The name that the command line and reports use. It is displayed and parsed as that.
    pub fn name(self) -> &'static str {
        match self {
            Self::Regions => "regions",
            Self::Paper => "paper",
        }
    }
}

impl Fallback {
    /// All fallbacks.
    pub const ALL: &[Self] = &[Self::Exact, Self::Fail, Self::Hybrid, Self::Approximate];

    /// The name that the command line and reports use. It is displayed and parsed as that.
    pub fn name(self) -> &'static str {
        match self {
            Self::Exact => "exact",
            Self::Fail => "fail",
            Self::Hybrid => "hybrid",
            Self::Approximate => "approximate",
        }
    }
}

/// A text that names no [`Strategy`], or no [`Fallback`].
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{text:?} is not one of {}", .names.join(", "))]
pub struct UnknownName {
    text: String,
    names: Vec<&'static str>,
}

fn parse<T: Copy>(text: &str, all: &[T], name: fn(T) -> &'static str) -> Result<T, UnknownName> {
    let found = all.iter().copied().find(|&value| name(value) == text);
    found.ok_or_else(|| UnknownName {
        text: text.to_owned(),
        names: all.iter().copied().map(name).collect(),
    })
}

impl FromStr for Strategy {
    type Err = UnknownName;

    fn from_str(text: &str) -> Result<Self, UnknownName> {
        parse(text, Self::ALL, Self::name)
    }
}

impl FromStr for Fallback {
    type Err = UnknownName;

    fn from_str(text: &str) -> Result<Self, UnknownName> {
        parse(text, Self::ALL, Self::name)
    }
}

impl fmt::Display for Strategy {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl fmt::Display for Fallback {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

#[cfg(feature = "serde")]
mod max_states {
    use serde::{Deserialize, Deserializer, Serialize, Serializer};
    use wf2powl_verify::Budget;

    pub(super) fn serialize<S: Serializer>(budget: &Budget, to: S) -> Result<S::Ok, S::Error> {
        budget.max_states().serialize(to)
    }

    pub(super) fn deserialize<'de, D: Deserializer<'de>>(from: D) -> Result<Budget, D::Error> {
        usize::deserialize(from).map(Budget::states)
    }
}
