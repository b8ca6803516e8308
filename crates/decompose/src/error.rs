//! Why a net has no model.

use wf2powl_model::ModelError;
use wf2powl_verify::Fault;

use crate::MixedRegion;

/// Why a net was not converted.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The net is not safe and sound.
    #[error("{0}")]
    Unsound(Box<Fault>),
    /// The net is safe and sound, but has these mixed regions, and the fallback is off.
    #[error("not separable: {}", MixedRegion::describe_crossings(.0))]
    NotSeparable(Vec<MixedRegion>),
    /// The state budget ran out before it was known whether the net is safe and sound.
    #[error("undecided: the state budget ran out while checking that the net is safe and sound")]
    Undecided,
    /// The state budget ran out before the fallback had a model for this region.
    #[error("the state budget ran out while looking for a model of {0}")]
    FallbackBudget(Box<MixedRegion>),
    /// With this region, the exact model would grow by more than allowed.
    #[error("an exact model of {region} would add more than {limit} activities")]
    #[non_exhaustive]
    TooMuchGrowth {
        /// The region at which the limit was passed.
        region: Box<MixedRegion>,
        /// The value of [`Options::max_growth`](crate::Options::max_growth).
        limit: usize,
    },
    /// The paper's algorithm would take more than some seconds.
    #[error("the net is too large for the paper's algorithm, whose time is quadratic or worse")]
    TooLargeForPaper,
    /// The model would pass the nesting or size limit.
    #[error(transparent)]
    Model(#[from] ModelError),
    /// An invariant of this crate does not hold. No model is better than a wrong one.
    #[error("internal error, please report it with the net: {0}")]
    Internal(&'static str),
}

impl Error {
    /// For a model that this crate builds, only the limits of all models are the input's doing.
    pub(crate) fn of_own_model(error: ModelError) -> Self {
        match error {
            ModelError::TooDeep | ModelError::TooLarge => Self::Model(error),
            _ => {
                tracing::error!("a sub-model was refused: {error}");
                Self::Internal("a sub-model is not valid")
            }
        }
    }
}
