//! What a caller can choose.

use wf2powl_verify::Budget;

/// How a net is decomposed. Start from [`Options::default`] and change the fields that matter.
#[derive(Clone, Debug)]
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

/// The algorithm that finds the hierarchy.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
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

    /// The name that the command line and reports use.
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

    /// The name that the command line and reports use.
    pub fn name(self) -> &'static str {
        match self {
            Self::Exact => "exact",
            Self::Fail => "fail",
            Self::Hybrid => "hybrid",
            Self::Approximate => "approximate",
        }
    }
}
