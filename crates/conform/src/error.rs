//! Why a check has no result.

/// Why a log could not be checked. A case that exceeds the budget is no error: it is undecided.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The caller's watcher asked to stop.
    #[error("the check was cancelled")]
    Cancelled,
    /// A token game, or a net inside a hybrid model, cannot reach its end.
    #[error("no run of the model completes, so no case can be aligned with one")]
    NoRun,
    /// A trace has 2³¹ events or more, or the costs of all cases add up to 2⁶⁴ or more.
    #[error("the traces are too long, or the costs too high, to be counted")]
    TooLarge,
    /// A bug in this crate, never a fault of the input.
    #[error("internal error: {0}")]
    Internal(String),
}
