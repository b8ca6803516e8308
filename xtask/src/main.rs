//! The project's chores. `cargo xtask --help` lists them.

#![allow(
    clippy::print_stdout,
    clippy::print_stderr,
    reason = "this is a command, not a library"
)]

mod bench;
mod clock;
mod corpora;
mod eval;
mod files;
mod layers;
mod pairs;
mod peers;
mod progress;
mod soak;
mod table;

use std::process::ExitCode;

use clap::Parser;

/// The chores of wf2powl.
#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Measures time and memory on generated nets of growing size, a collection of nets, or logs
    Bench(bench::Args),
    /// Runs the paper's two experiments, and prints its results table with our figures
    Eval(eval::Args),
    /// Checks verdicts, models and pictures on the corpora of real nets
    Corpora(corpora::Args),
    /// Tests random inputs against brute force for as long as asked, and shrinks a failure
    Soak(soak::Args),
    /// Checks that each crate keeps to its layer
    Layers,
    /// One piece of work, which `bench` runs in a process of its own
    #[command(hide = true)]
    Probe(bench::probe::Args),
}

fn main() -> ExitCode {
    let outcome = match Task::parse() {
        Task::Bench(args) => bench::run(&args),
        Task::Eval(args) => eval::run(&args),
        Task::Corpora(args) => corpora::run(&args),
        Task::Soak(args) => soak::run(&args),
        Task::Layers => layers::run(),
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
