//! Sharing the variants among threads, and keeping the caller informed.

use std::cell::RefCell;
use std::ops::{ControlFlow, Range};
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicUsize};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::thread;
use std::time::Duration;

use crate::budget::Poll;
use crate::error::Error;

/// How far a check has come. Precision is measured once all variants are aligned.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// The number of variants that are aligned or undecided.
    pub done: usize,
    /// The number of variants in the log.
    pub total: usize,
}

pub(crate) type Watch<'a> = &'a mut dyn FnMut(Progress) -> ControlFlow<()>;

/// The variants are handed out in about this many batches for each thread.
const BATCHES_PER_JOB: usize = 64;
const LARGEST_BATCH: usize = 64;
/// How often the watcher is called while its thread waits for the others.
const WATCH_INTERVAL: Duration = Duration::from_millis(50);

/// The results of the tasks `0..total`, in order.
///
/// Each thread makes one worker, which is given a task and a way to ask whether to stop. The
/// calling thread is one of them, and the only one that calls `watch`.
pub(crate) fn run<T: Send, W: FnMut(usize, Poll<'_>) -> Result<T, Error>>(
    total: usize,
    jobs: usize,
    watch: Watch<'_>,
    new_worker: impl Fn() -> W + Sync,
) -> Result<Vec<T>, Error> {
    let jobs = match jobs {
        0 => thread::available_parallelism().map_or(1, usize::from),
        _ => jobs,
    };
    let jobs = jobs.min(total).max(1);
    let queue = Queue {
        total,
        batch: (total / jobs / BATCHES_PER_JOB).clamp(1, LARGEST_BATCH),
        next: AtomicUsize::new(0),
        done: AtomicUsize::new(0),
        is_stopped: AtomicBool::new(false),
    };
    let watch = RefCell::new(watch);
    let poll_watcher = || {
        let done = queue.done.load(Relaxed);
        if !queue.is_stopped() && watch.borrow_mut()(Progress { done, total }).is_break() {
            queue.is_stopped.store(true, Relaxed);
        }
        queue.is_stopped()
    };
    let shares = thread::scope(|scope| {
        let (sender, receiver) = channel();
        for _ in 1..jobs {
            let (sender, queue, new_worker) = (sender.clone(), &queue, &new_worker);
            let help = move || sender.send(queue.work(new_worker(), &|| queue.is_stopped()));
            if let Err(error) = thread::Builder::new().spawn_scoped(scope, help) {
                tracing::debug!(%error, "going on with fewer threads");
                break;
            }
        }
        drop(sender);
        let mut shares = vec![queue.work(new_worker(), &poll_watcher)];
        // Waiting reads the clock, which not every platform has.
        if jobs == 1 {
            return shares;
        }
        loop {
            match receiver.recv_timeout(WATCH_INTERVAL) {
                Ok(share) => shares.push(share),
                Err(RecvTimeoutError::Timeout) => _ = poll_watcher(),
                Err(RecvTimeoutError::Disconnected) => return shares,
            }
        }
    });

    // One thread's failure cancels the others, and is the one to report.
    let mut errors = shares.iter().filter_map(|share| share.as_ref().err());
    if let Some(error) = errors.find(|&error| *error != Error::Cancelled) {
        return Err(error.clone());
    }
    if poll_watcher() {
        return Err(Error::Cancelled);
    }
    let mut batches = Vec::new();
    for share in shares {
        batches.extend(share?);
    }
    batches.sort_unstable_by_key(|batch| batch.first);
    let mut results = Vec::with_capacity(total);
    results.extend(batches.into_iter().flat_map(|batch| batch.results));
    Ok(results)
}

struct Queue {
    total: usize,
    batch: usize,
    next: AtomicUsize,
    done: AtomicUsize,
    is_stopped: AtomicBool,
}

struct Batch<T> {
    first: usize,
    results: Vec<T>,
}

impl Queue {
    fn is_stopped(&self) -> bool {
        self.is_stopped.load(Relaxed)
    }

    fn take(&self) -> Option<Range<usize>> {
        let first = self.next.fetch_add(self.batch, Relaxed);
        (first < self.total).then(|| first..self.total.min(first + self.batch))
    }

    fn work<T>(
        &self,
        mut worker: impl FnMut(usize, Poll<'_>) -> Result<T, Error>,
        poll: Poll<'_>,
    ) -> Result<Vec<Batch<T>>, Error> {
        let mut batches = Vec::new();
        while let Some(tasks) = self.take() {
            if poll() {
                return Err(Error::Cancelled);
            }
            let mut results = Vec::with_capacity(tasks.len());
            for task in tasks.clone() {
                let result = worker(task, poll);
                results.push(result.inspect_err(|_| self.is_stopped.store(true, Relaxed))?);
                self.done.fetch_add(1, Relaxed);
            }
            let first = tasks.start;
            batches.push(Batch { first, results });
        }
        Ok(batches)
    }
}
