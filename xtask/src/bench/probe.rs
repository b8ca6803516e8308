//! One piece of work on a file in a fresh process, whose peak memory is then its own.

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use clap::ValueEnum;
use serde::{Deserialize, Serialize};
use wf2powl::{Budget, EventLog, Format, Options, Process, ReadOptions};

use super::phases::{self, PHASES};
use crate::clock::Clock;

#[derive(clap::Args)]
pub(crate) struct Args {
    work: Work,
    clock: Clock,
    input: PathBuf,
}

#[derive(Clone, Copy, ValueEnum)]
pub(super) enum Work {
    /// From a net to a `.powl` file beside it
    Convert,
    /// The same, with `--verify`
    Verify,
    /// From a file to a log in memory
    ReadLog,
    /// The same, with all attributes
    ReadWholeLog,
}

#[derive(Serialize, Deserialize)]
pub(super) struct Cost {
    pub(super) seconds: f64,
    pub(super) phases: [f64; PHASES.len()],
    /// The most resident memory, where the system tells.
    pub(super) peak_bytes: Option<f64>,
}

/// The parent's side.
pub(super) fn spawn(work: Work, input: &Path, clock: Clock) -> Result<Cost> {
    let work = work.to_possible_value().context("no name")?;
    let mut command = Command::new(std::env::current_exe()?);
    command
        .args(["probe", work.get_name(), clock.name()])
        .arg(input);
    let child = command.output()?;
    let message = String::from_utf8_lossy(&child.stderr);
    ensure!(
        child.status.success(),
        "{}: {}",
        child.status,
        message.trim()
    );
    Ok(serde_json::from_slice(&child.stdout)?)
}

/// The child's side.
pub(crate) fn run(args: &Args) -> Result<()> {
    let (input, output) = (&args.input, args.input.with_extension("powl"));
    let work = || match args.work {
        Work::Convert => file_to_file(input, &output, &ReadOptions::default()),
        Work::Verify => verified(input, &output),
        Work::ReadLog => Ok(EventLog::open(input, &Default::default()).map(drop)?),
        Work::ReadWholeLog => {
            let mut options = wf2powl::log::ReadOptions::default();
            options.attributes = wf2powl::log::Keep::All;
            Ok(EventLog::open(input, &options).map(drop)?)
        }
    };
    let ((result, seconds), phases) = phases::of(args.clock, || args.clock.time(work));
    result?;
    let cost = Cost {
        seconds,
        phases,
        peak_bytes: peak_bytes(),
    };
    println!("{}", serde_json::to_string(&cost)?);
    Ok(())
}

/// What `wf2powl convert input -o output.powl` does.
pub(super) fn file_to_file(input: &Path, output: &Path, options: &ReadOptions) -> Result<()> {
    let process = Process::open(input, options)?;
    let result = process.convert(&Options::default())?;
    Ok(wf2powl::save(&result.model, Format::Powl, output)?)
}

fn verified(input: &Path, output: &Path) -> Result<()> {
    let process = Process::open(input, &ReadOptions::default())?;
    let result = process.convert(&Options::default())?;
    process.verify(&result, Budget::default())?;
    Ok(wf2powl::save(&result.model, Format::Powl, output)?)
}

fn peak_bytes() -> Option<f64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let line = status
        .lines()
        .find_map(|line| line.strip_prefix("VmHWM:"))?;
    Some(1024.0 * line.split_whitespace().next()?.parse::<f64>().ok()?)
}
