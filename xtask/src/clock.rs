//! Stopwatches.

use std::sync::LazyLock;
use std::time::Instant;

/// What a stopwatch counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum Clock {
    /// Elapsed time
    Wall,
    /// The time that the thread ran, which other load disturbs less
    #[cfg(unix)]
    Cpu,
}

impl Clock {
    /// Seconds since some fixed moment.
    pub(crate) fn now(self) -> f64 {
        static START: LazyLock<Instant> = LazyLock::new(Instant::now);
        match self {
            Self::Wall => START.elapsed().as_secs_f64(),
            #[cfg(unix)]
            Self::Cpu => {
                let time = rustix::time::clock_gettime(rustix::time::ClockId::ThreadCPUTime);
                time.tv_sec as f64 + time.tv_nsec as f64 / 1e9
            }
        }
    }

    /// The result of `work`, and its seconds.
    pub(crate) fn time<T>(self, work: impl FnOnce() -> T) -> (T, f64) {
        let start = self.now();
        let result = std::hint::black_box(work());
        (result, self.now() - start)
    }

    /// Its name on the command line.
    pub(crate) fn name(self) -> &'static str {
        if self == Self::Wall { "wall" } else { "cpu" }
    }
}
