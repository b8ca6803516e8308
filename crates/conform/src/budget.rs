//! Bounding work by a count, and stopping it on request.

use wf2powl_net::Meter;

/// Why a piece of work ended early.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Stop {
    OutOfBudget,
    /// The columns would be too large to be worth their work.
    TooManyInstances,
    Cancelled,
    NoRun,
    /// An invariant does not hold.
    Broken(&'static str),
}

/// Says whether the caller wants to stop.
pub(crate) type Poll<'a> = &'a dyn Fn() -> bool;

/// A word is 4 bytes of memory that stay in use.
const WORDS_PER_STATE: usize = 32;
/// A step is a few nanoseconds of work that leave nothing behind.
const STEPS_PER_WORD: usize = 16;
/// About ten milliseconds.
const STEPS_BETWEEN_POLLS: usize = 1 << 21;

/// What one case may still spend. Time and memory draw on the same count, which bounds both.
#[derive(Clone)]
pub(crate) struct Budget<'a> {
    steps: Meter,
    allowance: usize,
    until_poll: Meter,
    poll: Poll<'a>,
}

impl<'a> Budget<'a> {
    pub(crate) fn new(states: usize, poll: Poll<'a>) -> Self {
        // Whatever is stored is numbered in 32 bits.
        let words = states.saturating_mul(WORDS_PER_STATE);
        let allowance = words.min(i32::MAX as usize).saturating_mul(STEPS_PER_WORD);
        Self {
            steps: Meter::new(allowance),
            allowance,
            until_poll: Meter::new(STEPS_BETWEEN_POLLS),
            poll,
        }
    }

    /// A budget of its own for a side search, which stops on the same request.
    pub(crate) fn beside(&self, states: usize) -> Self {
        Self::new(states, self.poll)
    }

    /// The steps that were paid for, those for memory included.
    pub(crate) fn spent(&self) -> usize {
        self.allowance - self.steps.left()
    }

    pub(crate) fn words_left(&self) -> usize {
        self.steps.left() / STEPS_PER_WORD
    }

    /// Pays again what an earlier budget has [`spent`](Self::spent).
    pub(crate) fn resume(&mut self, spent: usize) -> Result<(), Stop> {
        self.steps.spend(spent).map_err(|_| Stop::OutOfBudget)
    }

    /// Pays for time.
    #[inline]
    pub(crate) fn work(&mut self, steps: usize) -> Result<(), Stop> {
        if self.until_poll.spend(steps).is_err() {
            self.until_poll = Meter::new(STEPS_BETWEEN_POLLS);
            if (self.poll)() {
                return Err(Stop::Cancelled);
            }
        }
        self.steps.spend(steps).map_err(|_| Stop::OutOfBudget)
    }

    /// Pays for memory.
    #[inline]
    pub(crate) fn hold(&mut self, words: usize) -> Result<(), Stop> {
        self.work(words.saturating_mul(STEPS_PER_WORD))
    }
}
