//! `cargo xtask eval`: the two experiments of "Hierarchical Decomposition of Separable
//! Workflow-Nets" by Kourani, Park and van der Aalst.

mod benchmark;
mod download;
mod experiment;
mod plot;
mod report;
pub(crate) mod sap;
mod trees;

use std::fs;
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};

use self::benchmark::Benchmark;
use self::experiment::{Dataset, Experiment};
use crate::files;
use crate::peers::{self, Notation};

#[derive(clap::Args)]
pub(crate) struct Args {
    /// Folders or zip archives with the nets of Experiment 2, or the EPML file of the SAP
    /// reference model to rebuild its nets from [default: download them]
    #[arg(long, value_name = "PATH", num_args = 1..)]
    data: Vec<PathBuf>,
    /// Download and install nothing
    #[arg(long)]
    offline: bool,
    /// Where downloads are kept [default: target/downloads]
    #[arg(long, value_name = "FOLDER")]
    cache: Option<PathBuf>,
    /// Where the table, the CSV file and the plot go [default: target/eval]
    #[arg(long, value_name = "FOLDER")]
    out: Option<PathBuf>,
    /// The seed of Experiment 1
    #[arg(long, default_value_t = 0)]
    seed: u64,
    /// Use only this many nets of each experiment, evenly spaced
    #[arg(long, value_name = "NETS", value_parser = clap::value_parser!(u32).range(1..))]
    sample: Option<u32>,
    /// Fail unless Experiment 2 yields this many trees, POWL 1 models and POWL 2.0 models
    #[arg(long, num_args = 3, value_names = ["TREES", "POWL1", "POWL2"])]
    at_least: Vec<usize>,
    /// Time the converters of pm4py and powl too: all, or those for these notations
    #[arg(long, value_delimiter = ',', num_args = 0.., default_missing_value = "tree,powl1,powl2")]
    peers: Vec<Notation>,
    #[command(flatten)]
    peer_options: peers::Args,
}

const HOW_TO_SUPPLY: &str = "\
Experiment 2 was not run. Fetch its nets from https://doi.org/10.26188/21937259 and pass the
archive or folder with `--data PATH`.";

pub(crate) fn run(args: &Args) -> Result<()> {
    let out = args.out.clone().unwrap_or_else(|| files::target("eval"));
    fs::create_dir_all(&out).with_context(|| out.display().to_string())?;
    let benchmark = benchmark(args)?;
    let peers = args.peer_options.peers(&args.peers, args.offline)?;

    let mut experiments = Vec::new();
    let generated = trees::nets(args.seed)?;
    for (dataset, nets) in [
        (Dataset::Trees, generated),
        (Dataset::Benchmark, benchmark.nets),
    ] {
        if !nets.is_empty() {
            let nets = files::sample(nets, args.sample);
            experiments.push(Experiment::run(dataset, &nets, &peers)?);
        }
    }

    let summary = report::summary(&experiments, benchmark.rebuilt);
    println!("{summary}");
    let outputs = [
        ("results.md", summary.into_bytes()),
        ("results.csv", report::csv(&experiments)?),
        ("times.svg", plot::svg(&experiments).into_bytes()),
    ];
    for (name, bytes) in outputs {
        wf2powl::save_bytes(out.join(name), &bytes)?;
        println!("Wrote {}", out.join(name).display());
    }
    if experiments.len() == 1 {
        println!("\n{HOW_TO_SUPPLY}");
    }
    check_counts(&experiments, &args.at_least)
}

/// It has no nets if there is no `--data` and no download.
fn benchmark(args: &Args) -> Result<Benchmark> {
    if !args.data.is_empty() {
        return Benchmark::supplied(&args.data);
    }
    let cache = download::Cache {
        folder: (args.cache.clone()).unwrap_or_else(|| files::target("downloads")),
        is_offline: args.offline,
    };
    Benchmark::fetched(&benchmark::PUBLISHED, &cache)
}

/// Every generated net is a process tree, so a failure on one is a bug.
fn check_counts(experiments: &[Experiment], at_least: &[usize]) -> Result<()> {
    ensure!(
        at_least.is_empty() || experiments.len() == 2,
        "--at-least needs the nets of Experiment 2"
    );
    for experiment in experiments {
        for series in experiment.series.iter().filter(|series| !series.is_peer) {
            let least = match experiment.dataset {
                Dataset::Trees => experiment.nets.len(),
                Dataset::Benchmark => *at_least.get(series.notation as usize).unwrap_or(&0),
            };
            let (found, name) = (series.converted(), experiment.dataset.name());
            ensure!(
                found >= least,
                "{name}: {} converts {found} nets, not {least}",
                series.title()
            );
        }
    }
    Ok(())
}
