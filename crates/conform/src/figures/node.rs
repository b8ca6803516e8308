//! The figures of one node.

use std::time::Duration;

use wf2powl_log::ActivityId;

/// What the alignments say about a node.
pub type NodeFigures = wf2powl_model::NodeFigures<Insertion, Times>;

/// The log moves of one activity, on one side of one node.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Insertion {
    /// The activity, in the log.
    pub activity: ActivityId,
    /// Whether they come before the first synchronous move of their case.
    pub is_before: bool,
    /// How many there are.
    pub events: u64,
    /// In how many cases.
    pub cases: u64,
}

/// Some lengths of time; at least one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Times {
    /// How many there are.
    pub count: u64,
    /// Their sum.
    pub total: Duration,
    /// The shortest.
    pub min: Duration,
    /// The middle one, or the mean of the middle two. The `waiting` and `duration` of a sub-model
    /// are put together from those of its children, and have none.
    pub median: Option<Duration>,
    /// The longest.
    pub max: Duration,
}

impl Times {
    /// `total` / `count`.
    pub fn mean(&self) -> Duration {
        Duration::from_nanos_u128(self.total.as_nanos() / u128::from(self.count.max(1)))
    }

    /// Changes the order of `micros`.
    pub(super) fn of(micros: &mut [u64]) -> Option<Self> {
        let min = *micros.iter().min()?;
        let max = *micros.iter().max()?;
        let count = micros.len();
        let total: u128 = micros.iter().map(|&length| u128::from(length)).sum();
        let (shorter, &mut upper, _) = micros.select_nth_unstable(count / 2);
        let lower = if count.is_multiple_of(2) {
            *shorter.iter().max()?
        } else {
            upper
        };
        Some(Self {
            count: count as u64,
            total: Duration::from_nanos_u128((total * 1000).min(Duration::MAX.as_nanos())),
            min: Duration::from_micros(min),
            median: Some((Duration::from_micros(lower) + Duration::from_micros(upper)) / 2),
            max: Duration::from_micros(max),
        })
    }

    /// All of `parts` as one.
    pub(super) fn merged(parts: impl Iterator<Item = Self>) -> Option<Self> {
        let merged = parts.reduce(|a, b| Self {
            count: a.count + b.count,
            total: a.total.saturating_add(b.total),
            min: a.min.min(b.min),
            median: None,
            max: a.max.max(b.max),
        })?;
        Some(Self {
            median: None,
            ..merged
        })
    }
}
