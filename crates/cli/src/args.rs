//! The command line. Scripts are written against these names: add to them, rename none.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{ArgAction, Args, Parser, Subcommand};
use wf2powl::{
    Budget, Fallback, Format, LabelPattern, Messages, Options, ReadOptions, Strategy, Unnamed,
    WriteOptions,
};

use crate::log_args::{Conform, Log};

/// Converts workflow nets to POWL 2.0 models with exactly the same language.
///
/// Inputs may be PNML, BPMN, PTML or .powl files; the format is recognised by content.
#[derive(Parser)]
#[command(
    name = "wf2powl",
    version,
    after_help = "\
Examples:
  wf2powl convert order.pnml                  print the model as an outline
  wf2powl convert order.bpmn -o order.svg     draw it
  wf2powl check broken.pnml -o why.svg        show why a net is not sound
  wf2powl conform order.pnml order.csv        check an event log against a model

Exit codes:
  0  done: converted, sound, equal, accepted
  1  the answer is no: unsound, unsafe, not separable, not a process tree, different, rejected
  2  wrong usage, or an input that is unreadable, unsupported or past a limit
  3  undecided within the budget
  4  an internal error: a bug of this program, never a fault of the input"
)]
pub(crate) struct Cli {
    #[command(subcommand)]
    pub(crate) command: Command,
    #[command(flatten, next_help_heading = "Options of every command")]
    pub(crate) common: Common,
}

#[derive(Subcommand)]
pub(crate) enum Command {
    /// Convert nets or models
    #[command(after_help = "\
Examples:
  wf2powl convert order.pnml -o order.powl
  wf2powl convert order.pnml --to bpmn > order.bpmn
  wf2powl convert mined.pnml --complete-runs -o mined.powl
  wf2powl convert nets/ -o models/ --verify --report report.jsonl")]
    Convert(Convert),
    /// Decide whether nets are safe and sound, and show why not
    #[command(after_help = "\
Examples:
  wf2powl check deadlock.pnml -o why.svg
  wf2powl check order.bpmn -o why.bpmn
  wf2powl check nets/ --json")]
    Check(Check),
    /// Decide whether two nets or models have the same traces
    #[command(after_help = "Example:\n  wf2powl equiv order.pnml order.powl")]
    Equiv(Equiv),
    /// List the traces of a net or model, shortest first, one JSON array on a line
    #[command(after_help = "Example:\n  wf2powl traces order.pnml --limit 3")]
    Traces(Traces),
    /// Decide whether a net or model has a trace
    #[command(after_help = "\
Example:
  wf2powl accepts order.pnml 'Check stock' 'Take from stock' 'Ship order'")]
    Accepts(Accepts),
    /// Show what is in an event log, or write a slice of it
    #[command(after_help = "\
Examples:
  wf2powl log sepsis.xes.gz
  wf2powl log export.csv --case 'Order No' --time-format day-first
  wf2powl log orders.xlsx --from 2024 --where product=bike -o bikes.xes.gz")]
    Log(Box<Log>),
    /// Check an event log against a net or model: alignments, fitness and precision
    #[command(after_help = "\
Examples:
  wf2powl conform order.pnml order.csv
  wf2powl conform order.bpmn order.xes.gz --lifecycle complete --cases cases.csv
  wf2powl conform order.pnml order.csv --min-fitness 0.95 --json
  wf2powl conform order.bpmn export.csv --suggest-labels labels.csv")]
    Conform(Box<Conform>),
    /// Print a completion script for a shell
    #[command(after_help = "Example:\n  source <(wf2powl completions bash)")]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

#[derive(Args)]
pub(crate) struct Convert {
    /// Files, folders to search, or - for standard input
    #[arg(required = true, value_name = "INPUT")]
    pub(crate) inputs: Vec<PathBuf>,
    /// The file to write; with several inputs or a folder, the folder to write to
    #[arg(short, long, value_name = "PATH")]
    pub(crate) output: Option<PathBuf>,
    /// The output format [default: by the extension of -o; powl in a folder; text without -o]
    #[arg(long, value_name = "FORMAT", value_parser = one_of(Format::ALL, Format::name))]
    pub(crate) to: Option<Format>,
    /// Write one line of JSON for each input to this file
    #[arg(long, value_name = "FILE")]
    pub(crate) report: Option<PathBuf>,
    /// Compare the languages of input and result with an independent algorithm
    #[arg(long)]
    pub(crate) verify: bool,
    /// Linear regions, or the paper's Algorithms 1 to 3
    #[arg(long, default_value = "regions", value_parser = one_of(Strategy::ALL, Strategy::name))]
    strategy: Strategy,
    /// For a region that is not separable: repeat activities, stop, keep it as a net, or allow
    /// more traces
    #[arg(long, default_value = "exact", value_parser = one_of(Fallback::ALL, Fallback::name))]
    fallback: Fallback,
    /// How many activities the exact fallback may add
    #[arg(long, value_name = "N", default_value_t = Options::default().max_growth)]
    max_growth: usize,
    /// Do not apply the reduction rules
    #[arg(long)]
    no_preprocess: bool,
    /// Keep silent steps and nesting as they are found
    #[arg(long)]
    no_simplify: bool,
    /// In a .powl file, merge nested blocks into larger graphs, for the fewest nodes
    #[arg(long, overrides_with = "no_flatten")]
    flatten: bool,
    /// Keep each sequence, parallel block, choice and loop as a node of its own (the default)
    #[arg(long)]
    no_flatten: bool,
}

#[derive(Args)]
pub(crate) struct Check {
    /// Files, folders to search, or - for standard input
    #[arg(required = true, value_name = "INPUT")]
    pub(crate) inputs: Vec<PathBuf>,
    /// Print one line of JSON for each input
    #[arg(long)]
    pub(crate) json: bool,
    /// Draw the finding on the net or diagram (.svg), or colour a copy of the diagram (.bpmn); with
    /// several inputs, a folder for SVG files
    #[arg(short, long, value_name = "PATH")]
    pub(crate) output: Option<PathBuf>,
}

#[derive(Args)]
pub(crate) struct Equiv {
    /// A net or model
    pub(crate) a: PathBuf,
    /// Another
    pub(crate) b: PathBuf,
    /// Print the answer as JSON
    #[arg(long)]
    pub(crate) json: bool,
}

#[derive(Args)]
pub(crate) struct Traces {
    /// A net or model
    pub(crate) model: PathBuf,
    /// How many traces to print at most
    #[arg(long, value_name = "N", default_value_t = 100)]
    pub(crate) limit: usize,
}

#[derive(Args)]
pub(crate) struct Accepts {
    /// A net or model
    pub(crate) model: PathBuf,
    /// The trace; none for the empty trace
    #[arg(value_name = "ACTIVITY")]
    pub(crate) trace: Vec<String>,
    /// Print the answer and its caveats as JSON
    #[arg(long)]
    pub(crate) json: bool,
}

#[derive(Args)]
pub(crate) struct Common {
    /// Whether a transition without a name is silent, or is labelled with its id as in pm4py
    /// [default: silent, unless no transition has a name or a silent mark]
    #[arg(long, global = true, value_parser = one_of(&[Unnamed::Silent, Unnamed::Id], unnamed_name))]
    unnamed: Option<Unnamed>,
    /// Make the activities silent whose labels hold a match of this regular expression
    #[arg(long, global = true, value_name = "REGEX")]
    silent: Option<LabelPattern>,
    /// The net or pool to read from a file that has several, by id or name
    #[arg(long, global = true, value_name = "ID")]
    select: Option<String>,
    /// Take a net or diagram that is unsafe or unsound, or has weights, several tokens, inhibitor or
    /// reset arcs: its model has exactly the traces of the runs that complete
    #[arg(long, global = true)]
    complete_runs: bool,
    /// Whether a node of a diagram waits for its message, or the pools run side by side
    #[arg(long, global = true, default_value = "follow", value_parser = one_of(Messages::ALL, Messages::name))]
    messages: Messages,
    /// Make activities of the named events of a diagram
    #[arg(long, global = true)]
    events: bool,
    /// How many states a search may store
    #[arg(long, global = true, value_name = "N", default_value_t = Budget::default().max_states())]
    max_states: usize,
    /// How many files, or variants of a log, to work on at once [default: the number of cores]
    #[arg(short, long, global = true, value_name = "N")]
    pub(crate) jobs: Option<NonZeroUsize>,
    /// Print only results and errors
    #[arg(short, long, global = true)]
    pub(crate) quiet: bool,
    /// Show where the time goes; twice, also which rules fire and which limits are hit
    #[arg(short, long, global = true, action = ArgAction::Count)]
    pub(crate) verbose: u8,
}

impl Common {
    pub(crate) fn budget(&self) -> Budget {
        Budget::states(self.max_states)
    }

    pub(crate) fn read_options(&self) -> ReadOptions {
        let mut options = ReadOptions::default();
        options.unnamed = self.unnamed.unwrap_or_default();
        options.silent = self.silent.clone();
        options.select = self.select.clone();
        options.complete_runs = self.complete_runs;
        options.messages = self.messages;
        options.events = self.events;
        options
    }
}

impl Convert {
    pub(crate) fn write_options(&self) -> WriteOptions {
        let mut options = WriteOptions::default();
        options.flatten = self.flatten && !self.no_flatten && !self.no_simplify;
        options
    }

    pub(crate) fn options(&self, budget: Budget) -> Options {
        let mut options = Options::default();
        options.strategy = self.strategy;
        options.fallback = self.fallback;
        options.preprocess = !self.no_preprocess;
        options.simplify = !self.no_simplify;
        options.budget = budget;
        options.max_growth = self.max_growth;
        options
    }
}

fn unnamed_name(unnamed: Unnamed) -> &'static str {
    if unnamed == Unnamed::Id {
        "id"
    } else {
        "silent"
    }
}

/// The library names its own choices, so that help and completions list exactly those.
fn one_of<T: Copy + Send + Sync + 'static>(
    all: &'static [T],
    name: fn(T) -> &'static str,
) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(all.iter().map(|&value| name(value))).try_map(move |given| {
        let found = all.iter().copied().find(|&value| name(value) == given);
        found.ok_or("no such value")
    })
}
