//! The project's chores. `cargo xtask --help` lists them.

#![allow(
    clippy::print_stdout,
    clippy::print_stderr,
    reason = "this is a command, not a library"
)]

mod bench;
mod clock;
mod files;
mod table;

use std::process::ExitCode;

use clap::Parser;

/// The chores of wf2powl.
#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Measures time and memory on generated nets of growing size, or on a collection of nets
    Bench(bench::Args),
    /// One file-to-file conversion, which `bench` runs in a process of its own
    #[command(hide = true)]
    Probe(bench::probe::Args),
}

fn main() -> ExitCode {
    let outcome = match Task::parse() {
        Task::Bench(args) => bench::run(&args),
        Task::Probe(args) => bench::probe::run(&args),
    };
    match outcome {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::FAILURE
        }
    }
}
