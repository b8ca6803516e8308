//! The `wf2powl` command: arguments in, messages out.

mod args;
mod batch;
mod caveats;
mod commands;
mod console;
mod escapes;
mod events;
mod failure;
mod inputs;
mod log_args;
mod outputs;
mod overlay;
mod signals;
mod timing;

use std::process::ExitCode;

use clap::Parser;

use crate::args::Cli;
use crate::console::Console;

fn main() -> ExitCode {
    let cli = Cli::parse();
    let console = Console::new(cli.common.quiet);
    let timing = (cli.common.verbose > 0).then(|| timing::start(cli.common.verbose));
    let result = failure::catch_panic(|| commands::run(cli.command, &cli.common, &console));
    let code = result.unwrap_or_else(|failure| {
        console.error(&failure);
        failure.code()
    });
    if let Some(timing) = timing {
        console.aside(&timing.table());
    }
    ExitCode::from(code as u8)
}
