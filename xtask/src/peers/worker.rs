//! A running `time_peer.py`: it takes a path on one line, and answers on one line.

use std::io::{BufRead, BufReader, Write};
use std::path::Path;
use std::process::{Child, ChildStdin, Command, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::Duration;

use anyhow::{Context, Result, ensure};

use super::{Attempt, Outcome, Peer, environment};

/// Importing the packages is slow the first time.
const START_UP: Duration = Duration::from_secs(600);

pub(super) struct Worker {
    child: Child,
    requests: ChildStdin,
    answers: Receiver<String>,
}

impl Worker {
    pub(super) fn start(peer: &Peer, out: Option<&Path>) -> Result<Self> {
        let mut command = Command::new(&peer.python);
        command.arg(environment::file("time_peer.py"));
        command
            .arg(format!("{:?}", peer.notation).to_lowercase())
            .args(out);
        // The peers iterate over sets, so their times would vary with the seed.
        command.env("PYTHONHASHSEED", "0");
        // pm4py prints a banner at each start, so this is shown only if the start fails.
        let log = tempfile::NamedTempFile::new()?;
        command.stderr(log.reopen()?);
        let worker =
            Self::spawn(&mut command).with_context(|| peer.python.display().to_string())?;
        let greeting = worker.answers.recv_timeout(START_UP);
        let found = greeting.ok().with_context(|| {
            let messages = std::fs::read_to_string(log.path()).unwrap_or_default();
            format!("the peer does not start\n{}", messages.trim())
        })?;
        ensure!(found == peer.name(), "the interpreter has {found}");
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

    /// After an `Err`, the worker is stuck or dead.
    pub(super) fn convert(&mut self, net: &Path, timeout: Duration) -> Result<Attempt, Attempt> {
        let request = serde_json::Value::from(net.to_string_lossy());
        writeln!(self.requests, "{request}").map_err(|_| Attempt::UNTIMED_FAILURE)?;
        match self.answers.recv_timeout(timeout) {
            Ok(line) => serde_json::from_str(&line).map_err(|_| Attempt::UNTIMED_FAILURE),
            Err(RecvTimeoutError::Disconnected) => Err(Attempt::UNTIMED_FAILURE),
            Err(RecvTimeoutError::Timeout) => Err(Attempt {
                outcome: Outcome::TimedOut,
                seconds: Some(timeout.as_secs_f64()),
            }),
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

    fn ask(script: &str, timeout: Duration) -> Result<Outcome, Outcome> {
        let mut worker = Worker::spawn(Command::new("sh").args(["-c", script])).unwrap();
        let answer = worker.convert(Path::new("net.pnml"), timeout);
        answer.map(|a| a.outcome).map_err(|a| a.outcome)
    }

    #[test]
    fn an_answer_a_death_and_silence_are_told_apart() {
        let answer = r#"read net; echo '{"outcome": "converted", "seconds": 1.5}'"#;
        assert_eq!(ask(answer, START_UP), Ok(Outcome::Converted));
        assert_eq!(ask("read net", START_UP), Err(Outcome::Failed));
        assert_eq!(
            ask("read net; read more", Duration::ZERO),
            Err(Outcome::TimedOut)
        );
    }
}
