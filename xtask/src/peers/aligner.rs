//! The alignments of `r4pm` or pm4py, on one thread.

use std::fs;
use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Result, anyhow, ensure};
use serde::Deserialize;
use serde_json::{Value, json};

use super::worker::{START_UP, Silence, Worker};
use super::{Args, environment};
use crate::clock::Clock;
use crate::files::ModelFile;

/// A run that takes longer than this many seconds is steady enough to be the only one.
const STEADY: f64 = 2.0;

pub(crate) struct Aligner {
    package: &'static str,
    script: &'static str,
    python: PathBuf,
    timeout: Duration,
}

#[derive(Deserialize)]
struct Answer {
    wall: f64,
    cpu: f64,
    cost: u64,
}

impl Aligner {
    pub(crate) fn r4pm(args: &Args) -> Result<Self> {
        Self::new("r4pm", "time_alignments.py", args)
    }

    pub(crate) fn pm4py(args: &Args) -> Result<Self> {
        Self::new("pm4py", "time_pm4py.py", args)
    }

    fn new(package: &'static str, script: &'static str, args: &Args) -> Result<Self> {
        Ok(Self {
            package,
            script,
            python: args.python(false)?,
            timeout: args.timeout(),
        })
    }

    /// Its package and version.
    pub(crate) fn name(&self) -> String {
        environment::pin(self.package)
    }

    /// The seconds of its best run, or `None` if it passes the time-out. It must find the `cost`.
    pub(crate) fn time(
        &self,
        net_file: &ModelFile,
        log_file: &ModelFile,
        cost: u64,
        runs: u32,
        clock: Clock,
    ) -> Result<Option<f64>> {
        let package = self.package;
        let folder = tempfile::tempdir()?;
        let [net, log] = ["net.pnml", "log.xes.gz"].map(|name| folder.path().join(name));
        fs::write(&net, &net_file.bytes)?;
        fs::write(&log, &log_file.bytes)?;
        let mut worker = Worker::start(&self.python, package, self.script, [])?;
        let mut best = f64::INFINITY;
        for _ in 0..runs {
            let read: Result<(), _> = worker.ask(&json!([net, log]), START_UP);
            read.map_err(|_| anyhow!("{package} cannot read the files"))?;
            let answer: Answer = match worker.ask(&Value::Null, self.timeout) {
                Ok(answer) => answer,
                Err(Silence::TimedOut) => return Ok(None),
                Err(Silence::Died) => return Err(anyhow!("{package} fails")),
            };
            ensure!(
                answer.cost == cost,
                "{package} finds a cost of {}",
                answer.cost
            );
            best = best.min(if clock == Clock::Wall {
                answer.wall
            } else {
                answer.cpu
            });
            if best > STEADY {
                break;
            }
        }
        Ok(Some(best))
    }
}
