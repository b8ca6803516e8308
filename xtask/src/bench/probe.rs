//! One conversion from file to file in a fresh process, whose peak memory is then its own.

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Result, ensure};
use serde::{Deserialize, Serialize};
use wf2powl::{Format, Options, Process, ReadOptions};

use super::phases::{self, PHASES};
use crate::clock::Clock;

#[derive(clap::Args)]
pub(crate) struct Args {
    input: PathBuf,
    output: PathBuf,
    clock: Clock,
}

#[derive(Serialize, Deserialize)]
pub(super) struct Cost {
    pub(super) seconds: f64,
    pub(super) phases: [f64; PHASES.len()],
    /// The most resident memory, where the system tells.
    pub(super) peak_bytes: Option<f64>,
}

/// The parent's side.
pub(super) fn spawn(input: &Path, output: &Path, clock: Clock) -> Result<Cost> {
    let mut command = Command::new(std::env::current_exe()?);
    command.arg("probe").args([input, output]).arg(clock.name());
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
    let convert = || file_to_file(&args.input, &args.output, &ReadOptions::default());
    let ((result, seconds), phases) = phases::of(args.clock, || args.clock.time(convert));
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

fn peak_bytes() -> Option<f64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let line = status
        .lines()
        .find_map(|line| line.strip_prefix("VmHWM:"))?;
    Some(1024.0 * line.split_whitespace().next()?.parse::<f64>().ok()?)
}
