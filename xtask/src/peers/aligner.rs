//! The alignments of `r4pm`, on one thread.

use std::fs;
use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Result, anyhow, ensure};
use serde::Deserialize;
use serde_json::{Value, json};

use super::worker::{START_UP, Silence, Worker};
use super::{Args, environment};
use crate::clock::Clock;
use crate::pairs::Pair;

const PACKAGE: &str = "r4pm";
/// A run that takes longer than this many seconds is steady enough to be the only one.
const STEADY: f64 = 2.0;

pub(crate) struct Aligner {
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
    pub(crate) fn new(args: &Args) -> Result<Self> {
        Ok(Self {
            python: args.python(false)?,
            timeout: args.timeout(),
        })
    }

    /// Its package and version.
    pub(crate) fn name() -> String {
        environment::pin(PACKAGE)
    }

    /// The seconds of its best run, or `None` if it passes the time-out. Its costs must be right.
    pub(crate) fn time(&self, pair: &Pair<'_>, runs: u32, clock: Clock) -> Result<Option<f64>> {
        let folder = tempfile::tempdir()?;
        let [net, log] = ["net.pnml", "log.xes.gz"].map(|name| folder.path().join(name));
        fs::write(&net, &pair.net.bytes)?;
        fs::write(&log, &pair.log.bytes)?;
        let mut worker = Worker::start(&self.python, PACKAGE, "time_alignments.py", [])?;
        let mut best = f64::INFINITY;
        for _ in 0..runs {
            let read: Result<(), _> = worker.ask(&json!([net, log]), START_UP);
            read.map_err(|_| anyhow!("{PACKAGE} cannot read the files"))?;
            let answer: Answer = match worker.ask(&Value::Null, self.timeout) {
                Ok(answer) => answer,
                Err(Silence::TimedOut) => return Ok(None),
                Err(Silence::Died) => return Err(anyhow!("{PACKAGE} fails")),
            };
            let cost = answer.cost;
            ensure!(
                cost == pair.costs.iter().sum::<u64>(),
                "{PACKAGE} finds a cost of {cost}"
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
