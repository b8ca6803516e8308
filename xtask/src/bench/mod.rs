//! `cargo xtask bench`: how fast conversion and alignments are, against their targets.

mod alignments;
mod collection;
mod families;
mod hard_models;
mod mined;
mod phases;
pub(crate) mod probe;
mod reading;
mod rows;
mod scaling;

use std::path::PathBuf;

use anyhow::Result;

use self::families::Family;
use crate::clock::Clock;
use crate::peers;

#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("collection").args(["nets", "pairs", "logs"]))]
pub(crate) struct Args {
    /// Only these families
    #[arg(long, value_delimiter = ',', conflicts_with = "nets")]
    family: Vec<Family>,
    /// The smallest size; each next one is ten times as large
    #[arg(long, default_value_t = 1_000, value_parser = clap::value_parser!(u32).range(10..))]
    min: u32,
    /// The largest size
    #[arg(long, default_value_t = 1_000_000)]
    max: u32,
    /// Keep the generated nets and their models in this folder, for a profiler
    #[arg(long, value_name = "FOLDER", conflicts_with = "nets")]
    keep: Option<PathBuf>,
    /// Time the PNML files in this folder or zip archive instead of the families
    #[arg(long, value_name = "PATH", conflicts_with_all = ["min", "max"])]
    nets: Option<PathBuf>,
    /// Time the alignments of the nets and logs in this folder or zip archive instead
    #[arg(long, value_name = "PATH", conflicts_with_all = ["min", "max", "family", "keep"])]
    pairs: Option<PathBuf>,
    /// With --pairs, align their logs with the mined nets in this folder or zip archive instead
    #[arg(long, value_name = "PATH", requires = "pairs")]
    mined: Option<PathBuf>,
    /// Time the alignments with generated models that are long or hard to convert instead
    #[arg(long, conflicts_with_all = ["min", "max", "family", "keep", "collection", "rows"])]
    hard_models: bool,
    /// Time the reading of the .xes.gz files in this folder or zip archive instead
    #[arg(long, value_name = "PATH", conflicts_with_all = ["min", "max", "family", "keep"])]
    logs: Option<PathBuf>,
    /// Time the reading of generated CSV files with this many rows instead
    #[arg(long, value_name = "ROWS", conflicts_with_all = ["min", "max", "family", "keep", "collection"])]
    rows: Option<u32>,
    /// With --pairs or --logs, only those with these names
    #[arg(
        long,
        value_delimiter = ',',
        value_name = "NAMES",
        requires = "collection",
        conflicts_with = "nets"
    )]
    only: Vec<String>,
    /// Each figure is the best of this many runs
    #[arg(long, default_value_t = 3, value_parser = clap::value_parser!(u32).range(1..))]
    runs: u32,
    /// The clock for work on one thread
    #[arg(long, default_value = "wall")]
    clock: Clock,
    /// With --nets, use only this many of them, evenly spaced
    #[arg(long, value_name = "NETS", requires = "nets", value_parser = clap::value_parser!(u32).range(1..))]
    sample: Option<u32>,
    /// Time a peer too: with --nets the powl package, once and in wall time; with --mined pm4py;
    /// otherwise r4pm
    #[arg(long, requires = "collection")]
    peers: bool,
    #[command(flatten)]
    peer_options: peers::Args,
}

pub(crate) fn run(args: &Args) -> Result<()> {
    if let Some(count) = args.rows {
        return rows::run(count, args);
    }
    if args.hard_models {
        return hard_models::run(args);
    }
    if let (Some(nets), Some(logs)) = (&args.mined, &args.pairs) {
        return mined::run(nets, logs, args);
    }
    match (&args.nets, &args.pairs, &args.logs) {
        (Some(path), ..) => collection::run(path, args),
        (_, Some(path), _) => alignments::run(path, args),
        (.., Some(path)) => reading::run(path, args),
        _ => scaling::run(args),
    }
}

impl Args {
    /// The least of the seconds that `measure` gives.
    fn best(&self, mut measure: impl FnMut() -> Result<f64>) -> Result<f64> {
        (0..self.runs).try_fold(f64::INFINITY, |best, _| Ok(best.min(measure()?)))
    }
}
