//! Why an attempt at a model ends without one.

use wf2powl_model::ModelError;
use wf2powl_net::OutOfWork;

use crate::Error;

/// All but [`Failed`](Self::Failed) are ordinary, and the search goes on with another attempt.
#[derive(Debug)]
pub(super) enum Stop {
    /// This way of taking a problem apart makes no progress on it.
    DoesNotApply,
    OutOfWork,
    TooManyStates,
    /// The steps between the markings hold more activities than are of interest.
    TooManyActivities,
    /// A broken invariant, or a limit of all models. This ends the conversion.
    Failed(Error),
}

pub(super) type Attempt<T> = Result<T, Stop>;

/// The result of an attempt if it has one. This is the only place where a stop is dropped.
pub(super) fn outcome<T>(attempt: Attempt<T>) -> Result<Option<T>, Error> {
    match attempt {
        Ok(result) => Ok(Some(result)),
        Err(Stop::Failed(error)) => Err(error),
        Err(_) => Ok(None),
    }
}

impl From<OutOfWork> for Stop {
    fn from(_: OutOfWork) -> Self {
        Self::OutOfWork
    }
}

impl From<Error> for Stop {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

impl From<ModelError> for Stop {
    fn from(error: ModelError) -> Self {
        Self::Failed(Error::of_own_model(error))
    }
}
