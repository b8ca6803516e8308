//! One module for each kind of question.

mod check;
mod conform;
mod convert;
mod language;
mod log;

use clap::CommandFactory;
use serde::Serialize;

use crate::args::{Cli, Command, Common};
use crate::console::Console;
use crate::failure::{Code, Failure};

pub(crate) fn run(command: Command, common: &Common, console: &Console) -> Result<Code, Failure> {
    match command {
        Command::Convert(args) => convert::run(&args, common, console),
        Command::Check(args) => check::run(&args, common, console),
        Command::Equiv(args) => language::equiv(&args, common, console),
        Command::Traces(args) => language::traces(&args, common, console),
        Command::Accepts(args) => language::accepts(&args, common, console),
        Command::Log(args) => log::run(&args, console),
        Command::Conform(args) => conform::run(&args, common, console),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "wf2powl", &mut script);
            console.result(|out| out.write_all(&script))?;
            Ok(Code::Done)
        }
    }
}

fn json(value: &impl Serialize) -> Result<String, Failure> {
    serde_json::to_string(value).map_err(Failure::internal)
}
