//! Bounding a search by a count, so that its result is the same on every machine.

/// How much a search may still spend, in a unit of its choosing: steps, states or words of memory.
///
/// ```
/// use wf2powl_net::Meter;
///
/// let mut meter = Meter::new(100);
/// let mut share = meter.split_off(30);
/// assert!(share.spend(10).is_ok());
/// meter.take_back(share);
/// assert_eq!(meter.left(), 90);
/// assert!(meter.spend(91).is_err());
/// assert_eq!(meter.left(), 0);
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Meter {
    left: usize,
}

/// A search has spent all that its [`Meter`] allowed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, thiserror::Error)]
#[error("the search reached its limit")]
#[non_exhaustive]
pub struct OutOfWork;

impl Meter {
    /// A meter that allows this much.
    pub const fn new(allowance: usize) -> Self {
        Self { left: allowance }
    }

    /// What may still be spent.
    #[inline]
    pub const fn left(&self) -> usize {
        self.left
    }

    /// Pays for some work.
    ///
    /// # Errors
    /// Less is left. The meter is then empty, so that a search cannot go on in smaller steps.
    #[inline]
    pub fn spend(&mut self, amount: usize) -> Result<(), OutOfWork> {
        let is_covered = amount <= self.left;
        self.charge(amount);
        if is_covered { Ok(()) } else { Err(OutOfWork) }
    }

    /// Pays, as far as it can, for work that is done in any case.
    #[inline]
    pub fn charge(&mut self, amount: usize) {
        self.left = self.left.saturating_sub(amount);
    }

    /// Moves `amount`, or all that is left if that is less, to a meter of its own.
    #[must_use]
    pub fn split_off(&mut self, amount: usize) -> Self {
        let share = Self::new(amount.min(self.left));
        self.charge(share.left);
        share
    }

    /// Takes back what a share has not spent.
    pub fn take_back(&mut self, share: Self) {
        self.left = self.left.saturating_add(share.left);
    }
}
