//! The converters of the Python packages `pm4py` and `powl`, and the aligner of `r4pm`, each timed
//! in a process of its own.

mod aligner;
mod environment;
mod reader;
mod worker;

use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result};
use serde::{Deserialize, Serialize};

pub(crate) use self::aligner::Aligner;
pub(crate) use self::reader::Reader;
pub(crate) use self::worker::Silence;
use self::worker::Worker;
use crate::progress;

#[derive(clap::Args)]
#[group(id = "peer_options")]
pub(crate) struct Args {
    /// How long a peer may take for one net, or one log
    #[arg(long, default_value_t = 30, value_name = "SECONDS", requires = "peers", value_parser = clap::value_parser!(u32).range(1..))]
    timeout: u32,
    /// An interpreter that has the pinned peers [default: install them in target/peers]
    #[arg(long, value_name = "PATH", requires = "peers")]
    python: Option<PathBuf>,
}

/// What the paper's three converters make, in the order of its table.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum Notation {
    Tree,
    Powl1,
    Powl2,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Outcome {
    Converted,
    Failed,
    TimedOut,
}

/// One converter on one net.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
pub(crate) struct Attempt {
    pub(crate) outcome: Outcome,
    /// `None` if the converter never saw the net, or died of it.
    pub(crate) seconds: Option<f64>,
}

pub(crate) struct Peer {
    pub(crate) notation: Notation,
    python: PathBuf,
    timeout: Duration,
}

impl Args {
    /// The peers for these notations, which are installed first if need be.
    pub(crate) fn peers(&self, notations: &[Notation], is_offline: bool) -> Result<Vec<Peer>> {
        if notations.is_empty() {
            return Ok(Vec::new());
        }
        let python = self.python(is_offline)?;
        let peer = |&notation| Peer {
            notation,
            python: python.clone(),
            timeout: self.timeout(),
        };
        Ok(notations.iter().map(peer).collect())
    }

    /// An interpreter that has the peers, which are installed first if need be.
    pub(crate) fn python(&self, is_offline: bool) -> Result<PathBuf> {
        match &self.python {
            Some(python) => Ok(python.clone()),
            None => environment::python(is_offline),
        }
    }

    pub(crate) fn timeout(&self) -> Duration {
        Duration::from_secs(self.timeout.into())
    }
}

impl Notation {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Tree => "Process tree",
            Self::Powl1 => "POWL 1",
            Self::Powl2 => "POWL 2.0",
        }
    }
}

impl Attempt {
    pub(crate) const UNTIMED_FAILURE: Self = Self {
        outcome: Outcome::Failed,
        seconds: None,
    };
}

impl Peer {
    /// Its package and version.
    pub(crate) fn name(&self) -> String {
        environment::pin(self.package())
    }

    fn package(&self) -> &'static str {
        match self.notation {
            Notation::Tree | Notation::Powl1 => "pm4py",
            Notation::Powl2 => "powl",
        }
    }

    fn start(&self, out: Option<&Path>) -> Result<Worker> {
        let notation = format!("{:?}", self.notation).to_lowercase();
        let arguments = [notation.as_ref()]
            .into_iter()
            .chain(out.map(Path::as_os_str));
        Worker::start(&self.python, self.package(), "time_peer.py", arguments)
    }

    /// Times the conversion alone, or with a folder for the models, from file to file.
    pub(crate) fn convert(&self, nets: &[PathBuf], out: Option<&Path>) -> Result<Vec<Attempt>> {
        let title = format!("{}, {}", self.notation.name(), self.name());
        let bar = progress::counter(&title, Some(nets.len() as u64));
        let (mut attempts, mut idle) = (Vec::new(), None);
        for net in nets {
            let mut worker = match idle.take() {
                Some(worker) => worker,
                None => self.start(out).with_context(|| title.clone())?,
            };
            match worker.ask(&net.to_string_lossy().into(), self.timeout) {
                Ok(attempt) => {
                    attempts.push(attempt);
                    idle = Some(worker);
                }
                Err(Silence::Died) => attempts.push(Attempt::UNTIMED_FAILURE),
                Err(Silence::TimedOut) => attempts.push(Attempt {
                    outcome: Outcome::TimedOut,
                    seconds: Some(self.timeout.as_secs_f64()),
                }),
            }
            bar.inc(1);
        }
        Ok(attempts)
    }
}
