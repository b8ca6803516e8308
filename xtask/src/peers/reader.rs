//! The XES reader of `r4pm`.

use std::path::Path;

use anyhow::{Result, anyhow};
use serde::Deserialize;

use super::worker::{START_UP, Worker};
use super::{Args, environment};
use crate::clock::Clock;

const PACKAGE: &str = "r4pm";

pub(crate) struct Reader(Worker);

#[derive(Deserialize)]
struct Answer {
    wall: f64,
    cpu: f64,
    bytes: Option<f64>,
}

impl Reader {
    pub(crate) fn new(args: &Args) -> Result<Self> {
        Worker::start(&args.python(false)?, PACKAGE, "time_reading.py", []).map(Self)
    }

    /// Its package and version.
    pub(crate) fn name() -> String {
        environment::pin(PACKAGE)
    }

    /// The seconds of one reading, and the bytes by which it raised the peak of memory.
    pub(crate) fn time(&mut self, log: &Path, clock: Clock) -> Result<(f64, Option<f64>)> {
        let answer = self.0.ask(&log.to_string_lossy().into(), START_UP);
        let answer: Answer = answer.map_err(|_| anyhow!("{PACKAGE} cannot read the file"))?;
        let seconds = if clock == Clock::Wall {
            answer.wall
        } else {
            answer.cpu
        };
        Ok((seconds, answer.bytes))
    }
}
