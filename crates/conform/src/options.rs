//! What a caller can choose.

use std::collections::BTreeMap;

/// How to check a log.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Options {
    /// What each deviation costs.
    pub costs: Costs,
    /// Whether cases may be unfinished: each is aligned with the start of a complete run.
    pub prefix: bool,
    /// Whether to measure precision. On by default.
    pub precision: bool,
    /// The budget of one case, and of precision: about this many states of a search, or time and
    /// memory in proportion. The default of a million takes up to about 250 MiB a thread.
    pub max_states: usize,
    /// The number of threads, or 0, the default, for one on each core. It never changes a result.
    pub jobs: usize,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            costs: Costs::default(),
            prefix: false,
            precision: true,
            max_states: 1_000_000,
            jobs: 0,
        }
    }
}

impl Options {
    /// These options with other [`costs`](Self::costs).
    #[must_use]
    pub fn with_costs(self, costs: Costs) -> Self {
        Self { costs, ..self }
    }

    /// These options with or without [`prefix`](Self::prefix) alignments.
    #[must_use]
    pub fn with_prefix(self, prefix: bool) -> Self {
        Self { prefix, ..self }
    }

    /// These options with or without [`precision`](Self::precision).
    #[must_use]
    pub fn with_precision(self, precision: bool) -> Self {
        Self { precision, ..self }
    }

    /// These options with another [`max_states`](Self::max_states).
    #[must_use]
    pub fn with_max_states(self, max_states: usize) -> Self {
        Self { max_states, ..self }
    }

    /// These options with another number of [`jobs`](Self::jobs).
    #[must_use]
    pub fn with_jobs(self, jobs: usize) -> Self {
        Self { jobs, ..self }
    }
}

/// The cost of a log move and of a model move for each activity: 1 unless it is set.
///
/// ```
/// let mut costs = wf2powl_conform::Costs::default();
/// costs.set("Approve", 1, 10);
/// assert_eq!((costs.model_move("Approve"), costs.model_move("Pay")), (10, 1));
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Costs {
    activities: BTreeMap<String, MoveCosts>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct MoveCosts {
    pub(crate) log_move: u32,
    pub(crate) model_move: u32,
}

impl MoveCosts {
    pub(crate) const FREE: Self = Self {
        log_move: 0,
        model_move: 0,
    };
    pub(crate) const UNIT: Self = Self {
        log_move: 1,
        model_move: 1,
    };
}

impl Costs {
    /// Sets the cost of an event of `activity` that the model does not allow (`log_move`), and of
    /// a step of the model that has no event (`model_move`).
    pub fn set(&mut self, activity: impl Into<String>, log_move: u32, model_move: u32) {
        let costs = MoveCosts {
            log_move,
            model_move,
        };
        self.activities.insert(activity.into(), costs);
    }

    /// The cost of an event of `activity` that the model does not allow.
    pub fn log_move(&self, activity: &str) -> u32 {
        self.of(activity).log_move
    }

    /// The cost of leaving out `activity` where the model requires it.
    pub fn model_move(&self, activity: &str) -> u32 {
        self.of(activity).model_move
    }

    /// The activities whose costs were set, sorted.
    pub fn activities(&self) -> impl ExactSizeIterator<Item = &str> {
        self.activities.keys().map(String::as_str)
    }

    pub(crate) fn of(&self, activity: &str) -> MoveCosts {
        let set = self.activities.get(activity).copied();
        set.unwrap_or(MoveCosts::UNIT)
    }
}
