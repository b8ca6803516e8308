//! Works on many files at once, and hands their results on in input order.

use std::collections::BTreeMap;
use std::num::NonZeroUsize;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};

use crate::console::Console;
use crate::failure::{Failure, catch_panic};
use crate::outputs::Job;

/// Calls `work` on each job, and `finish` on the results in order, until that fails or standard
/// output is closed.
pub(crate) fn run<R: Send>(
    jobs: &[Job],
    threads: Option<NonZeroUsize>,
    console: &Console,
    work: impl Fn(&Job) -> R + Sync,
    finish: impl FnMut(&Job, R) -> Result<(), Failure> + Send,
) -> Result<(), Failure> {
    if jobs.len() > 1 {
        console.start_progress(jobs.len());
    }
    // Taking the jobs in turn keeps few results waiting for an earlier one.
    let (next, stopped) = (AtomicUsize::new(0), AtomicBool::new(false));
    let queue = Mutex::new(Queue {
        waiting: BTreeMap::new(),
        next: 0,
        finish,
    });
    let worker = || {
        while !stopped.load(Relaxed) && !console.is_closed() {
            let i = next.fetch_add(1, Relaxed);
            let Some(job) = jobs.get(i) else { break };
            let result = work(job);
            console.advance();
            let mut queue = queue.lock().map_err(Failure::internal)?;
            queue
                .add(jobs, i, result)
                .inspect_err(|_| stopped.store(true, Relaxed))?;
        }
        Ok(())
    };
    let threads = threads.or_else(|| std::thread::available_parallelism().ok());
    match threads.map_or(1, NonZeroUsize::get).min(jobs.len()) {
        0 | 1 => worker(),
        threads => {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
            pool.map_err(Failure::invalid)?
                .broadcast(|_| worker())
                .into_iter()
                .collect()
        }
    }
}

/// Turns a panic into the failure of one file, so that even a bug does not stop the rest.
pub(crate) fn guarded<T>(
    job: &Job,
    work: impl FnOnce() -> Result<T, Failure>,
) -> Result<T, Failure> {
    // The outer result is the panic's, which alone does not name its file yet.
    catch_panic(|| Ok(work())).unwrap_or_else(|mut failure| {
        failure.message = format!("{}: {}", job.input.name(), failure.message);
        Err(failure)
    })
}

struct Queue<R, F> {
    waiting: BTreeMap<usize, R>,
    next: usize,
    finish: F,
}

impl<R, F: FnMut(&Job, R) -> Result<(), Failure>> Queue<R, F> {
    fn add(&mut self, jobs: &[Job], i: usize, result: R) -> Result<(), Failure> {
        self.waiting.insert(i, result);
        while let Some(result) = self.waiting.remove(&self.next) {
            (self.finish)(&jobs[self.next], result)?;
            self.next += 1;
        }
        Ok(())
    }
}

/// How many files ended in each way, in the order in which the ways first came up.
#[derive(Default)]
pub(crate) struct Tally(Vec<(&'static str, usize)>);

impl Tally {
    pub(crate) fn count(&mut self, way: &'static str) {
        match self.0.iter_mut().find(|(known, _)| *known == way) {
            Some((_, count)) => *count += 1,
            None => self.0.push((way, 1)),
        }
    }

    pub(crate) fn summary(mut self) -> String {
        self.0.sort_by_key(|&(_, count)| std::cmp::Reverse(count));
        let files: usize = self.0.iter().map(|(_, count)| count).sum();
        let ways: Vec<String> = self
            .0
            .iter()
            .map(|(way, count)| format!("{count} {way}"))
            .collect();
        format!(
            "{files} {}: {}",
            if files == 1 { "file" } else { "files" },
            ways.join(", ")
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::failure::Code;
    use crate::inputs::Input;

    #[test]
    fn a_panic_is_an_internal_error_of_its_file_alone() {
        let jobs = ["a.pnml", "bug.pnml", "c.pnml"].map(|name| Job {
            input: Input::file(name.as_ref()),
            output: Ok(None),
        });
        let work = |job: &Job| {
            guarded(job, || {
                assert!(job.input.name() != "bug.pnml", "a broken invariant");
                Ok(())
            })
        };
        let mut results = Vec::new();
        let ended = run(
            &jobs,
            NonZeroUsize::new(2),
            &Console::new(true),
            work,
            |_, result| {
                results.push(result.err());
                Ok(())
            },
        );
        assert!(ended.is_ok());
        let [None, Some(failure), None] = &results[..] else {
            panic!("exactly the second file must fail");
        };
        assert_eq!(
            (failure.code(), failure.status.name()),
            (Code::Internal, "internal")
        );
        assert!(failure.message.starts_with("bug.pnml: internal error"));
        assert!(failure.message.ends_with("a broken invariant"));
    }
}
