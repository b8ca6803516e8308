//! A running script of `xtask/peers`: it takes JSON on one line, and answers on one line.

use std::ffi::OsStr;
use std::io::{BufRead, BufReader, Write};
use std::path::Path;
use std::process::{Child, ChildStdin, Command, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use serde::de::DeserializeOwned;
use serde_json::Value;

use super::environment;

/// For what is not timed, such as importing the packages for the first time.
pub(super) const START_UP: Duration = Duration::from_secs(600);

pub(super) struct Worker {
    child: Child,
    requests: ChildStdin,
    answers: Receiver<String>,
}

/// Why a worker gave no answer. It is of no further use.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Silence {
    Died,
    TimedOut,
}

impl Worker {
    /// Starts a script, whose first line must name the pinned version of `package`.
    pub(super) fn start<'a>(
        python: &Path,
        package: &str,
        script: &str,
        arguments: impl IntoIterator<Item = &'a OsStr>,
    ) -> Result<Self> {
        let mut command = Command::new(python);
        command.arg(environment::file(script)).args(arguments);
        // The peers iterate over sets, so their times would vary with the seed.
        command.env("PYTHONHASHSEED", "0");
        // pm4py prints a banner at each start, so this is shown only if the start fails.
        let log = tempfile::NamedTempFile::new()?;
        command.stderr(log.reopen()?);
        let worker = Self::spawn(&mut command).with_context(|| python.display().to_string())?;
        let greeting = worker.answers.recv_timeout(START_UP);
        let found = greeting.ok().with_context(|| {
            let messages = std::fs::read_to_string(log.path()).unwrap_or_default();
            format!("the peer does not start\n{}", messages.trim())
        })?;
        ensure!(
            found == environment::pin(package),
            "the interpreter has {found}"
        );
        Ok(worker)
    }

    fn spawn(command: &mut Command) -> Result<Self> {
        let mut child = command
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()?;
        let (requests, output) =
            (child.stdin.take().zip(child.stdout.take())).context("no pipe")?;
        let (sender, answers) = mpsc::channel();
        std::thread::spawn(move || {
            let mut lines = BufReader::new(output).lines().map_while(Result::ok);
            lines.try_for_each(|line| sender.send(line))
        });
        Ok(Self {
            child,
            requests,
            answers,
        })
    }

    pub(super) fn ask<T: DeserializeOwned>(
        &mut self,
        request: &Value,
        timeout: Duration,
    ) -> Result<T, Silence> {
        writeln!(self.requests, "{request}").map_err(|_| Silence::Died)?;
        match self.answers.recv_timeout(timeout) {
            Ok(line) => serde_json::from_str(&line).map_err(|_| Silence::Died),
            Err(RecvTimeoutError::Disconnected) => Err(Silence::Died),
            Err(RecvTimeoutError::Timeout) => Err(Silence::TimedOut),
        }
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        // These fail only if the process is gone already.
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    fn ask(script: &str, timeout: Duration) -> Result<f64, Silence> {
        let mut worker = Worker::spawn(Command::new("sh").args(["-c", script])).unwrap();
        worker.ask(&"net.pnml".into(), timeout)
    }

    #[test]
    fn an_answer_a_death_and_silence_are_told_apart() {
        assert_eq!(ask("read net; echo 1.5", START_UP), Ok(1.5));
        assert_eq!(ask("read net", START_UP), Err(Silence::Died));
        assert_eq!(
            ask("read net; read more", Duration::ZERO),
            Err(Silence::TimedOut)
        );
    }
}
